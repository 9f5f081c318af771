"""Each command of the HRA menu, dispatched in LibreOffice, and its dialogs answered by keyboard."""

from xml.etree import ElementTree

import pytest
from support.keyboard import keyboard
from support.pressing import DOUBTED, IN_DOUBT

from hra_addin import buttons, selftest
from hra_addin.excel import ribbon
from hra_addin.libreoffice import menu

BOX = "HRA Workbench"


@pytest.fixture(scope="module")
def keys():
    with keyboard("en-US", add_in=True) as running:
        yield running


def press(keys, *command):
    keys.calc.dispatch(menu.url(*command))


def column(keys, header, row=5):
    """The first task is in row 5."""
    index = keys.calc.rows("SPAR-H!A4:Z4")[0].index(header)
    return f"SPAR-H!{chr(ord('A') + index)}{row}"


def test_the_menu_has_what_excels_tab_has():
    tags = [node.get("tag") for node in ElementTree.fromstring(ribbon.ribbon_xml()).iter()]
    values = [node.text for node in ElementTree.fromstring(menu.addons()).iter("value")]
    urls = [value for value in values if value.startswith("service:")]
    assert urls == [menu.url(*tag.split(" ", 1)) for tag in tags if tag]
    assert {tag.split()[0] for tag in tags if tag} == set(buttons.COMMANDS)


def test_from_a_table_to_a_verified_audit(keys, tmp_path):
    calc, table = keys.calc, tmp_path / "my tasks.csv"
    table.write_text(IN_DOUBT, encoding="utf-8")
    calc.open("private:factory/scalc", False)
    press(keys, "import_table")
    keys.answer("Import a table", text=str(table))
    assert DOUBTED in keys.answer(BOX, "alt+y")
    assert "Imported 2 rows of SPAR-H" in keys.answer(BOX)
    keys.turn_to("my tasks-new", closing=True)
    calc.save(tmp_path / "old.xlsx")

    calc.enter(column(keys, "Stress"), "extreme")
    press(keys, "compare")
    keys.answer("The earlier version of my tasks-new", text=str(tmp_path / "old.xlsx"))
    keys.turn_to("Compare")
    assert calc.rows("Changes!E5:F5") == [["high", "extreme"]]
    keys.turn_to("my tasks-new", closing=True)

    calc.enter(column(keys, "ID", 900), "T3")
    calc.enter(column(keys, "Task type", 900), "diagnosis")
    press(keys, "check")
    assert "is not counted" in keys.answer(BOX)
    press(keys, "mend")
    assert "every filled row is counted" in keys.answer(BOX)
    keys.turn_to("my tasks-new-new", closing=True)
    calc.recalculate()
    assert calc.named("HRA_STATUS") == "OK" and calc.value(column(keys, "ID", 7)) == "T3"

    press(keys, "export_audit")
    keys.answer("Export audit", text=str(tmp_path / "signed.xlsx"))
    keys.turn_to("signed.xlsx", closing=True)
    press(keys, "verify")
    assert "is as exported" in keys.answer(BOX)


def test_new_study_and_add_a_method(keys):
    keys.calc.open("private:factory/scalc", False)
    press(keys, "new_study", "blank sparh")
    keys.turn_to("sparh-study", closing=True)
    press(keys, "add_method", "srk")
    assert "was added" in keys.answer(BOX)
    keys.turn_to("sparh-study-new", closing=True)
    assert all("ID" in keys.calc.rows(f"{sheet}!A4:F4")[0] for sheet in ("SPAR-H", "SRK"))
    keys.type(column(keys, "ID", 6), "T1")
    keys.calc.idle()
    assert keys.calc.last_printed_row("SPAR-H") == 6  # the print area follows in a new workbook too


def test_check_leads_to_a_formula_and_the_help_opens(keys):
    calc = keys.calc
    calc.open("private:factory/scalc", False)
    calc.enter("A1", "خیلی بد")
    calc.enter("C9", '=2*SPARH_HEP("action";"nominal";A1)')
    press(keys, "check")
    assert 'C9: SPARH_HEP, stress: "خیلی بد" is not a level' in keys.answer(BOX)
    assert calc.cursor() == 9
    press(keys, "function_help")
    keys.turn_to("HRA functions", closing=True)
    assert calc.value("A5") == "SPARH_HEP"
    press(keys, "self_test")
    keys.turn_to("hra-self-test", closing=True)
    assert calc.value(selftest.VERDICT).startswith("PASSED")
