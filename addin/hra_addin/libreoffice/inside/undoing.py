"""Recalculates a template after each Undo.

Undoing Replace All, LibreOffice 25.2 puts the entries back and leaves the results as they were. The
step's title is in the user's language, so it cannot be told from the others.
"""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XUndoManagerListener


class AfterUndo(unohelper.Base, XUndoManagerListener, XCallback):
    """It waits until LibreOffice is idle, so that several steps cost one recalculation."""

    def __init__(self, context: Any, document: Any) -> None:
        self._document, self._due = document, False
        self._main_thread = context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback")

    def follow(self) -> None:
        self._document.UndoManager.addUndoManagerListener(self)

    def actionUndone(self, event: Any) -> None:
        if not self._due:
            self._due = True
            self._main_thread.addCallback(self, None)

    def notify(self, data: Any) -> None:
        self._due = False
        if self._document:
            self._document.calculateAll()

    def disposing(self, event: Any) -> None:
        self._document = None

    def _pass(self, event: Any) -> None:
        pass

    undoActionAdded = actionRedone = allActionsCleared = redoActionsCleared = resetAll = _pass
    enteredContext = enteredHiddenContext = leftContext = leftHiddenContext = _pass
    cancelledContext = _pass
