"""What a reviewer of a CREAM study should know."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hra_engine.errors import Finding
from hra_engine.methods import cream
from hra_engine.model.book import Inputs
from hra_engine.reading.rows import Row
from hra_engine.studies.cream import weights
from hra_engine.studies.cream.kinds import NAMES, OWN
from hra_engine.studies.cream.sheets.fuzzy import LOST_PERCENT, SCORES, SHORT_SCALE
from hra_engine.studies.cream.sheets.weights import WEIGHTS
from hra_engine.studies.cream.task import BASIC, EXTENDED, FUZZY, TYPED, Task

_SLIGHT = 0.05
"""A scaled weight below this, of a mean of 1, was perhaps meant to leave its condition out."""


def findings(
    inputs: Inputs, tasks: Sequence[Task], scaled: Mapping[str, float]
) -> Iterator[Finding]:
    if any(task.basis != EXTENDED for task in tasks):
        message = (
            "The HEP from a context index, 0.0056 × 10^(0.25 β), and the memberships of the modes "
            "are inferred: Abbasinia et al. print their results and not these formulas."
        )
        yield Finding("note", inputs.study.title, message)
    yield from _of_scores(inputs)
    if inputs.tables["scores"]:
        yield from _of_weights(inputs, scaled)
        if inputs.settings["adjust_scores"] == "yes":
            yield from _of_adjustment(inputs, scaled)
    for row, task in zip(inputs.rows, tasks, strict=True):
        yield from _of_unused_inputs(row, task)
        if task.basis in (BASIC, EXTENDED):
            yield from _of_levels(row, task)


def _of_scores(inputs: Inputs) -> Iterator[Finding]:
    scored, chosen = weights.scored(inputs), weights.chosen(inputs)
    if not scored:
        if chosen:
            yield Finding("note", WEIGHTS.sheet, "No task has scores, so the weights take no part.")
        return
    message = (
        "A score of 100 is read as best. That is our reading: the paper's English Table 1 lists "
        "the levels the other way round. If your assessors took 100 as worst, enter 100 − score."
    )
    yield Finding("note", SCORES.sheet, message)
    if not weights.given(inputs) and not inputs.tables["ahp"]:
        message = f"No weights are given, so the {len(chosen)} scored conditions weigh the same."
        yield Finding("note", WEIGHTS.sheet, message)
    names = weights.names(inputs.tables["weights"])
    if own := [names[key] for key in chosen if key in OWN]:
        message = (
            f"Conditions of the panel's own: {', '.join(own)}. They take the score ranges of a "
            "condition with three levels, which is our choice. Each widens the range of β."
        )
        yield Finding("note", WEIGHTS.sheet, message)
    if unweighted := [names[key] for key in scored if key not in chosen]:
        message = f"Scored, but left out for want of a weight: {', '.join(unweighted)}."
        yield Finding("warning", WEIGHTS.sheet, message)
    if "time_of_day" in chosen:
        message = "The paper gives no score ranges for time of day. Ours are assumed."
        yield Finding("note", SCORES.sheet, message)
    if all((row[key] or 0) <= SHORT_SCALE for row in inputs.tables["scores"] for key in scored):
        message = f"No score is above {SHORT_SCALE}. They are read on a scale from 0 to 100."
        yield Finding("warning", SCORES.sheet, message)
        return
    for row in inputs.tables["scores"]:
        if small := [key for key in scored if 0 < (row[key] or 0) < 1]:
            yield Finding("warning", row.where(small[0]), LOST_PERCENT)


def _of_weights(inputs: Inputs, scaled: Mapping[str, float]) -> Iterator[Finding]:
    counted = sum(weight > 0 for weight in scaled.values())
    for key, row in weights.given(inputs).items():
        where = row.where("criterion" if row["criterion"] else "weight")
        if not scaled.get(key):
            message = (
                f"The weight of {NAMES[key]} is 0, which leaves it out as a blank does. The other "
                f"weights are scaled to add up to {counted}."
            )
            yield Finding("note", where, message)
        elif scaled[key] < _SLIGHT:
            message = (
                f"The weight of {NAMES[key]} is nearly 0, yet it counts as one of {counted} "
                "conditions, which scales up the others. To leave it out, make it 0 or blank."
            )
            yield Finding("warning", where, message)


def _of_adjustment(inputs: Inputs, scaled: Mapping[str, float]) -> Iterator[Finding]:
    message = (
        "The scores are adjusted for dependencies before they are weighed. The formula for that "
        "is our own, and its thresholds are recalled."
    )
    yield Finding("note", inputs.where("adjust_scores"), message)
    for key, others in cream.DEPENDS_ON.items():
        counted = sum(other in scaled for other in others)
        if key in scaled and counted < cream.THRESHOLDS[key]:
            message = (
                f"{NAMES[key].capitalize()} is never adjusted: {cream.THRESHOLDS[key]} of the "
                f"conditions that it depends on must agree, and the study counts {counted}."
            )
            yield Finding("note", WEIGHTS.sheet, message)


def _of_unused_inputs(row: Row, task: Task) -> Iterator[Finding]:
    other = replace(task, typed_index=None) if task.basis == TYPED else replace(task, scores={})
    if task.basis in (TYPED, FUZZY) and (other.scores or other.levels):
        used = "the typed index" if task.basis == TYPED else "its scores"
        message = (
            f"{row['id']}: the HEP is {task.hep:.3g}, from {used}. By the {other.basis} method, "
            f"which does not count here, it would be {other.hep:.3g}."
        )
        yield Finding("warning", row.where(), message)


def _of_levels(row: Row, task: Task) -> Iterator[Finding]:
    name, mode, hep = row["id"], task.mode, task.hep
    adjusted = ", ".join(
        f"{NAMES[key]} to {'improved' if effect == cream.IMPROVED else 'reduced'}"
        for key, effect in cream.adjusted_effects(task.levels).items()
        if effect != cream.LEVELS[key][task.levels[key]].effect
    )
    if adjusted:
        message = f"{name}: the dependencies adjust {adjusted}. Their thresholds are recalled."
        yield Finding("note", row.where(), message)
    if 1 in task.cfps:
        yield Finding(
            "warning", row.where(), f"{name}: a step's CFP reaches 1, and so does the HEP."
        )
    elif not mode.low <= hep <= mode.high:
        message = (
            f"{name}: the HEP, {hep:.3g}, is outside the interval of {mode.name} control "
            f"({mode.low:g} to {mode.high:g})."
        )
        yield Finding("note", row.where(), message)
