"""What the sheet of any table has, in a template or an audit: headings, inputs and drop-downs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby
from operator import methodcaller
from typing import Any

from hra_engine.model.book import Inputs
from hra_engine.model.declare import Column, Table
from hra_engine.reading.cells import Unreadable
from hra_engine.reading.kinds import Choice, Number, Text
from hra_engine.workbook.language import Words
from hra_engine.workbook.layout import FIRST_ROW, HEADER_ROW, Layout, Place, as_typed
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.look import Style, vary
from hra_engine.workbook.xlsx.sheet import Cell, Shading, Sheet, Validation, letter, prefix, quote

NOT_LISTED = "This is not in the list. OK keeps it, and the sheet says if it is not understood."

_AUTOCORRECTED = {"1/2": "½", "1/4": "¼"}
_LONGEST_INLINE_LIST = 255
_FILTER_BUTTON = 3  # characters
_WIDEST_NOTE = 130  # characters
_NOTE_AND_STATUS = 150  # characters
_CAPTION_HEIGHT = 42  # points
_NARROW = 14  # characters; the text in such a column is centred


class Lists:
    """A hidden sheet for long drop-downs, and for the ways to write each choice."""

    def __init__(self, layout: Layout) -> None:
        self.sheet = layout.sheet("Lists")
        self.sheet.state = "hidden"
        self.sheet.mark("-", 1)
        self.columns: dict[tuple[str | float, ...], int] = {}

    def source(self, names: tuple[str, ...], numbers: bool = False) -> str:
        """With `numbers`, for cells that are not formatted as text, 13 is listed as a number."""
        inline = ",".join(names)
        if len(inline) < _LONGEST_INLINE_LIST and not any(c in "".join(names) for c in ',;"'):
            return quote(inline)
        return self.range(tuple(float(n) if numbers and n.isdecimal() else n for n in names))

    def range(self, names: tuple[str | float, ...]) -> str:
        column = self.columns.setdefault(names, len(self.columns) + 2)
        for row, name in enumerate(names, 1):
            self.sheet.put(row, column, name)
        return f"{prefix(self.sheet.name)}${letter(column)}$1:${letter(column)}${len(names)}"

    def live(self, names: str, filled: int, rows: int, more: tuple[str | float, ...]) -> str:
        """What the user has in the column `names`, now `filled` of its `rows`, and then `more`."""
        rest, own = self.range(more), prefix(self.sheet.name)
        column = self.columns.setdefault((names, *more), len(self.columns) + 2)
        count = f"${letter(column)}$1"
        self.sheet.put(1, column, filled, formula=last_filled(names), preset=True)
        for line in range(1, rows + len(more) + 1):
            after = f'IF({line}-{count}>{len(more)},"",INDEX({rest},{line}-{count}))'
            entry = f'IF({line}<={count},INDEX({names},{line + 1})&"",{after})'
            self.sheet.put(line + 1, column, formula=entry)
        return f"OFFSET({own}{count},1,0,{own}{count}+{len(more)},1)"

    def of_ids(self, method: str, table: str, column: Column, sheet: Sheet) -> str:
        """The source of a drop-down of IDs with their names, which only a template has."""
        return ""

    @property
    def sheets(self) -> list[Sheet]:
        return [self.sheet] if self.columns else []


def last_filled(names: str) -> str:
    """How many rows a whole column has up to its last name. There may be empty ones between.

    It is beyond formualizer.
    """
    return f'SUMPRODUCT(MAX(({names}<>"")*ROW({names})))-SUMPRODUCT(MIN(ROW({names})))'


def drop_down(
    layout: Layout, lists: Lists, method: str, table: str, column: Column, sheet: Sheet
) -> str:
    """The source of an input's drop-down, if it has one."""
    if worded := lists.of_ids(method, table, column, sheet):
        return worded
    pick = layout.pick(column, method)
    if not pick and column.refers:
        pick = (f"{{{column.refers}:}}",)
    elif not pick and isinstance(column.kind, Choice):
        pick = column.kind.names
    if isinstance(pick, tuple) and pick[0].endswith(":}"):
        names = layout.resolve(as_typed(pick[0]), method, table, None)
        if len(pick) == 1 or layout.mode == "audit":
            return f"OFFSET({names},1,0,MAX(1,{last_filled(names)}),1)"
        # What is typed becomes a number, which matches no text. So 1/3 is listed as both.
        more = [float(name) if name.isdecimal() else name for name in pick[1:]]
        more += [float(Fraction(name)) for name in pick[1:] if "/" in name]
        more += [sign for name, sign in _AUTOCORRECTED.items() if name in pick]
        (key,) = layout.mentions(pick[0], method, table)
        return lists.live(
            names, len(layout.book.rows(*key[:2])), layout.places[key].rows, tuple(more)
        )
    if isinstance(pick, tuple):
        if layout.mode == "audit" and isinstance(column.kind, Number):
            pick = tuple(filter(str.isdecimal, pick))  # an audit's formulas read no words
        names_said = tuple(map(layout.words(method).value, pick))
        return lists.source(names_said, numbers=column.format == "General")
    return layout.resolve(as_typed(pick or ""), method, table, sheet)


def style_of(column: Column, base: Style) -> Style:
    """Inputs that take words are formatted as text, so that Excel makes no date or formula."""
    if column.role == "input" and isinstance(column.kind, Text | Choice):
        return vary(base, format=column.format or "@", wrap=base.wrap and not column.one_line)
    if base.align == "center" and column.width > _NARROW and not column.format:
        base = vary(base, align="general")
    elif isinstance(column.kind, Number) or column.width <= _NARROW:
        base = vary(base, align="center")
    return vary(base, format=column.format)


def shown(value: Any, column: Column, say: Words, own_words: bool) -> Any:
    """A constant as its cell holds it. Users' text is never translated."""
    if isinstance(value, Unreadable):
        return value.shown
    if isinstance(value, str) and not own_words:
        return value
    value = say.value(value)
    return say(value) if isinstance(value, str) and column.role == "given" else value


def our_words(inputs: Inputs, table: Table, column: Column) -> bool:
    """Whether a column's text is ours to translate, and not what the user wrote."""
    if column.verbatim:
        return False
    if column.role == "input":
        return table.role == "reference" or not isinstance(column.kind, Text)
    return table.role != "derived" or not any(
        source.role == "input" and isinstance(source.kind, Text)
        for other in inputs.study.tables
        if other.role == "entry" and (source := other.by_key.get(column.key))
    )


def with_extras(
    inputs: Inputs, table: Table, rows: list[dict[str, Any]], reported: bool
) -> list[Column]:
    """Columns for what else the user's table held. Their cells are added to `rows`."""
    columns: dict[str, Column] = {}
    for row, read in zip(rows, inputs.tables.get(table.key, ()), strict=False):
        for column in table.having("reported") if reported else ():
            if (cell := read.cells.get(column.key)) not in (None, ""):
                columns.setdefault(column.key, Column(column.key, column.header, "reported"))
                row[column.key] = cell
        for header, cell in read.extras.items():
            if cell not in (None, ""):
                key = f" {header}"
                columns.setdefault(key, Column(key, header, "reported", width=18))
                row[key] = cell
    first = inputs.tables.get(table.key, ())[:1]
    order = {f" {header}": n for row in first for n, header in enumerate(row.extras)}
    return sorted(columns.values(), key=lambda column: order.get(column.key, -1))


@dataclass
class Grid:
    """Some or all of a table's columns, on one sheet."""

    layout: Layout
    inputs: Inputs
    table: Table
    sheet: Sheet
    columns: Sequence[Column]
    rows: list[dict[str, Any]]
    length: int  # with the spare rows
    say: Words = field(init=False)

    def __post_init__(self) -> None:
        self.say = self.layout.words(self.method)
        for number, column in enumerate(self.columns, 1):
            self.sheet.widths[number] = column.width
            # Now, since a formula over a whole column sees its header.
            self.sheet.put(HEADER_ROW, number, self._header(column), look.HEADER)
            key = (self.method, self.table.key, column.key)
            self.layout.places[key] = Place(self.sheet, number, self.length)

    def _header(self, column: Column) -> str:
        """An operator called "Operator" must not match the header, which then ends in a space."""
        header = column.header if column.key.startswith(" ") else self.say(column.header)
        if "0" in column.format and column.role != "input":  # it holds numbers
            return header
        values = {value for row in self.rows if isinstance(value := row.get(column.key), str)}
        return header + " " * (header.casefold() in map(str.casefold, values))

    @property
    def method(self) -> str:
        return self.inputs.study.method

    def number(self, column: Column) -> int:
        return self.layout.places[self.method, self.table.key, column.key].column

    def cells(self, column: Column) -> str:
        name = letter(self.number(column))
        return f"{name}{FIRST_ROW}:{name}{FIRST_ROW + self.length - 1}"

    def resolve(self, formula: str) -> str:
        return self.layout.resolve(formula, self.method, self.table.key, self.sheet)

    def blank(self, column: Column) -> bool:
        return all(row.get(column.key) is None for row in self.rows)

    def fill(self, column: Column, cells: Iterable[Cell]) -> None:
        number, rows = self.number(column), self.sheet.rows
        for row, cell in zip(range(FIRST_ROW, FIRST_ROW + self.length), cells, strict=False):
            if row in rows:
                rows[row][number] = cell
            else:
                rows[row] = {number: cell}

    def constants(self, column: Column, base: Style, key: str = "") -> None:
        """Fill a column with the rows' values for `key` (its own by default), then with blanks."""
        style = style_of(column, base)
        ours = column.role != "reported" and our_words(self.inputs, self.table, column)
        values = list(map(methodcaller("get", key or column.key), self.rows))
        values += [None] * (self.length - len(values))

        def cell(value: Any) -> Cell:
            return Cell(shown(value, column, self.say, ours), style)

        if self.layout.mode == "audit":  # nothing sets its constants again, so like ones are one
            alike = {v: cell(v) for v in {v for v in values if v is None or type(v) is str}}
            self.fill(
                column, [alike[v] if v is None or type(v) is str else cell(v) for v in values]
            )
        else:
            self.fill(column, map(cell, values))

    def typed(self, column: Column, lists: Lists) -> None:
        """Fill an input column, and give it its drop-down."""
        self.constants(column, look.INPUT)
        source = drop_down(self.layout, lists, self.method, self.table.key, column, self.sheet)
        if source and self.length:
            note = self.say(NOT_LISTED)
            self.sheet.validations.append(Validation(self.cells(column), source, note=note))
        if column.caption:
            band = vary(look.BAND, wrap=True, bold=False)
            self.sheet.put(3, self.number(column), None, band, formula=self.resolve(column.caption))
            self.sheet.heights[3] = _CAPTION_HEIGHT

    def widen_for_headers(self) -> None:
        button = _FILTER_BUTTON if self.sheet.filter else 0
        for number in range(1, len(self.columns) + 1):
            widen_for(self.sheet, number, self.sheet.value(HEADER_ROW, number), button)

    def head(self, title: str, note: str, marker: str, frozen: int = 0) -> None:
        """Write the rows above the data, and set the sheet up for scrolling and printing.

        With `frozen`, that many columns stay in sight, and the note starts after them.
        """
        sheet, last = self.sheet, len(self.columns)
        self.widen_for_headers()
        heading(sheet, title, note, last, frozen + 1)
        sheet.mark(marker, last + 1)
        for group, run in groupby(enumerate(self.columns, 1), lambda pair: pair[1].group):
            seen = [n for n, column in run if n not in sheet.hidden and not column.caption]
            if group and seen:
                band = vary(look.BAND, wrap=True)
                sheet.put(3, seen[0], self.say(group), band, span=seen[-1] - seen[0] + 1)
        for number, column in enumerate(self.columns, 1):
            if column.help:
                cell = f"{letter(number)}{HEADER_ROW}"
                sheet.validations.append(Validation(cell, prompt=self.say(column.help)))
            if self.length:
                cells = self.cells(column)
                shade(sheet, cells, column, self.say, self.layout.each_cell(sheet, cells))
        button = _FILTER_BUTTON if sheet.filter else 0
        headers = (sheet.height_for(HEADER_ROW, n, n, button) for n in range(1, last + 1))
        sheet.heights[HEADER_ROW] = max(*headers, 28) + 4
        if 3 not in sheet.rows:
            sheet.heights[3] = 4
        sheet.freeze = f"{letter(max(frozen, 1) + 1)}{FIRST_ROW}"
        sheet.repeat = f"{2 if frozen else 3}:{HEADER_ROW}"
        sheet.portrait = sheet.width(1, last) <= 100


def heading(sheet: Sheet, title: str, note: str, columns: int, start: int = 1) -> None:
    """A sheet's title, and a note under it from the column `start` on."""
    sheet.put(1, 1, title, look.TITLE)
    sheet.heights[1] = 26
    sheet.title = sheet.title or title
    if (short := 1.55 * len(title) - sheet.width(1, columns)) > 0:
        last = max(c for c in range(1, columns + 1) if c not in sheet.hidden | sheet.folded)
        sheet.widths[last] += short
    room = _WIDEST_NOTE if start == 1 else _NOTE_AND_STATUS
    end = next((n for n in range(start, columns) if sheet.width(1, n) >= room), columns)
    sheet.put(2, start, note or None, look.NOTE, span=end - start + 1)


def _bold_width(word: str) -> float:
    """In characters. Persian is set wider than Latin, and so are some letters of each."""
    wide = sum(map(word.count, "mwMWسشصضبپتثفک"))
    return len(word) + 0.6 * wide + 0.25 * sum("\u0600" <= sign <= "\u06ff" for sign in word)


def widen_for(sheet: Sheet, column: int, header: str, button: float = 0) -> None:
    """So that no word of a header is broken."""
    words = header.replace("-", "- ").split()
    longest = max(map(_bold_width if button else len, words), default=0)
    if longest > 2:
        sheet.widths[column] = max(sheet.widths[column], longest + max(1.0, button))


def shade(sheet: Sheet, cells: str, column: Column, say: Words, each: str = "") -> None:
    """Colour the cells by the word that they start with, the longest word first."""
    first = each or cells.partition(":")[0]
    for word in sorted(column.tones, key=len, reverse=True):
        text = say(say.value(word))
        when = f"LEFT({first},{len(text)})={quote(text)}"
        sheet.shadings.append(Shading(cells, when, column.tones[word]))


def listing(
    layout: Layout, name: str, note: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
) -> Sheet:
    """A sheet that only lists things. A value may be a ready Cell, for a formula."""
    say = layout.words()
    sheet = layout.sheet(say(name))
    sheet.widths = {number: column.width for number, column in enumerate(columns, 1)}
    heading(sheet, say(name), say(note), len(columns))
    sheet.mark("-", len(columns) + 1)
    sheet.heights[3] = 4
    styles = [style_of(replace(column, role="given"), look.CELL) for column in columns]
    for number, column in enumerate(columns, 1):
        sheet.put(HEADER_ROW, number, say(column.header), look.HEADER)
        widen_for(sheet, number, say(column.header))
    last = HEADER_ROW
    for last, values in enumerate(rows, FIRST_ROW):
        sheet.rows[last] = {
            number: Cell(value.value, style, value.formula)
            if isinstance(value, Cell)
            else Cell(value, style)
            for number, (value, style) in enumerate(zip(values, styles, strict=True), 1)
        }
    for number, column in enumerate(columns, 1):
        shade(sheet, f"{letter(number)}{FIRST_ROW}:{letter(number)}{last + 1}", column, say)
    sheet.freeze, sheet.repeat = f"A{FIRST_ROW}", f"{HEADER_ROW}:{HEADER_ROW}"
    sheet.portrait = sheet.width(1, len(columns)) <= 100
    return sheet
