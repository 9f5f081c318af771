"""Whether a standalone template's formulas have heard of each entry as it now stands.

Undoing Replace All, LibreOffice 25.2 recalculates only what is volatile. So each row keeps a
checksum of its entries, and one volatile formula works out their total afresh. With the add-in, the
extension recalculates instead.
"""

from collections.abc import Iterable
from dataclasses import replace

from hra_engine.model.declare import Column
from hra_engine.workbook.grid import Grid
from hra_engine.workbook.layout import FIRST_ROW
from hra_engine.workbook.template.as_read import helper
from hra_engine.workbook.template.checks import typed_runs
from hra_engine.workbook.xlsx.sheet import Cell

SEEN = "_seen"
_LENGTH, _LAST, _NUMBER = 101, 7, 10**6  # weights, beside 1 for a text's first character


def _runs(columns: Iterable[Column]) -> list[tuple[str, str]]:
    """Those on which a figure may rest."""
    return typed_runs(replace(c, role="step") if c.reason else c for c in columns)


def _checksum(blocks: Iterable[str], counted: str = "") -> str:
    """No number is turned into text, which each program and locale does in its own way."""

    def of(cells: str) -> str:
        first, last = f'_xlfn.UNICODE({cells}&" ")', f'_xlfn.UNICODE(RIGHT(" "&{cells}))'
        texts = f"{counted}ISTEXT({cells})*({_LENGTH}*LEN({cells})+{first}+{_LAST}*{last})"
        return f"SUMPRODUCT({texts})+SUMPRODUCT({counted}ISNUMBER({cells})*{_NUMBER},{cells})"

    return "+".join(map(of, blocks)) or "0"


def seen_column(columns: Iterable[Column]) -> Column:
    return helper(SEEN, _checksum(f"{{!{first}..{last}}}" for first, last in _runs(columns)))


def _value(entry: object) -> float:
    if not isinstance(entry, str):
        return entry * _NUMBER if isinstance(entry, int | float) else 0
    return _LENGTH * len(entry) + ord(entry[0]) + _LAST * ord(entry[-1]) if entry else 0


def give_values(grid: Grid) -> None:
    """The formula is beyond formualizer."""
    number = {column.key: n for n, column in enumerate(grid.columns, 1)}
    typed = [n for a, b in _runs(grid.columns) for n in range(number[a], number[b] + 1)]
    for row in range(FIRST_ROW, FIRST_ROW + grid.length):
        cell = grid.sheet.rows[row][number[SEEN]]
        total = sum(_value(grid.sheet.value(row, n)) for n in typed)
        grid.sheet.rows[row][number[SEEN]] = Cell(total, cell.style, cell.formula, preset=True)


def is_stale(grid: Grid) -> str:
    """A formula that gives 1 or 0. An error among the entries is for other tests to name."""

    def whole(first: str, last: str) -> str:
        return grid.layout.resolve(f"{{!{first}..{last}:}}", grid.method, grid.table.key, None)

    seen = whole(SEEN, SEEN)
    fresh = _checksum((whole(*run) for run in _runs(grid.columns)), f"ISNUMBER({seen})*")
    kept = f"SUM(OFFSET({seen},0,0))"
    return f"IFERROR(IF(ABS({fresh}-{kept})>1E-11*SQRT(SUMSQ({seen})),1,0),0)"
