"""The audit of an event tree: its plain formulas, and its drawing."""

import pytest
from openpyxl import load_workbook
from support.event_trees import event_tree, lender
from support.trees import sparh

from hra_engine.workbook.audit import write_audit
from hra_engine.workbook.audit.event_tree import event_tree_sheets
from hra_engine.workbook.layout import Layout
from hra_engine.workbook.template import template_sheets
from hra_engine.workbook.xlsx.evaluate import evaluate


def texts(book):
    (sheet,) = event_tree_sheets(Layout(book, "audit"))
    rows = (cells for row, cells in sorted(sheet.rows.items()) if row > 2)
    return [{c: cell.value for c, cell in cells.items() if cell.value} for cells in rows]


def test_a_branch_shows_its_probability_given_the_answers_before_it():
    gates = {"alarm": ("or", "power, detector"), "deluge": ("or", "power, pump")}
    tree = lender(gates, {"power": 0.1, "detector": 0.2, "pump": 0.3})
    paths = {"S1": "a=yes", "S2": "a=no, b=yes", "S3": "a=no, b=no"}
    rows = texts(
        event_tree({"a": {"gate": "alarm"}, "b": {"gate": "deluge"}}, paths, beside=[tree])
    )
    # 0.9 x 0.8; 0.126 / 0.28; 0.154 / 0.28
    assert [row.get(2) for row in rows] == ["a", "yes\n0.72", "no\n0.28", None]
    assert [row.get(3) for row in rows] == ["b", None, "yes\n0.45", "no\n0.55"]
    assert [row[4] for row in rows] == ["Sequence", *paths]


def test_a_variant_shares_its_column_and_a_gap_is_drawn():
    questions = {"a": 0.1, "b": 0.2, "b2": {"probability": 0.5, "variant_of": "b"}}
    rows = texts(event_tree(questions, {"S1": "a=yes, b=no", "S2": "a=no, b2=no"}))
    assert [row[3] for row in rows] == ["b", "yes", "no", "yes", "no"]
    assert [row[4] for row in rows] == ["Sequence", "No sequence", "S1", "No sequence", "S2"]


def test_plain_formulas_check_dependent_tasks_branches_and_several_initiators(tmp_path):
    tasks = sparh(A={"stress": "extreme"}, B={"dependency": "high"})
    branches = [
        {"question": "w", "answer": a, "probability": p} for a, p in (("n", 0.3), ("s", 0.7))
    ]
    sequences = {
        "S1": {"initiator": "often", "path": "a=yes, b=no | a=no, b=no", "end_state": "Fire"},
        "S2": {"initiator": "often", "path": "a=no, b=yes, w=n", "end_state": "Leak"},
        "S3": {"initiator": "unknown", "path": "w=s", "end_state": "Leak"},
        "S4": {"initiator": "unknown", "path": "w=n, a=no"},
    }
    questions = {"a": {"task": "A"}, "b": {"task": "B"}, "w": {}}
    book = event_tree(
        questions, sequences, {"often": 30, "unknown": None}, [tasks], branches=branches
    )
    assert write_audit(book, tmp_path / "audit.xlsx") == []
    rows = load_workbook(tmp_path / "audit.xlsx")["Sequences"].iter_rows(
        min_row=4, values_only=True
    )
    column = next(rows).index("Probability")
    assert all(next(rows)[column].startswith("=") for _ in sequences)


@pytest.mark.parametrize(
    ("mode", "second", "status"),
    [
        ("standalone", {"answer_1": "no", "answer_2": "no"}, "OK"),
        ("standalone", {"answer_2": "no"}, "so the sum may be too high."),
        ("addin", {"path": "a=no | b=no"}, "so a sum counts an outcome twice."),
    ],
)
def test_the_status_warns_of_an_overlap_but_not_of_a_gap(mode, second, status):
    ending = {"end_state": "Fire"}
    sequences = {"S1": {"answer_1": "yes"} | ending, "S2": second | ending}
    book = event_tree({"a": 0.1, "b": 0.2}, sequences, end_states=[{"id": "Fire"}])
    evaluate(sheets := template_sheets(Layout(book, mode)))
    assert next(s for s in sheets if s.name == "End states").value(2, 1).endswith(status)
