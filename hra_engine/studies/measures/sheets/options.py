"""The sheet that lists each factor's values, for a template's drop-downs and checks."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from hra_engine.methods import cream, sparh, srk
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Table
from hra_engine.reading.kinds import YES_NO
from hra_engine.studies.cream.kinds import KEYS
from hra_engine.studies.heart import kinds as heart_kinds
from hra_engine.studies.hepi.kinds import SEVERITIES, SEVERITY_PICKS
from hra_engine.studies.measures.kinds import BLANK, FACTORS, OWN_TABLES
from hra_engine.studies.sparh import kinds as sparh_kinds

_Option = str | float | tuple[float, float]
"""A value to pick, or the range of the numbers that may be typed."""

_SCORES = [float(score) for score in range(100, 49, -10)]
_TENTHS = [tenth / 10 for tenth in range(11)]
_LARGE = 1e15
_ABOVE_0 = 1e-15


def _sparh(factor: str) -> list[_Option]:
    if key := sparh_kinds.KEYS.get(factor.removeprefix("action ")):
        return [*sparh.edition()[key], *([BLANK] if factor.startswith("action ") else [])]
    if factor == "task type":
        return [*sparh_kinds.TASK_TYPE.names]
    if factor == "position":
        return [BLANK, (1, _LARGE)]
    return [*(sparh_kinds.DEPENDENCY if factor == "dependency" else YES_NO).names, BLANK]


def _options(method: str, factor: str) -> list[_Option]:
    if method == "sparh":
        return _sparh(factor)
    if method == "srk" and factor in srk.DOMINANT_FACTORS:
        return [", ".join(modes) for n in (1, 2, 3) for modes in combinations(srk.MODES, n)]
    if method == "srk":
        return [0, 1, 2, 3, (0, _LARGE)] if factor.endswith("count") else [1, (_ABOVE_0, _LARGE)]
    if method == "hepi" and factor.startswith("severity"):
        return [*SEVERITY_PICKS[: len(SEVERITIES)], 1, 2, 3, 4]
    if method == "hepi":
        return [*(_SCORES if factor.endswith("rating") else ()), (0, 100)]
    if method == "heart":
        return [*heart_kinds.TYPES] if factor == "task type" else [*_TENTHS, (0, 1)]
    if method in OWN_TABLES:
        return [(0, _LARGE if factor in ("rate", "time") else 1)]
    return (
        [*cream.LEVELS.get(KEYS[factor], ()), *_SCORES, (0, 100)] if factor in KEYS else [(-9, 9)]
    )


def _rows() -> Iterator[dict[str, Any]]:
    for method, factors in FACTORS.items():
        for factor in (factor for factor in factors if factor not in heart_kinds.EPCS):
            for option in _options(method, factor):
                low, high = option if isinstance(option, tuple) else (None, None)
                word = None if isinstance(option, tuple) else option
                yield {"method": method, "factor": factor, "word": word, "low": low, "high": high}


def _in_use(context: Context) -> str | None:
    tests = [f'{{method}}="{method}"' for method in FACTORS if method in context.studies]
    return f'IF(OR({",".join(tests) or "FALSE"}),"yes","no")'


OPTIONS = Table(
    "options",
    "Measure options",
    "What a measure can change",
    role="derived",
    note="A factor takes a listed value, or a number within its range. A dash clears the cell. "
    "A HEART condition takes a proportion.",
    rows=tuple(_rows()),
    columns=(
        Column("method", "Study", "given", width=11),
        Column("factor", "Factor", "given", width=46),
        Column("word", "Value", "given", width=40),
        Column("low", "Numbers from", "given", width=10),
        Column("high", "Numbers to", "given", width=10),
        Column("in_use", "In this workbook", "result", plain=_in_use, width=11),
    ),
)
