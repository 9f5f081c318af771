"""Which columns pick a row by its ID, and where that row has its name."""

from collections.abc import Collection
from dataclasses import dataclass

from hra_engine.model.context import Context
from hra_engine.model.declare import Column

NAMED_BY = {
    "sparh.tasks.id": ("subtask", "task"),
    "srk.tasks.id": ("task",),
    "hepi.tasks.id": ("action",),
    "heart.tasks.id": ("task",),
    "cream.tasks.id": ("task",),
    "task-analysis.steps.id": ("step",),
    "fault-tree.gates.name": ("description",),
    "fault-tree.events.name": ("description",),
    "event-tree.initiators.id": ("description",),
    "event-tree.questions.id": ("question",),
    "event-tree.end_states.id": ("description",),
    "cut-sets.events.name": ("description",),
    "lopa.scenarios.id": ("consequence", "initiator"),
    "measures.measures.id": ("measure",),
}
"""For each column of IDs, the columns beside it of which the first filled one is the name."""

PICKED = "hra:picked_"
"""With a column's key, the header of the hidden column in which a template reads its entries."""


@dataclass(frozen=True)
class Ids:
    """A `pick` of an ID from these columns, as far as the workbook has their studies.

    A template offers the first with its names, or the first of the study in the column `by`.
    """

    paths: tuple[str, ...]
    by: str = ""
    also: str = ""  # a word that may stand in place of an ID
    separators: str = ""  # between several IDs in a cell, which then take no words
    free: bool = False  # any other text may stand there too
    in_audit: bool = False

    def among(self, methods: Collection[str]) -> list[str]:
        return [path for path in self.paths if path.partition(".")[0] in methods]

    def __call__(self, context: Context) -> tuple[str, ...] | None:
        """The drop-down without names, which an audit's formulas could not read."""
        if context.mode == "audit" and not self.in_audit:
            return None
        first = (f"{{{path}:}}" for path in self.among(context.studies)[:1])
        return (*first, *filter(None, [self.also])) or None


def ids_of(method: str, column: Column) -> Ids | None:
    """What a column of that study picks, if those are IDs that have names."""
    if isinstance(column.pick, Ids):
        return column.pick
    path = f"{method}.{column.refers}"
    return Ids((path,)) if path in NAMED_BY else None
