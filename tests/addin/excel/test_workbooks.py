"""Our workbooks as Excel would take them: no repair, and the same values when it recalculates."""

import math
from zipfile import ZipFile

import pytest
from addin.excel import ooxml
from pyopenvba.interpreter._values import EMPTY
from support.every import in_ci

from hra_addin.selftest import write_selftest
from hra_engine import examples, studies
from hra_engine.model.book import Book, Inputs
from hra_engine.model.run import calculate
from hra_engine.workbook.audit import write_audit
from hra_engine.workbook.layout import FIRST_ROW, Layout
from hra_engine.workbook.template import template_sheets, write_template
from hra_engine.workbook.xlsx.evaluate import speller
from hra_engine.workbook.xlsx.save import save


def differences(excel, path, wanted=lambda row, formula: True):
    """Where pyopenvba, whose rules were measured in Excel, does not arrive at the saved value."""
    book = excel.app.open_workbook(path)
    cells = [(s.name, at, c) for s in book.sheets_ for at, c in s.cells_.items() if c.formula]
    saved = [(sheet, at, cell.value) for sheet, at, cell in cells if wanted(at[0], cell.formula)]
    assert saved
    for _, _, cell in cells:
        cell.stale = True
    fresh = ((sheet, at, was, book.calculator.value_of(sheet, *at)) for sheet, at, was in saved)
    return [each for each in fresh if not same(*each[2:])]


def same(was, now):
    if isinstance(was, int | float) and isinstance(now, int | float):
        return math.isclose(was, now, rel_tol=1e-7, abs_tol=1e-13)
    return ("" if was is EMPTY else was) == now


@pytest.fixture(scope="module")
def audit(tmp_path_factory):
    path = tmp_path_factory.mktemp("audit") / "audit.xlsx"
    write_audit(calculate(examples.load("sparh")), path)
    return path


@pytest.mark.parametrize("name", ["sparh", *map(in_ci, ("plant", "hepi", "ranking"))])
def test_an_audit_opens_and_keeps_its_values(excel, tmp_path, name):
    write_audit(calculate(examples.load(name)), tmp_path / "audit.xlsx")
    assert ooxml.faults(tmp_path / "audit.xlsx") == []
    assert differences(excel, tmp_path / "audit.xlsx") == []


@pytest.mark.parametrize(("standalone", "lang"), [(False, "fa"), (True, "en")])
@pytest.mark.thorough
def test_the_templates_open(tmp_path, standalone, lang):
    book = Book({method: Inputs.blank(studies.study(method)) for method in studies.METHODS})
    write_template(book, tmp_path / "all.xlsx", standalone, lang)
    assert ooxml.faults(tmp_path / "all.xlsx") == []


def test_the_pigging_template_calculates_through_the_vba(excel, tmp_path):
    sheets = template_sheets(Layout(calculate(examples.load("sparh")), "addin"))
    for sheet in sheets:  # pyopenvba has no names with a relative row
        spell = speller(sheet, sheet.workbook_names)
        for cell in (cell for cells in sheet.rows.values() for cell in cells.values()):
            cell.formula = spell(cell.formula)
        sheet.workbook_names = {n: f for n, f in sheet.workbook_names.items() if n.isupper()}
    save(sheets, tmp_path / "study.xlsx")

    def calls(row, formula):
        return "SPARH_HEP(" in formula and row < FIRST_ROW + 27

    assert differences(excel, tmp_path / "study.xlsx", calls) == []
    assert len(excel.commands) >= 27


def test_the_self_test_opens(tmp_path):
    write_selftest(tmp_path / "test.xlsx")
    assert ooxml.faults(tmp_path / "test.xlsx") == []


def test_a_users_long_and_odd_text_needs_no_repair(tmp_path):
    book = examples.load("sparh")
    odd = 'A "long" <text> & \x0b 😀 ' * 200
    book.details |= {"title": odd, "site": odd}
    book.inputs["sparh"].rows[0].update(id=odd[:300], task=odd)
    write_audit(calculate(book), tmp_path / "audit.xlsx")
    write_template(book, tmp_path / "study.xlsx")
    assert ooxml.faults(tmp_path / "audit.xlsx") + ooxml.faults(tmp_path / "study.xlsx") == []


_SHEET, _CHART, _BOOK = "xl/worksheets/sheet1.xml", "xl/charts/chart1.xml", "xl/workbook.xml"


@pytest.mark.parametrize(
    ("part", "old", "new", "fault"),
    [
        (_SHEET, "<sheetData>", '<autoFilter ref="A1:B2"/><sheetData>', "<worksheet> holds"),
        (_SHEET, "<mergeCell ", '<mergeCell ref="A1:X9"/><mergeCell ', "overlaps"),
        (_SHEET, "<f>", f'<f>"{"x" * 256}"&amp;', "text in a formula is too long"),
        (_SHEET, "<f>", "<f>Gone!A1+", "no sheet Gone"),
        (_SHEET, "<f>", "<f>ROUND(1)+", "ROUND has 1 arguments"),
        (_BOOK, 'name="Summary"', f'name="{"x" * 32}"', "the sheet name"),
        (_BOOK, "HRA_FORMAT", "HRA1", "the defined name"),
        (_CHART, '<crossAx val="10"', '<crossAx val="11"', "the axes"),
    ],
)
def test_the_check_finds_what_excel_would_repair(audit, tmp_path, part, old, new, fault):
    with ZipFile(audit) as sound, ZipFile(tmp_path / "broken.xlsx", "w") as broken:
        for name in sound.namelist():
            text = sound.read(name).decode()
            broken.writestr(name, text.replace(old, new, 1) if name == part else text)
    assert fault in str(ooxml.faults(tmp_path / "broken.xlsx"))
