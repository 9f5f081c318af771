"""Entries picked with their names, as "T1: Close the valve", become their IDs."""

from collections.abc import Iterator, Mapping, Sequence

from hra_engine.errors import Faults
from hra_engine.loading.locate import Located
from hra_engine.model.book import Inputs
from hra_engine.model.declare import Column
from hra_engine.model.picks import PICKED, Ids, ids_of
from hra_engine.reading.cells import Cell
from hra_engine.reading.picked import KnownIds, has_words
from hra_engine.reading.rows import Row


def read_picks(studies: Mapping[str, Inputs], tables: Sequence[Located], faults: Faults) -> None:
    """In the order of calculation, since a task's own ID may be a picked step.

    Where any text may stand, "Fire: large" is a name of its own unless its sheet offered words.
    """
    offered = {
        (located.study.method, located.table.key, heading.name.strip().removeprefix(PICKED))
        for located in tables
        for heading in located.header.headings
        if heading.name.startswith(PICKED)
    }
    for method, inputs in studies.items():
        for table, rows in inputs.tables.items():
            for column in inputs.study.by_key[table].having("input"):
                ids = ids_of(method, column)
                if ids and (not ids.free or (method, table, column.key) in offered):
                    _read(studies, ids, column, rows, faults)


def _read(
    studies: Mapping[str, Inputs], ids: Ids, column: Column, rows: Sequence[Row], faults: Faults
) -> None:
    key = column.key
    worded = [(row, str(row.cells[key])) for row in rows if has_words(row.cells.get(key))]
    known = KnownIds(_cells(studies, ids) if worded else ())
    for row, entry in worded:
        if not any(sign in entry for sign in ids.separators):
            with faults.at(row.where(key)):
                if id := known.id_in(entry):
                    row.cells[key], row[key] = id, column.kind.parse(id)


def _cells(studies: Mapping[str, Inputs], ids: Ids) -> Iterator[Cell]:
    for path in ids.among(studies):
        method, table, key = path.split(".")
        yield from (row.cells.get(key, row[key]) for row in studies[method].tables[table])
