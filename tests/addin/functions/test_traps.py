"""Arguments that could give a wrong number without a word. Expected values are worked by hand."""

from itertools import product

import pytest
from support.typing_in import study

from hra_addin.functions import (
    HEART_HEP,
    HEART_TABLE_HEP,
    HEART_TASK_HEP,
    SPARH_CONDITIONAL,
    SPARH_DEPENDENCY,
)
from hra_engine.errors import InputError
from hra_engine.studies.sparh.kinds import ANSWER

IDS = [["T1"], ["T2"], [None]]
ROWS = [["T1", 13, 1], ["t1", 17, 0.5]]
# A site's condition 13: a maximum effect of 11, eased by the criteria 1, 2 and 22.
EFFECTS = [[13, 11, "1 2 22"]]


def with_learning(function, learning):
    ids = [IDS] if function is HEART_TABLE_HEP else []
    return function("T1", "F", ROWS[:1], *ids, learning, False, EFFECTS)


def eased_by(count):
    return pytest.approx(0.003 * 11 * (1 - count / 22))


def test_a_mistyped_id_is_named_on_either_side():
    assert HEART_TABLE_HEP(IDS, "F", ROWS, IDS) == [[pytest.approx(0.024)], [0.003], [""]]
    with pytest.raises(InputError, match=r'task: "T11" is not among all_tasks'):
        HEART_TABLE_HEP("T11", "F", ROWS, IDS)
    with pytest.raises(InputError, match=r'conditions, row 3, column 1: "Tl" is not among'):
        HEART_TABLE_HEP("T1", "F", [*ROWS, ["Tl", 2, 1]], IDS)


def test_only_a_header_is_passed_over():
    headed = [["Task ID", "Condition", "Proportion b"], *ROWS]
    assert HEART_TABLE_HEP("T1", "F", headed, IDS) == pytest.approx(0.024)
    with pytest.raises(InputError, match="not among"):
        HEART_TABLE_HEP("T1", "F", [["Task ID", 2, 1], *ROWS], IDS)


@pytest.mark.parametrize("function", [HEART_TABLE_HEP, HEART_TASK_HEP])
@pytest.mark.parametrize(
    ("learning", "count"),
    [
        *((word, 3) for word in ("all", " ALL ", "yes", [1] * 22)),
        *((word, 0) for word in ("none", "no", None, False, 0)),
        *((word, 1) for word in ("only 1", "Only 22", [1, None])),
        *((word, 2) for word in ("only 1, 22", "1 22", [1, 22])),
    ],
)
def test_learning_that_has_one_reading(function, learning, count):
    assert with_learning(function, learning) == eased_by(count)


@pytest.mark.parametrize(
    ("learning", "released"),
    [(1, 3), ("1", 3), (True, 3), (22, 1), ("1-22", 2), ([1] * 21, 1), ([[1, "y"], [1, "n"]], 1)],
)
def test_learning_that_has_two_is_refused_and_released_calls_keep_theirs(learning, released):
    with pytest.raises(InputError, match=r"learning: .*(may mean|hyphen|twice)"):
        with_learning(HEART_TABLE_HEP, learning)
    assert with_learning(HEART_TASK_HEP, learning) == eased_by(released)


def test_a_released_call_with_an_unknown_id_keeps_its_result():
    assert HEART_TASK_HEP("T11", "F", ROWS) == 0.003


@pytest.mark.parametrize("learning", ["only", "only 1-5", "only 23", "some"])
def test_unclear_words_are_refused_everywhere(learning):
    with pytest.raises(InputError, match="learning"):
        HEART_HEP("F", 13, 1, learning)


@pytest.mark.parametrize(
    "own", [{"effects": [[13, 2], [13, 9]]}, {"task_types": [["F", 0.1], ["f", 0.001]]}]
)
def test_a_site_table_holds_a_row_once(own):
    with pytest.raises(InputError, match=r"row 2: .* twice"):
        HEART_TABLE_HEP("T1", "F", ROWS, IDS, **own)


@pytest.mark.parametrize("dash", ["-", " – ", "—", "--"])
def test_a_dash_is_no_dependency_but_never_a_hep(dash):
    assert SPARH_CONDITIONAL(0.05, dash) == 0.05
    assert SPARH_DEPENDENCY(dash, dash, dash, dash, dash) == "zero"
    with pytest.raises(InputError, match="close_in_time"):
        SPARH_DEPENDENCY("same", dash, "same", "additional")
    with pytest.raises(InputError, match="hep"):
        SPARH_CONDITIONAL(dash, "high")


@pytest.mark.parametrize(
    "words",
    [
        ("Same/Different", "Close/Not close", "same/different", "Additional/No additional"),
        ("s/d", "c/nc", "s/d", "a/na"),
    ],
)
def test_the_worksheets_words_are_yes_and_no(words):
    worded = product(*(pair.split("/") for pair in words))
    for said, answers in zip(worded, product(("yes", "no"), repeat=4), strict=True):
        assert SPARH_DEPENDENCY(*said) == SPARH_DEPENDENCY(*answers)


def test_a_word_in_the_wrong_place_is_refused():
    with pytest.raises(InputError, match=r'same_crew: "close" is not yes, no, "same"'):
        SPARH_DEPENDENCY("close", "same", "same", "additional")


def test_a_study_takes_the_worksheets_words_too():
    answers = dict(zip(ANSWER, ("same", "not close", "same", "no additional"), strict=True))
    tasks = [{"id": "A", "task_type": "action"}, {"id": "B", "task_type": "action"} | answers]
    assert study("sparh", tasks=tasks).rows("sparh")[1]["hep"] == pytest.approx(0.5005)


def test_a_condition_whose_id_has_its_name_is_counted():
    rows = [["T1: Close the valve", 2, 1]]
    assert HEART_TABLE_HEP("T1", "F", rows, IDS) == pytest.approx(0.003 * 11)


def test_the_released_function_still_tells_an_id_with_a_colon_from_its_start():
    rows = [["Pump", 2, 1], ["Pump: start", 13, 1]]
    assert HEART_TASK_HEP("Pump", "F", rows) == pytest.approx(0.003 * 11)
    assert HEART_TASK_HEP("Pump: start", "F", rows) == pytest.approx(0.003 * 4)
