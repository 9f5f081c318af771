"""Finds each add-in template as it is opened, for what must follow its edits."""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.document import XDocumentEventListener

from .printing import CELLS, PrintAreas
from .undoing import AfterUndo

_CALC = "com.sun.star.sheet.SpreadsheetDocument"


def watch(context: Any) -> None:
    """To be called as Calc loads the functions, which it does while it reads the first template.

    A job in Jobs.xcu would start Python for every spreadsheet, and a wrong Python on the PATH would
    then keep them all from opening.
    """
    events = context.getValueByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
    events.addDocumentEventListener(_Watcher(context))


class _Watcher(unohelper.Base, XDocumentEventListener):
    def __init__(self, context: Any) -> None:
        self._context = context

    def documentEventOccured(self, event: Any) -> None:
        if event.EventName != "OnLoadFinished":
            return
        document = event.Source
        if document.supportsService(_CALC) and any(
            sheet.NamedRanges.hasByName(CELLS) for sheet in document.Sheets
        ):
            PrintAreas(self._context, document).follow()
            AfterUndo(self._context, document).follow()

    def disposing(self, event: Any) -> None:
        pass
