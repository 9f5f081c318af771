"""A table's print area, the hidden cells by which the add-in moves it, and words for when it lags.

The file holds a fixed area. LibreOffice ignores one that is a formula, and prints each row that
holds any. So formulas work out the area that the entries need, and the add-in sets it.
"""

import math

from hra_engine.workbook.checks import USED
from hra_engine.workbook.grid import Grid
from hra_engine.workbook.layout import HEADER_ROW
from hra_engine.workbook.template.plan import is_constant
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import letter, prefix, quote

PRINT = "HRA_PRINT"
"""In an add-in template, a sheet's own name for six cells in a row. Both hosts know them by their
places: the rows, columns and pages across that the entries need; the rows and columns of the area
when it was last seen; and 1 if the user set that area."""

_BLANK_ROWS = 30  # that an empty table prints: about a page
_WIDEST = 190  # characters; in a wider table, empty reasons would only shrink the print
_WIDEST_PAGE = 350  # characters, which A3 holds at about 6 points
_OUTSIDE = "To print all entries, set the print area to {area}."
_UNKNOWN = "To print all entries, widen the print area."  # once the hidden cells are damaged
_DASH = " \u2013 "
_ROW = 2


def print_filled_rows(grid: Grid, frozen: int) -> str:
    """Sets the area. Returns a formula for what the status line must add, which is mostly ""."""
    sheet, wide = grid.sheet, grid.sheet.width(1, len(grid.columns)) > _WIDEST
    shown = [c for c in grid.columns if is_constant(c) or c.role == "result"]
    least = max(grid.number(c) for c in shown if not (wide and c.reason))
    reasons = {grid.number(c): c for c in shown if grid.number(c) > least}
    last = max((n for n, column in reasons.items() if not grid.blank(column)), default=least)
    bottom = HEADER_ROW + min(len(grid.rows) or _BLANK_ROWS, grid.length)
    across = {n: math.ceil(sheet.width(1, n) / _WIDEST_PAGE) for n in (least, *reasons)}
    sheet.print_area, sheet.pages_wide = f"A1:{letter(last)}{bottom}", across[last]
    if max(across.values()) > 1:
        sheet.repeat_columns = f"A:{letter(frozen)}"

    first = len(grid.columns) + 2  # after the sheet's marker
    places = [f"${letter(first + offset)}${_ROW}" for offset in range(7)]
    rows, columns, _, rows_seen, columns_seen, own, remark = places
    filled = (
        f"IF(COUNTA({grid.resolve(f'{{!{column.key}:}}')})>1,{_number(n)},0)"
        for n, column in reasons.items()
    )
    steps = (min(n for n in across if across[n] == count) for count in sorted({*across.values()}))
    more = [f"+IF({columns}<{_number(n)},0,1)" for n in steps if n > least]
    area = f"$A$1:${letter(last)}${bottom}"  # which moves as the print area does
    cells = (
        (bottom, _last_row(grid)),
        (last, f"MAX({','.join([_number(least), *filled])})"),
        (across[last], f"{across[least]}{''.join(more)}"),
        (bottom, f"ROWS({area})"),
        (last, f"COLUMNS({area})"),
        (0, ""),
        ("", _remark(grid, rows, columns, rows_seen, columns_seen)),
    )
    for number, (value, formula) in enumerate(cells, first):
        # They are beyond formualizer.
        sheet.put(_ROW, number, value, look.UNSEEN, formula=formula, preset=bool(formula))
        sheet.hidden.add(number)
    if grid.layout.mode == "addin":
        sheet.names[PRINT] = f"{prefix(sheet.name)}{rows}:{own}"
    return f'IFERROR({remark}&"",{quote(_DASH + grid.say(_UNKNOWN))})'


def _number(column: int) -> str:
    """A formula for the column's number, after any have been inserted or deleted."""
    cells = f"$A${HEADER_ROW}:${letter(column)}${HEADER_ROW}"
    return f"COLUMN(INDEX({cells},1,COLUMNS({cells})))"


def _last_row(grid: Grid) -> str:
    used = grid.resolve(f"{{{USED}:}}")  # from the header to the row that ends the table
    blank = f"ROW(INDEX({used},1))+MIN({_BLANK_ROWS},ROWS({used})-2)"
    filled = f"SUMPRODUCT(MAX(ISNUMBER({used})*({used}>0)*ROW({used})))"
    return f"IF(SUM({used})=0,{blank},{filled})"


def _remark(grid: Grid, rows: str, columns: str, rows_seen: str, columns_seen: str) -> str:
    """Excel has a name that follows the area. Elsewhere we know it only as it was last seen."""
    sides = (("ROWS", rows, rows_seen), ("COLUMNS", columns, columns_seen))
    short = ",".join(
        f'{needed}>IFERROR({function}(INDIRECT("Print_Area")),IFERROR({seen},0))'
        for function, needed, seen in sides
    )
    before, after = (_DASH + grid.say(_OUTSIDE)).split("{area}")
    words = f"{quote(before + 'A1:')}&ADDRESS({rows},{columns},4)&{quote(after)}"
    entries = f"SUM({grid.resolve(f'{{{USED}:}}')})>0"
    return f'IF(AND({entries},OR({short})),{words},"")'
