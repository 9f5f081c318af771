"""What holds of every template's formulas, names, drop-downs and layout."""

import re
from functools import cache

import pytest
from openpyxl.utils import column_index_from_string
from support.every import in_ci
from support.typing_in import study

from hra_engine import examples, studies
from hra_engine.model.book import Book, Inputs
from hra_engine.model.run import calculate
from hra_engine.workbook.checks import CHECK, SHORT
from hra_engine.workbook.layout import HEADER_ROW, Layout
from hra_engine.workbook.template import template_sheets
from hra_engine.workbook.template.checks import explained
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Sheet, letter

every_method = pytest.mark.parametrize("method", studies.METHODS)


@cache
def laid_out(name, mode="addin", lang="en"):
    if name in (*studies.METHODS, "all"):
        methods = studies.METHODS if name == "all" else [name]
        book = Book({method: Inputs.blank(studies.study(method)) for method in methods})
    else:
        book = calculate(examples.load(name))
    layout = Layout(book, mode, lang)
    return layout, template_sheets(layout)


def formulas(sheets):
    return {
        cell.formula: f"{sheet.name}, {sheet.value(HEADER_ROW, column) or letter(column)}"
        for sheet in sheets
        for cells in sheet.rows.values()
        for column, cell in cells.items()
        if cell.formula
    }


@pytest.mark.parametrize("lang", ["en", "fa"])
@pytest.mark.parametrize("name", [*studies.METHODS, "plant", "cream-fuzzy", in_ci("all")])
def test_no_formula_beside_the_add_in_passes_1000_characters(name, lang):
    found = formulas(laid_out(name, lang=lang)[1])
    assert {where: len(formula) for formula, where in found.items() if len(formula) >= 1000} == {}


@every_method
def test_no_formula_points_at_its_own_row_where_a_cut_would_drag_it(method):
    found = formulas(laid_out(method)[1])
    assert [where for formula, where in found.items() if OWN_ROW in formula] == []


@every_method
@pytest.mark.parametrize("lang", ["en", "fa"])
def test_status_result_and_name_are_frozen_and_leave_room_to_work(method, lang):
    layout, _ = laid_out(method, lang=lang)
    main = studies.study(method).main
    pinned = (key for key in main.pinned if key != "step_name")  # only beside a task analysis
    keys = (SHORT, *pinned, *main.label_keys)
    places = [place for key in keys if (place := layout.places.get((method, main.key, key)))]
    sheet, last = places[0].sheet, max(place.column for place in places)
    frozen = next(n for n in range(1, 20) if sheet.freeze == f"{letter(n + 1)}{HEADER_ROW + 1}")
    assert len(places) >= 3 and last <= frozen and sheet.width(1, frozen) <= 80


@every_method
@pytest.mark.parametrize("lang", ["en", "fa"])
def test_each_sheet_to_fill_in_keeps_a_rows_name_and_the_start_of_its_check_in_sight(method, lang):
    layout, _ = laid_out(method, lang=lang)
    for table in studies.study(method).tables:
        if check := layout.places.get((method, table.key, CHECK)):
            sheet = check.sheet
            last = max(layout.places[method, table.key, key].column for key in table.label_keys)
            assert last < column_index_from_string(sheet.freeze.rstrip("0123456789")), sheet.name
            align = sheet.rows[HEADER_ROW + 1][check.column].style.align
            assert align == {"en": "left", "fa": "right"}[lang]


@every_method
def test_each_sheet_to_fill_in_shows_the_status_and_check_makes_no_row_tall(method):
    layout, _ = laid_out(method)
    for place in (place for (_, _, key), place in layout.places.items() if key == CHECK):
        assert ",HRA_STATUS&" in place.sheet.rows[2][1].formula
        assert not place.sheet.rows[HEADER_ROW + 1][place.column].style.wrap


@every_method
def test_no_table_gives_a_column_to_libreoffices_threads(method):
    layout, _ = laid_out(method)
    for key, place in layout.places.items():
        cell = place.sheet.rows.get(HEADER_ROW + 1, {}).get(place.column)
        if not place.row and cell and cell.formula:
            names = place.sheet.workbook_names
            named = (names.get(word, "") for word in re.findall(r"\w+", cell.formula))
            assert any("TEXT(" in target for target in named), key


def test_a_result_is_what_a_person_would_type():
    layout, _ = laid_out("sparh")
    place = layout.places["sparh", "tasks", "hep_without_dependency"]
    formula = place.sheet.rows[HEADER_ROW + 1][place.column].formula
    assert re.fullmatch(r"IF\(Ready, *SPARH_HEP\(Task_type,.{,160}\),No_result\)", formula)


def test_tabs_follow_the_guide():
    names = [sheet.name for sheet in laid_out("ranking")[1]]
    assert names.index("Criteria") < names.index("Comparisons") < names.index("Scores")


def test_rows_makes_room_in_each_table_that_grows():
    layout = Layout(study("heart", tasks=[{"id": "T1", "task_type": "F"}]), "standalone")
    template_sheets(layout, rows=450)
    rows = {table: place.rows for (_, table, _), place in layout.places.items()}
    assert (rows["tasks"], rows["conditions"], rows["epcs"]) == (450, 450, 38)


@pytest.mark.parametrize("wish", ["c1", "p05", "r", "C2_low", "criteria", "Database"])
def test_a_name_is_none_that_excel_would_refuse(wish):
    assert Sheet("S").name_for(wish, "$A1") == f"The_{wish.lower()}"


def test_two_cells_never_share_a_name():
    sheet = Sheet("S")
    names = [sheet.name_for("used", target) for target in ("$A1", "$B1", "$A1")]
    assert names == ["Used", "Used_2", "Used"]


def test_only_a_single_call_is_explained():
    assert explained('SRK_HEP({a},")")') == 'IFERROR(HRA_WHY("SRK_HEP",{a},")"),"")'
    assert explained("SRK_HEP({a})+SRK_HEP({b})") == explained("MIN(SRK_HEP({a}))") == ""
