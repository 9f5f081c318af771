"""What must hold for every kind of study, tried on every example."""

import json
import re
from zipfile import ZipFile

import persian
import pytest
from support import calc, every, saved

from hra_engine import examples, studies
from hra_engine.loading import load
from hra_engine.model.book import Book, Inputs
from hra_engine.model.run import calculate, edited, outcomes
from hra_engine.review.compare import compare
from hra_engine.review.export import as_data
from hra_engine.review.priorities import improvements
from hra_engine.tables import CERTAINTY
from hra_engine.workbook.audit import write_audit
from hra_engine.workbook.audit.verify import verify
from hra_engine.workbook.template import write_template
from hra_engine.workbook.template.table_sheet import UNUSED

every_example = pytest.mark.parametrize("name", examples.names())
every_method = pytest.mark.parametrize("method", studies.METHODS)

# All in Excel 2016. Those that came after 2007 need the prefix _xlfn in a file.
FUNCTIONS = """ABS AND AVERAGE AVERAGEIF AVERAGEIFS CEILING CHAR CHOOSE CODE COLUMN COLUMNS
    CONCATENATE COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS EXACT EXP FIND FIXED FLOOR GEOMEAN HLOOKUP
    IF IFERROR INDEX INT INTERCEPT ISBLANK ISERROR ISNA ISNUMBER ISTEXT LARGE LEFT LEN LN LOG LOG10
    LOOKUP LOWER MATCH MAX MEDIAN MID MIN MOD N NA NORMSINV NOT OR POWER PRODUCT QUARTILE RANK REPT
    RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS SEARCH SIGN SLOPE SMALL SQRT STDEV SUBSTITUTE SUM SUMIF
    SUMIFS SUMPRODUCT SUMSQ SUMXMY2 T TEXT TRIM UPPER VALUE VLOOKUP CELL OFFSET MODE
    REPLACE INDIRECT ADDRESS _xlfn.ISFORMULA _xlfn.NUMBERVALUE _xlfn.SHEET _xlfn.UNICODE"""


def example(name):
    return calculate(examples.load(name))


def assert_excel_accepts(path, addin=False):
    with ZipFile(path) as package:
        assert not [n for n in package.namelist() if "vba" in n or "externalLink" in n]
    formulas = {re.sub(r"(?<=[A-Z])\d+\b(?!\()", "1", f) for f in saved.formulas(path)}
    assert formulas
    for formula in formulas:
        assert len(formula) <= 8192
        assert all(len(text) <= 257 for text in re.findall(r'"(?:[^"]|"")*"', formula)), formula
        bare = re.sub(r'"(?:[^"]|"")*"|\'[^\']*\'', "", formula)
        called = set(re.findall(r"([\w.]+)\(", bare)) - set(FUNCTIONS.split())
        assert not {name for name in called if not (addin and "_" in name)}, formula
        depth = [0]
        for bracket in re.findall("[()]", bare):
            depth.append(depth[-1] + (1 if bracket == "(" else -1))
        assert max(depth) <= 64 and depth[-1] == 0, formula


@every.example_and_language
def test_libreoffice_gives_the_saved_values_which_are_the_engines(name, lang, tmp_path):
    book, audit = example(name), tmp_path / "audit.xlsx"
    assert write_audit(book, audit, lang) == []
    paths = audit, calc.write_standalone(book, tmp_path / "standalone.xlsx", lang)
    for path, copy in zip(paths, calc.resaved(*paths), strict=True):
        calc.assert_as_saved(path, calc.values(copy))
        if path == audit:
            assert verify(copy).altered == []
        assert compare(book, calculate(load([copy]))).results == []
        assert_excel_accepts(path)


@every.example_and_language
def test_a_template_reads_back_as_it_was_written(name, lang, tmp_path):
    book = example(name)
    write_template(book, tmp_path / "study.xlsx", lang=lang)
    read = calculate(load([tmp_path / "study.xlsx"]))
    comparison = compare(book, read)
    assert (comparison.judgements, comparison.results) == ([], [])
    assert read.details == book.details | {"language": lang}
    assert [inputs.findings for inputs in read.inputs.values() if inputs.findings] == []
    if lang == "en":
        assert_excel_accepts(tmp_path / "study.xlsx", addin=True)


@every_method
@pytest.mark.thorough
def test_a_blank_template_shows_no_error_and_no_wall_of_zeros(method, tmp_path):
    study, path = studies.study(method), tmp_path / "blank.xlsx"
    write_template(Book({method: Inputs.blank(study)}), path, standalone=True)
    fresh = calc.recalculated(path)
    calc.assert_as_saved(path, fresh)
    if study.main.role == "entry":
        assert (
            sum(value not in (0, UNUSED) for value in fresh[study.main.sheet].values())
            < 2 * len(study.main.columns) + 20  # headers, bands, and the hidden cells above them
        )


@every_example
def test_each_listed_improvement_is_a_true_recalculation(name):
    book = example(name)
    ranked = improvements(book)
    assert ranked or not any(i.study.changes for i in book.inputs.values()) or name in NO_CHANGES
    for item in (item for found in ranked.values() for item in found):
        after = calculate(edited(book, item.method, item.change.edits))
        if item.top is None:
            figure = after.results[item.method].summary["mean_hep"]
        else:
            trees = (method for method in after.results if after.inputs[method].study.reassess)
            figure = next(o[item.top].value for m in trees if item.top in (o := outcomes(after, m)))
        assert figure == pytest.approx(item.after, rel=1e-9), item.sentence
        assert item.after < item.before


NO_CHANGES = ("cream",)  # the paper prints only each task's context index


@every_example
def test_results_are_json(name):
    data = json.loads(json.dumps(as_data(example(name)), allow_nan=False))
    for study in data:
        assert {"method", "rows", "summary", "tables", "findings"} <= study.keys()
        assert all("id" in row for row in study["rows"])


@every_method
def test_the_declaration_is_complete(method):
    study = studies.study(method)
    assert persian.missing(study) == []
    assert study.sources and all(source.certainty in CERTAINTY for source in study.sources)
    for table in study.tables:
        assert len(table.sheet) <= 24
        assert len(table.by_key) == len(table.columns)
        assert all(len(column.help) <= 255 for column in table.columns)
