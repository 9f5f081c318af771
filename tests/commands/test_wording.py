"""The terminal and the printed report say no more and no less than the figures bear."""

import re

import pytest
from openpyxl import load_workbook
from support.command import hra

from hra_engine import examples
from hra_engine.workbook.audit import write_audit


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def words(path, sheet):
    rows = load_workbook(path, read_only=True, data_only=True)[sheet].iter_rows(values_only=True)
    return [cell for row in rows for cell in row if isinstance(cell, str)]


def test_there_is_no_sil_5_and_an_exponent_is_as_in_a_cell(tmp_path):
    old, new = (
        written(tmp_path / f"{name}.csv", f"id,frequency,target\nS,0.5,{target}\n")
        for name, target in (("old", "1E-5"), ("new", "1E-7"))
    )
    said = hra("calc", new, "--method", "lopa").out
    assert "Highest SIL needed: >4" in said and re.search(r">4 +beyond SIL 4", said)
    assert "a risk reduction of 5E+06" in said
    assert "SIL: 4 -> >4" in hra("compare", old, new, "--method", "lopa").out
    assert "of 5e+06" in hra("calc", new, "--method", "lopa", "--format", "json").out
    hra("report", new, "--method", "lopa")
    assert any("of 5E+06" in text for text in words(tmp_path / "new-audit.xlsx", "Report"))


def test_the_report_shows_learning_only_for_marked_criteria(tmp_path):
    files = [
        written(tmp_path / "heart.tasks.csv", "id,task_type\nT,F\n"),
        written(tmp_path / "heart.conditions.csv", "id,epc,proportion\nT,13,0.4\n"),
        written(tmp_path / "heart.criteria.csv", "criterion\n2\n"),
    ]
    for marked in (False, True):
        audit = tmp_path / f"{marked}.xlsx"
        said = hra("report", "--together", *files[: 2 + marked], "-o", audit).out
        shown = {"HEP with learning", "Mean HEP with learning"} & {*words(audit, "Report")}
        assert ("with learning" in said, len(shown)) == (marked, 2 * marked)


@pytest.mark.thorough
def test_a_point_of_gain_against_cost_is_named(tmp_path):
    book = examples.load("pigging")
    write_audit(book, tmp_path / "audit.xlsx")
    names = words(tmp_path / "audit.xlsx", "Chart data")
    names = names[names.index("Gain against cost") :]
    for row in book.rows("measures"):
        assert any(
            n.startswith(row["measure"][:12]) and n.endswith(f"({row['id']})") for n in names
        )
