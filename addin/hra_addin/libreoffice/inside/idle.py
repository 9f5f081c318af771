"""Work on a document that waits until LibreOffice is idle."""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.awt import XCallback


class WhenIdle(unohelper.Base, XCallback):
    """An edit is then whole and its Undo recorded, and several edits cost the work once."""

    def __init__(self, context: Any, document: Any) -> None:
        self._document, self._due = document, False
        self._main_thread = context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback")

    def work(self) -> None:
        raise NotImplementedError

    def ask(self) -> None:
        if not self._due:
            self._due = True
            self._main_thread.addCallback(self, None)

    def notify(self, data: Any) -> None:
        try:
            if self._document:
                self.work()
        finally:
            self._due = False

    def disposing(self, event: Any) -> None:
        self._document = None
