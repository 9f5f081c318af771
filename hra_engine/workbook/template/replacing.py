"""Whether Replace All has rewritten a sheet's formulas along with its entries.

A formula's own text differs by program and language, and so cannot be checked. Instead a hidden
cell holds the words and numbers that the formulas hold, and is rewritten with them.
"""

import re

from hra_engine.workbook.grid import Grid
from hra_engine.workbook.layout import FIRST_ROW
from hra_engine.workbook.template.checks import END
from hra_engine.workbook.template.status import Status, Test
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import letter, prefix

_REPLACED = (
    "{sheet}: Replace All has changed its formulas too. Undo, and select the input cells before "
    "you replace; or press HRA > Mend."
)
_CONSTANT = re.compile(r'"((?:[^"]|"")*)"|(?<![\w.$])(\d+(?:\.\d+)?)')
_ROW, _COPY = 2, 7  # the cell's row, and the column of its copy on the sheet Status


def _constants(grid: Grid) -> str:
    """But for sentences, on which no figure rests."""
    formulas = (cell.formula for cell in grid.sheet.rows.get(FIRST_ROW, {}).values())
    found = {text or number for formula in formulas for text, number in _CONSTANT.findall(formula)}
    return "|".join(sorted(word for word in found if not word.rstrip().endswith((".", END))))


def replaced(status: Status, grid: Grid) -> Test:
    """Writes the cell and its copy. The length tells where both were replaced."""
    sheet, words = grid.sheet, _constants(grid)
    column = max(sheet.hidden) + 1
    sheet.put(_ROW, column, words, look.UNSEEN)
    sheet.hidden.add(column)
    status.sheet.put(row := status.row + 1, _COPY, words, look.UNSEEN)
    cell = f"{prefix(sheet.name)}${letter(column)}${_ROW}"
    if grid.layout.mode == "standalone":  # only what is volatile hears of the Undo
        cell = f"OFFSET({cell},0,0)"
    found = f"IF(AND(EXACT({cell},${letter(_COPY)}${row}),LEN({cell})={len(words)}),0,1)"
    return Test(sheet, found, status.sentence(_REPLACED, sheet), given=True)
