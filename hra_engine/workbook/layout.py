"""Where each declared column stands in a workbook, and so what a formula's names refer to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hra_engine.model.book import Book, Inputs
from hra_engine.model.context import Context, Formula, Mode
from hra_engine.model.declare import Column, Table
from hra_engine.model.order import SHOWN
from hra_engine.workbook.language import Words
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Sheet, letter, prefix

HEADER_ROW = 4
FIRST_ROW = HEADER_ROW + 1
FIGURES = "@"
"""In place of a table's key: the study's settings and figures."""

HELPER = "hra:"
"""Starts the header of a template's hidden column."""

Key = tuple[str, str, str]
"""Method, table and column."""

_NAME = re.compile(
    r'"(?:[^"]|"")*"'  # quoted text is passed over
    r"|\{(?P<typed>!)?(?P<figure>@)?(?P<path>[a-z_][\w-]*(?:\.[a-z_]\w*){0,2})"
    r"(?:\.\.(?P<last>\w+))?"
    r"(?:(?P<whole>:)|#(?P<first_row>\d+)(?:-(?P<last_row>\d+))?)?\}"
)
_COUNTED = re.compile(r"COUNTA\([^()]*\)")  # it would count the "" of a blank cell as read


def as_typed(formula: str) -> str:
    """The formula with each name pointed at the cells that the user types in."""
    return re.sub(r"\{(?=[@a-z_])", "{!", formula)


@dataclass(frozen=True)
class Mention:
    keys: list[Key]
    other_rows: bool  # than that of the formula


@dataclass(frozen=True)
class Place:
    """A column with `rows` data rows, or the one cell of a setting or figure in row `row`."""

    sheet: Sheet
    column: int
    rows: int = 0
    row: int = 0

    def address(self, index: int = 0) -> str:
        """Its one cell, or that of a data row, as another sheet names it."""
        return f"{prefix(self.sheet.name)}${letter(self.column)}${self.row or FIRST_ROW + index}"


def _keys(found: re.Match[str], method: str, table: str) -> tuple[Key, Key]:
    """The first and last column that a name in braces stands for."""
    path = found["path"].split(".")
    if found["figure"]:
        path.insert(-1, FIGURES)
    owner, within, column = [method, table][: 3 - len(path)] + path
    return (owner, within, column), (owner, within, found["last"] or column)


@dataclass
class Layout:
    """One workbook being laid out."""

    book: Book
    mode: Mode
    lang: str = "en"
    places: dict[Key, Place] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)  # of the sheets so far
    _words: dict[str, Words] = field(default_factory=dict)
    as_read: dict[Key, Key] = field(default_factory=dict)  # an input's clean value, in a template
    twins: dict[Key, Key] = field(default_factory=dict)  # what stands in for a whole column
    _rows: dict[tuple[str, str], list[dict[str, Any]]] = field(default_factory=dict)
    _defined: dict[str, str] = field(default_factory=dict)  # the names that its sheets share

    def rows(self, method: str, table: str) -> list[dict[str, Any]]:
        """As `Book.rows` gives them, but the same list each time."""
        if (method, table) not in self._rows:
            self._rows[method, table] = self.book.rows(method, table)
        return self._rows[method, table]

    @property
    def studies(self) -> list[Inputs]:
        return [self.book.inputs[method] for method in SHOWN if method in self.book.inputs]

    def words(self, method: str = "common") -> Words:
        return self._words.setdefault(method, Words(self.lang, method))

    def sheet(self, name: str, title: str = "") -> Sheet:
        """A new sheet, under a name that no other has."""
        unique, number = name[:31], 1
        while unique.casefold() in self.names:
            number += 1
            unique = f"{name[:28]} {number}"
        self.names.add(unique.casefold())
        return Sheet(unique, title=title, workbook_names=self._defined)

    def context(self, method: str) -> Context:
        inputs = self.book.inputs
        studies = {name: given.study.main.key for name, given in inputs.items()}
        return Context(self.mode, method, inputs[method].tables, studies, self.book.results)

    def text(self, formula: Formula | None, method: str) -> str | None:
        """A declared formula as it stands in this workbook, if it has one here."""
        return formula(self.context(method)) if callable(formula) else formula

    def pick(self, column: Column, method: str) -> str | tuple[str, ...] | None:
        """A column's own drop-down in this workbook."""
        return column.pick(self.context(method)) if callable(column.pick) else column.pick

    def mentions(self, formula: str, method: str, table: str) -> Iterator[Key]:
        """Every column and figure that a formula names."""
        return (key for found in self.references(formula, method, table) for key in found.keys)

    def references(self, formula: str, method: str, table: str) -> Iterator[Mention]:
        """Every column, run of columns and figure that a formula names."""
        for found in _NAME.finditer(formula):
            if found["path"]:
                yield self._mention(found, method, table)

    def _mention(self, found: re.Match[str], method: str, table: str) -> Mention:
        first, last = _keys(found, method, table)
        keys = [first]
        if last != first:
            declared: Table = self.book.inputs[first[0]].study.by_key[first[1]]
            order = list(declared.by_key)
            if first[2] in order and last[2] in order:
                between = order[order.index(first[2]) + 1 : order.index(last[2])]
                keys += [(first[0], first[1], key) for key in between]
            keys.append(last)
        return Mention(keys, bool(found["whole"] or found["first_row"]))

    def is_read(self, keys: list[Key]) -> bool:
        """Whether formulas see all of these columns as they are read, and not as typed."""
        return all(key in self.as_read for key in keys)

    def resolve(self, formula: str, method: str, table: str, sheet: Sheet | None) -> str:
        """A declared formula, for a cell on `sheet`.

        An audit has A1 notation. A template calls all cells by names. Cut and paste would drag a
        reference along with its cell, and a row pasted from another workbook would keep reading
        that one. A name is left alone.
        """
        named = sheet if self.mode != "audit" else None

        def address(found: re.Match[str]) -> str:
            if not found["path"]:
                return found[0]
            ends = _keys(found, method, table)
            other_rows = bool(found["whole"] or found["first_row"])
            read = bool(self.as_read) and self.is_read(self._mention(found, method, table).keys)
            stand_ins = self.as_read if read else self.twins if other_rows else {}
            keys = ends if found["typed"] else [stand_ins.get(key, key) for key in ends]
            first, last = (self._place(key, formula) for key in keys)
            if first.sheet is not last.sheet:
                raise KeyError(f"{found[0]} mixes inputs and steps, which are on two sheets")
            cells = _range(found, first, last)
            if not named:
                return cells if first.sheet is sheet else prefix(first.sheet.name) + cells
            wish = "_to_".join(dict.fromkeys(key[2].lstrip("_") for key in ends))
            wish += "_as_typed" * (read and bool(found["typed"]))
            if other_rows:
                whose = "all" if first.sheet is sheet else ends[0][1]
                wish = "_".join(filter(None, (whose, wish, found["first_row"], found["last_row"])))
            return named.name_for(wish, prefix(first.sheet.name) + cells)

        if named:
            formula = _COUNTED.sub(lambda counted: as_typed(counted[0]), formula)
        return _NAME.sub(address, self.words(method).formula(formula))

    def each_cell(self, sheet: Sheet, cells: str) -> str:
        """How a conditional format on these cells calls the one that it colours. In LibreOffice a
        reference would be lost with the first row."""
        if self.mode == "audit":
            return cells.partition(":")[0]
        return sheet.name_for("This_cell", f"{prefix(sheet.name)}A{OWN_ROW}")

    def _place(self, key: Key, formula: str) -> Place:
        if key not in self.places:
            raise KeyError(f"{'.'.join(key)} is not in this {self.mode} workbook: {formula[:200]}")
        return self.places[key]


def _range(found: re.Match[str], first: Place, last: Place) -> str:
    top: int | str
    bottom: int | str
    if found["figure"]:
        top, bottom = f"${first.row}", f"${last.row}"
    elif found["whole"]:
        top, bottom = f"${HEADER_ROW}", f"${FIRST_ROW + first.rows}"
    elif found["first_row"]:
        top = f"${FIRST_ROW + int(found['first_row'])}"
        bottom = f"${FIRST_ROW + int(found['last_row'] or found['first_row'])}"
    else:
        top = bottom = OWN_ROW
    start, end = f"${letter(first.column)}{top}", f"${letter(last.column)}{bottom}"
    return start if start == end else f"{start}:{end}"
