"""The edits that a new user makes first, each with its figure worked out by hand."""

import pytest
from openpyxl import load_workbook
from support.office_template import OpenTemplate, is_error
from support.typing_in import study

from hra_engine import examples
from hra_engine.model.book import Book
from hra_engine.workbook.checks import CHECK, SHORT

both_kinds = pytest.mark.parametrize("mode", ["addin", "standalone"])


def heart():
    """0.003 × ((4 − 1) × 0.5 + 1) = 0.0075. Constructed."""
    conditions = [{"id": "T1", "epc": 13, "proportion": 0.5}]
    return study("heart", tasks=[{"id": "T1", "task_type": "F"}], conditions=conditions)


def sparh():
    """0.01 × 2, 0.01 × 2, and 0.01 × 5. Constructed."""
    rated = ({"stress": "high"}, {"complexity": "moderately complex"}, {"stress": "extreme"})
    tasks = [{"id": f"T{n}", "task_type": "diagnosis", **r} for n, r in enumerate(rated, 1)]
    return study("sparh", tasks=tasks)


def add_condition(sheet, row):
    for key, entry in (("id", "T1"), ("epc", "2"), ("proportion", "0.1")):  # (11 − 1) × 0.1 + 1
        sheet.calc.enter(sheet.address(f"conditions.{key}", row), entry)


@both_kinds
def test_a_row_without_formulas_is_named_and_can_be_mended_as_told(calc, tmp_path, mode):
    sheet = OpenTemplate(calc, heart(), tmp_path / "study.xlsx", mode=mode)
    calc.insert_rows(sheet.address("conditions.id", 0))
    assert (sheet.status, sheet.value("hep")) == ("OK", pytest.approx(0.0075))

    add_condition(sheet, 0)
    assert sheet.status.startswith("HEART conditions, row 5 has no formulas and is not counted.")
    assert is_error(sheet.value("hep")) and is_error(sheet.value("@.max_hep"))
    assert sheet.value(SHORT) == "Waits"

    entries = f"{sheet.address('conditions.id', 0)}:{sheet.cell('conditions.proportion', 0)}"
    calc.cut(entries, sheet.address("conditions.id", 5))
    assert (sheet.status, sheet.value("hep")) == ("OK", pytest.approx(0.015))

    add_condition(sheet, sheet.place("conditions.id").rows + 1)
    assert "HEART conditions: what stands below row" in sheet.status
    assert is_error(sheet.value("hep"))


@both_kinds
def test_cut_and_paste_and_sorting_just_work(calc, tmp_path, mode):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode=mode)
    calc.cut(sheet.address("stress", 0), sheet.address("stress", 1))
    assert sheet.column("hep", 3) == pytest.approx([0.01, 0.04, 0.05])

    calc.sort(sheet.whole_rows(0, sheet.place("id").rows - 1), sheet.place("hep").column - 1)
    assert sheet.column("id", 4) == ["T3", "T2", "T1", ""]
    assert calc.text(sheet.address("hep", 3)) == ""
    assert (sheet.status, sheet.value("@.mean_hep")) == ("OK", pytest.approx(0.1 / 3))

    calc.insert_column(sheet.address("hep"))  # one of the user's own
    calc.enter(sheet.address("hep"), "mine")
    assert sheet.status == "OK"


def test_a_result_typed_over_puts_all_in_doubt(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode="standalone")
    sheet.enter(1, hep="0.5")
    assert sheet.status.startswith("SPAR-H, row 6: a formula was typed over")
    assert sheet.column(SHORT, 3) == ["Unsure"] * 3
    assert is_error(sheet.value("@.max_hep"))


def test_a_published_figure_typed_over_is_not_used(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode="standalone")
    calc.enter(sheet.address("couplings.coupling", 0), "0.1")
    assert sheet.status.startswith("SPAR-H dependency: its published rows or figures were changed")
    assert is_error(sheet.value("hep"))


def test_check_gives_the_engines_message_and_other_rows_wait(calc, tmp_path):
    sheet = OpenTemplate(calc, heart(), tmp_path / "study.xlsx")
    calc.enter(sheet.address("conditions.id"), "T1x")
    message = sheet.value(f"conditions.{CHECK}")
    assert message == 'Task ID: "T1x" is not known. Did you mean "T1"?'
    assert sheet.status == f"HEART conditions, row 5. {message}"
    assert "add-in" not in sheet.value(CHECK) and is_error(sheet.value("hep"))


def test_a_level_that_the_engine_refuses_is_the_rows_own_fault(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx")
    sheet.enter(1, stress="hihg")
    assert sheet.column(SHORT, 2)[1] == "Mend"
    assert sheet.value(CHECK, 1) == 'stress: "hihg" is not a level. Did you mean "high"?'


@both_kinds
def test_a_score_may_be_typed_with_a_percent_sign(calc, tmp_path, mode):
    scores = [{"id": "T1", "organisation": 90, "training": 90}]
    book = study("cream", tasks=[{"id": "T1"}], scores=scores)
    sheet = OpenTemplate(calc, book, tmp_path / "study.xlsx", mode=mode)
    before = sheet.value("hep")
    for key in ("organisation", "training"):
        calc.enter(sheet.address(f"scores.{key}"), "90%")
    assert calc.value(sheet.address("scores.training")) == 0.9
    assert (sheet.status, sheet.value("hep")) == ("OK", pytest.approx(before))


@both_kinds
def test_undo_brings_a_deleted_row_back_and_leaves_the_other_sheets_whole(calc, tmp_path, mode):
    sheet = OpenTemplate(calc, heart(), tmp_path / "study.xlsx", mode=mode)
    calc.delete_rows(sheet.address("conditions.id", 0))
    assert (sheet.status, sheet.value("hep")) == ("OK", pytest.approx(0.003))
    calc.undo()
    assert (sheet.status, sheet.value("hep")) == ("OK", pytest.approx(0.0075))
    calc.recalculate()
    assert sheet.errors() == []


def test_a_deleted_cell_is_told_from_a_blank_one(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode="standalone")
    calc.shift(sheet.address("stress", 0), "UP")
    assert "cells were inserted or deleted in part of a row" in sheet.status


def test_the_colours_outlive_the_first_row(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx")
    calc.delete_rows(sheet.whole_rows(0, 0))
    calc.save(tmp_path / "saved.xlsx")
    ranges = load_workbook(tmp_path / "saved.xlsx")["SPAR-H"].conditional_formatting
    conditions = [rule.formula[0] for cells in ranges for rule in cells.rules]
    assert conditions and [when for when in conditions if "#REF!" in when] == []


def test_a_row_from_another_workbook_takes_this_ones_multipliers(calc, tmp_path):
    theirs = OpenTemplate(calc, sparh(), tmp_path / "theirs.xlsx", mode="standalone")
    levels = [(row["factor"], row["level"]) for row in theirs.book.rows("sparh", "levels")]
    theirs.enter(levels.index(("stress", "high")), **{"levels.site_diagnosis": "7"})
    assert theirs.value("hep") == pytest.approx(0.07)
    calc.command("Copy", theirs.whole_rows(0, 0))

    book = study("sparh", tasks=[{"id": "A", "task_type": "action"}])
    ours = OpenTemplate(calc, book, tmp_path / "ours.xlsx", mode="standalone")
    calc.command("Paste", ours.address(SHORT, 1))
    assert (ours.status, ours.value("hep", 1)) == ("OK", pytest.approx(0.02))


@pytest.mark.thorough
def test_a_row_whose_names_mean_another_sheet_here_is_flagged(calc, tmp_path):
    theirs = OpenTemplate(calc, heart(), tmp_path / "theirs.xlsx", mode="standalone")
    calc.command("Copy", theirs.whole_rows(0, 0))
    book = Book({**heart().inputs, **sparh().inputs})
    ours = OpenTemplate(calc, book, tmp_path / "ours.xlsx", mode="standalone")
    calc.command("Paste", ours.address(SHORT, 1))
    assert ours.status.startswith("HEART: a row was pasted with the formulas of another")


@pytest.mark.thorough
def test_the_status_names_the_row_to_mend_and_the_sheet_to_fill_in(calc, tmp_path):
    sheet = OpenTemplate(calc, examples.load("hepi-questionnaire"), tmp_path / "hepi.xlsx")
    sheet.enter(0, **{"answers.temperature": "35"})
    assert sheet.status.startswith("HEPI questionnaire, row 5. Temperature")

    sheet = OpenTemplate(calc, heart(), tmp_path / "heart.xlsx")
    calc.delete_rows(sheet.whole_rows(0, 0))
    assert sheet.status.endswith("not on the sheet HEART.")


@both_kinds
def test_undoing_replace_all_is_followed_or_flagged(calc, tmp_path, mode):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode=mode)
    calc.replace_all(f"{sheet.address('stress')}:{sheet.cell('stress', 2)}", "extreme", "high")
    assert (sheet.status, sheet.value("hep", 2)) == ("OK", pytest.approx(0.02))
    calc.undo()
    if mode == "standalone":
        assert sheet.status.endswith("were not recalculated. Press Ctrl+Shift+F9.")
        assert sheet.value(SHORT, 2) == "Unsure"
        calc.recalculate()
    assert (sheet.status, sheet.value("hep", 2)) == ("OK", pytest.approx(0.05))


def test_replace_all_is_flagged_only_where_it_rewrites_formulas(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx")
    calc.replace_all("SPAR-H!A1:ZZ200", "extreme", "high")
    assert (sheet.status, sheet.value("hep", 2)) == ("OK", pytest.approx(0.02))
    calc.replace_all("SPAR-H!A1:ZZ200", "zero", "high")
    assert sheet.status.startswith("SPAR-H: Replace All has changed its formulas too.")
    calc.undo()
    assert sheet.status == "OK"


def test_a_reworded_header_and_a_copied_sheet_are_flagged(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode="standalone")
    sheet.enter(-1, stress="Pressure")
    assert sheet.status.startswith("SPAR-H: the header Stress was changed")
    sheet.enter(-1, stress="Stress")
    calc.copy_sheet("SPAR-H", "Variant", 1)
    assert calc.value("Variant!A2").startswith("This sheet is a copy")
    assert calc.value("SPAR-H!A2") == "OK"


def test_results_follow_a_dragged_entry_and_its_undoing(calc, tmp_path):
    sheet = OpenTemplate(calc, sparh(), tmp_path / "study.xlsx", mode="standalone")
    sheet.enter(0, task_type="action")
    calc.drag(sheet.address("task_type", 0), sheet.address("task_type", 1))
    assert sheet.value("hep", 1) == pytest.approx(0.002)
    calc.undo()
    assert sheet.column("hep", 2) == pytest.approx([0.002, 0.02])

    calc.drag(sheet.address("task_type", 0), sheet.address("task_type", 1))
    for row in (0, 1):
        sheet.enter(row, task_type="both")
    assert sheet.column("hep", 2) == pytest.approx([0.022, 0.022])
