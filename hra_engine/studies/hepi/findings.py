"""What a reviewer should know of a HEPI study's actions, judges and curves."""

from collections.abc import Iterator, Mapping
from typing import Any

from hra_engine.errors import Finding
from hra_engine.methods import slim
from hra_engine.methods.hepi import ASSUMED_UNACCEPTABLE
from hra_engine.model.book import Inputs
from hra_engine.model.results import Result
from hra_engine.reading.rows import Row
from hra_engine.studies.hepi.kinds import SHORT_SCALE
from hra_engine.studies.hepi.resolve import is_improved
from hra_engine.studies.hepi.sheets import ratings

WIDE_RANGE = 30
"""Judges whose ratings of a factor lie further apart than this are reported."""


def of_actions(inputs: Inputs, result: Result, line: slim.Calibration) -> Iterator[Finding]:
    for row, task in zip(inputs.rows, result.tables["tasks"], strict=True):
        for message in (*_beyond(task, line), *_of_risk(row, task), *_of_mitigation(row, task)):
            yield Finding("warning", row.where(), f"Action {row['id']}: {message}")
        if row["typed_revised_hep"] is not None:
            why = "The ratings are unknown, so the improvement cannot be applied."
            message = f"Action {row['id']}: the revised HEP {task['revised_hep']:g} is as typed."
            yield Finding("note", row.where(), f"{message} {why}" if is_improved(row) else message)


def _beyond(task: dict[str, Any], line: slim.Calibration) -> Iterator[str]:
    for name, sli in (("SLI", task["sli"]), ("revised SLI", task["revised_sli"])):
        if sli is None or not line.outside(sli):
            continue
        short = sli <= SHORT_SCALE < line.lowest
        scale = " Are the ratings on a scale from 0 to 100?" if short else ""
        if line.extends:
            yield (
                f"the {name} {sli:.4g} lies beyond the anchors ({line.lowest:g} to "
                f"{line.highest:g}), so its HEP is extrapolated"
                f"{', and held at 1' if line.hep(sli) == 1 else ''}.{scale}"
            )
        elif sli < line.lowest:
            yield (
                f"the {name} {sli:.6g} is below {line.lowest:g}, where the default calibration "
                f"ends. The line is extended to give {line.hep(sli):.3g}, which may be too low: "
                f"it never passes {line.hep(0):.3g}. Anchors of your own replace it.{scale}"
            )
        else:
            yield (
                f"the {name} {sli:.4g} is above {line.highest:g}, where the default calibration "
                f"ends. Its HEP is held at {line.hep(sli):.3g}."
            )


def _of_risk(row: Row, task: dict[str, Any]) -> Iterator[str]:
    if task["severity_used"] is None:
        yield "no severity is given, so it has no risk class."
    elif row["severity"] and row["severity"] != task["severity_used"]:
        yield (
            f"the severity is typed as {row['severity']:g}, but its worst kind of consequence is "
            f"{task['severity_used']:g}, which counts."
        )
    verdicts = {task[f"{x}risk"]: task[f"{x}acceptable"] for x in ("", "revised_")}
    for risk, acceptable in verdicts.items():
        if risk in ASSUMED_UNACCEPTABLE and not acceptable:
            yield f"that {risk} is unacceptable is assumed, as the paper does not show it."
    if verdicts[task["final_risk"]] is False:
        yield f"the risk {task['final_risk']} is unacceptable, and no measure is shown to end that."


def _of_mitigation(row: Row, task: dict[str, Any]) -> Iterator[str]:
    if task["revised_hep"] is None:
        yield (
            "only the products are typed, so the ratings are unknown and the improvement cannot be "
            "applied. Type a revised HEP."
        )
    elif task["revised_hep"] > task["hep"] and is_improved(row) and task["revised_sli"] is None:
        yield f"the typed revised HEP is above the HEP before the measure, {task['hep']:.3g}."


def of_judgements(inputs: Inputs, result: Result, rankings: Mapping[str, Any]) -> Iterator[Finding]:
    for row in result.tables["spread"]:
        if row["rating_range"] > WIDE_RANGE:
            where = inputs.tables["panel"][row["_members"][0]].where(f"{row['factor']}_rating")
            message = (
                f"Action {row['id']}: the judges' ratings of {row['factor']} run from "
                f"{row['lowest_rating']:g} to {row['highest_rating']:g}."
            )
            yield Finding("warning", where, message)
    for row in (row for row in result.tables["factors"] if row["way"] == ratings.CURVES):
        first, last = (inputs.tables["curves"][row["_members"][end]] for end in (0, -1))
        ranking = rankings[row["factor"]]
        if not first["ranking"] <= ranking <= last["ranking"]:
            end = first if ranking < first["ranking"] else last
            message = (
                f"Action {row['id']}: the ranking of {row['factor']}, {ranking:.4g}, lies "
                f"beyond its curve, so the point at {end['ranking']:g} counts."
            )
            yield Finding("warning", end.where("ranking"), message)
