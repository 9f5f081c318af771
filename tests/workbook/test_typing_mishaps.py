"""What a spreadsheet makes of typed entries is flagged or noted. The inputs are constructed."""

import pytest
from support.typing_in import standalone, study

from hra_engine.model.run import calculate
from hra_engine.reading.kinds import Number
from hra_engine.workbook.checks import NOTES

JANUARY_3 = 46025  # what 1/3 became in 2026


def test_a_date_is_no_number_and_a_number_is_no_id():
    tasks = [{"id": name, "task_type": "action"} for name in ("1.1", "1.10", "3", "4", "5")]
    book = study("sparh", tasks=tasks)
    book.results.clear()
    rows = book.inputs["sparh"].rows
    rows[2]["error_factor"], rows[3]["depends_on"], rows[4]["id"] = JANUARY_3, 1.1, 2.1
    cell = standalone(book)
    assert cell("tasks", 2).startswith("A number in this row: it has become a date")
    assert cell("tasks", 3).startswith("Depends on: it is a number")
    assert cell("tasks", 4).startswith("OK") and "ID: it is a number" in cell("tasks", 4)


def test_a_repeated_id_is_noted_only_while_a_shorter_one_has_no_row_above():
    ids = ("T10", "T10", "T1", "T10")
    book = study(
        "heart",
        tasks=[{"id": name, "task_type": "F"} for name in ("T1", "T10")],
        conditions=[{"id": i, "epc": n, "proportion": "½"} for n, i in enumerate(ids, 1)],
    )
    book.results.clear()
    book.inputs["heart"].tables["conditions"][2]["proportion"] = "¼"
    cell = standalone(book)
    assert ["AutoInput" in cell("conditions", n) for n in range(4)] == [False, True, False, False]
    assert cell("tasks", 0, "hep") == pytest.approx(0.003 * ((10 - 1) * 0.25 + 1))


def test_gates_with_the_same_inputs_are_noted():
    inputs = {"TOP": "G1, G2", "G1": "A, B", "G2": "a,b"}
    book = study(
        "fault-tree",
        gates=[{"name": name, "type": "or", "inputs": text} for name, text in inputs.items()],
        events=[{"name": name, "probability": 0.1} for name in "AB"],
    )
    cell = standalone(book)
    assert ["AutoInput" in cell("gates", n) for n in range(3)] == [False, True, True]


def test_events_with_one_task_are_noted():
    book = study(
        "fault-tree",
        gates=[{"name": "TOP", "type": "or", "inputs": "A, B, C"}],
        events=[{"name": name, "probability": 0.1} for name in "ABC"],
    )
    book.results.clear()
    for event, task in zip(
        book.inputs["fault-tree"].tables["events"], ("T10", "T10", "T1"), strict=True
    ):
        event["task"] = task
    cell = standalone(book)
    assert ["AutoInput" in cell("events", n, NOTES) for n in range(3)] == [True, True, False]


def test_scores_on_a_short_scale_are_noted():
    scores = [{"id": "T1", "assessor": who, "training": n} for who, n in (("A", 9), ("B", 90))]
    cell = standalone(study("cream", tasks=[{"id": "T1"}], scores=scores))
    assert cell("scores", 0).startswith("OK No score is above 10") and cell("scores", 1) == "OK"


def test_a_score_that_has_lost_its_percent_sign_is_warned_of_among_sound_ones():
    given = (("A", 0.9), ("B", 90), ("C", 0), ("D", 1))
    scores = [{"id": "T1", "assessor": who, "training": n, "goals": 80} for who, n in given]
    book = study("cream", tasks=[{"id": "T1"}], scores=scores)
    cell = standalone(book)
    assert ["type 90" in cell("scores", row) for row in range(4)] == [True, False, False, False]
    found = calculate(book).results["cream"].findings
    assert [f.level for f in found if "type 90" in f.message] == ["warning"]


def test_the_engine_reads_what_autocorrect_writes():
    assert [Number(0, 1).parse(sign) for sign in "¼½¾"] == [0.25, 0.5, 0.75]
