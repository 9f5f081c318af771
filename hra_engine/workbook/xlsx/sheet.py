"""A sheet in memory. Everything that we write is built as these, then handed to `save`."""

import math
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.look import Style

OWN_ROW = "\0"
"""In a formula, stands for the number of the cell's row, so that a column shares one string."""

ROW_HEIGHT = 15.0
# What Excel would take for a cell, or keeps for itself.
_NO_NAME = re.compile(
    r"[a-z]{1,3}\d+|(?:r|c|rc)(?:\d.*)?|true|false|criteria|database|extract|recorder"
    r"|print_.*|auto_.*|consolidate_area|data_form|sheet_title",
    re.IGNORECASE,
)


@cache
def letter(column: int) -> str:
    """1 -> "A", 27 -> "AA"."""
    before, last = divmod(column - 1, 26)
    return (letter(before) if before else "") + chr(ord("A") + last)


def prefix(sheet: str) -> str:
    """What stands before a reference to another sheet."""
    return "'" + sheet.replace("'", "''") + "'!"


def quote(text: str) -> str:
    """Text as a formula holds it."""
    return '"' + text.replace('"', '""') + '"'


@dataclass(frozen=True)
class ErrorValue:
    code: str


class Cell:
    """`value` is text, a number, a truth value or None; for a formula, the value saved with it.

    A formula is evaluated when the workbook is saved, unless it is `preset`: an add-in call, whose
    value is given. Text is always text, whatever it starts with.
    """

    __slots__ = ("formula", "preset", "style", "value")

    def __init__(self, value: Any, style: Style, formula: str = "", preset: bool = False) -> None:
        self.value = value
        self.style = style
        self.formula = formula
        self.preset = preset


@dataclass(frozen=True)
class Validation:
    """A drop-down (`source` is a formula) or a prompt on a range."""

    cells: str
    source: str = ""
    prompt: str = ""
    note: str = ""  # for an entry that the drop-down does not offer, and which is kept


@dataclass(frozen=True)
class Shading:
    """Gives a range a tone where `when`, written for its first cell, is true."""

    cells: str
    when: str
    tone: str


@dataclass(frozen=True)
class Span:
    """The cells of one column, from row `first` to row `last`, under a heading."""

    sheet: "Sheet"
    column: int
    first: int
    last: int


@dataclass(frozen=True)
class Plot:
    """A native chart that covers the rows `top` to `bottom` and the columns `left` to `columns`."""

    title: str
    kind: Literal["column", "bar", "stacked", "scatter", "line"]
    category_title: str
    value_title: str
    categories: Span
    series: list[Span]
    line: Span | None
    errors: Span | None  # how far a whisker reaches beyond each bar of the first series
    log: bool
    top: int
    bottom: int
    columns: int
    left: int = 1
    sideways: bool = False  # a stacked chart's bars lie, as those of a bar chart do
    format: str = ""  # of the values' axis
    apart: bool = False  # the last bar is of another kind, such as the mean
    label_share: float = 0  # of the width, kept free for the names beside lying bars


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 1. Rows with no height of their own fit their text."""

    name: str
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)  # columns
    hidden_rows: set[int] = field(default_factory=set)
    folded: set[int] = field(default_factory=set)  # columns in a closed outline group
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top left, bottom right
    validations: list[Validation] = field(default_factory=list)
    shadings: list[Shading] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    links: list[tuple[int, int, str]] = field(default_factory=list)  # row, column, sheet
    jumps: list[tuple[int, int, str, int]] = field(default_factory=list)  # likewise, and its row
    parts: dict[str, range] = field(default_factory=dict)  # the rows of sheets stacked on this one
    breaks: list[int] | None = None  # the rows that start a page, in place of `together`
    together: list[tuple[int, int]] = field(default_factory=list)  # rows that no page break splits
    names: dict[str, str] = field(default_factory=dict)  # the sheet's own, for no formula to use
    workbook_names: dict[str, str] = field(default_factory=dict)  # which may hold OWN_ROW
    cursor: str = ""  # the cell that is selected when the sheet is first opened
    freeze: str = ""
    filter: str = ""
    repeat: str = ""  # rows printed on every page: "3:4"
    repeat_columns: str = ""  # likewise: "A:E"
    print_area: str = ""
    printed: bool = True  # if not, its print area is a blank cell
    pages_wide: int = 1
    pages_tall: int = 0  # 0 for as many as it takes
    portrait: bool = False
    title: str = ""  # for the list of contents
    tab: str = ""  # colour
    state: Literal["visible", "hidden", "veryHidden"] = "visible"

    def put(
        self,
        row: int,
        column: int,
        value: Any = None,
        style: Style = look.TEXT,
        *,
        formula: str = "",
        preset: bool = False,
        span: int = 1,
        down: int = 1,
    ) -> Cell:
        """Set a cell, merged over `span` columns and `down` rows. A formula has no leading "="."""
        if span > 1 or down > 1:
            self.merges.append((row, column, row + down - 1, column + span - 1))
            blanks = dict.fromkeys(range(column, column + span), Cell(None, style))
            for covered in range(row, row + down):
                self.rows.setdefault(covered, {}).update(blanks)
        cell = self.rows.setdefault(row, {})[column] = Cell(value, style, formula, preset)
        return cell

    def value(self, row: int, column: int) -> Any:
        cell = self.rows.get(row, {}).get(column)
        return cell.value if cell else None

    def name_for(self, wish: str, target: str) -> str:
        """A name in the workbook that stands for `target`, as near to `wish` as is free.

        Not a name of the sheet's own: LibreOffice drops those when a row deleted on another sheet
        is brought back by Undo, and the formulas that use them are lost.
        """
        wish = f"The_{wish}" if _NO_NAME.fullmatch(wish) else wish
        name, number = wish.capitalize(), 1
        while self.workbook_names.setdefault(name, target) != target:
            number += 1
            name = f"{wish.capitalize()}_{number}"
        return name

    def mark(self, marker: str, column: int) -> None:
        """Tell our reader what the sheet is, in a hidden column: "sparh.tasks", or "-" to skip."""
        self.put(1, column, f"hra:{marker}", look.UNSEEN)
        self.hidden.add(column)

    def width(self, first: int, last: int) -> float:
        """Of the visible columns among these, in characters."""
        unseen = self.hidden | self.folded
        return sum(self.widths.get(c, 9) for c in range(first, last + 1) if c not in unseen)

    def fit_merged(self) -> None:
        """Give a height to each row with merged text, which no spreadsheet fits by itself."""
        ends = {(top, left): right for top, left, bottom, right in self.merges if top == bottom}
        for row in {top for top, _ in ends} - self.heights.keys():
            self.heights[row] = max(
                self.height_for(row, column, ends.get((row, column), column))
                for column in self.rows[row]
            )

    def height_for(self, row: int, first: int, last: int, taken: float = 0) -> float:
        """The height that a cell's text needs, in points, with `taken` less width."""
        cell = self.rows[row][first]
        width = max(0, self.width(first, last) - taken)
        count = 1
        if cell.style.wrap and isinstance(cell.value, str) and width:
            # Letters are narrower than the digits that measure a width; a long line can rely on it.
            fit = 11 if cell.style.bold else 11.6 if width < 60 else 12.2
            count = lines(cell.value, width * fit / cell.style.size)
        return min(409, max(ROW_HEIGHT, count * cell.style.size * 1.3 + 3))


def lines(text: str, width: float) -> int:
    """About how many lines the text takes, wrapped at `width` characters."""
    count = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for word in re.split(r"(?<=-)| ", paragraph):
            if used + 1 + len(word) > width:
                extra, used = divmod(len(word), max(width, 1) + 0.01)
                count += 1 + int(extra)
            else:
                used += 1 + len(word)
    return count
