"""From files to checked inputs, for every kind of study, going by its declaration alone."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hra_engine import studies
from hra_engine.errors import Faults, Finding, InputError, InputErrors
from hra_engine.loading.body import raw_rows
from hra_engine.loading.checks import check
from hra_engine.loading.columns import review_columns
from hra_engine.loading.elsewhere import review_elsewhere
from hra_engine.loading.habits import after_parsing, before_parsing
from hra_engine.loading.headers import READ, needed
from hra_engine.loading.locate import Located
from hra_engine.loading.picks import read_picks
from hra_engine.loading.published import has_entries, with_published
from hra_engine.loading.recognise import STUDY_SHEET, marker, recognise
from hra_engine.loading.settings import (
    Item,
    apply_settings,
    check_format,
    details,
    is_due,
    lost_settings,
    study_items,
)
from hra_engine.loading.sources import Sources, opened
from hra_engine.loading.told import OWN, meaning, telling
from hra_engine.loading.uses import unmet, uses
from hra_engine.loading.values import parse_rows
from hra_engine.loading.workings import review_workings
from hra_engine.model.book import Book, Inputs, Study
from hra_engine.model.order import RATING, TASK_ANALYSIS
from hra_engine.reading.cells import Cell
from hra_engine.reading.kinds import Number
from hra_engine.reading.rows import Origin, Row
from hra_engine.reading.sheets import Sheet
from hra_engine.reading.text import did_you_mean, quoted

__all__ = ["from_rows", "load"]


def load(
    paths: Sequence[Path | Sheet],
    method: str | None = None,
    settings: Mapping[str, Cell] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    allow_empty: bool = False,
) -> Book:
    """One book from the files together: checked, but not yet calculated.

    `method` says what a table is where its headers leave doubt. Of a workbook with several studies
    it keeps that one and those that may feed it. `columns` gives a header its key, or "own" if it
    takes no part. `encoding` is that of text files that are not in Unicode. With `allow_empty`
    a file may have no rows at all. Raises InputErrors with every fault found.
    """
    if method is not None:
        _study(method)
    with telling(columns or {}):
        return _book(opened(paths, encoding), method, settings, columns or {}, allow_empty)


def _book(
    sources: Sources,
    method: str | None,
    settings: Mapping[str, Cell] | None,
    columns: Mapping[str, str],
    allow_empty: bool,
) -> Book:
    faults = Faults()
    book, sheets, models = Book({}, files=sources.digests), sources.sheets, sources.models
    items = _items(sheets)
    book.details = details(items)
    findings = [finding for sheet in sheets for finding in sheet.findings]
    if left := [sheet for sheet in sheets if _is_left_out(sheet, len(sheets))]:
        findings += [Finding("note", sheet.name, "Not read: it is your own.") for sheet in left]
        sheets = [sheet for sheet in sheets if all(sheet is not other for other in left)]
    tables = (
        recognise(sheets, method, faults, findings)
        if sheets or not (models or sources.export.given)
        else []
    )
    for name in _wanted({located.study.method for located in tables}, method):
        own = [located for located in tables if located.study.method == name]
        book.inputs[name] = _inputs(own, items, faults)
    settings = dict(settings or {})
    if models:
        _add_model(book, models, settings.pop("mission_time", None), faults)
    if sources.export.given:
        _add_export(book, sources, method, faults, findings)
    if method and book.inputs and method not in book.inputs:
        raise InputError(f"the file holds {', '.join(book.inputs)}, and no {method} study.")
    if not book.inputs:
        _name_files(faults, book).raise_any()
    read_picks(book.inputs, tables, faults)
    every = list(book.inputs.values())
    apply_settings(every, items, settings, faults)
    review_elsewhere(book, sheets, tables, faults, findings)
    findings += unmet(columns, sources.sheets, tables)
    for inputs in _started(book, tables, faults, findings, allow_empty):
        check(inputs, faults)
        if not faults:
            review_workings(inputs, tables, faults)
    # Two tables on one sheet meet the same faults and findings in its rows.
    faults.errors = list({str(error): error for error in faults.errors}.values())
    faults.raise_any()
    next(iter((book.inputs or book.empty).values())).findings[:0] = findings
    for inputs in book.inputs.values():
        inputs.findings[:] = dict.fromkeys(inputs.findings)
    return book


def from_rows(
    method: str,
    tables: Mapping[str, Sequence[Mapping[str, Cell]]],
    settings: Mapping[str, Cell] | None = None,
) -> Inputs:
    """A study from cells by table and column key, parsed and checked as a file's would be.

    Rows are numbered from 2, as if under a header. A column that is left out is blank.
    """
    study, faults = _study(method), Faults()
    inputs = Inputs.blank(study)
    for key, given in tables.items():
        if key not in inputs.tables:
            raise InputError(f"{quoted(key)} is not a table. {did_you_mean(key, inputs.tables)}")
        table = study.by_key[key]
        keys = {column.key for column in table.having(*READ)}
        origin, rows = Origin(table.sheet), []
        for number, cells in enumerate(given, 2):
            row = Row({}, origin, number)
            row.cells = {name: cell for name, cell in cells.items() if name in keys}
            row.extras = {name: cell for name, cell in cells.items() if name not in table.by_key}
            rows.append(row)
        parse_rows(table, rows, faults, inputs.findings)
        inputs.tables[key] = with_published(table, rows, faults, inputs.findings)
    read_picks({method: inputs}, (), faults)
    apply_settings([inputs], {}, settings or {}, faults)
    if _is_started(inputs):
        check(inputs, faults)
    else:
        faults.add(study.main.sheet, _EMPTY)
    faults.raise_any()
    return inputs


_EMPTY = "the table is empty. Fill in at least one row under its header."


def _study(method: str) -> Study:
    if method not in studies.METHODS:
        raise InputError(
            f"{quoted(method)} is not a method. {did_you_mean(method, studies.METHODS)}"
        )
    return studies.study(method)


def _items(sheets: Sequence[Sheet]) -> dict[str, Item]:
    """What the study sheets hold. Two of them must not disagree on a setting."""
    items: dict[str, Item] = {}
    for sheet in sheets:
        if marker(sheet) != STUDY_SHEET:
            continue
        own = study_items(sheet)
        check_format(own)
        for key, item in own.items():
            first = items.setdefault(key, item)
            if first.cell != item.cell and key.partition(".")[0] in studies.METHODS:
                raise InputError(f"{first.where} has another value. Keep one.", item.where)
    return items


def _is_left_out(sheet: Sheet, count: int) -> bool:
    return count > 1 and not marker(sheet) and meaning(sheet.name.rpartition("]")[2]) == OWN


def _wanted(found: set[str], method: str | None) -> list[str]:
    if method in found and method in RATING and TASK_ANALYSIS in found:
        method = TASK_ANALYSIS  # it names the tasks, and needs every rating
    last = studies.METHODS.index(method) if method in found else len(studies.METHODS)
    return [name for name in studies.METHODS[: last + 1] if name in found]


def _inputs(tables: Sequence[Located], items: Mapping[str, Item], faults: Faults) -> Inputs:
    study = tables[0].study
    inputs = Inputs.blank(study)
    findings = inputs.findings
    for located in sorted(tables, key=lambda located: study.tables.index(located.table)):
        table = located.table
        extras = review_columns(located, faults, findings, len(tables) == 1)
        rows, inputs.totals[table.key] = raw_rows(located, extras, faults, findings)
        inputs.uses += uses(located, extras)
        before_parsing(located, rows, faults, findings)
        missing = {column.key for column in needed(table)} - located.match.keys
        for row in rows if missing else ():
            row.faulty |= missing
        parse_rows(table, rows, faults, findings)
        inputs.tables[table.key] = with_published(table, rows, faults, findings)
    after_parsing(inputs, tables, faults)
    # A long table of cut sets comes packed like a sheet of ours, but is no workbook of ours.
    if any(located.own and located.table.key != "store" for located in tables):
        inputs.own, inputs.format = True, check_format(items)
        findings += _lost_sheets(inputs, {t.table.key for t in tables}, items)
    return inputs


def _lost_sheets(inputs: Inputs, found: set[str], items: Mapping[str, Item]) -> list[Finding]:
    study, findings = inputs.study, []
    for table in (table for table in study.tables if is_due(inputs, table.key)):
        if table.key not in found and table.role != "derived" and table.having("input"):
            instead = "its default rows count" if table.rows else "it counts as empty"
            message = f'The sheet "{table.sheet}" is not in the file, so {instead}.'
            findings.append(Finding("warning", study.title, message))
    if lost := [s.header for s in lost_settings(inputs, items)]:
        message = f"These settings are not in the file, so the defaults count: {', '.join(lost)}."
        findings.append(Finding("warning", study.title, message))
    return findings


def _add_model(
    book: Book, models: Sequence[tuple[Path, bytes]], mission_time: Cell, faults: Faults
) -> None:
    from hra_engine.loading.openpsa import from_openpsa

    hours = None
    with faults.at("Setting mission_time"):
        hours = Number(0).parse(mission_time)
    studies, included = from_openpsa(models, hours)
    book.files |= included
    for inputs in studies:
        method, file = inputs.study.method, models[0][0].name
        if method in book.inputs and _is_started(book.inputs[method]):
            tree = "a fault tree" if method == "fault-tree" else "an event tree"
            faults.add(file, f"another of the files holds {tree} too. Give one of them.")
        book.inputs[method] = inputs


def _add_export(
    book: Book, sources: Sources, method: str | None, faults: Faults, findings: list[Finding]
) -> None:
    from hra_engine.loading.saphire import add_export

    try:
        add_export(book, sources.export, method, findings)
    except InputError as error:  # nothing more can be checked without its events
        raise InputErrors([*faults.errors, error]) from None


def _name_files(faults: Faults, book: Book) -> Faults:
    named = Faults()
    for error in faults.errors:
        with named.at(", ".join(book.files)):
            raise error
    return named


def _is_started(inputs: Inputs) -> bool:
    return any(has_entries(inputs.study.by_key[key], rows) for key, rows in inputs.tables.items())


def _started(
    book: Book, tables: Sequence[Located], faults: Faults, findings: list[Finding], allowed: bool
) -> list[Inputs]:
    """The studies that have rows. The others leave the book, or are faults if none has any."""
    started = {method: inputs for method, inputs in book.inputs.items() if _is_started(inputs)}
    for method, inputs in book.inputs.items():
        if method in started:
            continue
        book.empty[method] = inputs
        if allowed and inputs.own:
            continue
        main = inputs.study.main
        sheet = next((t.sheet.name for t in tables if t.table is main), "")
        if started:
            message = "The study has no rows, and is left out."
            findings.append(Finding("note", sheet or inputs.study.title, message))
        elif sheet:
            faults.add(sheet, _EMPTY)
        else:
            others = ", ".join(t.table.sheet for t in tables if t.study is inputs.study)
            cause = f'there is no table "{main.sheet}" with rows to calculate, only: {others}.'
            faults.add(", ".join(book.files), cause)
    book.inputs = started
    return list(started.values())
