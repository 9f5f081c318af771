"""Expected values are the published tables', or hand calculations on constructed rows."""

import csv
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import calc, needs
from support.command import hra
from support.faulty import shown_after
from support.typing_in import standalone, study

from hra_addin.functions import HEART_HEP
from hra_engine.loading import from_rows, load
from hra_engine.methods import heart
from hra_engine.model.book import Book
from hra_engine.model.run import calculate
from hra_engine.review.check import check
from hra_engine.review.findings import findings
from hra_engine.review.priorities import improvements

WORKED = {13: 0.4, 15: 0.3, 12: 0.2, 17: 0.5}


def book_of(tables, **settings):
    return calculate(Book({"heart": from_rows("heart", tables, settings)}))


def one_task(conditions=WORKED, tables=None, floor="no", **cells):
    listed = [{"id": "T", "epc": epc, "proportion": b} for epc, b in conditions.items()]
    task = {"id": "T", "task_type": "F"} | cells
    return book_of({"tasks": [task], "conditions": listed} | (tables or {}), floor=floor)


def meeting(*met):
    rows = [{"criterion": n, "met": "yes" if n in met else "no"} for n in range(1, 23)]
    return {"criteria": rows}


def messages(book):
    return " ".join(finding.message for finding in findings(book, "heart"))


def test_the_worked_case():
    book = one_task()
    [task], conditions = book.rows("heart"), book.rows("heart", "conditions")
    assert task["hep"] == pytest.approx(0.033792)
    assert (task["p05"], task["p95"]) == pytest.approx((0.0008 * 11.264, 0.007 * 11.264))
    assert [row["effect"] for row in conditions] == pytest.approx([2.2, 1.6, 1.6, 2])
    assert conditions[3]["share"] == pytest.approx(math.log(2) / math.log(11.264))
    assert conditions[3]["hep_without_it"] == pytest.approx(0.016896)
    # Of the 22 criteria, none eases 13; 16 ease 15; 8 ease 12; and 10 ease 17.
    eased = 2.2 * (0.7 + 0.3 * 3 * 6 / 22) * (0.8 + 0.2 * 4 * 14 / 22) * (0.5 + 0.5 * 3 * 12 / 22)
    assert task["hep_with_learning"] == pytest.approx(0.003 * eased)


def test_the_tables_are_the_published_ones():
    with needs.shared("cases/heart-conditions.csv").open(encoding="utf-8") as file:
        published = {
            int(row["epc"]): (
                float(row["max_effect"]),
                {*map(int, row["learning_criteria"].split())},
            )
            for row in csv.DictReader(file)
        }
    assert {n: (c.max_effect, c.eased_by) for n, c in heart.CONDITIONS.items()} == published


def test_the_published_tables_are_read_as_they_are(tmp_path):
    (tmp_path / "tasks.csv").write_text("id,task_type,epc,proportion\nT,F,18,0.4\n", "utf-8")
    tables = [
        needs.shared(f"cases/heart-{name}.csv") for name in ("conditions", "learning-criteria")
    ]
    book = calculate(load([tmp_path / "tasks.csv", *tables]))
    assert book.rows("heart")[0]["hep_with_learning"] == pytest.approx(0.0033)
    checked = check(book)
    assert (checked.count, checked.differences) == (38, [])


def test_only_the_criteria_that_are_met_count():
    [task] = one_task({18: 1}, meeting(1, 2, 4)).rows("heart")  # 4 does not ease condition 18
    assert task["hep_with_learning"] == pytest.approx(0.003 * 2.5 * 20 / 22)
    [task] = one_task(tables=meeting()).rows("heart")
    assert task["hep_with_learning"] == task["hep"]


def test_learning_may_go_below_nominal_unless_there_is_a_floor():
    free, held = one_task({15: 1}), one_task({15: 1}, floor="yes")
    assert free.rows("heart")[0]["hep_with_learning"] == pytest.approx(0.003 * 18 / 22)
    assert held.rows("heart")[0]["hep_with_learning"] == pytest.approx(0.003)
    assert "below its nominal" in messages(free) and "below its nominal" not in messages(held)


def test_the_hep_and_its_bounds_stop_at_1():
    book = one_task({1: 1}, task_type="C")
    assert [book.rows("heart")[0][key] for key in ("hep", "p05", "p95")] == [1, 1, 1]
    assert "the product is 2.72" in messages(book)


def test_an_error_factor_replaces_the_types_bounds():
    [task] = one_task({}, error_factor=3).rows("heart")
    median = 0.003 * math.exp(-((math.log(3) / 1.645) ** 2) / 2)
    assert (task["p05"], task["p95"]) == pytest.approx((median / 3, median * 3), rel=1e-3)


def test_a_sites_own_figure_is_used_and_listed():
    book = one_task({14: 1}, {"epcs": [{"epc": 14, "max_effect": 3}]})
    assert book.rows("heart")[0]["hep"] == pytest.approx(0.009)
    assert "the site uses 3; the published is 4" in messages(book)


def test_a_table_made_by_hand_on_one_sheet(tmp_path):
    path = tmp_path / "by hand.csv"
    path.write_text(
        "Task ID;Task;GTT;EPC;Max effect;Assessed proportion;Assessed effect;HEP\n"
        "1;Open the valve;F;EPC 13;4;40%;2,2;0,0338\n"
        ";;;EPC 15;3;30%;1,6;\n;;;EPC 12;4;20%;1,6;\n;;;EPC 17;3;50%;2;\n"
        "2;Read the gauge;E;EPC 2;11;50%;6;0,12\n",
        "utf-8",
    )
    book = calculate(load([path]))
    assert [row["hep"] for row in book.rows("heart")] == pytest.approx([0.033792, 0.12])
    checked = check(book)
    assert (checked.count, checked.differences) == (12, [])


def test_check_reads_the_papers_form_in_persian(tmp_path):
    (tmp_path / "fa.csv").write_text(
        "ردیف,وظیفه شغلی,GTT,GEP,EPCs,ضریب (a),نسبت یادگیری (LR),ضریب (A),نسبت تاثیر (b),"
        "محاسبه PF',HEP with Learning\n۱,بازرسی,F,۰/۰۰۳,۱۸,۲/۵,۰/۵۰,۱/۲۵,۰/۴,۱/۱۰,۰/۰۰۴۸\n",
        "utf-8",
    )
    checked = check(calculate(load([tmp_path / "fa.csv"])))
    [found] = checked.differences  # 0.003 x 1.6, where learning gives 0.003 x 1.1
    assert (checked.count, found.slip) == (6, "learning was left out")
    assert "inferred" in found.rests_on


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("T,15,1.2,", "!C3, proportion: 1.2 is not a number from 0 to 1"),
        ("T,15,-0.1,", "!C3, proportion: -0.1 is not a number from 0 to 1"),
        ("T,15,,", "!C3, proportion"),
        ("T,39,0.5,", "!B3, epc: there is no condition 39"),
        ("T,Inexperiense,0.5,", '!B3, epc: "Inexperiense" is not a HEART condition'),
        ("t,EPC 13,0.5,", '!B3, epc: "13: Poor system feedback" is listed twice for T; see row 2'),
        ("U,15,0.5,", '!A3, id: "U" is not under "ID"'),
        ("T,15,0.5,2", "!D3, amount: only conditions 34"),
    ],
)
def test_bad_input_names_its_cell(line, expected, tmp_path):
    tasks, conditions = tmp_path / "heart.tasks.csv", tmp_path / "heart.conditions.csv"
    tasks.write_text("id,task_type\nT,F\n", "utf-8")
    conditions.write_text(f"id,epc,proportion,amount\nT,13,0.4,\n{line}\n", "utf-8")
    ran = hra("calc", "--together", tasks, conditions)
    assert (ran.status, ran.out) == (2, "")
    assert expected in " ".join(ran.err.split())


@pytest.mark.parametrize(
    ("reported", "slip"),
    [
        ("0.0338", None),
        ("0.0337", None),
        ("0.0222", "the effects were added, not multiplied"),
        ("0.432", "the proportions were left out"),
        ("0.0169", "condition 17 was left out"),
        ("0.2253", "the nominal HEP of type E was used"),
    ],
)
def test_check_names_the_slip(reported, slip):
    exact = {epc: f"{b:.4f}" for epc, b in WORKED.items()}
    differences = check(one_task(exact, reported_hep=reported)).differences
    assert [difference.slip for difference in differences] == ([slip] if slip else [])


def test_check_does_not_take_a_judged_proportion_for_a_rounded_one():
    [difference] = check(one_task(reported_hep="0.0422")).differences
    assert difference.ours == pytest.approx(0.033792)


def test_the_condition_to_remove_first_has_the_largest_effect():
    first = improvements(one_task())["heart"][0]
    assert first.change.what == "Remove condition 13 (poor system feedback) from T"
    assert first.after == pytest.approx(0.003 * 1.6 * 1.6 * 2)


@given(
    st.sampled_from(list(heart.TASK_TYPES)),
    st.dictionaries(st.integers(1, 38), st.floats(0, 1), min_size=1, max_size=6),
    st.sets(st.integers(1, 22)),
)
def test_learning_never_harms_and_the_function_agrees(letter, conditions, met):
    book = one_task(conditions, meeting(*met), task_type=letter)
    [task] = book.rows("heart")
    assert 0 < task["hep_with_learning"] <= task["hep"] <= 1
    assert task["p05"] <= task["hep"] <= task["p95"]
    arguments = (letter, list(conditions), list(conditions.values()))
    assert HEART_HEP(*arguments) == pytest.approx(task["hep"])
    assert HEART_HEP(*arguments, [*met, None, None]) == pytest.approx(task["hep_with_learning"])
    if shares := [r["share"] for r in book.rows("heart", "conditions") if r["share"] is not None]:
        assert sum(shares) == pytest.approx(1, rel=1e-6) or task["multiplier"] < 1 + 1e-9


@pytest.mark.parametrize(("floor", "lang"), [("no", "en"), ("yes", "fa")])
def test_plain_formulas_give_the_engines_results_on_random_rows(floor, lang, tmp_path):
    draw = random.Random(lang)
    names = ["*", "T?", 'a"b', "=1+1", "~", ">0", *(f"T{n}" for n in range(20))]
    tasks = [
        {"id": name, "task_type": draw.choice("ABCDEFGHM"), "error_factor": draw.choice([None, 4])}
        for name in names
    ]
    conditions = [
        {"id": name, "epc": epc, "proportion": draw.choice([0, 1, draw.random(), draw.random()])}
        | {"amount": draw.choice([None, 0, 3]) if epc in (34, 37) else None}
        for name in names
        for epc in draw.sample([*range(1, 39)], draw.randrange(7))
    ]
    draw.shuffle(conditions)
    met = meeting(*draw.sample(range(1, 23), 19))
    book = book_of({"tasks": tasks, "conditions": conditions} | met, floor=floor)
    calc.check_audit(book, tmp_path, lang)
    calc.write_standalone(book, tmp_path / "standalone.xlsx", lang)


def test_a_template_gives_no_hep_while_a_condition_is_faulty(tmp_path):
    cases = [
        ("Proportion b", 1.2, "must be 1 or less"),
        ("Condition", "13: Poor system feedback", "listed twice"),
        ("Task ID", "U", "not on the sheet HEART"),
    ]
    versions = [[("HEART conditions", 1, header, value)] for header, value, _ in cases]
    for shown, (*_, says) in zip(shown_after(one_task(), tmp_path, *versions), cases, strict=True):
        assert says in shown("HEART conditions", 1, "Check")
        assert shown("HEART", 0, "HEP") == "#N/A"


def test_the_table_in_the_manual(tmp_path):
    page = (needs.ROOT / "docs" / "methods" / "heart.md").read_text(encoding="utf-8")
    (tmp_path / "study.csv").write_text(page.split("```\n")[1], "utf-8")
    assert calculate(load([tmp_path / "study.csv"])).rows("heart")[0]["hep"] == pytest.approx(
        0.033792
    )


def test_the_standalone_sheet_takes_the_manuals_letters_and_numbers():
    sound = [{"id": "T1", "epc": number, "proportion": b} for number, b in WORKED.items()]
    book = study("heart", tasks=[{"id": "T1", "task_type": "F"}], conditions=sound)
    tables = book.inputs["heart"].tables
    tables["tasks"][0]["task_type"] = "f"
    for row, typed in zip(tables["conditions"], (13, "15", "EPC 12", " 17"), strict=True):
        row["epc"] = typed
    shown = standalone(book)
    assert shown("tasks", 0, "hep") == pytest.approx(0.003 * 2.2 * 1.6 * 1.6 * 2)
    assert shown("conditions", 0, "in_words") == "13: Poor system feedback"
