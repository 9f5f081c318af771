"""What a reviewer should know about an event tree's results."""

from collections.abc import Iterator

from hra_engine.errors import Finding
from hra_engine.methods.event_tree import ROUNDING, Path, ends
from hra_engine.reading.rows import Row
from hra_engine.reading.text import listed
from hra_engine.studies.event_tree.analysis import MOST_STUDIED, Solved
from hra_engine.studies.event_tree.kinds import ABOVE
from hra_engine.studies.fault_tree.lazy import Rows

_MOST_GAPS, _MOST_OVERLAPS = 3, 20


def of(solved: Solved, initiators: Rows, states: Rows) -> Iterator[Finding]:
    for row, result in zip(solved.initiators.values(), initiators, strict=True):
        yield from _shape(solved, row, result["covered"])
        if row["frequency"] is None:
            message = f"{row['id']} has no frequency, so its sequences have only probabilities."
            yield Finding("note", row.where("frequency"), message)
    yield from _sequences(solved)
    yield from _end_states(solved, states)
    yield from _questions(solved)
    yield from _dependencies(solved)
    yield from _independent_errors(solved)


def counts_twice(solved: Solved, initiators: Rows) -> bool:
    """Whether two sequences of one initiator can both hold."""
    forks = (fork for fork in solved.forks.values() if fork is not None)
    return any(len(end.sequences) > 1 for fork in forks for _, end in ends(fork)) or any(
        (result["covered"] or 0) > 1 + ROUNDING and _is_exact(solved, id)
        for id, result in zip(solved.initiators, initiators, strict=True)
    )


def _is_exact(solved: Solved, initiator: str) -> bool:
    members = solved.layout.trees[initiator]
    return all((bounds := solved.bounds(index)) and bounds.exact for index in members)


def _spelt(path: Path) -> str:
    return ", ".join(f"{question}={answer}" for question, answer in path.items())


def _shape(solved: Solved, row: Row, covered: float | None) -> Iterator[Finding]:
    id, rows, members = row["id"], solved.inputs.rows, solved.layout.trees[row["id"]]
    if not members:
        yield Finding("warning", row.where(), f"{id} has no sequence.")
        return
    if (fork := solved.forks[id]) is None:
        message = f"{id}: its paths are too tangled to be drawn, or searched for overlaps and gaps."
        yield Finding("warning", row.where(), message)
        return
    gaps: list[Path] = []
    overlaps: dict[tuple[int, int], Path] = {}
    for path, end in ends(fork):
        gaps += [] if end.sequences else [path]
        for later in end.sequences[1:]:
            overlaps.setdefault((end.sequences[0], later), path)
    for (first, later), path in list(overlaps.items())[:_MOST_OVERLAPS]:
        message = (
            f"{rows[first]['id']} and {rows[later]['id']} overlap: both hold for "
            f"{_spelt(path) or id}. A sum of them counts that twice."
        )
        yield Finding("warning", rows[later].where(), message)
    if len(overlaps) > _MOST_OVERLAPS:
        message = f"{id}: {len(overlaps) - _MOST_OVERLAPS} more pairs of sequences overlap."
        yield Finding("warning", row.where(), message)
    exact = _is_exact(solved, id)
    if gaps:
        some = " | ".join(map(_spelt, gaps[:_MOST_GAPS]))
        message = f"{id}: the tree has a gap, since no sequence holds for {some}."
        if len(gaps) > _MOST_GAPS:
            message += f" {len(gaps)} paths are left out in all."
        if exact and not overlaps:
            message += f" The sequences' probabilities sum to {covered:.6g}."
        yield Finding("warning", row.where(), message)
    elif exact and not overlaps and abs((covered or 0) - 1) > ROUNDING:
        message = (
            f"{id}: the sequences' probabilities sum to {covered:.10g}, and not to 1. The rows of "
            "a question on Branches overlap, or leave a gap."
        )
        yield Finding("warning", row.where(), message)


def _sequences(solved: Solved) -> Iterator[Finding]:
    rows, inputs = solved.inputs.rows, solved.inputs
    bounds = {index: found for index in solved.places if (found := solved.bounds(index))}
    if rough := [index for index, found in bounds.items() if not found.exact]:
        message = (
            f"{listed([rows[index]['id'] for index in rough])}: too large to solve exactly. The "
            "figure is the upper bound, and the true one lies between lower and upper. Importance, "
            "trials and advice that rest on it are approximate."
        )
        yield Finding("warning", rows[rough[0]].where(), message)
    if never := [index for index, found in bounds.items() if not found.upper]:
        message = f"{listed([rows[index]['id'] for index in never])}: the probability is 0."
        yield Finding("note", rows[never[0]].where(), message)
    if len(bounds) < len(rows):
        message = (
            f"Only {len(bounds)} of the {len(rows)} sequences are solved. An end state has a "
            "figure only if all of its sequences are."
        )
        yield Finding("note", inputs.where("sequences"), message)
    bare = [row for row in rows if not row["end_state"]]
    if 0 < len(bare) < len(rows):
        message = f"{listed([row['id'] for row in bare])}: no end state is given."
        yield Finding("warning", bare[0].where("end_state"), message)


def _end_states(solved: Solved, states: Rows) -> Iterator[Finding]:
    rows = solved.inputs.tables["end_states"]
    for row, state in zip(rows, states, strict=True):
        if not state["count"]:
            yield Finding("note", row.where(), f"No sequence ends in {row['id']}.")
        if state["verdict"] == ABOVE:
            message = (
                f"{row['id']}: the frequency, {state['frequency']:.3g} a year, is above the limit "
                f"of {row['limit']:.3g}."
            )
            yield Finding("warning", row.where("limit"), message)
    named = [each for each in solved.endings if each.table == "end_states"]
    if len(named) > 1 and not any(each.safe or each.row["safe"] for each in named):
        message = (
            f"No end state is marked safe, so {named[0].name} counts as an accident too. Mark "
            "those that do no harm on End states."
        )
        yield Finding("warning", named[0].row.where(), message)
    if solved.detailed and sum(bool(each.value) for each in solved.unwanted) > MOST_STUDIED:
        message = f"Importance, trials and advice are for the {MOST_STUDIED} highest outcomes."
        yield Finding("note", solved.inputs.study.main.sheet, message)


def _questions(solved: Solved) -> Iterator[Finding]:
    questions, graft = solved.layout.questions, solved.graft
    asked = {question for paths in solved.layout.paths for path in paths for question in path}
    if idle := [id for id in questions.rows if id not in asked]:
        message = f"{listed(idle)}: no sequence answers this."
        yield Finding("note", questions.rows[idle[0]].where(), message)
    for id, row in questions.rows.items():
        if not row["chance_of"] and 0.5 < (row["probability"] or 0) < 1:
            message = (
                f"{id}: {row['probability']:g} is taken as the probability of no. If it is that of "
                "yes, say so beside it."
            )
            yield Finding("warning", row.where("chance_of"), message)
        event = graft.events[graft.rows[id]] if row["task"] else row
        if (event.origin, event.number) != (row.origin, row.number):
            message = f"{id} and {event['name']} have the task {row['task']}, and are one event."
            if unused := row["error_factor"] not in (None, event["error_factor"]):
                message += " The error factor here is not used."
            yield Finding("warning" if unused else "note", row.where("task"), message)


def _dependencies(solved: Solved) -> Iterator[Finding]:
    analysis, rows = solved.analysis, solved.graft.rows
    for id, row in solved.layout.questions.rows.items():
        if not (task := analysis.tasks.get(rows.get(id, -1))) or not task.coupling:
            continue
        if not (link := analysis.links.get(rows[id])):
            message = (
                f"{id}: the HEP of {task.id}, {task.hep:.3g}, assumes that an earlier task has "
                f"failed, and that task is no question or event here. Without dependency it is "
                f"{task.alone:.3g}."
            )
            yield Finding("warning", row.where("task"), message)
        elif min(link.earlier) >= solved.lent:
            unasked = [
                sequence["id"]
                for sequence, paths in zip(solved.inputs.rows, solved.layout.paths, strict=True)
                if any(id in p and not set(map(rows.get, p)) & set(link.earlier) for p in paths)
            ]
            if unasked:
                message = (
                    f"{id} depends on the task {task.given}, which is not asked in "
                    f"{listed(unasked)}. There that task may still fail, with its own HEP."
                )
                yield Finding("note", row.where("task"), message)


def _independent_errors(solved: Solved) -> Iterator[Finding]:
    """Of the questions themselves. Those within gates show in the fault tree's cut sets."""
    analysis, questions, rows = solved.analysis, solved.layout.questions, solved.graft.rows
    found = []
    for row, paths in zip(solved.inputs.rows, solved.layout.paths, strict=True):
        for path in paths:
            failed = (rows.get(q) for q, answer in path.items() if questions.occurs(q, answer))
            events = (
                analysis.basics_of[i][0] for i in failed if i is not None and i in analysis.tasks
            )
            if len({analysis.model.kin.get(event, -1 - event) for event in events}) > 1:
                found.append(row)
                break
    if found:
        message = (
            f"{listed([row['id'] for row in found])}: two or more human errors are taken as "
            "independent. Consider their dependency."
        )
        yield Finding("note", found[0].where(), message)
