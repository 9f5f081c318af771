"""The charts, and the hidden sheet that they read: links to cells, in each chart's order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from hra_engine.model.summary import Chart
from hra_engine.workbook.audit.formats import SCIENTIFIC, is_probability
from hra_engine.workbook.audit.linked import Rows, address, held, name_keys, ranked
from hra_engine.workbook.audit.pages import COLUMN_POINTS, COLUMNS, ems
from hra_engine.workbook.grid import heading
from hra_engine.workbook.layout import FIGURES, Layout
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.charts import margins
from hra_engine.workbook.xlsx.sheet import ROW_HEIGHT, Cell, Plot, Span

_COLUMNS = 8
_LONGEST_LABEL = 120  # characters, on two lines
_LONGEST_AT_A_POINT, _MOST_NAMED_POINTS = 28, 10
_WIDEST_LABELS = 0.52  # of the chart
_OVERHANG = 0.04  # a name that wraps may fill its width, and needs a margin beside it
_LABEL_POINTS = 8.6  # to an em, with some to spare
_ROOM = "n" * 28  # for a name that is not known yet
_DECADES = 30  # times; probabilities that differ by more get a logarithmic axis
_UPRIGHT_ROWS, _SCATTER_ROWS = 13, 22
_TALLEST = 620  # points, of the bars


@dataclass(frozen=True)
class Series:
    """A formula's cell holds what it will show, to size the chart by."""

    header: str
    cells: list[Cell]
    format: str = ""

    @property
    def numbers(self) -> list[float]:
        return [cell.value for cell in self.cells if isinstance(cell.value, int | float)]


def label(name: Any, id: Any = None, longest: int = _LONGEST_LABEL) -> str:
    """A row as a chart names it."""
    text = " ".join(str(id if name in (None, "") else name).split())
    if len(text) > longest:
        text = text[:longest].rsplit(" ", 1)[0] + " …"
    return text if id is None or name in (None, "", id) else f"{text} ({id})"


class ChartData:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.say = layout, layout.words()
        self.sheet = layout.sheet(self.say("Chart data"))
        self.sheet.widths = {1: 52} | dict.fromkeys(range(2, _COLUMNS + 1), 14)
        heading(self.sheet, self.say("Chart data"), "", _COLUMNS)
        self.sheet.mark("-", 26)
        self.sheet.state = "hidden"
        self.row = 2

    def declared(self, method: str, chart: Chart, title: str, rows: Rows) -> Plot | None:
        """None if it would show nothing, or two bars at most, which a table says as well."""
        layout, say = self.layout, self.layout.words(method)
        table = layout.book.inputs[method].study.by_key[chart.table]
        if chart.kind == "scatter":
            rows = {i: r for i, r in rows.items() if all(r[k] is not None for k in chart.series)}
        wanted = filter(layout.book.reports, chart.series)
        orders = {key: order for key in wanted if (order := ranked(rows, key))}
        keys = list(orders)
        order = list(dict.fromkeys(index for order in orders.values() for index in order))
        if not order or (len(order) < 3 and len(keys) == 1):
            return None
        cut = len(order) > chart.limit
        by_rank = chart.ranked or (cut and chart.category == "id")
        picked = order[: chart.limit] if by_rank else sorted(order[: chart.limit])
        if cut:
            title += " " + say("(the highest {0} of {1})").format(chart.limit, len(order))

        def series(key: str, formula: str = "{0}") -> Series:
            """A row with no number gets no formula, since a chart would draw "" as 0."""
            cells = [
                Cell(value, look.CELL, formula.format(*(cell(k, i) for k in (key, keys[0]))))
                if isinstance(value := rows[i].get(key), int | float)
                else Cell(None, look.CELL)
                for i in picked
            ]
            return Series(say(table.by_key[key].header), cells, table.by_key[key].format)

        def cell(key: str, index: int) -> str:
            return address(layout, method, chart.table, key, index)

        names = [self._name(method, chart, index, len(picked)) for index in picked]
        unknown = {n: cell(chart.category, i) for n, i in enumerate(picked) if not names[n]}
        names = [name or _ROOM for name in names]
        drawn, whiskers = [series(key) for key in keys], None
        if chart.bounds and ranked(rows, high := chart.bounds[1]):
            whiskers = series(high, "MAX(0,{0}-{1})")
            title += "\n" + say("Whiskers: up to the {0}").format(whiskers.header)
        titles = title, say(chart.category_title), say(chart.value_title)
        # Such as the bins of a histogram: they are an axis, and no names.
        scale = chart.category != "id" and all(
            name.lstrip("≤<>≥ ")[:1].isdecimal() for name in names
        )
        if chart.kind in ("scatter", "line") or (chart.kind == "column" and scale):
            plot = replace(self._plot(titles, names, drawn), kind=chart.kind, log=chart.log)
            rows_high = _SCATTER_ROWS if chart.kind == "scatter" else plot.bottom
            return _named_by(replace(plot, bottom=rows_high), unknown)
        if chart.line:
            figure = next(
                f for f in layout.book.inputs[method].study.figures if f.key == chart.line
            )
            value = layout.book.results[method].summary[chart.line]
            names.append(say(figure.header))
            place = layout.places[method, FIGURES, chart.line]
            drawn[0].cells.append(Cell(value, look.CELL, place.address()))
        plot = self.bars(titles, names, drawn, whiskers, stacked=chart.kind == "stacked")
        return _named_by(replace(plot, apart=bool(chart.line), log=plot.log or chart.log), unknown)

    def _name(self, method: str, chart: Chart, index: int, count: int) -> str:
        def value(key: str) -> Any:
            known = (method, chart.table, key) in self.layout.places
            return held(self.layout, method, chart.table, key, index) if known else None

        if (own := value(chart.category)) is None:
            return ""
        crowded = chart.kind == "scatter" and count > _MOST_NAMED_POINTS
        if crowded or chart.category not in ("id", "top"):
            return label(own)
        keys = name_keys(self.layout, method, chart.table)[:-1]
        longest = _LONGEST_AT_A_POINT if chart.kind == "scatter" else _LONGEST_LABEL
        return label(next(filter(None, map(value, keys)), None), own, longest)

    def bars(
        self,
        titles: tuple[str, str, str],
        names: Sequence[str],
        series: Sequence[Series],
        whiskers: Series | None = None,
        stacked: bool = False,
    ) -> Plot:
        """Lying bars, beside which names have room. The titles are the chart's and its axes'."""
        plot = self._plot(titles, names, series, whiskers)
        above, below = margins(titles[0], len(series) * (len(series) > 1))
        bars = min(_TALLEST, len(names) * bar_height(names, 1 if stacked else len(series)))
        positive = [value for one in series for value in one.numbers if value > 0]
        probability = is_probability(series[0].format) and not stacked
        wide = bool(positive) and (bool(whiskers) or max(positive) > _DECADES * min(positive))
        return replace(
            plot,
            kind="stacked" if stacked else "bar",
            sideways=True,
            log=probability and wide,
            format=SCIENTIFIC if probability else "0%" * series[0].format.endswith("%"),
            bottom=ceil((above + bars + below) / ROW_HEIGHT),
            label_share=min(_WIDEST_LABELS + _OVERHANG, _label_share(names)),
        )

    def _plot(
        self,
        titles: tuple[str, str, str],
        names: Sequence[str],
        series: Sequence[Series],
        whiskers: Series | None = None,
    ) -> Plot:
        title, category_title, value_title = titles
        sheet, top = self.sheet, self.row + 2
        sheet.put(top, 1, title.replace("\n", ". "), look.SUBHEADING)
        named = Series(category_title, [Cell(name, look.CELL) for name in names])
        self.row, spans = top + 1 + len(names), []
        for number, column in enumerate(filter(None, (named, *series, whiskers)), 1):
            sheet.widths.setdefault(number, 14)
            sheet.put(top + 1, number, column.header, look.HEADER)
            style = look.vary(look.CELL, format=column.format)
            for row, cell in enumerate(column.cells, top + 2):
                sheet.put(row, number, cell.value, style, formula=cell.formula)
            spans.append(Span(sheet, number, top + 2, self.row))
        errors = spans.pop() if whiskers else None
        return Plot(
            title,
            "column",
            category_title,
            value_title,
            categories=spans[0],
            series=spans[1:],
            line=None,
            errors=errors,
            log=False,
            top=1,
            bottom=_UPRIGHT_ROWS,
            columns=COLUMNS,
        )


def _named_by(plot: Plot, cells: Mapping[int, str]) -> Plot:
    """Links the names that only a formula gives, by their place, to its cell."""
    span = plot.categories
    for place, cell in cells.items():
        span.sheet.put(span.first + place, span.column, None, look.CELL, formula=f'{cell}&""')
    return plot


def bar_height(names: Sequence[str], series: int = 1) -> float:
    """The points that each name takes, with its bars."""
    return max(23 if _label_share(names) > _WIDEST_LABELS else 13, 4 + 7 * series)


def _label_share(names: Sequence[str]) -> float:
    return (max(map(ems, names)) * _LABEL_POINTS + 20) / (COLUMNS * COLUMN_POINTS)
