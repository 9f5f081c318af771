"""The ID in what a drop-down offers with its name: T1 in "T1: Close the valve"."""

from collections.abc import Iterable

from hra_engine.errors import InputError
from hra_engine.reading.cells import Cell, shown
from hra_engine.reading.text import identity, quoted, tidy

JOINER = ": "
"""Stands between the ID and the name."""


def has_words(cell: Cell) -> bool:
    return isinstance(cell, str) and JOINER in cell


def _trimmed(text: str) -> str:
    """As a spreadsheet compares it after TRIM, which knows only the plain space."""
    return " ".join(filter(None, text.split(" "))).lower()


class KnownIds:
    """The cells that hold the IDs. A template's formulas follow the same rule.

    The words never count, so they may be reworded. An ID with which another one starts takes none:

    >>> known = KnownIds(["T1", 3.0, "Pump", "Pump: start"])
    >>> known.id_in("t1: Close: slowly"), known.id_in("3: Vent"), known.id_in("T9: Vent")
    ('T1', '3', None)
    >>> known.id_in("Pump: start"), known.id_in("Pump: stop")
    (None, None)
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._ids: dict[str, str] = {}
        for cell in cells:
            if isinstance(cell, str | float | int):
                self._ids.setdefault(_trimmed(text := shown(cell)), text)
                if isinstance(cell, float):  # as a formula writes it where the mark is a comma
                    self._ids.setdefault(text.replace(".", ","), text)
        self._shared = {id.partition(JOINER)[0] for id in self._ids if JOINER in id}
        self._alike = {identity(tidy(id)) for id in self._ids if ":" in id}

    def id_in(self, entry: str) -> str | None:
        """None unless the entry is an ID with words after it. Raises InputError."""
        head, joiner, _ = _trimmed(entry).partition(JOINER)
        if not (head and joiner) or head in self._shared or head not in self._ids:
            return None
        if identity(tidy(entry)) in self._alike:  # but for a kind of space or a keyboard's letter
            cause = f"{quoted(entry)} may be the ID {quoted(self._ids[head])}, or one of its own."
            raise InputError(f"{cause} Pick it from the list.")
        return self._ids[head]
