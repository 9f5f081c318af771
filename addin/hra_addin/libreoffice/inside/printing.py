"""Keeps the print areas of an open template on its entries.

The template's own formulas say what each area should be: hra_engine/workbook/template/printing.py
describes those cells. The areas are set after each edit, so that printing, the preview, a PDF and
the saved file all have them, however they are asked for.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

from com.sun.star.util import XModifyListener

from .idle import WhenIdle

CELLS = "HRA_PRINT"
# Calc keeps the area of an .xlsx under this name too, and would save both: two names alike.
_AS_READ = "_xlnm.Print_Area"
_ROWS_SEEN, _COLUMNS_SEEN, _OWN = 3, 4, 5


class PrintAreas(WhenIdle, XModifyListener):
    def follow(self) -> None:
        self.work()
        self._document.addModifyListener(self)

    def modified(self, event: Any) -> None:
        self.ask()

    def work(self) -> None:
        for sheet in self._document.Sheets:
            # Where the cells were damaged, the area stays and the status line speaks.
            with contextlib.suppress(Exception):
                if sheet.NamedRanges.hasByName(CELLS) and not sheet.isProtected():
                    _fit(self._document, sheet)


def _fit(document: Any, sheet: Any) -> None:
    cells = sheet.NamedRanges.getByName(CELLS).ReferredCells
    rows, columns, across, *seen, own = (int(value or 0) for value in cells.DataArray[0])
    if not (rows and columns and across):
        return
    needed, area = [rows, columns], _extent(sheet)
    # An area that has changed is the user's, unless it is the very one that we would set.
    users = len(sheet.PrintAreas) != 1 or (bool(own) if area == seen else area != needed)
    wanted = area if users else needed
    if (area, seen, own) == (wanted, wanted, users):
        return
    block = sheet.getCellRangeByPosition(0, 0, wanted[1] - 1, wanted[0] - 1)
    if wanted != area:
        if sheet.NamedRanges.hasByName(_AS_READ):
            _quietly(document, sheet.NamedRanges.removeByName, _AS_READ)
        _quietly(document, sheet.setPrintAreas, (block.RangeAddress,))
        page = document.StyleFamilies.getByName("PageStyles").getByName(sheet.PageStyle)
        if wanted[1] != area[1] and page.ScaleToPagesX:
            _quietly(document, page.setPropertyValue, "ScaleToPagesX", across)
    address = block.AbsoluteName.rpartition(".")[2]
    _quietly(document, cells[0, _ROWS_SEEN].setFormula, f"=ROWS({address})")
    _quietly(document, cells[0, _COLUMNS_SEEN].setFormula, f"=COLUMNS({address})")
    _quietly(document, cells[0, _OWN].setValue, int(users))


def _extent(sheet: Any) -> list[int]:
    """The rows and columns that print, from A1 on. Without an area, the whole sheet does."""
    areas = sheet.PrintAreas
    found = ([a.EndRow + 1, a.EndColumn + 1] for a in areas if a.StartRow == a.StartColumn == 0)
    return max(found, default=[1, 1]) if areas else [sheet.Rows.Count, sheet.Columns.Count]


def _quietly(document: Any, change: Callable[..., object], *arguments: Any) -> None:
    """As no step of Undo, and no reason to save. Calc may lift the lock, so each has its own."""
    modified, undo = document.isModified(), document.UndoManager
    undo.lock()
    try:
        change(*arguments)
    finally:
        undo.unlock()
        if not modified:
            document.setModified(False)
