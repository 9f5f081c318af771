"""SPAR-H"""

from collections.abc import Sequence
from functools import lru_cache
from operator import getitem
from typing import Any

from hra_addin.functions.cells import as_cell
from hra_addin.functions.declare import (
    ERROR,
    OMITTED,
    Case,
    Cells,
    Value,
    each_cell,
    each_line,
    worksheet_function,
)
from hra_engine.errors import InputError
from hra_engine.methods import sparh
from hra_engine.methods.sparh import FACTORS, NOMINAL_HEP, PARTS, Dependency
from hra_engine.model.declare import Column
from hra_engine.reading.cells import Cell, is_dash
from hra_engine.reading.kinds import AsTyped, Choice, Number
from hra_engine.studies.sparh import kinds
from hra_engine.studies.sparh.kinds import Levels

_SITE_COLUMNS = (
    Column("factor", "Factor", kind=kinds.FACTOR, required=True),
    Column("level", "Level", required=True),
    *(Column(part, part.title(), kind=AsTyped()) for part in PARTS),
)
_PAPER = "Aliabadi et al. 2019"
_WORKSHEET = "SPAR-H dependency worksheet"
_X23 = ["barely adequate", "extreme", "moderately complex", 1, 5, "Poor", "nominal", "nominal"]
_SKIPPED = (None,) * 6
_COUPLED = {level.word: level for level in Dependency}


def _factor_help(factor: str) -> str:
    names = ", ".join(sparh.edition()[factor])
    return f"{kinds.HEADERS[factor]}: {names}; or its multiplier."


def _one_task(values: Sequence[Any]) -> float | None:
    """One task with one set of ratings, under a named edition."""
    match values:
        case [str(kind), [[*ratings]], str(edition), [[*own]], str(rest), *more]:
            if len(ratings) == len(own) == len(FACTORS) and _are_blank(own + more):
                return _hep(_typed_tables(edition, kind, rest), ratings)
    return None


def _are_blank(values: list[Any]) -> bool:
    return values.count("") + values.count(None) == len(values)


@worksheet_function(
    help="The SPAR-H human error probability of a task, without dependency. "
    "A blank factor counts as insufficient information (multiplier 1).",
    arguments={
        "task_type": "diagnosis, action or both.",
        **{factor: _factor_help(factor) for factor in FACTORS},
        "available_time": _factor_help("available_time") + " Or all eight factors as one range.",
        "stress": _factor_help("stress") + " After a range of eight: the edition.",
        "complexity": _factor_help("complexity") + " After a range of eight: the action's own.",
        "experience": _factor_help("experience") + ' After a range of eight: "nominal" for blanks.',
        "edition": f"The table of multipliers: {' or '.join(sparh.EDITIONS)}; or a range of the "
        f"site's own, with the columns factor, level, diagnosis and action. Blank means "
        f"{sparh.DEFAULT_EDITION}.",
    },
    example='=SPARH_HEP("action", "nominal", "high")',
    cases=(
        Case(("action", "nominal", "high"), 0.002, "By hand: 0.001 × 2"),
        Case(("diagnosis", None, None, 2, None, 5), 0.1, f"{_PAPER}, X1"),
        Case(("action", [_X23]), 0.83347, f"{_PAPER}, X23 (adjusted)", tolerance=1e-5),
        Case(("both", None, "high", None, "low"), 0.206, "By hand: 0.01 × 2 × 10 + 0.001 × 2 × 3"),
        Case(
            ("action", [[*_SKIPPED, "degraded", None]], "aliabadi-2019"),
            0.05,
            f"By hand from {_PAPER}, Table 2: 0.001 × 50",
        ),
        Case(
            ("both", [[None, "high", *_SKIPPED]], None, [[None, "extreme", *_SKIPPED]], "nominal"),
            0.025,
            "By hand: 0.01 × 2 + 0.001 × 5",
        ),
        Case(("action", "inadequate"), 1, "Inadequate time makes failure certain"),
        Case(
            ("action", *_SKIPPED, "degraded", None, "aliabadi-2019"),
            0.05,
            f"By hand from {_PAPER}, Table 2: 0.001 × 50",
        ),
        Case(
            ("action", None, "high", *_SKIPPED, [["stress", "high", 3, 4]]),
            0.004,
            "By hand, with a constructed site table: 0.001 × 4",
        ),
        Case(
            ([["diagnosis"], [None], ["action"]], [["extra"], [None], [None]]),
            [[0.001], [""], [0.001]],
            "By hand: 0.01 × 0.1; an empty row; the nominal HEP",
        ),
        Case(("action", None, "hihg"), ERROR, "A misspelt level"),
    ),
    shortcut=_one_task,
)
def SPARH_HEP(
    task_type: Cells,
    available_time: Cells = OMITTED,
    stress: Cells = OMITTED,
    complexity: Cells = OMITTED,
    experience: Cells = OMITTED,
    procedures: Cells = OMITTED,
    ergonomics: Cells = OMITTED,
    fitness: Cells = OMITTED,
    work_processes: Cells = OMITTED,
    edition: Cells = OMITTED,
) -> Value:
    """The eight factors may be one range: eight cells across for each task, or eight cells down for
    a single task. The call is then `SPARH_HEP(task_type, factors, [edition], [action], [rest])`,
    as in `=SPARH_HEP(B2, C2:J2, "aliabadi-2019")`. The edition may also stand in its own place.

    `action` is eight more cells across, for a task of the type both: the levels in which its action
    differs from its diagnosis. With "nominal" for `rest`, each blank factor is nominal.

    A site's table is laid over the default edition, so it needs only the rows that differ.
    """
    if task_type.width > 1:
        raise InputError("takes one value, or a column.", task_type.name)
    others = (stress, complexity, experience, procedures, ergonomics, fitness, work_processes)
    factors = _all_eight(task_type, available_time, others)
    if factors is None:
        return _alike(_edition(edition), task_type, available_time, *others)
    if not all(other.blank for other in others[3:]) or not (edition.blank or stress.blank):
        cause = "holds all eight factors, so only the edition, the action's and the rest follow."
        raise InputError(cause, factors.name)
    table = _edition(edition if stress.blank else Cells("edition", stress.rows))
    if complexity.blank and experience.blank:
        return _alike(table, task_type, factors)
    more = _action_and_rest(complexity, experience)
    return each_line(lambda cells: sparh.task_hep(_rated(table, cells)), task_type, factors, *more)


_PART = Choice(PARTS, noun="a part of a task")
_STRESSED = [[None, "high", None, "low", None, None, None, None]]


@worksheet_function(
    help="The HEP of the diagnosis or of the action, in a SPAR-H task of the type both.",
    arguments={
        "part": "diagnosis or action.",
        "factors": "The eight factors, as eight cells across.",
        "edition": "The table of multipliers, as in SPARH_HEP.",
        "action": "Eight cells across: the levels in which the action differs from the diagnosis.",
        "rest": '"nominal", if each blank factor is nominal.',
    },
    example='=SPARH_PART_HEP("action", {1,2,1,1,5,1,1,1})',
    cases=(
        Case(("action", [[1, 2, 1, 1, 5, 1, 1, 1]]), 0.01, "By hand: 0.001 × 2 × 5"),
        Case(("diagnosis", _STRESSED), 0.2, "By hand: 0.01 × 2 × 10"),
        Case(("action", _STRESSED, None, [[None, 5, *_SKIPPED]]), 0.015, "By hand: 0.001 × 5 × 3"),
        Case(("both", _STRESSED), ERROR, "SPARH_HEP gives the whole task"),
    ),
)
def SPARH_PART_HEP(
    part: Cells,
    factors: Cells,
    edition: Cells = OMITTED,
    action: Cells = OMITTED,
    rest: Cells = OMITTED,
) -> Value:
    """The two parts add up to the task's SPARH_HEP, which is at most 1."""
    which, table = str(part.one(_PART)), _edition(edition)
    if factors.width != len(FACTORS):
        raise InputError("takes eight cells across.", factors.name)

    def one(cells: list[Cell]) -> float:
        return sparh.part_hep(NOMINAL_HEP[which], _rated(table, ["both", *cells])[which])

    return each_line(one, factors, *_action_and_rest(action, rest))


def _action_and_rest(action: Cells, rest: Cells) -> tuple[Cells, Cells]:
    action = Cells("action", [[None] * len(FACTORS)] if action.blank else action.rows)
    if action.width != len(FACTORS):
        raise InputError("takes eight cells across.", action.name)
    if rest.width > 1:
        raise InputError("takes one value, or a column.", "rest")
    return action, Cells("rest", rest.rows)


def _all_eight(task_type: Cells, first: Cells, others: tuple[Cells, ...]) -> Cells | None:
    """The range of all eight factors, with a row for each task, if they are given so."""
    if first.width == len(FACTORS):
        return first
    if task_type.single and first.width == 1 and first.height == len(FACTORS):
        second, cell = others[0], others[0].rows[0][0]
        is_edition = second.width > 1 or (isinstance(cell, str) and kinds.EDITION.named(cell))
        if is_edition or all(other.rows == [[None]] for other in others):
            return first.as_row()
    for rating in (first, *others):
        if rating.width > 1:
            cause = f"is {rating.width} columns wide. Give one factor, or first all eight together."
            raise InputError(cause, rating.name)
    return None


def _alike(table: Levels, task_type: Cells, *ratings: Cells) -> Value:
    """For tasks with one set of ratings, whose cells stand side by side in `ratings`."""
    return each_line(lambda cells: _hep(_tables(table, cells[0]), cells[1:]), task_type, *ratings)


def _hep(parts: "_Parts", ratings: Sequence[Any]) -> float:
    if len(parts) == 1:  # most tasks, and the short way is a fifth quicker
        [(part, by_factor)] = parts
        return sparh.part_hep(NOMINAL_HEP[part], [*map(getitem, by_factor, ratings)])
    return sparh.task_hep({p: [*map(getitem, by_factor, ratings)] for p, by_factor in parts})


def _rated(table: Levels, cells: list[Cell]) -> dict[str, list[float]]:
    """Each part's multipliers, from the type, eight ratings, eight for the action, and the rest."""
    kind, rest = _task_type(cells[0]), _rest(cells[-1])
    levels = [None if is_dash(cell) else cell for cell in cells[1:-1]]
    rated: dict[str, list[float]] = {part: [] for part in kinds.parts_of(kind)}
    for factor, shared, own in zip(FACTORS, levels, levels[len(FACTORS) :], strict=False):
        shared = rest if shared is None else shared
        if own is None:
            for part, values in rated.items():
                values.append(_multiplier(table, factor, kind, part, shared))
            continue
        if kind != "both":
            raise InputError(kinds.ONLY_BOTH, f"action, {factor}")
        rated["diagnosis"].append(_multiplier(table, factor, "diagnosis", "diagnosis", shared))
        try:
            rated["action"].append(_multiplier(table, factor, "action", "action", own))
        except InputError as error:
            raise InputError(error.message, f"action, {factor}") from None
    return rated


@lru_cache(maxsize=64, typed=True)
def _task_type(cell: Cell) -> str:
    return str(Cells("task_type", [[cell]]).one(kinds.TASK_TYPE))


@lru_cache(maxsize=8, typed=True)
def _rest(cell: Cell) -> Cell:
    level: Cell = _undashed(Cells("rest", [[cell]])).one(kinds.REST, None)
    return level


class _Multipliers(dict[Cell, float]):
    """What each cell means for one factor, in one part of a type of task. Read once, then known."""

    def __init__(self, table: Levels, factor: str, task_type: str, part: str, rest: Cell) -> None:
        self.table, self.factor, self.task_type, self.part = table, factor, task_type, part
        self.rest = rest

    def __missing__(self, value: Any) -> float:
        cell = as_cell(value)
        cell = self.rest if cell is None or is_dash(cell) else cell
        multiplier = _multiplier(self.table, self.factor, self.task_type, self.part, cell)
        if value is None or isinstance(value, str):  # as a key, 1.0 would also answer for TRUE
            self[value] = multiplier
        return multiplier


_Parts = list[tuple[str, list[_Multipliers]]]


@lru_cache(maxsize=1024, typed=True)
def _multiplier(table: Levels, factor: str, task_type: str, part: str, cell: Cell) -> float:
    cell = None if is_dash(cell) else cell
    try:
        return sparh.multiplier(factor, table.read(factor, cell, task_type), part, table.table)
    except InputError as error:
        raise InputError(error.message, factor) from None


@lru_cache(maxsize=64, typed=True)
def _tables(table: Levels, task_type: Cell, rest: Cell = None) -> _Parts:
    """Each part of a task of this type, with the multipliers of its eight factors."""
    kind = _task_type(task_type)
    return [
        (part, [_Multipliers(table, factor, kind, part, rest) for factor in FACTORS])
        for part in kinds.parts_of(kind)
    ]


@lru_cache(maxsize=64)
def _typed_tables(edition: str, task_type: str, rest: str) -> _Parts:
    return _tables(_named_edition(as_cell(edition)), as_cell(task_type), _rest(as_cell(rest)))


def _edition(edition: Cells) -> Levels:
    if edition.single:
        return _named_edition(edition.rows[0][0])
    if edition.width < len(_SITE_COLUMNS):
        cause = "takes a name, or a range with the columns factor, level, diagnosis and action."
        raise InputError(cause, edition.name)
    return _site_table(edition.width, *(cell for row in edition.rows for cell in row))


@lru_cache(maxsize=8, typed=True)
def _named_edition(cell: Cell) -> Levels:
    return kinds.built_in(Cells("edition", [[cell]]).one(kinds.EDITION, sparh.DEFAULT_EDITION))


@lru_cache(maxsize=8, typed=True)
def _site_table(width: int, *cells: Cell) -> Levels:
    """Cached, since every row of a sheet passes the same table."""
    rows = [list(cells[start : start + width]) for start in range(0, len(cells), width)]
    records = Cells("edition", rows).table(_SITE_COLUMNS)
    try:
        return kinds.site_table(tuple(record.values()) for record in records)
    except InputError as error:
        raise InputError(error.message, "edition") from None


def _undashed(cell: Cells) -> Cells:
    """Tables print a dash where a task depends on no other. As in a file, it reads as a blank."""
    return Cells(cell.name, [[None]], cell.place) if is_dash(cell.rows[0][0]) else cell


@worksheet_function(
    help="How far a task depends on the one before it, from SPAR-H's four questions: "
    "zero, low, moderate, high or complete.",
    arguments={
        "same_crew": "Is it done by the same person or crew? yes or same, no or different.",
        "close_in_time": "Does it follow closely in time? yes or close, no or not close.",
        "same_location": "Is it done in the same place? yes or same, no or different.",
        "additional_cues": "Do new cues prompt it? yes or additional, no or no additional.",
        "position": "Its place in a sequence of errors. The third is at least moderately "
        "dependent, and a later one at least highly.",
    },
    example='=SPARH_DEPENDENCY("yes", "no", "yes", "yes")',
    cases=(
        Case(("yes", "no", "yes", "yes"), "moderate", _WORKSHEET),
        Case((True, True, True, False), "complete", _WORKSHEET),
        Case(("same", "not close", "different", "additional"), "low", _WORKSHEET),
        Case(("s", "nc", "s", "na"), "high", _WORKSHEET),
        Case(("no", "no", "no", "no"), "low", _WORKSHEET),
        Case(("no", "no", "no", "no", 4), "high", f"{_WORKSHEET}: the fourth error"),
        Case(("yes", None, "yes", "yes"), ERROR, "A question is not answered"),
    ),
)
def SPARH_DEPENDENCY(
    same_crew: Cells,
    close_in_time: Cells,
    same_location: Cells,
    additional_cues: Cells,
    position: Cells = OMITTED,
) -> Value:
    """Answer all four questions, or none. With none, the position alone sets the level. The
    worksheet's letters serve too: s or d, c or nc, s or d, a or na. A dash is a blank.
    """

    def one(position: Cells, *answers: Cells) -> str:
        level = sparh.least_dependency(_undashed(position).one(kinds.POSITION, default=None))
        answers = tuple(map(_undashed, answers))
        if not all(answer.blank for answer in answers):
            said = (answer.one(kinds.ANSWER[answer.name]) == "yes" for answer in answers)
            level = max(level, sparh.dependency(*said))
        return level.word

    return each_cell(one, position, same_crew, close_in_time, same_location, additional_cues)


_PROBABILITY = Number(0, 1)


def _one_conditional(values: Sequence[Any]) -> float | None:
    match values:
        case [float(hep), str(word)] if word in _COUPLED:
            return sparh.conditional_hep(float(hep), _COUPLED[word])
    return None


@worksheet_function(
    help="The HEP of a task, given that the task before it failed.",
    arguments={
        "hep": "The task's HEP without dependency, from 0 to 1.",
        "dependency": "zero, low, moderate, high or complete. A blank cell or a dash means zero.",
    },
    example='=SPARH_CONDITIONAL(0.05, "high")',
    cases=(
        Case((0.05, "high"), 0.525, "By hand: (1 + 0.05) / 2"),
        Case((0.1, "moderate"), 0.228, f"{_PAPER}, X2 (truncated there)", tolerance=1e-3),
        Case((0.05, "-"), 0.05, "By definition: no dependency"),
        Case((0, "low"), 0.05, "By hand: (1 + 19 × 0) / 20"),
        Case(
            ([[0.2], [None], [0.2]], [["zero"], [None], ["complete"]]),
            [[0.2], [""], [1]],
            "By definition; an empty row",
        ),
        Case(([[None]], "high"), ERROR, "A blank HEP is not 0"),
        Case((1.5, "low"), ERROR, "A probability is at most 1"),
    ),
    shortcut=_one_conditional,
)
def SPARH_CONDITIONAL(hep: Cells, dependency: Cells) -> Value:
    def one(hep: Cells, dependency: Cells) -> float:
        level = Dependency[_undashed(dependency).one(kinds.DEPENDENCY, default="zero").upper()]
        return sparh.conditional_hep(hep.one(_PROBABILITY), level)

    return each_cell(one, hep, dependency)
