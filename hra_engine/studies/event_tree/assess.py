"""An event tree's rows in, its results out."""

from functools import partial
from math import fsum
from typing import Any

from hra_engine.model.book import Book, Inputs
from hra_engine.model.results import Outcome, Result
from hra_engine.reading.rows import Row
from hra_engine.studies.event_tree import details, findings
from hra_engine.studies.event_tree.analysis import Solved, exceeds, is_safe
from hra_engine.studies.event_tree.kinds import ABOVE, METHOD, TWICE, WITHIN
from hra_engine.studies.fault_tree.lazy import LazyTables, Rows


def compute(inputs: Inputs, book: Book) -> Result:
    solved, given = Solved(inputs, book), inputs.tables
    sequences = [_sequence(solved, index) for index in range(len(inputs.rows))]
    initiators = [
        {
            "frequency_used": row["frequency"],
            "covered": _sum(sequences, solved.layout.trees[id], "probability"),
        }
        for id, row in solved.initiators.items()
    ]
    states = [_end_state(solved, row, sequences) for row in given["end_states"]]
    tables = LazyTables(
        {
            "sequences": lambda: sequences,
            "initiators": lambda: initiators,
            "questions": lambda: [_question(solved, book, row) for row in given["questions"]],
            "branches": lambda: [{} for _ in given["branches"]],
            "end_states": lambda: states,
            "accidents": partial(details.accidents, solved, states),
            "importance": partial(details.importance, solved, book),
            "uncertainty": partial(details.uncertainty, solved),
        }
    )
    outcomes = {
        each.name: Outcome(
            each.value,
            f"{METHOD}.{each.table}.{'frequency' if each.yearly else 'probability'}#{each.index}",
            each.yearly,
            each.intolerable,
        )
        for each in solved.unwanted
    }
    unwanted = [
        state["frequency"]
        for row, state in zip(given["end_states"], states, strict=True)
        if not is_safe(row)
    ]
    whole = unwanted and None not in unwanted and all(row["end_state"] for row in inputs.rows)
    summary: dict[str, Any] = {
        "sequence_count": len(sequences),
        "unwanted_frequency": fsum(unwanted) if whole else None,
    }
    if findings.counts_twice(solved, initiators):
        summary["caveat"] = TWICE
    return Result(
        tables,
        summary,
        list(findings.of(solved, initiators, states)),
        links=set(solved.analysis.rows_of),
        state=solved,
        outcomes=outcomes,
    )


def _sequence(solved: Solved, index: int) -> dict[str, Any]:
    bounds, start = solved.bounds(index), solved.frequency(index)
    found = {
        "end_state": solved.inputs.rows[index]["end_state"],
        "probability": bounds.value if bounds else None,
        "frequency": bounds.value * start if bounds and start is not None else None,
    }
    if bounds and not bounds.exact:
        found |= {"lower": bounds.lower, "upper": bounds.upper}
    return found


def _sum(sequences: Rows, members: list[int], key: str) -> float | None:
    values = [sequences[index][key] for index in members]
    return None if None in values else fsum(values)


def _end_state(solved: Solved, row: Row, sequences: Rows) -> dict[str, Any]:
    members = solved.members[row["id"]]
    frequency = _sum(sequences, members, "frequency")
    given_one = not members or solved.share_an_initiator(members)
    verdict = None
    if frequency is not None and row["limit"] is not None:
        verdict = ABOVE if exceeds(frequency, row["limit"]) else WITHIN
    ending = next((each for each in solved.endings if each.row is row), None)
    bounds = ending.total.bounds if ending else None
    return {
        "count": len(members),
        "probability": _sum(sequences, members, "probability") if given_one else None,
        "frequency": frequency,
        "verdict": verdict,
    } | ({"lower": bounds.lower, "upper": bounds.upper} if bounds and not bounds.exact else {})


def _question(solved: Solved, book: Book, row: Row) -> dict[str, Any]:
    value = row["probability"]
    if row["task"]:
        task = solved.analysis.tasks[solved.graft.rows[row["id"]]]
        tasks = book.results[task.method].tables[book.inputs[task.method].study.main.key]
        value = tasks[task.index]["hep"]
    if value is None:
        return {"value": None, "yes": None, "no": None}
    yes, no = (value, 1 - value) if row["chance_of"] == "yes" else (1 - value, value)
    return {"value": value, "yes": yes, "no": no}
