"""How a study's sheets are declared. The reader, the templates and the audit follow from this.

Formulas are written without the leading "=", and name cells in braces:

    {stress}                 that column, in the same row
    {stress..fitness}        a run of adjacent columns, in the same row
    {hep:}  {tasks.hep:}     a whole column of this table, or of another table of the study
    {sparh.tasks.hep:}       ... or of another study in the workbook
    {gates.name..inputs:}    a block of whole columns
    {events.p#3}  {hep#3-7}  the cell of data row 3 (counted from 0), or those of rows 3 to 7
    {@edition}               a setting or a figure of the study
    {!task_type}             the cell as it is typed

In a template, a choice, an ID, a percentage and a setting are named as they are read: "F" as its
task type, 90% as 90, and a blank as "". So is a run of columns that holds nothing else.

A whole column starts with its header and ends in a blank row, so that rows can be inserted and
deleted anywhere. It also holds "" in unused rows. Formulas over it must therefore bear text.
Plain formulas use only what Excel 2016 has, and none may need Ctrl+Shift+Enter. They are
evaluated by formualizer for their saved values, and the tests hold those against LibreOffice.
In a Persian workbook, a quoted level name inside a formula is translated along with the cells.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from hra_engine.model.context import Context, Formula
from hra_engine.reading.kinds import Kind, Text

Tone = Literal["good", "caution", "bad"]

PROBABILITY = "[<0.001]0.0E+00;0.0000"
"""A number format in which small probabilities stay readable."""


@dataclass(frozen=True)
class _Named:
    """What a column is, and the headers by which a table may name it."""

    key: str
    header: str
    role: Literal["input", "given", "step", "result", "reported"] = "input"
    kind: Kind = field(default_factory=Text)
    synonyms: tuple[str, ...] = ()  # other headers; the key and the Persian header count anyway


@dataclass(frozen=True)
class _Shown(_Named):
    """How it looks on a sheet."""

    help: str = ""  # one or two sentences, at most 255 characters
    group: str = ""  # a band over the headers of adjacent columns
    caption: str = ""  # a formula over an input's header, in place of the band
    format: str = ""  # Excel number format
    width: float = 12
    tones: Mapping[str, Tone] = field(default_factory=dict)  # colour by the word in the cell


@dataclass(frozen=True)
class _Entered(_Shown):
    """What holds for the cells that a user fills in."""

    required: bool = False  # a blank is a fault, and so is a file without this column
    expected: bool = False  # may be blank, but a file without this column is a fault
    default: Any = None  # what a setting starts as, and what a blank one means
    unique: bool = False  # whatever the letter case, as in Excel
    refers: str = ""  # "tasks.id": must be one of that column's values, offered in a drop-down
    # The drop-down, in place of that of a Choice or `refers`: a formula for a range, or the words.
    # The words may start with a whole column, "{scale.word:}", which stands for its entries.
    # For IDs that have names there is `picks.Ids`; a template offers those of `refers` likewise.
    pick: str | tuple[str, ...] | Callable[[Context], str | tuple[str, ...] | None] = ""
    carry: bool = False  # a name that hand-made tables write once for the rows below it
    rounded: bool = False  # printed to few digits, which `hra check` must allow for
    reason: bool = False  # prose that explains a judgement, and changes no number
    verbatim: bool = False  # holds the user's own names, which are never translated
    folded: bool = False  # an input folded away until it is filled; a step folded in the audit too


@dataclass(frozen=True)
class Column(_Entered):
    """A column of a table; also a study's setting (an input) or figure (a step or a result).

    Roles:
      input     The user fills it in.
      given     A constant that we write: a published figure, or a label in a derived table.
      step      A plain formula. The audit shows all steps, a template those that it needs.
      result    The engine's figure. The audit sets the plain formula beside it and compares them;
                without one it says so. A template uses `addin` or else `plain`, and leaves the
                column out if it has neither.
      reported  A figure from a table made by hand, for `hra check`. `of` names our own column.

    Its own fields say how it is worked out. The order of all the fields is released.
    """

    plain: Formula | None = None
    addin: Formula | None = None
    # In the audit, a formula of its own for each row (given the row's index), in place of `plain`.
    each: Callable[[Context, int], str | None] | None = None
    audit_only: bool = False
    tolerance: float = 0  # absolute, beside the relative 1E-9 within which formula and engine agree
    of: str = ""
    in_sight: bool = False  # a step that a template always has, and does not fold away
    large: bool = False  # an input that may well be 46,025, which is also the number of a date
    quarters: bool = False  # a number input in which a template reads ¼, ½ and ¾
    one_line: bool = False  # an input whose text is cut off, and makes no row taller


@dataclass(frozen=True)
class Rule:
    """For the Check column: `message` shows in a row for which the formula `when` is true.

    Rules for `required`, `unique`, `refers`, Choice and Number are made without being declared.
    A rule may use inputs and steps, but no results: those wait for the check. It may also use
    another table's `_faults`, which is "" in every row that is sound or empty.
    """

    when: Formula
    message: str
    fault: bool = True  # if not, the message shows and the row is still calculated
    only_if: Formula | None = None  # `when` implies it, and is not worked out without it
    asks: str = ""  # one add-in call; with the add-in, the engine's message on it shows instead
    warns: bool = False  # without `fault`: the figures stand, but the workbook's status says it too


@dataclass(frozen=True)
class Table:
    """One sheet: a header row, and a row for each item.

    An entry table holds the user's rows. A reference table starts with `rows`, which also stand
    where a file has no such table. A derived table gets its rows from the engine and is in the
    audit alone, unless it has `rows` to lay out in a template.
    """

    key: str
    sheet: str  # at most 24 characters, and unique among all studies
    title: str
    columns: tuple[Column, ...]
    role: Literal["entry", "reference", "derived"] = "entry"
    note: str = ""  # under the title
    rows: Sequence[Mapping[str, Any]] = ()
    spare: int = 100  # a template has at least this many rows, and some empty ones; 0 for none
    label: tuple[str, ...] = ()  # the columns that identify a row; by default the first
    rules: tuple[Rule, ...] = ()
    goes_with: str = (
        ""  # an entry table; while that is empty, the audit hides this one, if unedited
    )
    audit_only: bool = False
    pinned: tuple[str, ...] = ("hep",)  # what a template keeps in sight, before the label
    if_empty: str = (
        ""  # the add-in template's status, while only the study's other tables have rows
    )
    listed: bool = False  # a derived table that a template has too, where the engine gives it rows
    hidden: bool = False  # it only carries data from one workbook to the next

    @cached_property
    def by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @property
    def label_keys(self) -> tuple[str, ...]:
        return self.label or (self.columns[0].key,)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]


@dataclass(frozen=True)
class Source:
    """Where a table or a formula comes from. `certainty` is a key of `tables.CERTAINTY`."""

    what: str
    source: str
    certainty: str
