"""Native charts."""

import math
from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart, Series
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.marker import DataPoint
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from hra_engine.reading.text import printable
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import ROW_HEIGHT, Plot, Span, letter, prefix

_PIXEL = 9525  # in the drawing's units
_SIDES = {"r": (1, 0), "l": (-1, 0), "t": (0, 1), "b": (0, -1)}
_LABEL = 0.2, 0.13  # about the width and height of a point's name, in parts of the points' spread


def chart(plot: Plot) -> BarChart | LineChart | ScatterChart:
    drawn = {"scatter": _points, "line": _lines}.get(plot.kind, _bars)(plot)
    drawn.title = _title(plot.title, 11, bold=True)
    # It lies just inside its cells, or a sliver of it would be printed on the next page.
    start = AnchorMarker(plot.left - 1, 0, plot.top - 1, 3 * _PIXEL)
    corner = AnchorMarker(plot.columns - 1, 9 * _PIXEL, plot.bottom - 1, 18 * _PIXEL)
    drawn.anchor = TwoCellAnchor(_from=start, to=corner)
    return drawn


def _points(plot: Plot) -> Any:
    """The first series against the second. Each point is a series, so that its name can show."""
    points: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    points.legend, points.roundedCorners = None, False
    sides = _sides(*map(_values, reversed(plot.series)))
    for row, place in enumerate(sides, plot.categories.first):
        name, up, across = (
            Span(s.sheet, s.column, row, row) for s in (plot.categories, *plot.series)
        )
        series: Any = Series(_address(up, row, row), _address(across, row, row), title="-")
        series.xVal, series.yVal = AxDataSource(_numbers(across)), NumDataSource(_numbers(up))
        series.tx.v, series.tx.strRef = None, _words(_address(name, row, row), _values(name))
        series.marker.symbol, series.marker.size, series.smooth = "circle", 8, False
        series.marker.spPr = _stroke(look.SERIES[0], 0.75)
        series.marker.spPr.solidFill = look.SERIES[0]
        series.graphicalProperties = GraphicalProperties(
            solidFill=look.SERIES[0], ln=LineProperties(noFill=True)
        )
        series.dLbls = DataLabelList(
            txPr=_labels(),
            dLblPos=place,
            showSerName=True,
            showLegendKey=False,
            showVal=False,
            showCatName=False,
            showPercent=False,
            showBubbleSize=False,
        )
        points.series.append(series)
    for axis, title, span, side in (
        (points.x_axis, plot.category_title, plot.series[1], "b"),
        (points.y_axis, plot.value_title, plot.series[0], "l"),
    ):
        values = [value for value in _values(span) if isinstance(value, int | float)]
        axis.delete, axis.title, axis.txPr = False, _title(title, 9), _labels()
        axis.graphicalProperties = _stroke(look.LINE, 0.75)
        axis.majorGridlines.spPr = _stroke("E4E7EB", 0.5)
        axis.number_format = (
            "0.0E+00" if 0 < max(map(abs, values), default=0) < 0.001 else "General"
        )
        axis.numFmt.sourceLinked, axis.tickLblPos, axis.axPos = False, "low", side
        axis.scaling.min = 0 if min(values, default=0) >= 0 else None
    return points


def _sides(across: list[Any], up: list[Any]) -> list[str]:
    """For each point, the side on which its name covers least of the other points and names.

    >>> _sides([5, 6, 10], [5, 5, 10])
    ['l', 'r', 'l']
    """

    def in_labels(cells: list[Any], size: float) -> list[float]:
        values = [cell if isinstance(cell, int | float) else 0 for cell in cells]
        spread = (max(0, *values) - min(0, *values)) or 1
        return [(value - min(0, *values)) / spread / size for value in values]

    points = list(zip(in_labels(across, _LABEL[0]), in_labels(up, _LABEL[1]), strict=True))
    names: list[tuple[float, float]] = []  # their centres

    def covered(centre: tuple[float, float]) -> float:
        x, y = centre
        dots = sum(abs(x - a) < 0.55 and abs(y - b) < 0.6 for a, b in points)
        others = sum(max(0, 1 - abs(x - a)) * max(0, 1 - abs(y - b)) for a, b in names)
        outside = max(0, 0.5 - x) + max(0, 0.5 - y) + max(0, x - 1 / _LABEL[0])
        return dots + others + outside

    sides = []
    for x, y in points:
        centres = {side: (x + 0.6 * dx, y + 0.7 * dy) for side, (dx, dy) in _SIDES.items()}
        sides.append(min(centres, key=lambda side: covered(centres[side])))
        names.append(centres[sides[-1]])
    return sides


def _lines(plot: Plot) -> Any:
    lines: Any = LineChart()
    lines.varyColors, lines.roundedCorners = False, False
    for index, span in enumerate(plot.series):
        series = _series(span, plot.categories)
        series.graphicalProperties = _stroke(look.SERIES[index % len(look.SERIES)], 2)
        series.smooth, series.marker.symbol = False, "none"
        lines.series.append(series)
    _axes(lines, plot)
    lines.y_axis.crossBetween = "midCat"
    lines.legend.position, lines.legend.overlay, lines.legend.txPr = "b", False, _labels()
    return lines


def _bars(plot: Plot) -> Any:
    bars: Any = BarChart()
    bars.type = "bar" if _lying(plot) else "col"
    if plot.kind == "stacked":
        bars.grouping, bars.overlap = "stacked", 100
    few = not _lying(plot) and plot.categories.last - plot.categories.first < 4
    bars.gapWidth, bars.varyColors, bars.roundedCorners = 200 if few else 60, False, False
    for index, span in enumerate(plot.series):
        series = _series(span, plot.categories)
        series.graphicalProperties = GraphicalProperties(
            solidFill=look.SERIES[index % len(look.SERIES)]
        )
        series.invertIfNegative = False
        bars.series.append(series)
    if plot.apart:
        last = DataPoint(plot.categories.last - plot.categories.first, invertIfNegative=False)
        last.spPr = GraphicalProperties(solidFill=look.SERIES[4])
        bars.series[0].dPt = [last]
    if plot.errors:
        bars.series[0].errBars = ErrorBars(
            errBarType="plus",
            errValType="cust",
            noEndCap=False,
            plus=NumDataSource(_numbers(plot.errors)),
            spPr=_stroke(look.GREY, 0.75),
        )
    _axes(bars, plot)
    if plot.line:
        line: Any = LineChart()
        line.varyColors = False
        series = _series(plot.line, plot.categories)
        series.graphicalProperties, series.smooth = _stroke(look.ALERT, 1.75), False
        series.marker.symbol = "none"
        line.series.append(series)
        bars += line
    if plot.line or len(plot.series) > 1:
        bars.legend.position, bars.legend.overlay, bars.legend.txPr = "b", False, _labels()
    else:
        bars.legend = None
    if plot.label_share:
        bars.layout = _beside_names(plot, legend=bars.legend is not None)
    return bars


def _lying(plot: Plot) -> bool:
    return plot.kind == "bar" or plot.sideways


def _beside_names(plot: Plot, legend: bool) -> Layout:
    """Left to itself, a spreadsheet gives the bars the room and cuts the names short."""
    above, below = margins(plot.title, len(plot.series) if legend else 0)
    height = ROW_HEIGHT * (plot.bottom - plot.top + 1)
    return Layout(
        ManualLayout(
            layoutTarget="inner",
            xMode="edge",
            yMode="edge",
            x=plot.label_share,
            y=above / height,
            w=0.95 - plot.label_share,
            h=1 - (above + below) / height,
        )
    )


def margins(title: str, legend: int) -> tuple[int, int]:
    """The points that a chart of lying bars needs above and below them, with so long a legend."""
    return 30 + 11 * title.count("\n"), 42 + 15 * math.ceil(legend / 4)


def _axes(bars: Any, plot: Plot) -> None:
    across, up = bars.x_axis, bars.y_axis
    for axis, title in ((across, plot.category_title), (up, plot.value_title)):
        axis.delete, axis.title, axis.txPr = False, _title(title, 9), _labels()
        axis.graphicalProperties = _stroke(look.LINE, 0.75)
    if plot.label_share:  # the names say what they are
        across.title = None
    across.tickLblPos, across.tickLblSkip = "low", 1
    up.majorGridlines.spPr = _stroke("E4E7EB", 0.5)
    values = [v for span in plot.series for v in _values(span) if isinstance(v, int | float)]
    positive = [value for value in values if value > 0]
    small = plot.log or max(map(abs, values), default=1) < 0.001
    up.number_format = plot.format or ("0.0E+00" if small else "General")
    up.numFmt.sourceLinked, up.crossBetween = False, "between"
    if _lying(plot):  # the first row at the top, and the values still along the bottom
        across.scaling.orientation, across.axPos = "maxMin", "l"
        up.crosses, up.axPos = "max", "b"
    else:
        across.axPos = "b"
    if plot.errors:  # the axis would end at the highest bar, and cut its whisker off
        pairs = zip(_values(plot.series[0]), _values(plot.errors), strict=True)
        tops = [bar + above for bar, above in pairs if isinstance(above, int | float)]
        if top := max([*tops, *values], default=0):
            digit = 10.0 ** math.ceil(math.log10(top) - 1e-9) / (1 if plot.log else 10)
            up.scaling.max = float(f"{math.ceil(top / digit - 1e-9) * digit:.3g}")
    if plot.format == "0%":  # a share's axis ends at the whole
        rows = zip(*map(_values, plot.series), strict=True) if plot.kind == "stacked" else ()
        sums = [sum(v for v in row if isinstance(v, int | float)) for row in rows]
        up.scaling.max = 1 if 0.8 < max([*sums, *values], default=0) < 1.001 else None
    if plot.log and positive:
        up.scaling.logBase = 10
        up.scaling.min = 10.0 ** math.ceil(math.log10(min(positive)) - 1.3)
        across.crosses = "min"
        if _lying(plot) and max(positive) > 1e5 * up.scaling.min:
            up.majorUnit = 100  # the labels of every decade would touch
    elif min(values, default=0) >= 0:
        up.scaling.min = 0
        if "E" in plot.format and positive and not plot.errors:  # wide labels need wide steps
            digit = 10.0 ** math.floor(math.log10(max(positive) / 5))
            up.majorUnit = next(n * digit for n in (1, 2, 5, 10) if 5 * n * digit >= max(positive))
            if 0.8 < max(positive) <= 1:  # no room is left for a probability over 1
                up.scaling.max = 1


def _address(span: Span, first: int, last: int) -> str:
    column = letter(span.column)
    return f"{prefix(span.sheet.name)}${column}${first}:${column}${last}"


def _values(span: Span) -> list[Any]:
    return [span.sheet.value(row, span.column) for row in range(span.first, span.last + 1)]


def _numbers(span: Span) -> NumRef:
    values = _values(span)
    points = [NumVal(i, v=str(v)) for i, v in enumerate(values) if isinstance(v, int | float)]
    cache = NumData("General", len(values), points)
    return NumRef(_address(span, span.first, span.last), cache)


def _words(address: str, values: list[Any]) -> StrRef:
    points = [StrVal(index, printable(str(value))) for index, value in enumerate(values)]
    return StrRef(address, StrData(len(values), points))


def _series(span: Span, categories: Span) -> Any:
    series: Any = Series(_address(span, span.first, span.last), title="-")
    series.val = NumDataSource(_numbers(span))
    heading = span.first - 1
    series.tx.v = None
    series.tx.strRef = _words(
        _address(span, heading, heading), [span.sheet.value(heading, span.column)]
    )
    names = _words(_address(categories, categories.first, categories.last), _values(categories))
    series.cat = AxDataSource(strRef=names)
    return series


def _font(size: float, bold: bool = False) -> CharacterProperties:
    colour = look.NAVY if bold else look.INK
    return CharacterProperties(sz=size * 100, b=bold, solidFill=colour, latin=Font(look.FONT))


def _title(text: str, size: float, bold: bool = False) -> Title:
    """A second line is set smaller."""
    paragraphs = [
        Paragraph(
            ParagraphProperties(defRPr=font), r=[RegularTextRun(font, _directed(printable(line)))]
        )
        for line, font in zip(text.split("\n"), (_font(size, bold), _font(8)), strict=False)
    ]
    return Title(tx=Text(rich=RichText(p=paragraphs)), overlay=False)


def _directed(text: str) -> str:
    """A chart sets its text from left to right, unless the text itself says otherwise."""
    return f"\u202b{text}\u202c" if any("\u0621" <= sign <= "\u06d3" for sign in text) else text


def _labels() -> RichText:
    paragraph: Any = Paragraph(ParagraphProperties(defRPr=_font(8)), endParaRPr=_font(8))
    paragraph.r = []  # openpyxl adds an empty run, which Excel never writes here
    return RichText(p=[paragraph])


def _stroke(colour: str, points: float) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=int(points * 12700)))
