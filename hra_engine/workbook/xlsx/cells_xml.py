"""A sheet's cells as XML. openpyxl cannot save a formula together with its value."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from xml.sax.saxutils import escape

from hra_engine.errors import InputError
from hra_engine.workbook.xlsx.look import TEXT, Style, vary
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Cell, ErrorValue, Sheet, letter

LONGEST_TEXT = 32767
_SHORTEST_SHARED = 30  # rows; a longer run of one formula is stored once, as Excel stores it
_NONE_ABOVE = (Cell(None, TEXT), 0, "")

# What XML cannot hold is written _xHHHH_, and so is an underscore that would be read as such.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_PERSIAN, _LATIN = re.compile(r"[\u0621-\u064a\u0671-\u06d3]"), re.compile("[A-Za-z]")


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))


@lru_cache(maxsize=4096)
def _number(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")  # -0.0 and 0.0 are one key


@lru_cache(maxsize=4096)
def _is_persian(text: str) -> bool:
    """Left to itself, a spreadsheet goes by the first letter, which may be that of "SPAR-H"."""
    return "\u200f" in text or 2 * len(_PERSIAN.findall(text)) > len(_LATIN.findall(text))


class _Formulas:
    """Writes <f> elements. A long run of one formula down a column is written once, as shared."""

    def __init__(self, sheet: Sheet) -> None:
        self.rows, self.named = sheet.rows, bool(sheet.workbook_names)
        self.escape = lru_cache(maxsize=1024)(escape)
        self.runs: dict[int, tuple[int, str]] = {}  # by column: the last row, and what it repeats
        self.count = 0

    def element(self, row: int, column: int, formula: str) -> str:
        last, repeated = self.runs.get(column, (0, ""))
        if row <= last and repeated:
            return repeated
        opening = "<f>"
        if row > last and (self.named or OWN_ROW in formula):
            last = row
            while (cell := self.rows.get(last + 1, {}).get(column)) and cell.formula == formula:
                last += 1
            self.runs[column] = (last, "")
            if last - row >= _SHORTEST_SHARED:
                name = letter(column)
                opening = f'<f t="shared" ref="{name}{row}:{name}{last}" si="{self.count}">'
                self.runs[column] = (last, f'<f t="shared" si="{self.count}"/>')
                self.count += 1
        return f"{opening}{self.escape(formula).replace(OWN_ROW, str(row))}</f>"


def sheet_data(sheet: Sheet, style_id: Callable[[Style], int]) -> Iterator[str]:
    """The <sheetData> element, a row at a time."""
    formulas = _Formulas(sheet)
    # By column: the last cell, the last row of its formula's run, and all after its address.
    above: dict[int, tuple[Cell, int, str]] = {}
    yield "<sheetData>"
    for row in sorted(sheet.rows.keys() | sheet.heights.keys()):
        number, height = str(row), sheet.heights.get(row)
        size = f' ht="{height:g}" customHeight="1"' if height else ""
        hidden = ' hidden="1"' if row in sheet.hidden_rows else ""
        out, cells = [f'<row r="{row}"{size}{hidden}>'], sheet.rows.get(row, {})
        for column in sorted(cells):
            cell = cells[column]
            was, until, rest = above.get(column, _NONE_ABOVE)
            if (was is not cell or cell.formula) and not (
                row <= until
                and (value := cell.value) == was.value
                and cell.style is was.style
                and type(value) is type(was.value)
            ):
                formula = cell.formula and formulas.element(row, column, cell.formula)
                if isinstance(cell.value, str) and len(cell.value) > LONGEST_TEXT:
                    where = f"{sheet.name}!{letter(column)}{row}"
                    raise InputError("a cell cannot hold more than 32,767 characters.", where)
                rest = _content(cell, formula, style_id)
                if not formula or formula[-2:] == "/>":  # the next row may read the same
                    above[column] = cell, formulas.runs[column][0] if formula else 0, rest
            out.append(f'<c r="{letter(column)}{number}{rest}')
        out.append("</row>")
        yield "".join(out)
    yield "</sheetData>"


def _content(cell: Cell, formula: str, style_id: Callable[[Style], int]) -> str:
    """All of a <c> element after its address."""
    value, style = cell.value, cell.style
    if type(value) is float:
        rest = f">{formula}<v>{_number(value)}</v></c>"
    elif value is None:
        rest = f">{formula}</c>" if formula else "/>"
    elif isinstance(value, str):
        if not value.isascii() and _is_persian(value):
            style = vary(style, right_to_left=True)
        if formula:
            rest = f' t="str">{formula}<v>{_text(value)}</v></c>'
        else:
            rest = f' t="inlineStr"><is><t xml:space="preserve">{_text(value)}</t></is></c>'
            if value.startswith(("=", "+", "-", "@")):
                style = vary(style, quoted=True)
    elif isinstance(value, bool):
        rest = f' t="b">{formula}<v>{value:d}</v></c>'
    elif isinstance(value, ErrorValue):
        rest = f' t="e">{formula}<v>{value.code}</v></c>'
    else:
        rest = f">{formula}<v>{_number(float(value))}</v></c>"
    return f'" s="{style_id(style)}"{rest}'
