"""Expected values are the paper's, or hand calculations on constructed rows."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import calc, needs
from support.editing import cell, editing
from support.pigging import book_of, heps, task, write_csv

from hra_engine import examples
from hra_engine.errors import InputError
from hra_engine.loading import load
from hra_engine.methods import sparh
from hra_engine.methods.sparh import FACTORS, PARTS, Dependency
from hra_engine.model.run import calculate
from hra_engine.review.findings import findings
from hra_engine.studies.sparh.sheets.reference import ANSWERS
from hra_engine.workbook.audit.verify import verify
from hra_engine.workbook.template import write_template


def test_the_pigging_study():
    book = calculate(load([needs.shared("cases/sparh-pigging.csv")]))
    summary = book.results["sparh"].summary
    assert summary["mean_hep"] == pytest.approx(0.21865, abs=5e-6)
    assert (summary["count"], summary["max_id"], summary["above_mean"]) == (27, "X23", 8)
    assert summary["max_hep"] == pytest.approx(0.8418, abs=5e-5)
    for row in book.rows("sparh"):
        assert -5e-4 < row["hep"] - row["reported_hep"] < 1e-3, row["id"]
        alone = row["hep_without_dependency"] - row["reported_hep_without_dependency"]
        assert -5e-4 < alone < 1e-3, row["id"]
    assert heps(book) == heps(calculate(examples.load("sparh")))


@pytest.mark.parametrize(
    ("kind", "cells", "expected"),
    [
        ("diagnosis", {}, 0.01),
        ("action", {}, 0.001),
        ("both", {}, 0.011),
        ("action", {"stress": "extreme", "ergonomics": "poor"}, 0.05),
        ("action", {"stress": "5", "ergonomics": "poor", "experience": "low"}, 0.15 / 1.149),
        ("diagnosis", {"procedures": "not available", "ergonomics": "poor"}, 1),
        ("action", {"available_time": "inadequate", "ergonomics": "good"}, 1),
        ("diagnosis", {"fitness": "unfit", "available_time": "expansive"}, 1),
        ("both", {"experience": "low"}, 0.1 + 0.003),
        ("both", {"stress": "high", "action_stress": "extreme"}, 0.02 + 0.005),
        ("both", {"complexity": "obvious diagnosis", "action_complexity": "nominal"}, 0.002),
        ("action", {"stress": ""}, 0.001),
        ("action", {"stress": "-"}, 0.001),
        ("diagnosis", {"dependency": "low"}, 1.19 / 20),
        ("diagnosis", {"dependency": "LD"}, 1.19 / 20),
        ("diagnosis", {"dependency": "moderate"}, 1.06 / 7),
        ("diagnosis", {"dependency": "high"}, 1.01 / 2),
        ("diagnosis", {"dependency": "complete"}, 1),
        ("diagnosis", {"dependency": "low", "position": 3}, 1.06 / 7),
        ("diagnosis", {"position": 4}, 1.01 / 2),
        ("diagnosis", dict(zip(ANSWERS, ("yes", "no", "no", "yes"), strict=True)), 1.19 / 20),
    ],
)
def test_a_task_by_hand(kind, cells, expected, tmp_path):
    assert heps(book_of(tmp_path, [task("T", kind, **cells)])) == {"T": pytest.approx(expected)}


def test_the_four_answers():
    """Crew, time and place; then the level without and with added cues."""
    worksheet = {
        "111": "complete complete",
        "110": "high high",
        "101": "high moderate",
        "100": "moderate low",
        "011": "moderate moderate",
        "010": "moderate moderate",
        "001": "low low",
        "000": "low low",
    }
    for answers, levels in worksheet.items():
        given = [answer == "1" for answer in answers]
        assert [sparh.dependency(*given, cues).word for cues in (False, True)] == levels.split()


def test_the_papers_edition_and_its_departures(tmp_path):
    rows = [task("A", fitness="degraded"), task("B", "diagnosis", work_processes="poor")]
    assert heps(book_of(tmp_path, rows)) == pytest.approx({"A": 0.005, "B": 0.02})
    book = book_of(tmp_path, rows, edition="aliabadi-2019")
    assert heps(book) == pytest.approx({"A": 0.05, "B": 0.05})
    assert any('"degraded" for action is 50' in f.message for f in findings(book, "sparh"))


def test_a_sites_own_multiplier(tmp_path):
    path = tmp_path / "site.xlsx"
    write_template(book_of(tmp_path, [task(stress="extreme")]), path, standalone=True)
    with editing(path) as workbook:
        levels = workbook["SPAR-H levels"]
        index = [cell(levels, row, "Level").value for row in range(20)].index("extreme")
        cell(levels, index, "Site's action").value = 7
        address = cell(workbook["SPAR-H"], "T1", "HEP").coordinate
    book = calculate(load([path]))
    assert heps(book) == {"T1": pytest.approx(0.007)}
    assert calc.recalculated(path)["SPAR-H"][address] == pytest.approx(0.007)
    assert any("is 7 (the site's own)" in f.message for f in findings(book, "sparh"))


def test_findings(tmp_path):
    easy = {"available_time": "expansive", "ergonomics": "good"}
    book = book_of(tmp_path, [task("A", stress=""), task("B", **easy), task("C", fitness="unfit")])
    first, second, third, last = (finding.message for finding in findings(book, "sparh"))
    assert "no reason for it: 2 of 3" in last
    assert first.startswith("A: not rated") and first.endswith("stress.")
    assert second.startswith("B: the HEP, 5.0E-06, is under")
    assert third.startswith("C: a level makes failure certain")
    assert heps(book)["B"] == pytest.approx(5e-6)


def test_rows_added_and_deleted_in_a_template(tmp_path):
    book, path = calculate(examples.load("sparh")), tmp_path / "study.xlsx"
    write_template(book, path)
    with editing(path) as workbook:
        sheet = workbook["SPAR-H"]
        cell(sheet, "X2", "HEP").value = 0.999  # a saved result, which must not be trusted
        for header, value in {"ID": "New", "Task type": "action", "Stress": "high"}.items():
            cell(sheet, 40, header).value = value
        sheet.delete_rows(cell(sheet, "X5", "ID").row)
    expected = {id: hep for id, hep in heps(book).items() if id != "X5"} | {"New": 0.002}
    assert heps(calculate(load([path]))) == expected


def test_all_faults_are_listed_at_once(tmp_path):
    rows = [
        task("A", stress="hihg"),
        task("B", complexity="obvious diagnosis"),
        task("a"),
        task("D", "acton"),
        task("E", same_crew="yes"),
    ]
    with pytest.raises(InputError) as raised:
        load([write_csv(tmp_path / "bad.csv", rows)])
    faults = {fault.where: fault.message for fault in raised.value.each()}
    assert len(faults) == 5
    assert faults["bad.csv!D2, stress"] == '"hihg" is not a level. Did you mean "high"?'
    assert "not offered for action" in faults["bad.csv!E3, complexity"]
    assert "A2" in faults["bad.csv!A4, id"] or "row 2" in faults["bad.csv!A4, id"]
    assert 'Did you mean "action"?' in faults["bad.csv!B5, task_type"]


multipliers = st.lists(st.floats(1e-3, 1e3) | st.just(sparh.FAILS), min_size=8, max_size=8)


@given(st.dictionaries(st.sampled_from(PARTS), multipliers, min_size=1))
def test_a_hep_is_a_probability(parts):
    assert 0 < sparh.task_hep(parts) <= 1


@given(st.floats(0, 1), st.sampled_from(Dependency))
def test_dependency_never_lowers_a_hep(hep, level):
    assert hep <= sparh.conditional_hep(hep, level) <= 1


def random_task(number, chance, edition):
    kind = chance.choice([*PARTS, "both"])

    def level(factor, *parts):
        table = sparh.edition(edition)[factor]
        offered = [name for name, row in table.items() if all(row[part] for part in parts)]
        return chance.choice([*offered, "nominal", "nominal", "nominal", ""])

    cells = {f: level(f, *(PARTS if kind == "both" else [kind])) for f in FACTORS}
    if kind == "both":
        cells |= {f"action_{f}": level(f, "action") for f in chance.sample(FACTORS, 2)}
    if chance.random() < 0.5:
        cells |= {answer: chance.choice(["yes", "no"]) for answer in ANSWERS}
    cells["dependency"] = chance.choice(["", "", "", *(level.word for level in Dependency)])
    cells["position"] = chance.choice(["", "", 1, 2, 3, 4, 9])
    cells["error_factor"] = chance.choice(["", 3])
    return task(f"R{number}", kind, operator=chance.choice("aAb*?"), **cells)


@pytest.mark.parametrize("edition", sparh.EDITIONS)
def test_plain_formulas_equal_the_engine_on_random_rows(edition, tmp_path):
    chance = random.Random(edition)
    book = book_of(tmp_path, [random_task(n, chance, edition) for n in range(120)], edition=edition)
    calc.check_audit(book, tmp_path)
    calc.write_standalone(book, tmp_path / "standalone.xlsx")


def test_the_audit_of_a_single_row(tmp_path):
    calc.check_audit(book_of(tmp_path, [task()]), tmp_path)


@pytest.mark.thorough
def test_a_large_study_has_shared_formulas_that_still_calculate(tmp_path):
    book = book_of(
        tmp_path, [task(f"T{n}*", stress=("high", "extreme")[n % 2]) for n in range(520)]
    )
    audit = calc.check_audit(book, tmp_path)
    assert verify(audit).altered == []
    book.inputs["sparh"].rows[9]["id"] = "t3*"
    write_template(book, tmp_path / "large.xlsx", standalone=True)
    fresh = calc.recalculated(tmp_path / "large.xlsx")["SPAR-H"]
    twins = {
        re.sub(r"\D", "", at) for at, v in fresh.items() if "ID: used more than once." in str(v)
    }
    assert twins == {"2", "14"}  # the status line, and the row
    assert len({re.sub(r"\D", "", at) for at, value in fresh.items() if value == "OK"}) == 519


def test_the_check_column_says_what_is_wrong(tmp_path):
    path = tmp_path / "study.xlsx"
    write_template(examples.load("sparh"), path, standalone=True)
    edits = {
        0: ("Stress", "hihg", "Stress: not one of its levels."),
        1: ("Task type", None, "Task type: fill it in."),
        2: ("ID", "X1", "ID: used more than once."),
        3: ("Same crew", "yes", "Answer all four dependency questions, or none."),
        22: ("Complexity", "obvious diagnosis", "Complexity: this level is not offered"),
    }
    with editing(path) as workbook:
        sheet = workbook["SPAR-H"]
        for row, (header, value, _) in edits.items():
            cell(sheet, row, header).value = value
        cell(sheet, 4, "Stress").value = 5
    shown = calc.recalculated(path)["SPAR-H"]
    for row, (_, _, message) in edits.items():
        assert shown[cell(sheet, row, "Check").coordinate].startswith(message)
        assert shown[cell(sheet, row, "HEP").coordinate] == "#N/A"
    assert shown[cell(sheet, 4, "Check").coordinate] == "OK"
    assert shown[cell(sheet, 4, "HEP without dependency").coordinate] == pytest.approx(0.05)
