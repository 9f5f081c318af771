"""The hidden sheet Status, and the line that shows its verdict at the top of the other sheets."""

import re
from dataclasses import dataclass

from hra_engine.workbook.layout import Layout
from hra_engine.workbook.template.checks import OK
from hra_engine.workbook.template.plan import TableKey
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import Shading, Sheet, prefix, quote

STATUS, UNSURE = "HRA_STATUS", "HRA_UNSURE"
"""Names in the workbook: "OK" or what is wrong; and whether rows or formulas have been lost."""

_COPY = "This sheet is a copy, which is neither counted nor checked. Delete it, and copy the file."
_DAMAGED = (
    "{sheet} has lost a row or column that its formulas need. Undo, or press HRA > Mend for a "
    "fresh workbook."
)
_FOUND, _MESSAGE, _SHARED = 2, 3, 5  # columns
_BANNER_HEIGHT = 39  # points: three lines


@dataclass(frozen=True)
class Test:
    """`found` is a formula that gives 0 if all is well, and else a number, mostly that of a row.

    `message` is a formula too, in which [] stands for that number. A test is `given` where
    formualizer cannot evaluate it, and a workbook that we have just written cannot fail it.
    """

    sheet: Sheet
    found: str
    message: str
    given: bool = False


class Status:
    """One test a row. Each row hands on the first message so far, so the last has the verdict."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.say = layout, layout.words()
        self.sheet = layout.sheet("Status")
        self.sheet.state = "hidden"
        self.sheet.mark("-", 1)
        self.row = 1
        self.sheet.put(1, _MESSAGE, formula='""')
        self.shared: dict[tuple[str, tuple[TableKey, ...]], int] = {}

    def sentence(self, text: str, sheet: Sheet, **formulas: str) -> str:
        """A formula for the translated text, with the sheet's name and these formulas put in."""
        parts = re.split(r"\{(\w+)\}", self.say(text).replace("{sheet}", sheet.name))
        known = {"row": "[]", **formulas}
        return "&".join(known[p] if i % 2 else quote(p) for i, p in enumerate(parts) if p)

    def add(self, test: Test) -> str:
        """Returns the cell that is 0 while the test passes."""
        self.row += 1
        found, before = f"$B${self.row}", f"$C${self.row - 1}"
        formula = f"IFERROR({test.found},-1)"
        self.sheet.put(self.row, _FOUND, 0, formula=formula, preset=test.given)
        damaged = self.sentence(_DAMAGED, test.sheet)
        message = f"IF({found}<0,NA(),{test.message.replace('[]', found)})"
        verdict = f'IF(OR({before}<>"",{found}=0),{before},IFERROR({message},{damaged}))'
        self.sheet.put(self.row, _MESSAGE, formula=verdict)
        return found

    def cell(self, kind: str, *tables: TableKey) -> str:
        """A cell that many formulas share. Its own formula is given later, to `define`."""
        row = self.shared.setdefault((kind, tables), len(self.shared) + 1)
        return f"{prefix(self.sheet.name)}$E${row}"

    def define(
        self, kind: str, tables: tuple[TableKey, ...], formula: str, given: int | None = None
    ) -> None:
        """With the value `given`, where formualizer cannot evaluate the formula."""
        row = self.shared[kind, tables]
        self.sheet.put(row, _SHARED, given, formula=formula, preset=given is not None)

    def name_doubt(self) -> None:
        """Any of the tests so far, if it fails, leaves every result in doubt."""
        self._name(UNSURE, f'$C${self.row}<>""')

    def name_verdict(self) -> None:
        last = f"$C${self.row}"
        self._name(STATUS, f'IF({last}="",{quote(self.say(OK))},{last})')

    def _name(self, name: str, formula: str) -> None:
        self.sheet.put(self.row, _MESSAGE + 1, formula=formula)
        self.sheet.workbook_names[name] = f"{prefix(self.sheet.name)}$D${self.row}"


def banner(
    layout: Layout, sheet: Sheet, last_column: int, remark: str = "", home: str = ""
) -> None:
    """Shows the workbook's status in row 2, up to that column, and then the formula `remark`.

    `home` gives the number of the sheet that the status watches, by which a copy knows itself.
    """
    sheet.merges = [merge for merge in sheet.merges if merge[:2] != (2, 1)]  # an empty note's
    # LibreOffice keeps a cell's script from its first text, and overprints Latin that comes later.
    formula = f'{STATUS}&" (HRA)"' if layout.lang == "fa" else STATUS
    formula += f"&{remark}" if remark else ""
    sound = f"{STATUS}={quote(layout.words()(OK))}"
    if home:
        copy = f"IFERROR(_xlfn.SHEET()<>{home},FALSE)"
        formula = f"IF({copy},{quote(layout.words()(_COPY))},{formula})"
        sound = f"AND({sound},NOT({copy}))"
    sheet.put(2, 1, None, look.STATUS, formula=formula, span=last_column)
    if last_column > 1:  # a column inserted after it takes this cell's colour
        sheet.put(2, last_column)
    sheet.heights[2] = max(sheet.heights.get(2, 0), _BANNER_HEIGHT)
    sheet.shadings.append(Shading("A2", sound, "good"))  # else it keeps its own red


def strike(sheet: Sheet, cells: str) -> None:
    """Results that are in doubt must not look like results.

    LibreOffice works out a condition with no relative reference as if it stood in the first cell,
    and then recalculates all that rests on that cell. ROW() counts as one.
    """
    sheet.shadings.insert(0, Shading(cells, f"AND({UNSURE},ROW()>0)", "void"))
