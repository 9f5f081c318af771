"""The reviewer's worksheets. Inputs are constructed, and expected figures worked by hand."""

import re

import pytest
from openpyxl import load_workbook
from support.calc import check_audit
from support.editing import editing
from support.pigging import task
from support.typing_in import study

from hra_engine import examples
from hra_engine.loading import from_rows
from hra_engine.model.book import Book
from hra_engine.model.run import calculate
from hra_engine.model.worksheet import scientific
from hra_engine.workbook.audit import write_audit
from hra_engine.workbook.audit.verify import verify
from hra_engine.workbook.audit.worksheet_tasks import covered
from hra_engine.workbook.xlsx.evaluate import evaluate
from hra_engine.workbook.xlsx.sheet import Sheet

TASKS = [
    task("A", stress="high", reason_stress="=Alarms, all at once", procedures="available but poor"),
    task(
        "B",
        "both",
        stress="extreme",
        complexity="highly complex",
        ergonomics="poor",
        action_stress="nominal",
        dependency="high",
    ),
    task("C", available_time="inadequate", notes="No time"),
    task("D", "diagnosis", procedures="not available", experience="low"),
]


def lines(path):
    sheet = load_workbook(path, data_only=True, read_only=True)["Worksheets"]
    rows = sheet.iter_rows(min_row=2, values_only=True)
    return [[value for value in row if value not in (None, "")] for row in rows]


def written(book, folder):
    assert write_audit(book, folder / "audit.xlsx") == []
    return lines(folder / "audit.xlsx")


def workings(rows):
    """Each line of arithmetic, as what it comes to and the result beside it."""
    for row in rows:
        if len(row) == 3 and re.fullmatch(r"(.*= )?[-−+×/^() >.E\d]+", str(row[1])):
            text = str(row[1]).rpartition("= ")[2].translate(str.maketrans({"×": "*", "−": "-"}))
            if isinstance(row[1], str) and not isinstance(row[2], str):
                value = eval(text.removesuffix(" > 1").replace("^", "**"))
                assert (value > 1) == text.endswith("> 1") or "HEP" not in row[0], row
                yield row, 1 if text.endswith("> 1") else value, row[2]


@pytest.fixture(scope="module")
def audit(tmp_path_factory):
    path = tmp_path_factory.mktemp("worksheets") / "audit.xlsx"
    assert write_audit(study("sparh", tasks=TASKS), path) == []
    return path


@pytest.mark.parametrize(
    "line",
    [
        ["Stress", "high", 2, "=Alarms, all at once"],
        ["Procedures", "available but poor", 5, "No reason given"],
        ["Fitness", "nominal", 1],
        ["Product C", "1 × 2 × 1 × 1 × 5 × 1 × 1 × 1", 10],
        ["HEP without dependency", "N × C = 1.00E-03 × 10", 0.01],
        ["Stress", "extreme / nominal", 5, 1, "No reason given"],
        [
            "Diagnosis HEP",
            "N × C / (N × (C − 1) + 1) = 1.00E-02 × 250 / (1.00E-02 × (250 − 1) + 1)",
            2.5 / 3.49,
        ],
        ["Depends on", "A"],
        ["HEP", "P + c × (1 − P) = 7.66E-01 + 0.5 × (1 − 7.66E-01)", (1 + 2.5 / 3.49 + 0.05) / 2],
        ["Available time", "inadequate", "fails"],
        ["HEP without dependency", "fails", 1],
        ["HEP without dependency", "N × C = 1.00E-02 × 500 > 1", 1],
        ["Formula and engine", "agree", "Reviewer's initials"],
    ],
)
def test_a_sparh_worksheet_shows_its_working(audit, line):
    assert pytest.approx(line) in lines(audit)


def test_every_figure_is_a_formula(audit):
    cells = (cell for row in load_workbook(audit)["Worksheets"].iter_rows() for cell in row)
    assert not [cell for cell in cells if isinstance(cell.value, int | float)]


def test_initials_pass_verify_and_a_typed_figure_does_not(audit, tmp_path):
    with editing(audit, tmp_path / "signed.xlsx") as book:
        cells = {cell.value: cell for row in book["Worksheets"].iter_rows() for cell in row}
        cells["Reviewer's initials"].offset(0, 2).value = "AB"
        figure = cells["HEP"].offset(0, 7)
        figure.value = 0.001
    (altered,) = verify(tmp_path / "signed.xlsx").altered
    assert altered.where.startswith(f"Worksheets!{figure.coordinate}")


@pytest.mark.parametrize(
    "name",
    [
        "cream-extended",
        "hepi-panel",
        "heart",
        *(
            pytest.param(name, marks=pytest.mark.thorough)
            for name in ("cream", "cream-fuzzy", "hepi", "hepi-questionnaire", "srk-factors")
        ),
    ],
)
def test_the_printed_arithmetic_gives_the_printed_result(name, tmp_path):
    book = calculate(examples.load(name))
    found = list(workings(written(book, tmp_path)))
    tasks = sum(len(inputs.rows) for inputs in book.inputs.values() if inputs.study.worksheet)
    heps = sum(row[0].startswith("HEP") for row, _, _ in found)
    assert heps == tasks * (1 + book.learning_marked)
    for row, value, result in found:
        assert value == pytest.approx(result, rel=0.006), row


def test_a_line_in_log_hep(tmp_path):
    factors = ("training", "event", "stress", "complexity", "atmosphere", "experience")
    anchors = [{"sli": 0, "hep": 0.1}, {"sli": 100, "hep": 0.00001}]
    tasks = [{"id": "A", **{f"sli_{factor}": 10 for factor in factors}}]
    book = study("hepi", {"calibration": "log-hep"}, tasks=tasks, anchors=anchors)
    line = ["HEP", "10^(−4.00000E-02 × 60 − 1.00000E+00)", 10**-3.4]
    assert pytest.approx(line) in written(book, tmp_path)


@pytest.mark.thorough
def test_a_task_with_very_many_steps_stays_within_excel_s_limits(tmp_path):
    levels = dict(examples.load("cream-extended").inputs["cream"].rows[0])
    steps = [{"id": levels["id"], "failure_type": "E1"}] * 60
    rows = lines(check_audit(study("cream", tasks=[levels], steps=steps), tmp_path))
    assert ["Only the first 40 of 60 are shown here."] in rows
    assert next(row[1] for row in rows if row[:1] == ["HEP"]).count("…") == 1


@pytest.mark.thorough
@pytest.mark.parametrize("lang", ["en", "fa"])
def test_libreoffice_writes_the_same_arithmetic(lang, tmp_path):
    check_audit(study("sparh", tasks=TASKS), tmp_path, lang)


def test_scientific_numbers():
    known = {
        0: "0",
        1: "1.00E+00",
        0.001: "1.00E-03",
        0.009996: "1.00E-02",
        0.009994: "9.99E-03",
        0.02345: "2.35E-02",
        3.2e-14: "3.20E-14",
    }
    sheet = Sheet("Numbers")
    for row, value in enumerate(known, 1):
        sheet.put(row, 1, value)
        sheet.put(row, 2, formula=scientific(f"A{row}"))
    evaluate([sheet])
    assert [sheet.value(row, 2) for row in sheet.rows] == list(known.values())


def large(**others):
    """Task 100 has the lowest HEP, and tasks 1 to 10 the highest."""
    tasks = [task(str(n), "diagnosis" if n <= 10 else "action") for n in range(1, 101)]
    tasks[-1]["experience"] = "high"
    inputs = {method: from_rows(method, tables) for method, tables in others.items()}
    return calculate(Book({"sparh": from_rows("sparh", {"tasks": tasks}), **inputs}))


def test_a_large_study_covers_the_highest_and_the_critical_and_says_so(tmp_path):
    steps = [{"id": "100", "step": "Close it", "critical": "yes"}]
    rows = written(large(**{"task-analysis": {"steps": steps}}), tmp_path)
    titles = [row[0].partition(":")[0] for row in rows if row[1:] == ["SPAR-H"]]
    assert titles == [*map(str, range(1, 11)), "100"]
    assert "These are 11 of the 100 tasks" in rows[0][0]


def test_critical_tasks_beyond_the_limit_are_counted():
    steps = [{"id": str(n), "step": "Do it", "critical": "yes"} for n in range(1, 101)]
    chosen = covered(large(**{"task-analysis": {"steps": steps}}))
    assert (len(chosen.tasks), chosen.critical_left_out) == (40, 60)
    assert ("sparh", 99) not in chosen.tasks


def test_no_page_break_falls_inside_a_form(audit):
    sheet = load_workbook(audit)["Worksheets"]
    tops = {row[0].row for row in sheet.iter_rows() if row[6].value == "SPAR-H"}
    breaks = {mark.id + 1 for mark in sheet.row_breaks.brk}
    assert breaks and breaks < tops
