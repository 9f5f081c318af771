"""Every add-in template, recalculated from scratch in a real LibreOffice."""

import pytest
from support import every
from support.office import Calc, private_office
from support.office_template import OpenTemplate
from support.typing_in import study

from hra_engine import examples, studies
from hra_engine.loading import load
from hra_engine.model.book import Book, Inputs
from hra_engine.model.run import calculate
from hra_engine.review.compare import compare
from hra_engine.workbook.template import write_template


@every.example_and_language
def test_an_example_recalculates_to_the_engines_results(calc, name, lang, tmp_path):
    book, copy = calculate(examples.load(name)), tmp_path / "saved.xlsx"
    template = OpenTemplate(calc, book, tmp_path / "study.xlsx", lang)
    assert template.differences() == []
    assert template.errors() == []
    assert template.changed_since_saved() == []
    if lang == "en":
        calc.save(copy)
        comparison = compare(book, calculate(load([copy])))
        assert (comparison.judgements, comparison.results) == ([], [])


@pytest.mark.parametrize("method", studies.METHODS)
@pytest.mark.thorough
def test_a_blank_template_shows_no_error(calc, method, tmp_path):
    book = Book({method: Inputs.blank(studies.study(method))})
    assert OpenTemplate(calc, book, tmp_path / "blank.xlsx").errors() == []


@pytest.mark.thorough
def test_opened_without_the_add_in_a_template_says_that_it_is_missing(tmp_path):
    write_template(examples.load("sparh"), tmp_path / "study.xlsx")
    with private_office() as office, Calc(office) as bare:
        bare.open(tmp_path / "study.xlsx")
        assert bare.named("HRA_STATUS").startswith("The add-in does not answer")


def test_a_standalone_template_opens_sound_whatever_its_text(calc, tmp_path):
    """LibreOffice holds the checksums that we saved against its own, as it opens the file."""
    names = ("😀 valve 😀", "two\r\nlines", "_x0041_", "'007", "شیر\u200cها", "=1+1", "a\x07b")
    tasks = [
        {"id": f"T{n}", "subtask": name, "task_type": "action", "error_factor": 1 + n / 7}
        for n, name in enumerate(names)
    ]
    write_template(study("sparh", tasks=tasks), tmp_path / "study.xlsx", standalone=True)
    calc.open(tmp_path / "study.xlsx")
    assert calc.named("HRA_STATUS") == "OK"
    calc.enter("SPAR-H!I5", "high")
    assert calc.named("HRA_STATUS") == "OK"
