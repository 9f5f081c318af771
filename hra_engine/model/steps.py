"""What joins a task analysis to the studies that rate its steps: step numbers, and names."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.order import RATING, TASK_ANALYSIS
from hra_engine.model.picks import Ids
from hra_engine.reading.text import plain

GOAL = "0."
"""The path of the whole job, with which every other path starts."""

NAMES = {method: {"task": "step"} for method in RATING} | {
    "sparh": {"subtask": "step", "task": "parent", "operator": "role"},
    "srk": {"task": "step", "operator": "role"},
    "hepi": {"action": "step"},
}
"""The columns that a task takes from its step where they are blank, its own name first."""

STEP_NAME = "step_name"

_STEPS = f"{TASK_ANALYSIS}.steps"
_SOUND = re.compile(r"0\.(?:[1-9][0-9]*\.)*")
_LATIN = dict(zip("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩٫", "0123456789" * 2 + ".", strict=True))


class Borrowed(str):
    """A name that a task has from its step. A template looks it up, and leaves the cell blank."""

    __slots__ = ()


def path(number: str) -> str | None:
    """The form in which step numbers are compared, or None if the text is no step number.

    A step's path starts with that of each step above it, and no spreadsheet takes it for a number.

    >>> path("1.10"), path("1.1."), path("۲٫۰"), path("0"), path("1.01")
    ('0.1.10.', '0.1.1.', '0.2.', '0.', None)
    """
    text = f"{GOAL}{plain(number).replace('٫', '.')}."
    text = re.sub(r"\.0\.$", ".", re.sub(r"\.\.$", ".", text))
    return text if _SOUND.fullmatch(text) and number.strip(". ") else None


def path_formula(number: str) -> str:
    """A formula for `path`. It gives text that is no path, where that gives None."""
    text = number
    for digit, latin in _LATIN.items():
        text = f'SUBSTITUTE({text},"{digit}","{latin}")'
    text = f'SUBSTITUTE(SUBSTITUTE("{GOAL}"&{text}&".|","..|",".|"),".0.|",".|")'
    return f'IF(SUBSTITUTE({number},".","")="","",SUBSTITUTE({text},"|",""))'


def lost_zero(key: str, own_path: str, paths: str) -> str:
    """A formula: the cell holds the number 1.1, and one of the paths is that of 1.10 or 1.100."""
    stem = f"LEFT({own_path},LEN({own_path})-1)"
    twins = "+".join(f'ISNUMBER(MATCH({stem}&"{zeros}.",{paths},0))' for zeros in ("0", "00"))
    return f"IF(ISNUMBER({{!{key}}}),AND({{!{key}}}<>INT({{!{key}}}),{twins}>0),FALSE)"


LOST_ZERO = "The step is held as a number, so 1.10 would be 1.1. Type it with an apostrophe first."


def borrowed(methods: Collection[str], method: str, table: Table) -> list[str]:
    """The keys of `NAMES` for this table, in a workbook with those methods."""
    rates = TASK_ANALYSIS in methods and method in NAMES and STEP_NAME in table.by_key
    return list(NAMES[method]) if rates else []


def role(key: str) -> Callable[[Context], str | None]:
    """For a template's printout: a formula for the column `key`, or else for its step's role."""
    looked_up = f'IF({{step_place}}=0,"",INDEX({{{_STEPS}.role:}},{{step_place}})&"")'
    return _Beside(f'IF({{{key}}}="",{looked_up},{{{key}}})')


def as_typed(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The rows without the names that they have borrowed."""
    return [{k: None if isinstance(v, Borrowed) else v for k, v in row.items()} for row in rows]


def rating(method: str, table: Table) -> Table:
    """A method's table of tasks, with what its template needs beside a task analysis."""
    name = f"{{!{next(iter(NAMES[method]))}}}"
    paths = f"{{{_STEPS}.path:}}"
    looked_up = f'IF({{step_place}}=0,"",INDEX({{{_STEPS}.step:}},{{step_place}})&"")'
    steps = (
        Column("step_path", "Step's path", "step", plain=_Beside(path_formula("{id}"))),
        Column(
            "step_place",
            "Place among the steps",
            "step",
            plain=_Beside(f'IF({{step_path}}="",0,IFERROR(MATCH({{step_path}},{paths},0),0))'),
        ),
        Column(
            STEP_NAME,
            "Its step",
            "step",
            plain=_Beside(f'IF({name}="",{looked_up},{name}&"")'),
            in_sight=True,
            width=32,
        ),
    )
    first = "ROW(INDEX({step_path:},MATCH({step_path},{step_path:},0)))"
    rules = (
        Rule(_Beside(lost_zero("id", "{step_path}", paths)), LOST_ZERO),
        Rule(_Beside(f"AND({{step_place}}>0,{first}<ROW({{id}}))"), "This step is rated twice."),
        Rule(_Beside("{step_place}=0"), "No step has this ID, so no job counts it.", fault=False),
    )
    ids = Ids((f"{_STEPS}.id",), free=True)
    columns = [replace(c, pick=ids) if c.key == "id" else c for c in table.columns]
    return replace(
        table,
        columns=(*columns, *steps),
        rules=(*table.rules, *rules),
        pinned=(*table.pinned, STEP_NAME),
    )


class _Beside:
    """A formula that only a template has, and only if it holds a task analysis."""

    def __init__(self, formula: str) -> None:
        self.formula = formula

    def __call__(self, context: Context) -> str | None:
        wanted = context.mode != "audit" and TASK_ANALYSIS in context.studies
        return self.formula if wanted else None
