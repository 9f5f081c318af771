"""Sheets in memory to an .xlsx file. The same sheets always give the same bytes."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED

from openpyxl import Workbook
from openpyxl.cell.cell import Cell as StyledCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName

from hra_engine import FORMAT_VERSION
from hra_engine.reading.text import printable
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.dress import dress
from hra_engine.workbook.xlsx.evaluate import evaluate
from hra_engine.workbook.xlsx.limits import check_formulas
from hra_engine.workbook.xlsx.look import Style
from hra_engine.workbook.xlsx.output import replacing
from hra_engine.workbook.xlsx.package import write_package
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Sheet

_UNDATED = datetime(2000, 1, 1)


def save(
    sheets: Sequence[Sheet],
    path: Path,
    *,
    title: str = "",
    category: str = "",
    right_to_left: bool = False,
    names: Mapping[str, str] | None = None,
    created: datetime = _UNDATED,
    evaluated: bool = False,
    restyle: Callable[[Style], Style] | None = None,
) -> None:
    """Write the sheets, evaluating their formulas first unless that has been done.

    `names` are defined names and their formulas. `category` says what kind of workbook it is.
    `restyle` has the last word on each style.
    """
    check_formulas(sheets)
    if not evaluated:
        evaluate(sheets)
    book: Any = Workbook()
    book.remove(book.active)
    book._fonts = type(book._fonts)([Font(look.FONT, 11)])  # column widths are measured in it
    book._named_styles["Normal"].font = book._fonts[0]
    properties = book.properties
    properties.creator, properties.category = "HRA Workbench", category
    properties.title = printable(title)[:255]
    properties.created = properties.modified = created
    own = {name: formula for sheet in sheets for name, formula in sheet.workbook_names.items()}
    for name, formula in {"HRA_FORMAT": str(FORMAT_VERSION), **own, **(names or {})}.items():
        seen_from_row_1 = formula.replace(OWN_ROW, "1")
        book.defined_names[name] = DefinedName(name, attr_text=seen_from_row_1)
    for sheet in sheets:
        sheet.fit_merged()
        dress(book.create_sheet(sheet.name), sheet, right_to_left)

    with replacing(path) as file:
        write_package(file, book, sheets, _Styles(book, restyle).number, ZIP_DEFLATED)


class _Styles:
    """Registers our styles with openpyxl, which numbers them."""

    def __init__(self, book: Any, restyle: Callable[[Style], Style] | None) -> None:
        self.book, self.restyle = book, restyle or (lambda style: style)
        self.numbers: dict[int, int] = {}  # by identity, which is quicker than by value
        self.kept: list[Style] = []  # so that no identity is used again

    def number(self, style: Style) -> int:
        if id(style) not in self.numbers:
            self.kept.append(style)
            self.numbers[id(style)] = self._register(self.restyle(style))
        return self.numbers[id(style)]

    def _register(self, style: Style) -> int:
        cell: Any = StyledCell(self.book.worksheets[0], 1, 1)
        cell.font = Font(look.FONT, style.size, style.bold, style.italic, color=style.colour)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=style.fill)
        side = Side("thin", style.border_colour)
        left, right, top, bottom = (side if name in style.border else Side() for name in "lrtb")
        cell.border = Border(left, right, top, bottom)
        order = 2 if style.right_to_left else 0
        cell.alignment = Alignment(
            style.align, style.valign, wrap_text=style.wrap, readingOrder=order
        )
        cell.number_format = style.format or "General"
        cell.quotePrefix = style.quoted
        return int(cell.style_id)
