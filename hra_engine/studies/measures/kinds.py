"""What the cells of a register of measures hold."""

import re
from dataclasses import dataclass

from hra_engine.errors import InputError
from hra_engine.methods import hepi, sparh, srk
from hra_engine.model.order import METHOD, RATING
from hra_engine.reading.cells import shown
from hra_engine.reading.kinds import Choice, Number, Text, Typed
from hra_engine.reading.text import quoted
from hra_engine.studies.cream import kinds as cream_kinds
from hra_engine.studies.heart import kinds as heart_kinds
from hra_engine.studies.hepi.sheets.tasks import PRODUCTS, SEVERITIES
from hra_engine.studies.sparh.sheets.reference import ANSWERS
from hra_engine.studies.srk import kinds as srk_kinds

ALL = "all"
"""In place of a task's ID: every task on which the change is an improvement."""
MEAN = "mean HEP"
BLANK = "-"
"""In place of a value: the cell is cleared."""
EVENTS = "fault-tree"
"""The study whose own events a measure can change."""
QUESTIONS = "event-tree"
"""The study whose typed questions a measure can change."""
OWN_TABLES = {EVENTS: "events", QUESTIONS: "questions"}
DONE, REJECTED = "done", "rejected"
PROPORTION = "proportion"

MOST_LISTED = 12
"""Tasks in one cell of a template. The engine takes any number."""
SEPARATORS = ",;،؛\n"
SEPARATOR = re.compile(f"[{SEPARATORS}]")


def named(key: str) -> str:
    """A factor's name, from the key of its column."""
    return key.replace("_", " ")


SPARH_KEYS = (
    *sparh.FACTORS,
    "dependency",
    *(f"action_{factor}" for factor in sparh.FACTORS),
    *ANSWERS,
    "position",
)
RATINGS = {f"{factor}_rating": factor for factor in hepi.FACTORS}
EVENT_KEYS = ("probability", "rate", "time", "beta")

FACTORS = {
    method: tuple(map(named, keys))
    for method, keys in {
        "sparh": (*SPARH_KEYS, "task_type"),
        "srk": (
            *srk_kinds.COUNTS,
            *srk_kinds.WEIGHTS,
            *srk.DOMINANT_FACTORS,
            *srk.ADJUSTING_FACTORS,
        ),
        "hepi": (*RATINGS, *PRODUCTS, *SEVERITIES),
        "heart": (*heart_kinds.EPCS, "task_type", PROPORTION),
        "cream": (*cream_kinds.NAMES, "context_index"),
        EVENTS: EVENT_KEYS,
        QUESTIONS: ("probability",),
    }.items()
}
"""The judgements that a measure can change, by method."""

_NAMES = tuple(dict.fromkeys(name for names in FACTORS.values() for name in names))
_CONDITION = re.compile(
    r"(?:proportion\W*(?:of\W)?)?(?:epc|condition)?[\W_]*(\d+)(?:[\W_]*proportion)?", re.IGNORECASE
)


@dataclass(frozen=True)
class _Factor(Choice):
    """Also a HEART condition by its number: 13, "EPC 13" or "proportion 13"."""

    def convert(self, cell: Typed) -> str:
        if found := _CONDITION.fullmatch(Text().convert(cell)):
            return heart_kinds.EPC.convert(found[1])
        return super().convert(cell)


FACTOR = _Factor(
    _NAMES,
    {key: named(key) for key in (*SPARH_KEYS, *RATINGS, *PRODUCTS, *SEVERITIES)}
    | {key: named(key) for key in (*srk_kinds.COUNTS, *srk_kinds.WEIGHTS, *cream_kinds.NAMES)}
    | {"task_type": "task type", "context_index": "context index"}
    | {"failure rate": "rate", "mission time": "time", "organization": "organisation"}
    | {"fitness for duty": "fitness", "HMI": "ergonomics"}
    | {epc.name: name for name, epc in heart_kinds.EPCS.items()}
    | {str(epc.number): name for name, epc in heart_kinds.EPCS.items()},
    "a judgement that a measure can change",
)
STUDY_NAME = Choice(
    (*RATING, EVENTS, QUESTIONS), METHOD.synonyms, "a study that a measure can change"
)
STATUS = Choice(
    ("proposed", "approved", "in progress", DONE, REJECTED),
    dict.fromkeys(("open", "new", "idea", "to do", "not started", "pending"), "proposed")
    | dict.fromkeys(("planned", "accepted", "agreed", "scheduled"), "approved")
    | dict.fromkeys(("started", "ongoing", "under way"), "in progress")
    | dict.fromkeys(("carried out", "implemented", "complete", "completed"), DONE)
    | dict.fromkeys(("dropped", "cancelled", "canceled", "declined"), REJECTED),
    "a status",
)
COST = Number(0, 1e15)


class MeasureId(Text):
    def convert(self, cell: Typed) -> str:
        if SEPARATOR.search(name := super().convert(cell)):
            cause = "holds a comma, a semicolon or a line break, which stand between IDs."
            raise InputError(f"{quoted(shown(cell))} {cause}")
        return name
