"""A template's print area is set as it is printed. The model has no PageSetup, so one stands in."""

import pytest
from addin.excel import simulated
from pyopenvba.apps.excel import _model

from hra_engine.workbook.template.printing import PRINT


@pytest.fixture
def printed(excel, monkeypatch):
    """Prints a sheet whose entries need so many rows, columns and pages across."""
    sheet = excel.app.sheet(1).sheet
    setup = simulated.Thing(PrintArea="$A$1:$D$34", FitToPagesWide=1)
    getter = simulated._with_members(_model.Worksheet.vba_get, {"pagesetup": lambda _: setup})
    monkeypatch.setattr(_model.Worksheet, "vba_get", getter)
    for cell, entry in (("N2", "=ROWS(A1:D34)"), ("O2", "=COLUMNS(A1:D34)"), ("P2", "0")):
        excel.range(cell).vba_set("Formula", entry)

    def run(*needed, ours=True):
        if ours:
            sheet.vba_get("Names").vba_get("Add", [PRINT, f"={sheet.name}!$K$2:$P$2"])
        for cell, number in zip(("K2", "L2", "M2"), needed, strict=True):
            excel.range(cell).vba_set("Value2", float(number))
        excel.app.run("ThisWorkbookEvents.HostApp_WorkbookBeforePrint", excel.app.workbook, False)
        return setup.vba_get("PrintArea"), setup.vba_get("FitToPagesWide")

    run.setup = setup
    return run


def test_the_area_follows_the_entries(excel, printed):
    assert printed(34, 4, 1) == ("$A$1:$D$34", 1)
    assert excel.entered == []
    assert printed(7, 4, 1) == ("$A$1:$D$7", 1)
    assert printed(49, 6, 2) == ("$A$1:$F$49", 2)
    assert excel.value("N2:P2") == [[49, 6, 0]]


@pytest.mark.parametrize("own", ["$A$1:$C$6", "$B$2:$E$35", ""])
def test_an_area_of_the_users_own_stays_until_they_set_the_one_needed(printed, own):
    printed.setup.vba_set("PrintArea", own)
    assert printed(7, 4, 1)[0] == own
    printed.setup.vba_set("PrintArea", "$A$1:$D$7")
    printed(7, 4, 1)
    assert printed(9, 4, 1)[0] == "$A$1:$D$9"


def test_so_does_one_that_they_set_in_libreoffice(excel, printed):
    excel.range("P2").vba_set("Value2", 1.0)
    assert printed(7, 4, 1)[0] == "$A$1:$D$34"


def test_another_workbook_is_left_alone(excel, printed):
    assert printed(7, 4, 1, ours=False)[0] == "$A$1:$D$34" and excel.messages == []
