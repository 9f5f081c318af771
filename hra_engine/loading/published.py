"""Tables that start with rows of ours. Their published constants are never taken from a file."""

import math
from collections.abc import Mapping
from typing import Any

from hra_engine.errors import Faults, Finding
from hra_engine.model.book import default_rows
from hra_engine.model.declare import Table
from hra_engine.reading.cells import shown
from hra_engine.reading.kinds import Text
from hra_engine.reading.numbers import readings
from hra_engine.reading.rows import Origin, Row
from hra_engine.reading.text import identity, quoted
from hra_engine.tables import translations


def with_published(
    table: Table, rows: list[Row], faults: Faults, findings: list[Finding]
) -> list[Row]:
    """The file's rows in English, with our own `given` values and the rows that it leaves out.

    A table with spare rows and nothing given is the site's own list, and ours only a start for it.
    """
    if not table.rows:
        return rows
    _untranslate(table, rows)
    given = [column.key for column in table.having("given")]
    if table.spare and not given:
        return rows
    editable = bool(table.having("input"))
    figures = [key for key in given if any(_is_number(own.get(key)) for own in table.rows)]
    published: dict[tuple[str, ...], list[Mapping[str, Any]]] = {}
    for own in table.rows:
        published.setdefault(_label(table, own), []).append(own)
    for row in rows:
        if same := published.get(_label(table, row)):
            own = same.pop(0) if len(same) > 1 else same[0]
            findings += [f for key in figures for f in _departure(row, key, own.get(key))]
            row.update({key: own.get(key) for key in given})
        elif not row.faulty.intersection(table.label_keys):
            _unpublished(table, row, figures, editable, faults, findings)
    return _completed(table, rows, findings) if editable else default_rows(table)


def _completed(table: Table, rows: list[Row], findings: list[Finding]) -> list[Row]:
    """If rows must be added, all stand in the published order. An added row has no `cells`."""
    listed, origin = {_label(table, row) for row in rows}, Origin(table.sheet)
    places = {_label(table, own): number for number, own in enumerate(table.rows, 1)}
    added = [
        Row(table.rows[n - 1], origin, n) for label, n in places.items() if label not in listed
    ]
    if not added:
        return rows
    message = f'The rows of "{table.sheet}" that the file leaves out are as in a new template.'
    findings.append(Finding("note", rows[0].origin.sheet if rows else table.sheet, message))
    return sorted([*rows, *added], key=lambda row: places.get(_label(table, row), math.inf))


def _unpublished(
    table: Table,
    row: Row,
    figures: list[str],
    editable: bool,
    faults: Faults,
    findings: list[Finding],
) -> None:
    label = quoted(", ".join(shown(row.cells.get(key)) for key in table.label_keys))
    cause = f"{label} is not a row of the published table"
    if not editable:
        findings.append(Finding("warning", row.where(), f"{cause}, and is left out."))
    elif any(table.by_key[key].role == "given" for key in table.label_keys):
        row.faulty.update(table.label_keys)
        faults.add(row.where(table.label_keys[0]), f"{cause}. Restore its name, or delete the row.")
    else:
        row.update(dict.fromkeys(figures))


def _untranslate(table: Table, rows: list[Row]) -> None:
    """Put back the English of the words that a Persian workbook shows in our rows."""
    for column in table.having("input", "given"):
        if not isinstance(column.kind, Text):
            continue
        key = column.key
        words = dict.fromkeys(own[key] for own in table.rows if isinstance(own.get(key), str))
        english = {identity(persian): word for word in words for persian in translations(word)}
        for row in rows:
            if row[key]:
                row[key] = english.get(identity(row[key]), row[key])


def _label(table: Table, row: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(identity(shown(row.get(key))) for key in table.label_keys)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _departure(row: Row, key: str, own: Any) -> list[Finding]:
    cell = row.cells.get(key)
    if key not in row.cells or not _is_number(own):
        return []
    typed = [r.value for r in readings(cell)] if isinstance(cell, str) else [cell]
    if any(isinstance(v, int | float) and math.isclose(v, own, rel_tol=1e-9) for v in typed):
        return []
    message = f"The file has {quoted(shown(cell))}, but the published {own:g} is what counts."
    return [Finding("warning", row.where(key), message)]


def has_entries(table: Table, rows: list[Row]) -> bool:
    """Whether the user has put anything into an entry table, beyond the rows it starts with."""
    if table.role != "entry" or not rows:
        return False
    keys = [column.key for column in table.having("input")]
    return len(rows) != len(table.rows) or any(
        row.faulty or any(row[key] != own.get(key) for key in keys)
        for row, own in zip(rows, table.rows, strict=True)
    )
