"""Recalculates a template after an Undo of which no formula has heard.

Undoing Replace All, LibreOffice 25.2 puts the entries back and leaves the results as they were. The
step's title is in the user's language, so it is known by this: the status, which rests on every
entry, was not touched.
"""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XUndoManagerListener
from com.sun.star.util import XModifyListener


class SilentUndo(unohelper.Base, XUndoManagerListener, XModifyListener, XCallback):
    """It counts the steps undone and the changes to the status until LibreOffice is idle."""

    def __init__(self, context: Any, document: Any) -> None:
        self._document, self._unheard, self._due = document, 0, False
        self._status = document.NamedRanges.getByName("HRA_STATUS").ReferredCells
        self._main_thread = context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback")

    def follow(self) -> None:
        if self._status:
            self._status.addModifyListener(self)
            self._document.UndoManager.addUndoManagerListener(self)

    def modified(self, event: Any) -> None:
        self._count(-1)

    def actionUndone(self, event: Any) -> None:
        self._count(1)

    def _count(self, step: int) -> None:
        self._unheard += step
        if not self._due:
            self._due = True
            self._main_thread.addCallback(self, None)

    def notify(self, data: Any) -> None:
        unheard, self._unheard, self._due = self._unheard, 0, False
        if unheard > 0 and self._document:
            self._document.calculateAll()

    def disposing(self, event: Any) -> None:
        self._document = None

    def _pass(self, event: Any) -> None:
        pass

    undoActionAdded = actionRedone = allActionsCleared = redoActionsCleared = resetAll = _pass
    enteredContext = enteredHiddenContext = leftContext = leftHiddenContext = _pass
    cancelledContext = _pass
