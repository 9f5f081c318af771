"""What must hold across the cells and sheets of a SPAR-H study."""

from collections.abc import Sequence

from hra_engine.errors import Faults, InputError
from hra_engine.methods.sparh import FACTORS
from hra_engine.model.book import Inputs
from hra_engine.reading.cells import is_dash
from hra_engine.reading.rows import Row
from hra_engine.reading.words import is_nothing
from hra_engine.studies.sparh import kinds
from hra_engine.studies.sparh.kinds import KEYS, Levels
from hra_engine.studies.sparh.sheets.reference import ANSWERS, LEVELS
from hra_engine.studies.sparh.task import dependency, earlier, levels_in_use


def resolve(inputs: Inputs, faults: Faults) -> None:
    _merge_synonyms(inputs.tables["levels"])
    _resolve_table(inputs.tables["levels"], faults)
    table = levels_in_use(inputs)
    for row in inputs.rows:
        _resolve_levels(row, table, faults)
        unanswered = [key for key in ANSWERS if row[key] is None and key not in row.faulty]
        if 0 < len(unanswered) < len(ANSWERS):
            faults.add(row.where(unanswered[0]), "answer all four dependency questions, or none.")
    if any(row["depends_on"] for row in inputs.rows):
        dependent = [bool(dependency(row)) for row in inputs.rows]
        refuse_cycles(inputs.rows, dependent, faults)


def _merge_synonyms(rows: list[Row]) -> None:
    """A row that calls a published level by another name takes the place of the one we added."""
    added = {(row["factor"], row["level"]): row for row in rows if not row.cells}
    for row in [row for row in rows if row.cells and row["factor"] and row["level"]]:
        name = kinds.level_name(KEYS[row["factor"]], row["level"])
        if ours := added.pop((row["factor"], name), None):
            row.update({column.key: ours[column.key] for column in LEVELS.having("given")})
            rows[:] = [row if other is ours else other for other in rows if other is not row]


def _resolve_table(rows: list[Row], faults: Faults) -> None:
    seen = set()
    for row in rows:
        for key in ("site_diagnosis", "site_action"):
            try:
                row[key] = kinds.read_multiplier(row[key])
            except InputError as error:
                faults.add(row.where(key), error.message)
                row.faulty.add(key)
        if row["factor"] and row["level"]:
            row["level"] = kinds.level_name(KEYS[row["factor"]], row["level"])
            if (name := (row["factor"], row["level"].lower())) in seen:
                faults.add(row.where("level"), f'{name[0]} "{row["level"]}" is listed twice.')
                row.faulty.add("level")
            seen.add(name)


def _resolve_levels(row: Row, table: Levels, faults: Faults) -> None:
    kind = row["task_type"]
    for factor in FACTORS:
        own = f"action_{factor}"
        row |= {key: None for key in (factor, own) if is_dash(row[key])}
        if row[factor] is None and factor not in row.faulty:
            row[factor] = row["rest"]
        if row[own] is not None and kind != "both" and is_nothing(row[own]):
            row[own] = None
        if row[own] is None:
            readings = [(factor, kind)]
        elif kind in ("both", None):
            readings = [(factor, "diagnosis"), (own, "action")]
        else:
            readings = [(factor, kind)]
            faults.add(row.where(own), kinds.ONLY_BOTH)
        for key, part in readings:
            try:
                row[key] = table.read(factor, row[key], part)
            except InputError as error:
                faults.add(row.where(key), error.message)


def refuse_cycles(rows: Sequence[Row], dependent: Sequence[bool], faults: Faults) -> None:
    """A link counts where the row names a task, or is `dependent` on the row before."""
    links = {
        index: before
        for index, (row, before) in enumerate(zip(rows, earlier(rows), strict=True))
        if before is not None and (row["depends_on"] or dependent[index]) and not row.faulty
    }
    for start in list(links):
        path: dict[int, None] = {}
        at = start
        while at in links:
            path[at], at = None, links.pop(at)
        if at in path:
            cycle = [rows[index] for index in list(path)[list(path).index(at) :]]
            named = next(row for row in cycle if row["depends_on"])
            ids = [row["id"] for row in (*cycle, cycle[0])]
            shown = " -> ".join(ids if len(ids) <= 20 else [*ids[:10], "...", *ids[-10:]])
            faults.add(
                named.where("depends_on"),
                f"the dependencies form a cycle: {shown}. A task depends on one that is done "
                "before it, and a blank here means the row before.",
            )
