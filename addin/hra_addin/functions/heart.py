"""HEART"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from hra_addin.functions.declare import (
    ERROR,
    OMITTED,
    Case,
    Cells,
    Value,
    each_cell,
    each_row,
    worksheet_function,
)
from hra_addin.functions.heart_learning import criteria_met
from hra_engine.errors import InputError
from hra_engine.methods import heart
from hra_engine.model.declare import Column
from hra_engine.reading.kinds import YES_NO, Text
from hra_engine.reading.picked import KnownIds, has_words
from hra_engine.reading.text import did_you_mean, identity, quoted
from hra_engine.studies.heart import kinds
from hra_engine.studies.heart.sheets import reference
from hra_engine.studies.heart.sheets.conditions import CONDITIONS

_Assessed = tuple[str, float, float | None]
"""A condition, its proportion and its amount."""

_WORKED = ([[13], [15], [12], [17]], [[0.4], [0.3], [0.2], [0.5]])
_LISTED = [["T1", 13, 0.4], ["T2", 1, 1], ["T1", 15, 0.3], ["T1", 12, 0.2], ["t1", 17, 0.5]]
_BY_HAND = "By hand: 0.003 x 2.2 x 1.6 x 1.6 x 2"
_TASK_TYPE = "The generic task type: a letter from A to H, or M."
_LEARNING = (
    'The learning criteria that are met: "all", "none" (or blank), or such as "only 3 14". Or a '
    "range with their numbers, or 22 cells of yes and no."
)
_CONDITIONS = (
    "A range with the columns task ID, condition, proportion and, if wanted, hours or people."
)
_EFFECTS = (
    "A site's own figures: a range with the columns condition, maximum effect and, if wanted, the "
    "criteria that ease it."
)
_TASK_TYPES = "A site's own figures: a range with the columns task type and nominal HEP."
_IDS = [["T1"], ["T2"], ["T3"]]
_FLOOR = "TRUE holds each eased maximum effect at 1 or more. Blank follows the paper: no floor."


def _hep(
    nominal: float,
    assessed: Sequence[_Assessed],
    epcs: dict[str, heart.Condition],
    met: Collection[int],
    floor: bool,
) -> float:
    effects: dict[str, float] = {}
    for name, proportion, amount in assessed:
        if name in effects:
            raise InputError(f'the condition "{name}" is listed twice.')
        epc = epcs[name]
        most = heart.compounded_effect(epc.number, epc.max_effect, amount)
        eased = heart.eased_effect(most, heart.learning_ratio(epc.eased_by, met), floor)
        effects[name] = heart.assessed_effect(eased, proportion)
    return heart.hep(nominal, effects.values())


def _assessed(rows: Iterable[tuple[Cells, Cells, Cells]]) -> list[_Assessed]:
    """Reads each condition, proportion and amount, passing over those that are all blank."""
    return [
        (epc.one(kinds.EPC), proportion.one(kinds.PROPORTION), amount.one(kinds.AMOUNT, None))
        for epc, proportion, amount in rows
        if not (epc.blank and proportion.blank and amount.blank)
    ]


def _side_by_side(epcs: Cells, proportions: Cells, amounts: Cells) -> list[_Assessed]:
    size = max(cells.height * cells.width for cells in (epcs, proportions, amounts))

    def singles(cells: Cells) -> list[Cells]:
        if cells.blank:
            return [Cells(cells.name, [[None]], cells.place)] * size
        if min(cells.height, cells.width) > 1 or cells.height * cells.width != size:
            raise InputError(f"takes one row or column of {size} cells.", cells.where())
        return [cells.cell(index, index) for index in range(size)]

    return _assessed(zip(singles(epcs), singles(proportions), singles(amounts), strict=True))


@worksheet_function(
    help="The HEP of a task by HEART: the nominal HEP of its type times each condition's effect.",
    arguments={
        "task_type": _TASK_TYPE,
        "epcs": "The error-producing conditions, by number (1 to 38) or name, in a row or column.",
        "proportions": "The assessed proportion of each condition, from 0 to 1.",
        "learning": _LEARNING,
        "amounts": "Beside condition 34, the hours after the first half hour. Beside 37, the "
        "extra people. Blank beside the others.",
        "use_floor": _FLOOR,
    },
    example='=HEART_HEP("F", B2:B5, C2:C5)',
    cases=(
        Case(("F", *_WORKED), 0.033792, _BY_HAND),
        Case(("g",), 0.0004, "The nominal HEP of type G"),
        Case(("F", 18, 0.4, True), 0.0033, "By hand: A = 2.5 x (1 - 11/22); 0.003 x 1.1"),
        Case(("F", 18, 0.4, "all"), 0.0033, "The same, in a word"),
        Case(("F", 15, 1, True, None, True), 0.003, "By hand: A = 0.82, held at 1"),
        Case(("E", 37, 1, False, 2), 0.021218, "By hand: 0.02 x 1.03^2"),
        Case(("A", 1, 1), 1.0, "By hand: 0.55 x 17, at most 1"),
        Case(
            (
                [["F"], [None], ["E"]],
                [[13, 17], [None, None], [2, None]],
                [[1, 1], [None, None], [0.5, None]],
            ),
            [[0.036], [""], [0.12]],
            "By hand: 0.003 x 4 x 3, and 0.02 x 6",
        ),
        Case(("F", 13, 1.2), ERROR, "A proportion is at most 1"),
        Case(("F", 39, 0.5), ERROR, "There are 38 conditions"),
        Case(("F", [[13], [13]], [[0.4], [0.2]]), ERROR, "A condition counts once"),
    ),
)
def HEART_HEP(
    task_type: Cells,
    epcs: Cells = OMITTED,
    proportions: Cells = OMITTED,
    learning: Cells = OMITTED,
    amounts: Cells = OMITTED,
    use_floor: Cells = OMITTED,
) -> Value:
    """Given a column of task types, each row of `epcs` and `proportions` belongs to one task.

    Give `learning` in words or as a range. TRUE and a lone 1 mean all criteria, but any other lone
    number means that one criterion: 22 is not all of them. In "3-14" the hyphen parts two numbers.
    """
    met, floor = criteria_met(learning), use_floor.one(YES_NO, "no") == "yes"

    def one(task_type: Cells, epcs: Cells, proportions: Cells, amounts: Cells) -> Value:
        if all(cells.blank for cells in (task_type, epcs, proportions, amounts)):
            return ""
        nominal = kinds.TYPES[task_type.one(kinds.TASK_TYPE)].nominal
        return _hep(nominal, _side_by_side(epcs, proportions, amounts), kinds.EPCS, met, floor)

    if task_type.height == 1:
        return one(task_type, epcs, proportions, amounts)
    for cells in (epcs, proportions, amounts):
        if cells.height != task_type.height and not cells.blank:
            raise InputError(f"takes a row for each of the {task_type.height} tasks.", cells.name)
    return each_row(one, task_type, epcs, proportions, amounts)


def _site_epcs(effects: Cells) -> dict[str, heart.Condition]:
    epcs = dict(kinds.EPCS)
    for row in effects.table(reference.EPCS.columns[:3]):
        epc = replace(epcs[row["epc"]], max_effect=row["max_effect"])
        if effects.width > 2:
            epc = replace(epc, eased_by=kinds.criteria_in(row["learning_criteria"]))
        epcs[row["epc"]] = epc
    return epcs


def _rows_by_task(
    conditions: Cells, first: int = 0, tasks: Cells = OMITTED
) -> dict[str, list[int]]:
    """The rows of each task from `first` on, by the identity of its ID.

    One of `tasks` may have its name after it, as a template's drop-down offers it.
    """
    if conditions.width not in (3, 4):
        raise InputError("takes the columns task ID, condition and proportion.", conditions.name)
    rows_of: dict[str, list[int]] = {}
    worded = any(has_words(row[0]) for row in conditions.rows[first:])
    known = KnownIds((cell for row in tasks.rows for cell in row) if worded else ())
    for down, row in enumerate(conditions.rows[first:], first):
        if any(cell is not None for cell in row):
            name = conditions.cell(down, 0).one(Text())
            if has_words(row[0]):
                name = Text().parse(known.id_in(str(row[0]))) or name
            rows_of.setdefault(identity(name), []).append(down)
    return rows_of


def _from_rows(
    conditions: Cells, met: Collection[int], use_floor: Cells, effects: Cells, task_types: Cells
) -> Callable[[Cells, Iterable[int]], float]:
    """A function from a task's type and its rows of `conditions` to its HEP."""
    floor, epcs = use_floor.one(YES_NO, "no") == "yes", _site_epcs(effects)
    nominals = {name: kind.nominal for name, kind in kinds.TYPES.items()}
    nominals |= {
        r["task_type"]: r["nominal"] for r in task_types.table(reference.TYPES.columns[:2])
    }

    def cells(down: int) -> tuple[Cells, Cells, Cells]:
        amount = conditions.cell(down, 3) if conditions.width == 4 else OMITTED
        return conditions.cell(down, 1), conditions.cell(down, 2), amount

    def hep(task_type: Cells, rows: Iterable[int]) -> float:
        assessed = _assessed(map(cells, rows))
        return _hep(nominals[task_type.one(kinds.TASK_TYPE)], assessed, epcs, met, floor)

    return hep


@worksheet_function(
    help="The HEP of one task by HEART, from a table that lists the conditions of all tasks. A "
    "mistyped ID is an error.",
    arguments={
        "task": "The task's ID.",
        "task_type": _TASK_TYPE,
        "conditions": _CONDITIONS,
        "all_tasks": "The IDs of all tasks, in a column or a row. The task and every row of "
        "conditions must be among them.",
        "learning": _LEARNING,
        "use_floor": _FLOOR,
        "effects": _EFFECTS,
        "task_types": _TASK_TYPES,
    },
    example='=HEART_TABLE_HEP(A2, B2, Conditions!A$2:C$200, A$2:A$50, "none")',
    cases=(
        Case(("T1", "F", _LISTED, _IDS), 0.033792, _BY_HAND),
        Case(("T3", "F", _LISTED, _IDS), 0.003, "A listed task with no conditions is nominal"),
        Case(
            ("T1", "F", [["T1", 18, 0.4]], _IDS, "all"),
            0.0033,
            "By hand: A = 2.5 x (1 - 11/22); 0.003 x 1.1",
        ),
        Case(("Tl", "F", _LISTED, _IDS), ERROR, "The task's ID is mistyped"),
        Case(("T1", "F", [*_LISTED, ["Tl", 2, 1]], _IDS), ERROR, "A condition's ID is mistyped"),
        Case(("T1", "F", _LISTED, _IDS, 22), ERROR, "Criterion 22, or 22 criteria?"),
    ),
)
def HEART_TABLE_HEP(
    task: Cells,
    task_type: Cells,
    conditions: Cells,
    all_tasks: Cells,
    learning: Cells = OMITTED,
    use_floor: Cells = OMITTED,
    effects: Cells = OMITTED,
    task_types: Cells = OMITTED,
) -> Value:
    """The template uses this function. `conditions` may start with the template's headers, and
    every other row needs its task's ID, alone or with words as in "T1: Close the valve". A listed
    task with no conditions gets its nominal HEP.

    Whatever could be read in two ways is an error: a lone number or TRUE for `learning`, a hyphen
    or a repeated number there, and a row that `effects` or `task_types` holds twice.
    """
    headed = conditions.header(CONDITIONS.columns[:3]) == {"id": 0, "epc": 1, "proportion": 2}
    rows_of = _rows_by_task(conditions, int(headed), all_tasks)
    names = {identity(name): name for name in all_tasks.vector(Text(), None) if name}

    def listed(cell: Cells) -> str:
        if identity(name := cell.one(Text())) not in names:
            advice = did_you_mean(name, names.values())
            raise InputError(f"{quoted(name)} is not among all_tasks. {advice}", cell.where())
        return identity(name)

    for name, rows in rows_of.items():
        if name not in names:
            listed(conditions.cell(rows[0], 0))
    _refuse_repeats(effects, reference.EPCS.columns[:2])
    _refuse_repeats(task_types, reference.TYPES.columns[:2])
    met = criteria_met(learning, strict=True)
    hep = _from_rows(conditions, met, use_floor, effects, task_types)
    return each_cell(lambda task, kind: hep(kind, rows_of.get(listed(task), ())), task, task_type)


def _refuse_repeats(table: Cells, columns: Sequence[Column]) -> None:
    seen = set()
    for row in table.table(columns):
        if (name := row[columns[0].key]) in seen:
            raise InputError(f"{quoted(name)} is listed twice.", row.where)
        seen.add(name)


@worksheet_function(
    help="As HEART_TABLE_HEP, but it cannot tell a mistyped ID, which gets the nominal HEP. Prefer "
    "HEART_TABLE_HEP.",
    arguments={
        "task": "The task's ID.",
        "task_type": _TASK_TYPE,
        "conditions": f"{_CONDITIONS} Only the rows of this task are read.",
        "learning": _LEARNING,
        "use_floor": _FLOOR,
        "effects": _EFFECTS,
        "task_types": _TASK_TYPES,
    },
    example="=HEART_TASK_HEP(A2, B2, Conditions!A$2:C$200)",
    cases=(
        Case(("T1", "F", _LISTED), 0.033792, _BY_HAND),
        Case(
            ("T2", "F", _LISTED, False, False, [[1, 10]], [["F", 0.002]]),
            0.02,
            "By hand: 0.002 x 10",
        ),
        Case(("T1", "F", [["T1", 13, 2]]), ERROR, "A proportion is at most 1"),
    ),
)
def HEART_TASK_HEP(
    task: Cells,
    task_type: Cells,
    conditions: Cells,
    learning: Cells = OMITTED,
    use_floor: Cells = OMITTED,
    effects: Cells = OMITTED,
    task_types: Cells = OMITTED,
) -> Value:
    """Every row of `conditions` needs its task's ID alone. A row such as "T1: Close the valve" is
    not T1's, so on a template's conditions use `HEART_TABLE_HEP`.

    `learning` is read as in `HEART_HEP`.
    """
    rows_of = _rows_by_task(conditions)
    hep = _from_rows(conditions, criteria_met(learning), use_floor, effects, task_types)

    def one(task: Cells, task_type: Cells) -> float:
        return hep(task_type, rows_of.get(identity(task.one(Text())), ()))

    return each_cell(one, task, task_type)
