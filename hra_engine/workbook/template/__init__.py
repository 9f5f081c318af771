"""The template: a workbook to fill in, with add-in calls or (standalone) with plain formulas."""

import re
from collections.abc import Sequence
from pathlib import Path

from hra_engine.model.book import Book, Study
from hra_engine.model.run import calculate
from hra_engine.workbook.layout import Layout
from hra_engine.workbook.sources import sources_sheet
from hra_engine.workbook.template.figures import Figures
from hra_engine.workbook.template.guard import write_guard
from hra_engine.workbook.template.guide import guide_sheet
from hra_engine.workbook.template.id_lists import IdLists
from hra_engine.workbook.template.keyboard import AS_GENERAL
from hra_engine.workbook.template.plan import Plan
from hra_engine.workbook.template.printouts import printout_sheet
from hra_engine.workbook.template.results import results_sheet
from hra_engine.workbook.template.status import Status
from hra_engine.workbook.template.table_sheet import TableSheet
from hra_engine.workbook.xlsx.look import vary
from hra_engine.workbook.xlsx.save import save
from hra_engine.workbook.xlsx.sheet import Sheet

CATEGORY = "HRA Workbench template"


def write_template(
    book: Book,
    path: Path,
    standalone: bool = False,
    lang: str = "en",
    rows: int = 0,
    own: Sequence[Sheet] = (),
) -> None:
    """Write the book's studies, blank or filled. Filled ones are calculated, if not yet.

    Each table to fill in has at least `rows` rows, but for those that never hold many. The
    user's `own` sheets come last.
    """
    if not book.results and _is_filled(book):
        calculate(book)
    layout = Layout(book, "standalone" if standalone else "addin", lang)
    title = book.details.get("title", "")
    sheets = [*template_sheets(layout, rows), *own]
    save(sheets, path, title=title, category=CATEGORY, right_to_left=lang == "fa")


def _is_filled(book: Book) -> bool:
    return any(
        inputs.tables[table.key] != list(table.rows)
        for inputs in book.inputs.values()
        for table in inputs.study.tables
        if table.role == "entry"
    )


def template_sheets(layout: Layout, rows: int = 0) -> list[Sheet]:
    plan = Plan(layout)
    lists, status = IdLists(layout), Status(layout)
    figures = Figures(plan, lists)
    tables = [TableSheet(plan, lists, status, *pair, rows) for pair in plan.tables]
    figures.fill(lists)
    for table in tables:
        table.fill()
    printed = {
        i.study.method: [
            printout_sheet(layout, lists, i.study.method, p) for p in i.study.printouts
        ]
        for i in layout.studies
    }
    write_guard(plan, status, tables, figures, [s for sheets in printed.values() for s in sheets])
    results = {i.study.method: sheet for i in layout.studies if (sheet := results_sheet(layout, i))}
    tabs: list[Sheet] = []
    for study in (inputs.study for inputs in layout.studies):
        own = {t.table.sheet: t.sheet for t in tables if t.method == study.method}
        tabs += [own.pop(name) for name in _named_in_guide(study) if name in own]
        tabs += [results[study.method]] if study.method in results else []
        tabs += printed[study.method]
        tabs += own.values()
    sheets = [
        guide_sheet(layout, results),
        figures.sheet,
        *tabs,
        sources_sheet(layout),
        *lists.sheets,
        status.sheet,
    ]
    for sheet in sheets:
        _give_formats(sheet)
    return sheets


def _give_formats(sheet: Sheet) -> None:
    """LibreOffice chooses a number format for a formula that has none, as it works it out. If that
    falls within a save, version 25.2 crashes. So each gets one that looks like none."""
    for cells in sheet.rows.values():
        for cell in cells.values():
            if cell.formula and not cell.style.format:
                cell.style = vary(cell.style, format=AS_GENERAL)


def _named_in_guide(study: Study) -> list[str]:
    """A study's sheets stand in the order in which its guide first names them."""
    names = sorted((table.sheet for table in study.tables), key=len, reverse=True)
    named = re.findall(rf"\b(?:{'|'.join(map(re.escape, names))})\b", " ".join(study.guide))
    if study.main.sheet not in named:
        named.insert(0, study.main.sheet)
    return named
