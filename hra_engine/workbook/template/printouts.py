"""The papers' own tables in a template, and its handouts.

A printout has a fixed number of lines, so its cost does not grow with the study. Hidden cells find
each line's row by its place in the table, which no sort, cut or insertion can upset.
"""

from hra_engine.model.declare import Column
from hra_engine.model.parts import position
from hra_engine.model.printouts import Form, Handout, Printout, formulas
from hra_engine.workbook.checks import USED
from hra_engine.workbook.grid import NOT_LISTED, drop_down, listing
from hra_engine.workbook.layout import Layout
from hra_engine.workbook.printouts import PrintedSheet, blank_as_blank, with_cells
from hra_engine.workbook.template.id_lists import IdLists
from hra_engine.workbook.template.status import banner, strike
from hra_engine.workbook.template.threads import blank
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import (
    OWN_ROW,
    Shading,
    Sheet,
    Validation,
    letter,
    prefix,
    quote,
)

LINES = 30
FIRST_WATCHED = 4
"""The guard counts the formulas from this row down. Above it stands the guard's own verdict."""

_ALL = "Rows shown: {0}, which is all."
_SOME = "Rows shown: {0} of {1}. Type another page for the others."
_NO_TASK = "No task has this ID."
_CHOICE = Column("id", "Task to show (blank: the first)", refers="tasks.id")
_WIDE, _TWO_LINES = 30, 27  # characters, and points: no row grows when its formula's text does


def printout_sheet(
    layout: Layout, lists: IdLists, method: str, page: Printout | Form | Handout
) -> Sheet:
    if isinstance(page, Handout):
        return _handout(layout, method, page)
    out = _Linked(layout, method, page)
    if isinstance(page, Form):
        out.form(page, lists)
    else:
        out.table(page)
    out.sheet.print_area = f"A1:{letter(out.last)}{out.row}"
    return out.sheet


def _handout(layout: Layout, method: str, page: Handout) -> Sheet:
    say = layout.words(method)

    def text(cell: str | float | tuple[str, ...] | None) -> str | float | None:
        if isinstance(cell, tuple):  # a line breaks between two answers only
            return "    ".join(f"☐ {say.value(word)}".replace(" ", "\xa0") for word in cell)
        return say(say.value(cell)) if isinstance(cell, str) else cell

    columns = [Column(c.key, say(c.header), width=c.width) for c in page.columns]
    rows = ([text(cell) for cell in row] for row in page.rows)
    sheet = listing(layout, say(page.sheet), say(page.note), columns, rows)
    sheet.title = sheet.rows[1][1].value = say(page.title)
    for row in (row for row in sheet.rows if row > FIRST_WATCHED):
        sheet.heights[row] = 8 + max(sheet.height_for(row, n, n) for n in sheet.rows[row])
    return sheet


class _Linked(PrintedSheet):
    def __init__(self, layout: Layout, method: str, page: Printout | Form) -> None:
        super().__init__(layout, method, page, note_row=3)
        banner(layout, self.sheet, self.last)
        self.sheet.portrait = True  # so that its lines fit on one page
        self.helpers: dict[str, int] = {}

    def _hidden(self, name: str, row: int, formula: str) -> str:
        """Puts a formula into the hidden column of that name, and returns the column."""
        number = self.helpers.setdefault(name, self.last + 2 + len(self.helpers))
        self.sheet.hidden.add(number)
        self.sheet.put(row, number, None, look.UNSEEN, formula=formula)
        return f"${letter(number)}"

    def _beside(self, name: str, formula: str) -> str:
        """Puts a hidden formula into the next row, and returns its name there."""
        column = self._hidden(name, self.row + 1, formula)
        return self.sheet.name_for(name, f"{prefix(self.sheet.name)}{column}{OWN_ROW}")

    def _whole(self, table: str, key: str) -> str:
        return self.resolve(f"{{{key}:}}", table)

    def _formula(self, table: str, column: Column, place: str) -> str:
        """For the next row: the column's figure at that place in the table."""

        def link(key: str) -> str:
            cell = blank_as_blank(f"INDEX({self._whole(table, key)},{place})")
            return f'IF({place}="",{blank(self.sheet)},{cell})'

        def copied(key: str) -> str:
            return self._beside(f"{table}_{key}", link(key))

        if own := self.layout.text(column.plain, self.method):
            own = self.resolve(with_cells(own, copied), table)
            return f'IF({place}="",{blank(self.sheet)},{own})'
        return link(column.key)

    def table(self, page: Printout) -> None:
        chooser = self.row = self.row + 1
        self.headers()
        top = self.row + 1
        self.sheet.freeze, self.sheet.repeat = f"A{top}", f"{top - 1}:{top - 1}"
        if page.lines:
            self._lines(page, chooser)
        else:
            self.sheet.heights[chooser] = 4
        self.means(page)
        self.colour(top)
        strike(self.sheet, f"A{top}:{letter(self.last)}{self.row}")

    def _lines(self, page: Printout, chooser: int) -> None:
        """A page takes the next LINES rows of the table, and closes the gaps between them."""
        sheet, top, used = self.sheet, self.row + 1, self._whole(page.table, USED)
        before = self._hidden("before", chooser, f"1+{LINES}*(MAX(1,INT(N($B${chooser})))-1)")
        total = f'COUNTIF({used},">0")'
        only = self._whole(page.table, page.only) if page.only else ""
        if only:
            total = f'SUMPRODUCT(--({only}<>""))-1'  # less the header
        for line in range(1, LINES + 1):
            at = f"{before}${chooser}+{line}"
            wanted = f'INDEX({only},{at})<>""' if only else f"N(INDEX({used},{at}))>0"
            test = f'IF({at}>=ROWS({used}),"",IF({wanted},{at},""))'
            column = self._hidden("candidate", self.row + 1, test)
            found = f"{column}${top}:{column}${top + LINES - 1}"
            nth = f'IF({line}>COUNT({found}),"",SMALL({found},{line}))'
            place = self._beside("place", nth)
            self.line([self._formula(page.table, column, place) for column in page.columns])
            sheet.heights[self.row] = _TWO_LINES if max(sheet.widths.values()) > _WIDE else 15
        every, some = (
            quote(self.say(words)).format(f'"&COUNT({found})&"', f'"&({total})&"')
            for words in (_ALL, _SOME)
        )
        sheet.put(chooser, 1, self.say("Page"), look.STEP)
        sheet.put(chooser, 2, 1, look.vary(look.INPUT, align="center"))
        whole = self._hidden("whole", chooser, f"COUNT({found})={total}") + f"${chooser}"
        note = f"IF({whole},{every},{some})"
        sheet.put(chooser, 3, None, look.TEXT, formula=note)
        if self.last > 3:
            sheet.put(chooser, 3, None, look.TEXT, formula=note, span=self.last - 2)
        sheet.shadings.append(Shading(f"C{chooser}", f"NOT({whole})", "caution"))
        sheet.cursor = f"B{chooser}"

    def form(self, page: Form, lists: IdLists) -> None:
        sheet, ids = self.sheet, self._whole("tasks", "id")
        typed = self.pair(_CHOICE, "", look.INPUT)
        sheet.cursor, top = typed.replace("$", ""), self.row
        source = drop_down(self.layout, lists, self.method, "tasks", _CHOICE, sheet)
        sheet.validations.append(Validation(sheet.cursor, source, note=self.say(NOT_LISTED)))
        first = f'SUMPRODUCT(MATCH(1,({ids}<>"")*({ids}<>INDEX({ids},1)),0))'
        read = lists.id_in(f"{self.method}.tasks.id", typed)
        named = position(self._hidden("id", top, self.resolve(read, "tasks")) + f"${top}", ids)
        found = f'IFERROR(IF({typed}="",{first},IF({named}>1,{named},"")),"")'
        task = self._hidden("task", top, found) + f"${top}"
        for column in page.head:
            formula = self._formula("tasks", column, task)
            if column is page.head[0]:
                unknown = f'AND({typed}<>"",{task}="")'
                formula = f"IF({unknown},{quote(self.say(_NO_TASK))},{formula})"
                sheet.shadings.append(Shading(f"C{self.row + 1}", unknown, "bad"))
            self.pair(column, formula)
        self.headers()
        owners, before = self._whole(page.table, "id"), "1"
        for line in range(page.most):
            rest = f"OFFSET({owners},{before},0,ROWS({owners})-{before},1)"
            later = f"{before}+SUMPRODUCT(MATCH(1,({rest}=INDEX({ids},{task}))*1,0))"
            ended = f'{before if line else task}=""'
            place = self._beside("place", f'IF({ended},"",IFERROR({later},""))')
            places = {"tasks": "" if line else task, page.table: place}
            self.line(
                [
                    places[table] and self._formula(table, column, places[table])
                    for table, column in formulas(page)[len(page.head) :]
                ]
            )
            sheet.heights[self.row] = 15
            before = f"${letter(self.helpers['place'])}${self.row}"
        strike(sheet, f"A{top + 1}:{letter(self.last)}{self.row}")
