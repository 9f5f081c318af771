"""A kind of study, one such study as its user gave it, and the studies of one workbook."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from hra_engine import FORMAT_VERSION
from hra_engine.errors import Faults, Finding
from hra_engine.model.declare import Column, Source, Table
from hra_engine.model.printouts import Form, Handout, Printout
from hra_engine.model.results import Cases, Change, Result
from hra_engine.model.summary import Chart, Headline, View
from hra_engine.model.worksheet import Unreasoned, Worksheet
from hra_engine.reading.rows import Origin, Row

DETAILS = (
    Column("title", "Title"),
    Column("site", "Site"),
    Column("analyst", "Analyst"),
    Column("date", "Date"),
    Column("basis", "Basis of the inputs"),
)
"""What is said of a whole workbook. The basis of made-up inputs says "Constructed example"."""


class Preset(Origin):
    """The origin of rows of ours, which no file gave."""


def default_rows(table: Table) -> list[Row]:
    """The rows that a table starts with."""
    origin = Preset(table.sheet)
    return [Row(values, origin, number) for number, values in enumerate(table.rows, 1)]


@dataclass(frozen=True)
class Total:
    """A row of means, totals or the like in a table made by hand. Only `hra check` uses it."""

    row: Row  # its figures, by the keys of the reported columns
    label: str
    statistics: tuple[str, ...]  # what the label may mean, the likelier first
    group: Mapping[str, str]  # the names that its rows have, by column key; or else
    spans: tuple[range, ...]  # the numbers of the rows that it may be of, the likelier first


@dataclass(frozen=True)
class Use:
    """A column of a table made by hand. Its `key` is "" if it takes no part."""

    table: str
    where: str
    header: str
    key: str


@dataclass(frozen=True)
class Study:
    """A kind of study. Its first table is the main one, whose rows are the JSON's "rows".

    Where the method gives HEPs, that table has the columns `id` and `hep`, and the summary has
    `mean_hep`. Fault trees, the ranking of improvements and the comparison of methods rely on it.
    """

    method: str
    title: str
    guide: tuple[str, ...]  # the steps, for the template's first sheet
    tables: tuple[Table, ...]
    # Rows in, results out. The book holds the results of the studies before it in METHODS.
    compute: Callable[["Inputs", "Book"], Result]
    # Runs first, even when cells were faulty, so that all faults are listed at once. It checks
    # what spans cells, and replaces AsTyped values in place by their proper spelling. Running it
    # twice changes nothing. It passes over the keys in `row.faulty`.
    resolve: Callable[["Inputs", Faults], None] | None = None
    settings: tuple[Column, ...] = ()
    figures: tuple[Column, ...] = ()  # values in Result.summary; the results are the headlines
    summary: tuple[View | Chart, ...] = ()
    terminal: tuple[str, ...] = ()  # the main table's columns that `hra calc` prints
    sources: tuple[Source, ...] = ()
    # Every single improvement, each with the HEPs that it changes, at a cost in step with the rows.
    changes: Callable[["Inputs", Result], Iterable[Change]] | None = None
    # For a study fed by others: its probabilities by id, after a change to the named study.
    reassess: Callable[[Result, str, Change], dict[str, float]] | None = None
    # For `hra check`: what each likely slip would give, for a row of the main table and a key.
    # A result row of any other table may hold the same, by key, under "_slips".
    slips: Callable[["Inputs", Result, int, str], Mapping[str, Any]] | None = None
    # Like `resolve`, for what spans studies. It runs once each of them is sound by itself.
    join: Callable[["Book", Faults], None] | None = None
    # Optional, beside `reassess`, and far quicker for thousands of cases: an array for each id.
    reassess_many: Callable[[Result, Cases, Sequence[str]], Mapping[str, Any]] | None = None
    printouts: tuple[Printout | Form | Handout, ...] = ()  # its paper's own tables
    # For the audit's reviewer: the form of one row of the main table.
    worksheet: Callable[["Inputs", Result, int], Worksheet] | None = None
    unreasoned: Callable[["Inputs", Result], Iterable[Unreasoned]] | None = None
    headline: Headline | Callable[["Inputs", Result], Headline] | None = None  # the audit's page 1

    @cached_property
    def by_key(self) -> dict[str, Table]:
        return {table.key: table for table in self.tables}

    @property
    def terminal_views(self) -> list[View]:
        return [item for item in self.summary if isinstance(item, View) and item.terminal]

    @property
    def main(self) -> Table:
        return self.tables[0]


@dataclass
class Inputs:
    """One study as the user gave it. Every entry and reference table is there, if only empty."""

    study: Study
    tables: dict[str, list[Row]]
    settings: dict[str, Any]
    places: dict[str, str] = field(default_factory=dict)  # the cells of settings read from a file
    findings: list[Finding] = field(default_factory=list)  # from reading
    format: int = FORMAT_VERSION  # of the workbook that it was read from, if that is one of ours
    totals: dict[str, list[Total]] = field(default_factory=dict)  # by table
    uses: list[Use] = field(default_factory=list)
    own: bool = False  # read from a template or an audit

    @classmethod
    def blank(cls, study: Study) -> "Inputs":
        tables = {t.key: default_rows(t) for t in study.tables if t.role != "derived"}
        return cls(study, tables, {setting.key: setting.default for setting in study.settings})

    @property
    def rows(self) -> list[Row]:
        return self.tables[self.study.main.key]

    @property
    def learning_marked(self) -> bool:
        """Whether this is a HEART study whose analyst has marked learning criteria as met.

        A study that lists no criteria counts all as met, and a workbook that we write from it shows
        them so. There, a yes throughout is the analyst's only if some evidence is written.
        """
        rows = self.tables["criteria"] if self.study.method == "heart" else []
        met = [row for row in rows if row["met"] == "yes"]
        if not met or isinstance(met[0].origin, Preset):
            return False
        return not self.own or len(met) < len(rows) or any(row["reason"] for row in rows)

    def where(self, setting: str) -> str:
        return self.places.get(setting, f"{self.study.title}, {setting}")


@dataclass
class Book:
    """One workbook's studies, by method."""

    inputs: dict[str, Inputs]
    details: dict[str, str] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # input file name -> SHA-256
    empty: dict[str, Inputs] = field(default_factory=dict)  # in the file, but with no rows yet

    @property
    def learning_marked(self) -> bool:
        """Whether the figures with learning rest on criteria that the analyst chose."""
        return any(inputs.learning_marked for inputs in self.inputs.values())

    def reports(self, key: str) -> bool:
        """Whether a report shows this column or figure: one of learning needs marked criteria."""
        return not key.endswith(("with_learning", "criteria_met")) or self.learning_marked

    def rows(self, method: str, table: str = "") -> list[dict[str, Any]]:
        """A table's rows (the main table's by default), inputs and results together."""
        inputs = self.inputs[method]
        key = table or inputs.study.main.key
        result = self.results.get(method)
        calculated = result.tables.get(key) if result else None
        given = inputs.tables.get(key)
        if given is None:
            return calculated or []
        if calculated is None:
            return [dict(row) for row in given]
        return [{**row, **values} for row, values in zip(given, calculated, strict=True)]
