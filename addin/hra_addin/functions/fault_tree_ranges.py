"""A fault tree from two ranges, solved within a budget that keeps the spreadsheet alive."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from hra_addin.functions.cells import OMITTED, Cells
from hra_engine.errors import Faults, InputError
from hra_engine.methods.fault_tree.bounds import Bounds
from hra_engine.methods.fault_tree.model import Cycle, Tree
from hra_engine.methods.fault_tree.work import Budget, TooLarge
from hra_engine.model.declare import Column
from hra_engine.reading.kinds import Number, Text
from hra_engine.reading.numbers import readings
from hra_engine.reading.picked import has_words
from hra_engine.reading.rows import Origin, Row
from hra_engine.reading.text import did_you_mean, identity, quoted
from hra_engine.studies.event_tree.sheets.questions import BRANCHES
from hra_engine.studies.fault_tree import kinds, logic, resolve
from hra_engine.studies.fault_tree.dependency import Link, links_of
from hra_engine.studies.fault_tree.sheets.events import EVENTS, FOR_SOLVER
from hra_engine.studies.fault_tree.sheets.gates import GATES
from hra_engine.tables import translations

if TYPE_CHECKING:
    from hra_engine.methods.fault_tree.cut_sets import Family
    from hra_engine.methods.fault_tree.solution import Solution
    from hra_engine.methods.fault_tree.top_event import TopEvent

SECONDS, NODES = 10.0, 5_000_000
"""The seconds are for all the top events of one tree together, however many cells ask."""

_BEFORE_BOUNDS = 5  # where bounds are asked for, the exact figure is tried with NODES over this
_ADVICE = "The spreadsheet waits no longer: run hra calc or hra report on this workbook."
_EMPTY = (None, -1e99)  # the second is what a template's frozen result holds in an unused row
_PROBABILITY = Number(0, 1)
_GATES = [GATES.by_key[key] for key in ("name", "type", "inputs", "k")]
_EVENTS = [
    EVENTS.by_key[key] for key in ("name", "probability", "rate", "time", "house", "group", "beta")
]
_VALUE = replace(
    EVENTS.by_key["value"],
    kind=Number(0),
    synonyms=(FOR_SOLVER.header, *translations(FOR_SOLVER.header)),
)
_UNDER_A_HEADER = [EVENTS.by_key["task"], EVENTS.by_key["frequency"], _VALUE]
_GIVEN = EVENTS.by_key["given"]
_WITH_GIVEN = [
    _GIVEN,
    replace(EVENTS.by_key["coupling"], kind=_PROBABILITY),
    replace(EVENTS.by_key["method"], synonyms=()),
]
_TIDIED = {
    "task": EVENTS.by_key["task_id"],
    "gate": BRANCHES.by_key["gate_id"],
    "question": BRANCHES.by_key["question_id"],
}


class _Line(Row):
    """A row of a range, called by its name: its number would be taken for that on the sheet."""

    __slots__ = ()

    def where(self, key: str | None = None) -> str:
        row = self["name"] or f"row {self.number} of the range"
        return ", ".join(filter(None, (self.origin.sheet, row, key)))


@dataclass
class Solver:
    """Keeps what has been solved, and what could not be, while only probabilities change."""

    tree: Tree
    initiators: tuple[int, ...] = ()
    spent: float = 0
    _apart: "Solver | None" = None
    _known: dict[tuple[str, str], Any] = field(default_factory=dict)

    def solution(self, top: str, grown: Tree | None = None) -> "Solution":
        """`grown` is the tree with further gates. A name must always stand for the same logic."""
        from hra_engine.methods.fault_tree.solution import solve

        return self._once(top, "solution", lambda budget: solve(grown or self.tree, top, budget))

    def top_event(self, top: str) -> "TopEvent":
        from hra_engine.methods.fault_tree.top_event import TopEvent

        return self._once(
            top, "top event", lambda budget: TopEvent(self.tree, top, budget, None, self.initiators)
        )

    def bounds(self, top: str, p: list[float]) -> Bounds:
        """They are narrowed for the probabilities at the first call, and hold for any others."""
        from hra_engine.methods.fault_tree.top_event import TopEvent

        def enclosed(budget: Budget) -> TopEvent:
            small = replace(budget, nodes=NODES // _BEFORE_BOUNDS)
            return TopEvent(self.tree, top, small, p, self.initiators)

        if isinstance(exact := self._known.get((top, "top event")), TopEvent):
            return exact.bounds(p)
        self._apart = self._apart or Solver(self.tree)  # so that bounds have seconds of their own
        found: TopEvent = self._apart._once(top, "bounds", enclosed)
        return found.bounds(p)

    def cut_sets(self, top: str, algorithm: str = "BDD") -> "Family":
        from hra_engine.methods.fault_tree.mocus import mocus

        if algorithm == "MOCUS" and not self.initiators:
            return self._once(top, algorithm, lambda budget: mocus(self.tree, top, budget))
        solved = self.top_event(top)
        return self._once(top, algorithm, lambda budget: solved.cut_sets(budget, algorithm))

    def _once(self, top: str, what: str, work: Callable[[Budget], Any]) -> Any:
        if (top, what) not in self._known:
            began = time.monotonic()
            budget = Budget(NODES, SECONDS, _ADVICE, start=began - self.spent)
            try:
                budget.check()
                self._known[top, what] = work(budget)
            except TooLarge as error:
                self._known[top, what] = error.message  # the error would hold on to the nodes
            self.spent += time.monotonic() - began
        if isinstance(known := self._known[top, what], str):
            raise TooLarge(known)
        return known


@lru_cache(maxsize=8)
def _solver(
    gates: Any, events: tuple[str, ...], houses: Any, initiators: tuple[int, ...]
) -> Solver:
    return Solver(Tree(dict(gates), events, dict(houses)), initiators)


def solver_of(tree: Tree, initiators: tuple[int, ...] = ()) -> Solver:
    return _solver(tuple(tree.gates.items()), tree.events, tuple(tree.houses.items()), initiators)


class RangeTree:
    """`p` holds the probabilities of `names`, which are the solved tree's events."""

    def __init__(self, gates: Cells, events: Cells, probabilities: Cells = OMITTED) -> None:
        faults = Faults()
        gate_rows = gates_in(gates, faults)
        event_rows, links = events_in(events, probabilities, faults)
        if not gate_rows:
            faults.add(gates.name, "a fault tree needs at least one gate.")
        resolve.check(gate_rows, event_rows, faults)
        faults.raise_any()
        self.model = model = logic.model_of(gate_rows, event_rows, links)
        tree, self._drawn = model.tree, model.drawn
        try:
            model.linked.below(*model.linked.gates if links else ())
        except Cycle:
            raise InputError("events depend on each other in a cycle.", events.name) from None
        self.names = tree.events
        self.p = model.probabilities([logic.typed_value(row) for row in event_rows])
        self.solver = solver_of(tree, model.initiators)

    def top(self, cell: Cells) -> str:
        """The gate that the cell names, or else the only one that feeds no other."""
        if typed := cell.one(Text(), None):
            gates = self._drawn.gates
            if name := next((n for n in gates if identity(n) == identity(typed)), None):
                return name
            cause = f"{quoted(typed)} is not a gate. {did_you_mean(typed, gates)}"
            raise InputError(cause, cell.where())
        first, *others = self._drawn.tops()
        if others:
            named = ", ".join([first, *others][:8])
            raise InputError(f"there are several top events. Name one: {named}.", "top")
        return first


def rows_in(
    cells: Cells, columns: Sequence[Column], places: dict[str, int], start: int, faults: Faults
) -> Iterator[Row]:
    """From the row `start` on, those that are not blank. Faulty cells are None."""
    origin = Origin(cells.name)
    tidied = _tidied(cells, places) if start else {}
    for number, line in enumerate(cells.rows[start:], start + 1):
        if all(line[across] in _EMPTY for across in places.values()):
            continue
        row = _Line({}, origin, number)
        for column in columns:
            try:
                cell = line[places[column.key]] if column.key in places else None
                if column.key in tidied and has_words(cell):
                    cell = line[tidied[column.key]] or cell
                row[column.key] = column.kind.parse(cell)
                if row[column.key] is None and column.required:
                    raise InputError("is blank, and needs a value.")
            except InputError as error:
                row.faulty.add(column.key)
                faults.add(row.where(column.key), error.message)
        yield row


def _tidied(cells: Cells, places: dict[str, int]) -> dict[str, int]:
    """Where a template has the bare IDs of entries such as "T1: Close the valve", by their keys."""
    steps = ((key, step) for key, step in _TIDIED.items() if key in places)
    return {key: place for key, step in steps for place in cells.header([step]).values()}


def in_order(cells: Cells, columns: Sequence[Column]) -> dict[str, int]:
    return {column.key: across for across, column in enumerate(columns[: cells.width])}


def gates_in(cells: Cells, faults: Faults) -> list[Row]:
    if places := cells.header(_GATES):
        return list(rows_in(cells, _GATES, places, 1, faults))
    cells = Cells(cells.name, [_gathered(line) for line in cells.rows])
    return list(rows_in(cells, _GATES, in_order(cells, _GATES), 0, faults))


def _gathered(line: list[Any]) -> list[Any]:
    """Name, type, inputs and k, from a row whose inputs may stand in a cell each."""
    name, kind = [*line, None][:2]
    rest = [cell for cell in line[2:] if cell is not None]
    k = None
    if isinstance(kind, str) and kinds.GATE_TYPE.named(kind) == "k-of-n" and len(rest) > 1:
        ends = [end for end in (-1, 0) if not isinstance(rest[end], str) or readings(rest[end])]
        k = rest.pop(ends[0]) if ends else None
    try:
        return [name, kind, ",".join(Text().parse(cell) for cell in rest) or None, k]
    except InputError:
        return [name, kind, next(c for c in rest if not isinstance(c, str | float | bool)), k]


def events_in(
    cells: Cells, probabilities: Cells, faults: Faults
) -> tuple[list[Row], dict[int, Link]]:
    columns = [*_EVENTS, *_UNDER_A_HEADER, *(_WITH_GIVEN if cells.header([_GIVEN]) else ())]
    named = cells.header(columns)
    rows = list(rows_in(cells, columns, named or in_order(cells, _EVENTS), bool(named), faults))
    other = not probabilities.blank
    if other and (
        probabilities.width > 1 + ("given" in named) or probabilities.height != cells.height
    ):
        raise InputError(f"takes a column of {cells.height} cells, as events has.", "probabilities")
    for row in rows if other else ():
        kinds_of_cells = _PROBABILITY if row["frequency"] is None else _VALUE.kind, _PROBABILITY
        row["value"], *coupling = (
            Cells(f"probabilities, row {row.number}", [[cell]]).one(kind, None)
            for cell, kind in zip(probabilities.rows[row.number - 1], kinds_of_cells, strict=False)
        )
        if row["value"] is None:
            raise InputError("is blank, and needs a value.", f"probabilities, row {row.number}")
        if row["given"] and coupling:
            row["coupling"] = coupling[0]
    links = _links(rows, faults)
    for row in rows:
        value, row["method"] = row["value"], None
        if value is not None and row["frequency"] is not None:
            row["frequency"] = value
        elif value is not None and not row["house"]:
            with faults.at(row.where("value")):
                _PROBABILITY.parse(value)
            row.update(probability=value, rate=None, time=None, task=None)
        elif row["task"] and not row.faulty:
            row.faulty.add("task")
            cause = 'a task\'s HEP is not in this range. Include the column "Probability used".'
            faults.add(row.where("task"), cause)
    return rows, links


def _links(rows: list[Row], faults: Faults) -> dict[int, Link]:
    """ "Given the failure of" names an event's task, or else an event."""
    given = {i: (row["given"], row["coupling"]) for i, row in enumerate(rows) if row["given"]}
    links = links_of(rows, given)
    names = {identity(row["name"]): i for i, row in enumerate(rows if given else ()) if row["name"]}
    for index, (earlier, coupling) in given.items():
        row = rows[index]
        if coupling is None and "coupling" not in row.faulty:
            faults.add(row.where("coupling"), "is blank, and needs a value.")
        if index not in links and identity(earlier) in names:
            links[index] = Link((names[identity(earlier)],), coupling)
        if index not in links:
            faults.add(row.where("given"), f"{quoted(earlier)} is no event, and no event's task.")
    return links
