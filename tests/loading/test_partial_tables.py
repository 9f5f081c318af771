"""A site's file may list only the rows of a published table that it changes or adds."""

import pytest
from support import calc

from hra_engine.errors import InputError
from hra_engine.loading import load
from hra_engine.model.run import calculate
from hra_engine.workbook.audit import write_audit

_SPARH = (
    "id,task_type,available_time,stress,complexity,experience,procedures,ergonomics,fitness,"
    "work_processes\nT,action,extra,{},moderately complex,,,,,\n"
)
_HEART = {"tasks": "id,task_type\nT,F\n", "conditions": "id,epc,proportion\nT,13,1\nT,14,1\n"}
_HEPI = (
    "id,action,severity,sli_training,sli_experience,sli_stress,sli_complexity,sli_event,"
    "sli_atmosphere\nA,Act,1,10,10,10,10,10,10\n"
)


def study(folder, method, **tables):
    for key, text in tables.items():
        (folder / f"{method}.{key}.csv").write_text(text, encoding="utf-8")
    return calculate(load(sorted(folder.glob("*.csv"))))


def assert_whole(book, method, key, folder, more=0):
    """The table is complete, a note says so, and the formulas of both workbooks agree."""
    inputs = book.inputs[method]
    assert len(inputs.tables[key]) == len(inputs.study.by_key[key].rows) + more
    assert any("that the file leaves out" in finding.message for finding in inputs.findings)
    assert write_audit(book, folder / "audit.xlsx") == []


def test_sparh_takes_a_new_level_and_a_published_one_by_another_name(tmp_path):
    levels = "factor,level,site_action\nstress,awful,7\navailable time,extra time,\n"
    book = study(tmp_path, "sparh", tasks=_SPARH.format("awful"), levels=levels)
    assert book.rows("sparh")[0]["hep"] == pytest.approx(0.001 * 0.1 * 7 * 2)
    assert_whole(book, "sparh", "levels", tmp_path, more=1)


def test_sparh_refuses_one_level_under_two_names(tmp_path):
    levels = "factor,level,site_action\navailable time,extra,1\navailable time,extra time,2\n"
    with pytest.raises(InputError, match="listed twice"):
        study(tmp_path, "sparh", tasks=_SPARH.format("high"), levels=levels)


def test_heart_keeps_the_published_effect_of_another_condition(tmp_path):
    book = study(tmp_path, "heart", **_HEART, epcs="epc,max_effect,learning_criteria\n14,5,\n")
    assert book.rows("heart")[0]["hep"] == pytest.approx(0.003 * 4 * 5)
    assert_whole(book, "heart", "epcs", tmp_path)
    calc.write_standalone(book, tmp_path / "template.xlsx")


@pytest.mark.parametrize("listed", ["criterion\n2\n7\n", "criterion,met\n2,yes\n7,yes\n9,no\n"])
def test_a_learning_criterion_that_is_left_out_is_not_met(listed, tmp_path):
    book = study(tmp_path, "heart", **_HEART, criteria=listed)
    assert (book.results["heart"].summary["criteria_met"], book.learning_marked) == (2, True)
    assert len(book.rows("heart", "criteria")) == 22


def test_hepi_takes_one_band_of_its_matrix_but_not_twice(tmp_path):
    matrix, band = "band,critical,high,medium,low\n", "B" + ",acceptable" * 4 + "\n"
    book = study(tmp_path, "hepi", tasks=_HEPI, matrix=matrix + band)
    assert [book.rows("hepi")[0][key] for key in ("risk", "acceptable")] == ["1B", True]
    assert_whole(book, "hepi", "matrix", tmp_path)
    with pytest.raises(InputError, match='"B" is there twice'):
        study(tmp_path, "hepi", matrix=matrix + 2 * band)
