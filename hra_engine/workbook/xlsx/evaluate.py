"""Giving each plain formula its value, by evaluating that formula."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from io import BytesIO
from typing import Any
from zipfile import ZIP_STORED

import formualizer
from openpyxl import Workbook

from hra_engine.workbook.xlsx.package import write_package
from hra_engine.workbook.xlsx.sheet import Cell, ErrorValue, Sheet, prefix

_ERRORS = {"Na": "#N/A", "Div": "#DIV/0!", "Name": "#NAME?", "Num": "#NUM!", "Ref": "#REF!"}
# The file is our own, so the limits meant for a stranger's do not apply.
_LIMITS = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), 2**31)
_PLAIN = frozenset((str, float, int, bool))
_WORD = re.compile(r""""[^"]*"|'[^']*'|[\w.$]+\(?""")
_FORMAT = re.compile(r'CELL\("format",\w+\)')


def evaluate(sheets: Sequence[Sheet]) -> None:
    """Set the value of every formula cell that is not preset."""
    serial = formualizer.EvaluationConfig()
    serial.enable_parallel = False  # its threads cost more than they save on row-wise formulas
    serial.range_expansion_limit = 0  # a range is one link of its graph, which is a fifth quicker
    config = formualizer.WorkbookConfig(eval_config=serial, enable_changelog=False)
    # Loading a file takes a fraction of the memory that setting the cells one by one does.
    book = formualizer.Workbook.from_bytes(_bare_file(sheets), config=config, load_limits=_LIMITS)
    book.evaluate_all()
    for sheet in sheets:
        get, name = book.get_value, sheet.name
        for row, cells in sheet.rows.items():
            for column, cell in cells.items():
                if cell.formula and not cell.preset:
                    value = get(name, row, column)
                    cell.value = value if type(value) in _PLAIN else _plain(value)


def _bare_file(sheets: Sequence[Sheet]) -> bytes:
    book, file = Workbook(), BytesIO()
    book.remove(book.worksheets[0])
    shared = {name: target for sheet in sheets for name, target in sheet.workbook_names.items()}
    bare = []
    for sheet in sheets:
        book.create_sheet(sheet.name)
        spell = speller(sheet, shared)
        bare.append(Sheet(sheet.name, {n: _bare(cells, spell) for n, cells in sheet.rows.items()}))
    write_package(file, book, bare, lambda _: 0, ZIP_STORED)
    return file.getvalue()


def speller(sheet: Sheet, shared: dict[str, str]) -> Callable[[str], str] | None:
    """Spells out what formualizer lacks: names, and a cell's format, which is never a percent."""
    own = prefix(sheet.name)
    names = {name: target.replace(own, "") for name, target in shared.items()}

    @cache
    def spell(formula: str) -> str:
        return _WORD.sub(lambda word: names.get(word[0], word[0]), _FORMAT.sub('"G"', formula))

    return spell if names else None


def _bare(cells: dict[int, Cell], spell: Callable[[str], str] | None) -> dict[int, Cell]:
    """Constants and plain formulas. An add-in call is a constant here."""
    return {
        column: Cell(cell.value, cell.style, '""' if cell.value == "" else "")
        if cell.preset
        else Cell(None, cell.style, spell(cell.formula))
        if spell and cell.formula
        else cell
        for column, cell in cells.items()
        if cell.formula or cell.value is not None
    }


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return ErrorValue(_ERRORS.get(value.get("kind", ""), "#VALUE!"))
    return 0 if value is None else value
