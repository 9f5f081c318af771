"""An event tree in a real LibreOffice follows its questions, or says that it cannot."""

import pytest
from pytest import approx
from support.event_trees import EVENT_TREE, event_tree, lender
from support.office_template import OpenTemplate, is_error
from support.trees import sparh

from hra_engine.studies.event_tree.kinds import UNSOLVED

pytestmark = pytest.mark.thorough


def opened(calc, path, mode):
    """B, within the gate, depends on A, which is a question."""
    tasks = sparh(A={"stress": "extreme"}, B={"dependency": "high"})
    tree = lender({"g": ("or", "e")}, {"e": {"task": "B"}})
    sequences = {
        "S1": {"answer_1": "yes", "end_state": "OK"},
        "S2": {"answer_1": "no", "answer_2": "yes", "end_state": "OK"},
        "S3": {"answer_1": "no", "answer_2": "no", "answer_3": "yes", "end_state": "Leak"},
        "S4": {"answer_1": "no", "answer_2": "no", "answer_3": "no", "end_state": "Fire"},
    }
    questions = {"trip": 0.1, "a": {"task": "A"}, "b": {"gate": "g"}}
    book = event_tree(questions, sequences, {"start": 20}, [tasks, tree])
    template = OpenTemplate(calc, book, path, mode=mode)
    template.method, template.table = EVENT_TREE, "sequences"
    return template


def test_the_add_in_solves_a_dependency_between_a_question_and_a_gate(calc, tmp_path):
    template = opened(calc, tmp_path / "live.xlsx", "addin")
    calc.enter(template.address("questions.probability", 0), 0.2)
    expected = [16, 4 * 0.995, 4 * 0.005 * 0.4995, 4 * 0.005 * 0.5005]
    assert template.column("frequency", 4) == approx(expected)
    assert template.value("end_states.frequency") == approx(19.98)
    assert template.status == "OK"
    template.enter(3, answer_2="yes")
    assert template.value("probability", 3) == approx(0.2 * 0.995 * 0.001)
    assert "overlaps" in template.value("_check", 3)
    assert template.status.startswith("End states. A sequence that ends here overlaps another")
    calc.enter(template.address("questions.gate", 2), "no such gate")
    assert is_error(template.value("frequency", 3))
    assert is_error(template.value("end_states.frequency", 2))


def test_the_standalone_template_calculates_what_is_independent(calc, tmp_path):
    template = opened(calc, tmp_path / "plain.xlsx", "standalone")
    calc.enter(template.address("questions.probability", 0), 0.2)
    assert template.column("frequency", 4) == [approx(16), approx(3.98), UNSOLVED, UNSOLVED]
    assert template.value("end_states.frequency", 2) == UNSOLVED
    assert "Plain formulas cannot" in template.value("_check", 2)
    calc.enter(template.address("questions.task", 1), "B")  # whose earlier task is then no event
    assert template.value("probability", 1) == approx(0.2 * 0.4995)
    template.enter(0, answer_2="yes")
    assert "gap" in template.value("initiators._check")
    calc.enter(template.address("initiators.frequency", 0), -1)
    assert is_error(template.value("frequency"))


def test_the_add_in_needs_no_other_study_and_follows_further_branches(calc, tmp_path):
    branches = [{"question": "wind", "answer": answer, "probability": 0.5} for answer in "NS"]
    sequences = {"S1": {"answer_1": "no", "path": "wind=N"}, "S2": "a=no, wind=S | a=yes"}
    book = event_tree({"a": 0.1, "wind": {}}, sequences, branches=branches)
    template = OpenTemplate(calc, book, tmp_path / "alone.xlsx", lang="fa")
    template.method, template.table = EVENT_TREE, "sequences"
    calc.enter(template.address("branches.probability", 0), 0.2)
    assert template.column("frequency", 2) == approx([0.04, 1.9])
    template.enter(0, path="wind=W")
    assert is_error(template.value("frequency"))
    assert "W" in template.value("_check")


def plain(calc, path):
    sequences = {
        "S1": {"answer_1": "yes", "end_state": "OK"},
        "S2": {"answer_1": "no", "answer_2": "yes", "end_state": "Leak"},
        "S3": {"answer_1": "no", "answer_2": "no", "end_state": "Fire"},
    }
    branches = [{"question": "wind", "answer": a, "probability": 0.5} for a in ("N", "S W")]
    book = event_tree({"a": 0.1, "b": 0.2, "wind": {}}, sequences, branches=branches)
    template = OpenTemplate(calc, book, path, mode="standalone")
    template.method, template.table = EVENT_TREE, "sequences"
    return template


def test_an_end_state_says_when_its_sum_is_in_doubt(calc, tmp_path):
    template = plain(calc, tmp_path / "doubt.xlsx")
    template.enter(0, id="S0")
    assert template.value("end_states._check", 2) == "OK"
    assert [template.value("end_states.unwanted", n) for n in range(3)] == approx(["", 0.16, 0.04])
    template.enter(0, answer_2="yes")
    assert "too low" in template.value("end_states._check", 2)
    template.enter(2, answer_2="yes")
    assert "too high" in template.value("end_states._check", 2)
    assert "too high" not in template.value("end_states._check", 0)


def test_the_standalone_template_checks_further_answers(calc, tmp_path):
    template = plain(calc, tmp_path / "further.xlsx")
    for path in ("B = Yes", "b=yes; wind=N | b=no, wind=s w"):
        template.enter(0, path=path)
        assert template.status.startswith("OK"), path
    for path in ("c=yes", "b=maybe", "wind=yes", "b=yes | b=no, wind=W", "b=yes wind=N"):
        template.enter(0, path=path)
        assert "names no question" in template.status, path


@pytest.mark.parametrize("mode", ["addin", "standalone"])
def test_a_distribution_and_the_sequences_to_solve_are_checked(calc, tmp_path, mode):
    tree = lender({"g": ("or", "e")}, {"e": {"probability": 0.1, "distribution": "gamma(1, 0.1)"}})
    sequences = {"S1": {"answer_1": "yes", "end_state": "OK"}, "S2": {"answer_1": "no"}}
    book = event_tree({"a": {"gate": "g"}}, sequences, beside=[tree])
    template = OpenTemplate(calc, book, tmp_path / "checked.xlsx", mode=mode)
    template.method, template.table = EVENT_TREE, "sequences"
    for names, known in (("s2; ok, start", True), ("S2, S3", False)):
        calc.enter(template.address("@.sequences"), names)
        assert (template.value("initiators._check") == "OK") == known
    template.method, template.table = "fault-tree", "events"
    template.enter(0, distribution="Uniform(0, 0.2)")
    assert template.status.startswith("OK")
    template.enter(0, distribution="gama(1, 0.1)")
    assert "Write a distribution" in template.status


def test_a_long_table_of_gates_is_searched_for_a_cycle_once_edited(calc, tmp_path):
    gates = {"top": ("or", "mid"), "mid": ("or", "e"), "low": ("and", "top, e")}
    gates |= {f"g{n}": ("or", "e") for n in range(300)}
    book = event_tree({"a": {"gate": "top"}}, {"S1": "a=no"}, beside=[lender(gates, {"e": 0.1})])
    template = OpenTemplate(calc, book, tmp_path / "long.xlsx", mode="standalone")
    assert template.status == "OK"
    template.method, template.table = "fault-tree", "gates"
    calc.enter(template.address("inputs", 1), "low")
    assert "cycle" in template.status
