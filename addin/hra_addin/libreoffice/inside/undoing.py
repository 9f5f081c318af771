"""Recalculates a template after each Undo.

Undoing Replace All, LibreOffice 25.2 puts the entries back and leaves the results as they were. The
step's title is in the user's language, so it cannot be told from the others.
"""

from __future__ import annotations

from typing import Any

from com.sun.star.document import XUndoManagerListener

from .idle import WhenIdle


class AfterUndo(WhenIdle, XUndoManagerListener):
    def follow(self) -> None:
        self._document.UndoManager.addUndoManagerListener(self)

    def actionUndone(self, event: Any) -> None:
        self.ask()

    def work(self) -> None:
        self._document.calculateAll()

    def _pass(self, event: Any) -> None:
        pass

    undoActionAdded = actionRedone = allActionsCleared = redoActionsCleared = resetAll = _pass
    enteredContext = enteredHiddenContext = leftContext = leftHiddenContext = _pass
    cancelledContext = _pass
