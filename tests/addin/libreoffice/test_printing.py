"""A template prints its filled rows. Where its print area cannot follow them, it says so."""

import re
from zipfile import ZipFile

import pytest
from support.office import Calc, private_office
from support.office_template import OpenTemplate
from support.printed import pages
from support.typing_in import study

from hra_addin import libreoffice
from hra_engine import studies
from hra_engine.model.book import Book, Inputs
from hra_engine.workbook.layout import FIRST_ROW, HEADER_ROW

SHEET = "SPAR-H"


def three_tasks(calc, folder, mode="addin"):
    tasks = [{"id": f"Job{n}", "task_type": "action"} for n in range(3)]
    return OpenTemplate(calc, study("sparh", tasks=tasks), folder / "s.xlsx", mode=mode)


def add(template, *rows):
    for row in rows:
        template.enter(row, id=f"Job{row}", task_type="action")


def shown(calc):
    """How many of the table's rows are in the print area, and the status line."""
    calc.idle()
    return calc.last_printed_row(SHEET) - HEADER_ROW, calc.value(f"{SHEET}!A2")


def on_paper(calc, folder):
    """The text of each page that the sheet has in the workbook's PDF."""
    calc.idle()
    calc.save(folder / "s.pdf", "calc_pdf_Export")
    texts = (page.text for page in pages(folder / "s.pdf"))
    return [text for text in texts if re.search(rf"HRA Workbench: {SHEET}( \d|$)", text)]


def jobs(texts):
    return [len(re.findall(r"Job\d+", text)) for text in texts]


@pytest.fixture
def just_started():
    with private_office() as office:
        libreoffice.install(office)
        with Calc(office) as running:
            yield running


@pytest.mark.thorough
def test_a_blank_template_prints_what_is_typed_into_it(just_started, tmp_path):
    calc = just_started  # so that this very template is what loads the add-in
    book = Book({"sparh": Inputs.blank(studies.study("sparh"))})
    template = OpenTemplate(calc, book, tmp_path / "s.xlsx")
    assert shown(calc) == (30, "OK")
    add(template, 0, 1, 2)
    assert shown(calc) == (3, "OK") and jobs(on_paper(calc, tmp_path)) == [3]
    add(template, *range(3, 90))
    down = jobs(on_paper(calc, tmp_path))
    assert shown(calc) == (90, "OK") and sum(down) == 90 and len(down) == 2
    template.enter(0, reason_stress="Klaxons")  # which takes a second page across
    texts = on_paper(calc, tmp_path)
    assert sum(jobs(texts)) == 2 * 90 and sum("Klaxons" in text for text in texts) == 1
    template.enter(0, reason_stress=None)
    assert jobs(on_paper(calc, tmp_path)) == down


def test_the_area_follows_edits_and_is_no_step_of_undo(calc, tmp_path):
    template = three_tasks(calc, tmp_path)
    calc.open(template.path)
    assert shown(calc) == (3, "OK") and calc.history() == [False, 0, 0]
    calc.copy(template.whole_rows(2, 2), template.whole_rows(7, 7))
    assert shown(calc)[0] == 8 and calc.history() == [True, 1, 0]
    calc.delete_rows(template.whole_rows(2, 4))
    assert shown(calc) == (5, "OK")
    for command, rows in (("Undo", 8), ("Undo", 3), ("Redo", 8), ("Redo", 5)):
        calc.command(command, f"{SHEET}!A1")
        assert shown(calc)[0] == rows
    calc.insert_column(template.address("task_type"))
    calc.insert_rows(template.whole_rows(1, 1))
    assert shown(calc) == (6, "OK")
    calc.delete_rows(template.whole_rows(5, 5))
    assert shown(calc) == (3, "OK")


def test_an_area_of_the_users_own_stays(calc, tmp_path):
    template = three_tasks(calc, tmp_path)
    calc.command("DefinePrintArea", f"{SHEET}!A1:BZ{HEADER_ROW + 4}")
    assert shown(calc) == (4, "OK")
    add(template, 3)
    assert shown(calc) == (4, "OK")
    add(template, 4)
    rows, line = shown(calc)
    area = re.search(r"set the print area to (A1:[A-Z]+9)\.", line)[1]
    assert rows == 4
    calc.command("DefinePrintArea", f"{SHEET}!{area}")  # which hands it back
    assert shown(calc) == (5, "OK")
    add(template, 5)
    assert shown(calc) == (6, "OK")
    calc.command("DeletePrintArea", f"{SHEET}!A1")
    add(template, 6)
    assert shown(calc) == (-HEADER_ROW, "OK")


@pytest.mark.thorough
@pytest.mark.parametrize(("own", "rows"), [(False, 6), (True, 4)])
def test_whose_area_it_is_outlasts_saving(calc, tmp_path, own, rows):
    template, saved = three_tasks(calc, tmp_path), tmp_path / "saved.xlsx"
    if own:
        calc.command("DefinePrintArea", f"{SHEET}!A1:BZ{HEADER_ROW + 4}")
    add(template, 3)
    calc.idle()
    calc.save(saved)
    with ZipFile(saved) as file:
        names = file.read("xl/workbook.xml").decode()
    assert len(re.findall(f'"_xlnm.Print_Area"[^>]*>&apos;{SHEET}&apos;', names)) == 1
    calc.open(saved)
    add(template, 5)
    assert shown(calc)[0] == rows and ("print area" in shown(calc)[1]) == own


@pytest.mark.thorough
def test_a_standalone_template_names_the_area_to_set(calc, tmp_path):
    template = three_tasks(calc, tmp_path, "standalone")
    assert shown(calc) == (3, "OK")
    template.enter(0, reason_stress="Klaxons")
    assert f"set the print area to A1:{template.cell('reason_stress', 2)}." in shown(calc)[1]
    template.enter(0, reason_stress=None)
    assert shown(calc) == (3, "OK")
    add(template, 3)
    [page] = on_paper(calc, tmp_path)
    assert jobs([page]) == [3] and re.search(rf"A1:[A-Z]+{FIRST_ROW + 3}\.", page)
