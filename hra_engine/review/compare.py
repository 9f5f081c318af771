"""Before and after: the judgements that changed between two versions, and what each did."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hra_engine.errors import InputError
from hra_engine.model.book import Book, Inputs
from hra_engine.model.declare import Table
from hra_engine.model.results import Edit
from hra_engine.model.run import calculate, edited
from hra_engine.reading.rows import Row

_MOST_ROWS_RECALCULATED = 500_000
TOGETHER = "It calculates only together with other changes."
TOO_MANY = "Too many changes to recalculate each one alone."
WORDING = "Wording only."

_Result = tuple[str, str, str, str]  # the study, the row, the header and the number format


@dataclass(frozen=True)
class Moved:
    """A result that differs. `row` is empty for a figure of the whole study."""

    study: str
    row: str
    what: str
    old: Any
    new: Any
    format: str = ""  # of its cell


@dataclass
class Judgement:
    """An input that differs, with what that change alone does to the old version's results."""

    study: str
    row: str
    what: str
    old: Any
    new: Any
    where: str
    effects: list[Moved] = field(default_factory=list)
    remark: str = ""


@dataclass
class Comparison:
    judgements: list[Judgement]
    results: list[Moved]


Trial = Callable[[], Book]
"""Gives the old version, uncalculated, with one change made."""


def compare(old: Book, new: Book) -> Comparison:
    """Both books have been calculated."""
    if not old.inputs.keys() & new.inputs.keys():
        raise InputError("the two files have no kind of study in common.")
    found: list[tuple[Judgement, list[Trial]]] = []
    for method in {**old.inputs, **new.inputs}:
        if method in old.inputs and method in new.inputs:
            found += _differences(old, old.inputs[method], new.inputs[method])
            found += _reordered(old, new, method)
        else:
            title = (old.inputs.get(method) or new.inputs[method]).study.title
            was, now = ("present", "removed") if method in old.inputs else (None, "added")
            found.append((Judgement(title, "", "The whole study", was, now, ""), []))
    size = sum(len(rows) for inputs in old.inputs.values() for rows in inputs.tables.values())
    affordable = size * sum(bool(trials) for _, trials in found) <= _MOST_ROWS_RECALCULATED
    before = _results(old)
    for judgement, trials in found:
        for trial in trials if affordable else ():
            try:
                judgement.effects = _moved(before, _results(calculate(trial())))
            except InputError:
                continue
            judgement.remark = "" if trial is trials[0] else "With the other changes in its row."
            break
        else:
            judgement.remark = (
                (TOGETHER if affordable else TOO_MANY) if trials else judgement.remark
            )
    return Comparison([judgement for judgement, _ in found], _moved(before, _results(new)))


def _differences(book: Book, old: Inputs, new: Inputs) -> Iterator[tuple[Judgement, list[Trial]]]:
    study = old.study

    def with_edits(*edits: Edit) -> Trial:
        return partial(edited, book, study.method, edits)

    def with_setting(key: str) -> Book:
        copy = edited(book, study.method, ())
        copy.inputs[study.method].settings[key] = new.settings[key]
        return copy

    def with_row(table: str, row: Row) -> Book:
        copy = edited(book, study.method, ())
        copy.inputs[study.method].tables[table].append(Row(row, row.origin, row.number))
        return copy

    for setting in study.settings:
        key = setting.key
        if _differ(was := old.settings[key], now := new.settings[key]):
            judgement = Judgement(study.title, "", setting.header, was, now, new.where(key))
            yield judgement, [partial(with_setting, key)]
    for table in (t for t in study.tables if t.having("input")):
        olds, news = _by_identity(table, old), _by_identity(table, new)
        for identity, (index, row) in olds.items():
            if identity not in news:
                name = _name(table, row)
                judgement = Judgement(study.title, name, "Row", "present", "removed", row.where())
                yield judgement, [with_edits(Edit(table.key, index))]
        for identity, (_, row) in news.items():
            name = _name(table, row)
            if identity not in olds:
                judgement = Judgement(study.title, name, "Row", None, "added", row.where())
                yield judgement, [partial(with_row, table.key, row)]
                continue
            index, before = olds[identity]
            columns = [c for c in table.having("input") if _differ(before[c.key], row[c.key])]
            edits = [Edit(table.key, index, c.key, row[c.key]) for c in columns]
            for column, edit in zip(columns, edits, strict=True):
                was, where = before[column.key], row.where(column.key)
                judgement = Judgement(study.title, name, column.header, was, edit.value, where)
                judgement.remark = WORDING if column.reason else ""
                yield judgement, [] if column.reason else [with_edits(edit), with_edits(*edits)]


def _reordered(old: Book, new: Book, method: str) -> Iterator[tuple[Judgement, list[Trial]]]:
    """Each task that depends on the row before it, where another row now stands there."""
    study = old.inputs[method].study
    if not (column := study.main.by_key.get("depends_on")):
        return
    olds = {row["id"].casefold(): (index, row) for index, row in enumerate(old.rows(method))}
    for read, row in zip(new.inputs[method].rows, new.rows(method), strict=True):
        index, before = olds.get(row["id"].casefold(), (0, row))
        was, now = before.get("given"), row.get("given")
        typed = before.get(column.key) or row.get(column.key)
        if was and now and was.casefold() != now.casefold() and not typed:
            edits = (Edit(study.main.key, index, column.key, now),)
            trials: list[Trial] = [partial(edited, old, method, edits)] * (now.casefold() in olds)
            yield Judgement(study.title, row["id"], column.header, was, now, read.where()), trials


def _keys(table: Table) -> list[str]:
    return [column.key for column in table.columns if column.unique][:1] or list(table.label_keys)


def _name(table: Table, row: dict[str, Any]) -> str:
    values = (row.get(key) for key in _keys(table))
    return ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values if v is not None)


def _by_identity(table: Table, inputs: Inputs) -> dict[tuple[str, int], tuple[int, Row]]:
    """Rows by what names them. Rows of one name are paired in their order."""
    seen: Counter[str] = Counter()
    rows = {}
    for index, row in enumerate(inputs.tables[table.key]):
        seen[name := _name(table, row).casefold()] += 1
        rows[name, seen[name]] = (index, row)
    return rows


def _results(book: Book) -> dict[_Result, Any]:
    values: dict[_Result, Any] = {}
    for method, result in book.results.items():
        study = book.inputs[method].study
        columns = [c for key in study.terminal if (c := study.main.by_key[key]).role == "result"]
        for row in book.rows(method):
            name = str(row.get("id") or _name(study.main, row))
            values |= {(study.title, name, c.header, c.format): row.get(c.key) for c in columns}
        for figure in study.figures:
            if figure.role == "result":
                value = result.summary.get(figure.key)
                values[study.title, "", figure.header, figure.format] = value
    return values


def _moved(old: dict[_Result, Any], new: dict[_Result, Any]) -> list[Moved]:
    return [
        Moved(*key[:3], old.get(key), new.get(key), key[3])
        for key in {**old, **new}
        if _differ(old.get(key), new.get(key))
    ]


def _differ(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=1e-12)
    return bool(old != new)
