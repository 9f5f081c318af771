"""The line from SLI to HEP beyond the paper's range, on constructed rows worked by hand."""

import numpy as np
import pytest
from support import calc
from support.typing_in import messages, standalone, study

from hra_engine.errors import InputError
from hra_engine.methods import slim
from hra_engine.review.check import check
from hra_engine.studies.hepi.sheets.tasks import PRODUCTS
from hra_engine.workbook.xlsx.sheet import ErrorValue

DECADES = [{"sli": 40, "hep": 0.1}, {"sli": 80, "hep": 0.001}]
LOG_HEP = {"calibration": "log-hep"}


def actions(*slis, **more):
    blank = dict.fromkeys(PRODUCTS, 0) | {"severity": 2} | more
    return [blank | {"id": f"A{n}", PRODUCTS[0]: sli} for n, sli in enumerate(slis)]


def test_a_low_sli_gets_a_red_cell_and_a_warning(tmp_path):
    book = study("hepi", tasks=actions(44.99, 0, 45))
    rows = book.rows("hepi")
    assert [row["hep"] for row in rows] == pytest.approx([0.0994, 0.2339, 0.09935], abs=5e-5)
    assert (rows[1]["risk"], rows[1]["verdict"]) == ("2A", "unacceptable")
    first, second = (text for text in messages(book) if "line is extended" in text)
    assert "SLI 44.99 is below 45" in first
    assert "scale from 0 to 100" in second
    cell = standalone(book)
    assert cell("tasks", 0).startswith("OK SLI below 45: the line is extended")
    assert ["scale from 0 to 100" in cell("tasks", n) for n in (0, 1)] == [False, True]
    assert cell("tasks", 2) == "OK"
    calc.check_audit(book, tmp_path)
    calc.check_standalone(book, tmp_path)


@pytest.mark.parametrize("lang", ["en", "fa"])
@pytest.mark.thorough
def test_log_hep_falls_by_a_tenth_for_each_twenty_points(lang, tmp_path):
    judge = {f"{key[4:]}_{x}": 60 for key in PRODUCTS for x in ("weight", "rating")} | {
        "judge": "A"
    }
    tasks = [*actions(60, 100, 20, 0), {"id": "J", "improvement_percent": 50}]
    book = study("hepi", LOG_HEP, tasks=tasks, anchors=DECADES, panel=[judge | {"id": "J"}])
    rows = book.rows("hepi")
    assert [row["hep"] for row in rows] == pytest.approx([0.01, 1e-4, 1, 1, 0.01])
    assert (rows[0]["log_pos"], rows[3]["log_pos"]) == (pytest.approx(np.log10(0.99)), None)
    assert rows[4]["revised_hep"] == pytest.approx(0.001)
    assert sum("is extrapolated" in text for text in messages(book)) == 3
    calc.check_audit(book, tmp_path, lang)
    calc.check_standalone(book, tmp_path, lang)


def test_log_hep_takes_an_anchor_that_is_certain_to_fail(tmp_path):
    anchors = [{"sli": 0, "hep": 1}, {"sli": 100, "hep": 1e-4}]
    book = study("hepi", LOG_HEP, tasks=actions(50, 0), anchors=anchors)
    assert [row["hep"] for row in book.rows("hepi")] == pytest.approx([0.01, 1])
    calc.write_standalone(book, tmp_path / "standalone.xlsx")
    with pytest.raises(InputError, match="below 1"):
        study("hepi", tasks=actions(50), anchors=anchors)


def test_log_hep_is_numpys_least_squares_line():
    slis, heps = np.array([10, 35, 60, 90]), np.array([0.3, 0.02, 0.008, 0.0001])
    line = slim.calibration(list(zip(slis, heps, strict=True)), "log-hep")
    assert [line.slope, line.intercept] == pytest.approx(np.polyfit(slis, np.log10(heps), 1))
    assert line.sli_at(line.hep(42)) == pytest.approx(42)
    with pytest.raises(InputError, match="must fall"):
        slim.calibration([(20, 0.1), (80, 0.2)], "log-hep")


@pytest.mark.parametrize(("typed", "words"), [("log-hep", "two or more rows"), ("log", "Study")])
def test_a_template_gives_no_hep_for_a_calibration_that_it_cannot_use(typed, words):
    book = study("hepi", tasks=actions(60))
    book.inputs["hepi"].settings["calibration"] = typed
    cell = standalone(book)
    assert words in cell("tasks", 0)
    assert isinstance(cell("tasks", 0, "hep"), ErrorValue)


def test_each_refusal_names_the_way_out():
    with pytest.raises(InputError, match="log-hep has no default line"):
        study("hepi", LOG_HEP, tasks=actions(60))
    with pytest.raises(InputError, match="set the calibration to log-hep"):
        study("hepi", tasks=actions(90), anchors=DECADES)


def test_a_reported_figure_can_be_checked_against_a_hep_of_one():
    tasks = actions(0, reported_hep=0.5, reported_log_pos=-0.3, reported_sli=1)
    assert check(study("hepi", LOG_HEP, tasks=tasks, anchors=DECADES)).count >= 2
