"""A study's part of the report: its settings and figures, drawing, ranked tables and charts."""

from hra_engine.model.book import Inputs
from hra_engine.model.declare import Column
from hra_engine.model.order import TASK_ANALYSIS
from hra_engine.model.summary import View
from hra_engine.workbook.audit.chart_data import ChartData
from hra_engine.workbook.audit.diagram import draw_trees
from hra_engine.workbook.audit.headlines import of_its_task
from hra_engine.workbook.audit.hierarchy import draw_hierarchy
from hra_engine.workbook.audit.linked import Rows, constants, fields, level, portions, ranked
from hra_engine.workbook.audit.pages import BODY, COLUMNS, Field, Pages
from hra_engine.workbook.grid import shade
from hra_engine.workbook.layout import FIGURES, Layout
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.look import vary
from hra_engine.workbook.xlsx.sheet import Cell, Plot, Sheet, letter

_ACROSS, _LABEL = 3, 12  # figures in a line, and the columns of the label of each
_WIDEST_UPRIGHT, _WIDEST_SIDEWAYS = 114, 170  # characters, at which 9 points print as 7
_MOST_EVENT_TREES = 6
_LONGEST_FIGURE = 30  # characters; a longer text gets a line of its own
_CENTRED = vary(BODY, align="center")


def study_results(pages: Pages, data: ChartData, inputs: Inputs) -> list[Sheet]:
    """Returns the sheets that hold what is too large to draw."""
    layout, method = pages.layout, inputs.study.method
    say, outlines = layout.words(method), []
    pages.heading(say(inputs.study.title))
    _figures(pages, inputs)
    if diagrams := layout.book.results[method].diagrams:
        outlines = draw_trees(pages, diagrams, say)
    if method == TASK_ANALYSIS:
        outlines = draw_hierarchy(pages)
    waiting: list[Plot] = []  # tables fill the page on which a chart has no room
    for item in inputs.study.summary:
        for title, rows in portions(layout, method, item):
            if isinstance(item, View):
                _view(pages, method, item, title, rows)
            elif plot := data.declared(method, item, title, rows):
                waiting.append(plot)
            while waiting and pages.holds(waiting[0]):
                pages.chart(waiting.pop(0))
    for plot in waiting:
        pages.chart(plot)
    pages.close()
    return outlines


def event_trees(layout: Layout) -> list[Sheet]:
    """Each has a sheet of its own. The first few are printed, if their type stays legible."""
    if "event-tree" not in layout.book.results:
        return []
    from hra_engine.workbook.audit.event_tree import event_tree_sheets  # it needs NumPy

    sheets = event_tree_sheets(layout)
    for number, sheet in enumerate(sheets):
        width = sheet.width(1, max(sheet.widths))
        sheet.portrait = width <= _WIDEST_UPRIGHT
        sheet.printed = width <= _WIDEST_SIDEWAYS and number < _MOST_EVENT_TREES
    return sheets


def _figures(pages: Pages, inputs: Inputs) -> None:
    layout, study, method = pages.layout, inputs.study, inputs.study.method
    say, values = layout.words(method), layout.book.results[method].summary
    shown = [(c, values.get(c.key), look.RESULT) for c in study.figures if c.role == "result"]
    shown += [(c, inputs.settings.get(c.key), look.STEP) for c in study.settings]
    shown = [figure for figure in shown if figure[1] is not None]
    shown = [figure for figure in shown if layout.book.reports(figure[0].key)]
    long = [f for f in shown if isinstance(f[1], str) and len(f[1]) > _LONGEST_FIGURE]
    short = [figure for figure in shown if figure not in long]
    lines = [(short[n : n + _ACROSS], COLUMNS // _ACROSS) for n in range(0, len(short), _ACROSS)]
    for line, slot in [*lines, *(([figure], COLUMNS) for figure in long)]:
        cells = []
        for place, (column, value, base) in enumerate(line):
            cell = layout.places[method, FIGURES, column.key].address()
            style = vary(base, size=BODY.size, format=column.format.replace("@", ""))
            cells += [(Cell(say(column.header), BODY), _LABEL)]
            cells += [(Cell(say.value(value), style, f'IF({cell}="","",{cell})'), slot - _LABEL)]
            shade(pages.sheet, f"{letter(place * slot + _LABEL + 1)}{pages.row + 1}", column, say)
        pages.line(*cells)
    pages.close()


def _view(pages: Pages, method: str, view: View, title: str, rows: Rows) -> None:
    layout = pages.layout
    say, table = layout.words(method), layout.book.inputs[method].study.by_key[view.table]
    order = ranked(rows, view.rank_by) if view.rank_by else list(rows)
    listed = order[: view.limit]
    columns: list[Column] = [table.by_key[k] for k in view.columns if layout.book.reports(k)]
    if "mean_hep" in view.columns and all(row.get("count") == 1 for row in rows.values()):
        return  # means of one row each repeat the ranking
    if not (shown := fields(layout, method, view.table, columns, listed)):
        return
    _add_names(layout, method, view, shown, {index: rows[index] for index in listed})
    if len(order) > view.limit:
        title += " " + say("({0} of {1})").format(view.limit, len(order))
    if view.rank_by:
        places: dict[float, int] = {}  # equal values share a rank
        values = [level(rows[index][view.rank_by]) for index in listed]
        ranks = [places.setdefault(value, place) for place, value in enumerate(values, 1)]
        shown.insert(0, Field(say("Rank"), [Cell(rank, _CENTRED) for rank in ranks]))
    pages.subheading(title)
    pages.table(shown, say, named_by=1 + bool(view.rank_by))


def _add_names(layout: Layout, method: str, view: View, shown: list[Field], rows: Rows) -> None:
    """Where the view's own column of names is blank, a row is named from elsewhere."""
    table = layout.book.inputs[method].study.by_key[view.table]
    keys = [field.column.key for field in shown if field.column]
    if view.columns[:2] == ("event", "description"):
        tasks = [of_its_task(layout, method, row["event"]) for row in rows.values()]
        texts = [
            [row["description"] or (None if task == row["event"] else task)]
            for row, task in zip(rows.values(), tasks, strict=True)
        ]
        if texts != [[row["description"]] for row in rows.values()]:
            named = constants(layout, [table.by_key["description"]], texts)
            shown[1 : 1 + ("description" in keys)] = named
    elif view.columns[:2] == ("id", "subtask") and "subtask" not in keys and "task" in table.by_key:
        shown[1:1] = fields(layout, method, view.table, [table.by_key["task"]], list(rows))[:1]
