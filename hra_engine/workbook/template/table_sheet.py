"""One table of a template, on its sheet: status and pinned results, inputs, results, Check."""

from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from hra_engine.model import steps
from hra_engine.model.book import Inputs
from hra_engine.model.declare import Column, Table
from hra_engine.workbook.checks import (
    CHECK,
    ECHO,
    FAULTS,
    FINGERPRINT,
    NOTES,
    READY,
    SHORT,
    STATE,
    USED,
    WHY,
)
from hra_engine.workbook.grid import Grid, our_words, shown, style_of, with_extras
from hra_engine.workbook.layout import FIGURES, FIRST_ROW, HEADER_ROW
from hra_engine.workbook.template import checks, freshness
from hra_engine.workbook.template.as_read import helper, is_percent, read_key, reading
from hra_engine.workbook.template.checks import END, OK
from hra_engine.workbook.template.id_lists import IdLists
from hra_engine.workbook.template.keyboard import keep_format
from hra_engine.workbook.template.plan import Plan, is_constant
from hra_engine.workbook.template.printing import print_filled_rows
from hra_engine.workbook.template.room import rows_for
from hra_engine.workbook.template.status import UNSURE, Status, banner, strike
from hra_engine.workbook.template.threads import blank, serial, unthreaded
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Cell, Shading, letter, prefix, quote

SOUND, FAULTY, NO_RESULT = 1, 2, 3  # the state of a filled row
# What the sheet Status tells of some tables.
UNCOUNTED, HAS_FAULT, ALIKE, MOVES, HOME = "uncounted", "has fault", "names alike", "moves", "home"
UNUSED = -1e99
"""A pinned number in an unused row. Text would sort above the results; this goes below them."""

_FROZEN = (44, 76)  # characters: room for the status line, and room to work beside it
_YIELDS = 9  # characters that a wide name gives up to the headers before it
_PERSIAN_WIDTH = 1.4  # times the English width, for a result in words that must not wrap
_ROWS_WATCHED = 1000  # below the table, where an entry turns red
_NO_CAUSE = "No result. If neither the other sheets nor HRA > Check name a cause, press HRA > Mend."
_END_OF_TABLE = "The table ends here. For more rows, copy whole empty rows and insert them above."


class TableSheet:
    """Made first, so that formulas can name its cells; filled once every table has its place."""

    def __init__(
        self, plan: Plan, lists: IdLists, status: Status, inputs: Inputs, table: Table, room: int
    ) -> None:
        self.plan, self.layout, self.lists, self.status = plan, plan.layout, lists, status
        self.method, self.table = inputs.study.method, table
        self.key = (self.method, table.key)
        self.say = self.layout.words(self.method)
        self.sheet = self.layout.sheet(self.say(table.sheet))
        self.checked = bool(table.having("input"))
        columns = plan.columns(self.method, table)
        if names := steps.borrowed(self.layout.book.inputs, self.method, table):
            columns = [replace(c, folded=True) if c.key in names else c for c in columns]
            self.layout.as_read[*self.key, names[0]] = (*self.key, steps.STEP_NAME)
        self.results = [column for column in columns if column.role == "result"]
        calculated = [column for column in columns if not is_constant(column)]
        self.pinned = [c for key in table.pinned for c in calculated if c.key == key]
        self.sortable = self.checked and table.role == "entry" and bool(table.spare)
        # Each row's search for its own name costs rows squared. One sort mostly spares them all.
        unique = (column for column in table.having("input") if column.unique)
        self.sifted = next(unique, None) if self.sortable else None
        self.rests_on = plan.rests_on(self.method, table)
        self._read_from = {read_key(column.key): column.key for column in table.having("input")}
        rows, length = self._rows(room)
        columns = [lists.fitted(self.method, table, column, rows) for column in columns]
        if self.checked:
            columns = [
                Column(SHORT, "OK?", "step", plain=self._short(), width=7),
                *(replace(column, group="") for column in self.pinned),
                *(column for column in columns if column not in self.pinned),
                *with_extras(inputs, table, rows, reported=True),
            ]
            columns += [*self._helpers(columns), self._check()]
        self.grid = Grid(self.layout, inputs, table, self.sheet, columns, rows, length)

    def _rows(self, room: int) -> tuple[list[dict[str, object]], int]:
        table, rows = self.table, steps.as_typed(self.layout.book.rows(*self.key))
        if table.role == "derived" and not table.listed:
            known = len(rows)
            rows = [{**(rows[i] if i < known else {}), **row} for i, row in enumerate(table.rows)]
        return rows, rows_for(table, len(rows), room)

    def _helpers(self, columns: list[Column]) -> list[Column]:
        """The hidden columns. Faults stand apart from Check, because results wait for them."""
        runs = [f"{{!{first}..{last}}}" for first, last in checks.typed_runs(columns)]
        state = f'IF({{{FAULTS}}}<>"",{FAULTY},IF({self._erring()},{NO_RESULT},{SOUND}))'
        ready = f'IF({{{USED}}}=0,FALSE,AND({{{FAULTS}}}="",NOT({self._uncounted()})))'
        notes = checks.rule_pieces(self.layout, self.method, self.table, fault=False)
        return [
            *self._as_read(),
            *(helper(FINGERPRINT, checks.fingerprint(f"{{{c.key}}}")) for c in [self.sifted] if c),
            Column(USED, "Cells filled", "step", plain=f"COUNTA({','.join(runs)})"),
            *checks.joined(FAULTS, self._faults(runs), "Faults"),
            *([helper(READY, ready)] if self.results else []),
            *self._twins(),
            helper(ECHO, self._echo()),
            *([freshness.seen_column(columns)] if self.layout.mode == "standalone" else []),
            helper(STATE, f"IFERROR({state},{NO_RESULT})"),
            *self._why(),
            *(checks.joined(NOTES, notes) if notes else []),
        ]

    def _as_read(self) -> list[Column]:
        found = []
        for column in self.table.having("input"):
            path, key = ".".join((*self.key, column.key)), read_key(column.key)
            if readers := self.lists.readers(self.method, column):
                found += readers
            elif formula := reading(self.layout, self.lists, path, column, f"{{!{column.key}}}"):
                found.append(helper(key, formula))
            else:
                continue
            self.layout.as_read[*self.key, column.key] = (*self.key, key)
        return found

    def _twins(self) -> list[Column]:
        """A formula over a whole column must not see what makes the unused rows sort last."""
        twins = {c.key: helper(f"_all_{c.key}", f"{{{c.key}}}") for c in self._sorting()}
        for key, twin in twins.items():
            self.layout.twins[*self.key, key] = (*self.key, twin.key)
        return list(twins.values())

    def _sorting(self) -> list[Column]:
        return [column for column in self.pinned if column.format and self.sortable]

    def _faults(self, runs: list[str]) -> list[str]:
        layout, method, table = self.layout, self.method, self.table

        def piece(when: str, message: str) -> str:
            return f'IF({when},{quote(message + END)},"")'

        pieces = [
            piece(f"ISERROR(MAX({','.join(runs)}))", self.say("A cell holds an error value."))
        ]
        for column in table.having("input"):
            alike = self._alike() if column is self.sifted else ""
            pieces.append(checks.cell_check(layout, method, table.key, column, alike))
        blocks = [m.keys for m in self.plan.mentions() if not layout.is_read(m.keys)]
        for column in filter(is_percent, table.having("input")):
            if any((*self.key, column.key) in keys for keys in blocks):
                message = f"{self.say(column.header)}: {self.say('type it without the % sign.')}"
                pieces.append(piece(f"IFERROR({{{column.key}}}<>{{!{column.key}}},FALSE)", message))
        if (method, FIGURES, FAULTS) in layout.places:
            message = self.say("Mend a setting on the sheet Study.")
            pieces.append(piece(f'{{@{FAULTS}}}<>""', message))
        return pieces + checks.rule_pieces(layout, method, table, fault=True)

    def _erring(self) -> str:
        tests = [f"ISERROR({{{column.key}}})" for column in self.results]
        return f"OR({','.join(tests)})" if tests else "FALSE"

    def _uncounted(self) -> str:
        return self.sheet.name_for("Uncounted", self.status.cell(UNCOUNTED, *self.rests_on))

    def _echo(self) -> str:
        """LibreOffice keeps like formulas down a column as one group. Once a row is dragged out of
        it, the rest no longer hear of changes in a range, and so this figure falls behind."""
        cell = self.status.cell(MOVES, self.key)
        cells = f"{cell}:$F${cell.rpartition('$')[2]}"
        return f"MAX({self.sheet.name_for('Moves', cells)})"

    def _alike(self) -> str:
        return self.sheet.name_for("Names_alike", self.status.cell(ALIKE, self.key))

    def _fault_elsewhere(self) -> str:
        tables = {(inputs.study.method, table.key): table for inputs, table in self.plan.tables}
        if others := [key for key in self.rests_on if tables[key].having("input")]:
            return self.sheet.name_for("Fault_elsewhere", self.status.cell(HAS_FAULT, *others))
        return ""

    def _why(self) -> list[Column]:
        """One cause: the row's first fault, a fault that it waits for, or the engine's message."""
        calls = (self.plan.formula(self.method, column) for column in self.results)
        asked = [
            f'IF(ISERROR({{{column.key}}}),{why}&"{END}","")'
            for column, (formula, addin) in zip(self.results, calls, strict=True)
            if addin and (why := checks.explained(formula))
        ]
        engine = [
            replace(column, plain=f'IF({{{STATE}}}={NO_RESULT},{column.plain},"")')
            for column in (checks.joined("_engine", asked) if asked else ())
        ]
        cause = quote(self.say(_NO_CAUSE))
        if engine:
            first = checks.first_of("{_engine}")
            cause = f'IF(LEFT({{_engine}}&"{END}")="{END}",{cause},{first})'
        if faulty := self._fault_elsewhere():
            cause = f"IF({faulty},{self._see_top('Waits for another row')},{cause})"
        cause = f"IF({self._uncounted()},{self._see_top('Not calculated')},{cause})"
        fault = checks.first_of(f"{{{FAULTS}}}")
        why = f'IF({{{STATE}}}={SOUND},"",IF({{{STATE}}}={FAULTY},{fault},{cause}))'
        return [*engine, helper(WHY, why)]

    def _see_top(self, words: str) -> str:
        return quote(self.say(f"{words}: see the top of the sheet."))

    def _has_notes(self) -> bool:
        return bool(checks.rule_pieces(self.layout, self.method, self.table, fault=False))

    def _short(self) -> str:
        mend, waits, unsure, ok, noted = (
            quote(self.say(word)) for word in ("Mend", "Waits", "Unsure", OK, "OK, note")
        )
        sound = f'IF({{{NOTES}}}="",{ok},{noted})' if self._has_notes() else ok
        elsewhere = f"OR({self._uncounted()},{self._fault_elsewhere() or 'FALSE'})"
        lacking = f"IF({elsewhere},{waits},{mend})"
        return f"CHOOSE({{{STATE}}},IF({UNSURE},{unsure},{sound}),{mend},{lacking})"

    def _check(self) -> Column:
        ok = quote(self.say(OK))
        sound = f'TRIM({ok}&" "&{{{NOTES}}})' if self._has_notes() else ok
        sound = f"IF({UNSURE},{self._see_top('Unsure')},{sound})"
        formula = f"IF({{{STATE}}}={SOUND},{sound},{{{WHY}}})"
        return Column(CHECK, "Check", "step", plain=formula, width=48)

    def fill(self) -> None:
        grid, sheet = self.grid, self.sheet
        used = {c.group for c in grid.columns if c.folded and c.group and not grid.blank(c)}
        for number, column in enumerate(grid.columns, 1):
            if column.role in ("input", "reported"):
                grid.typed(column, self.lists)
                for row in range(FIRST_ROW, self._bottom + 1) if column.role == "input" else ():
                    keep_format(sheet.rows[row][number], column)
            elif column.role == "given":
                # LibreOffice takes seconds to wrap one cell of packed text.
                grid.constants(column, look.vary(look.CELL, wrap=not self.table.hidden))
            else:
                self._calculated(column)
            unused = column.folded and grid.blank(column) and column.group not in used
            if column.key in (SHORT, CHECK):
                self._colour(column)
            elif column.key.startswith("_"):
                sheet.hidden.add(number)
            elif unused or (column.role == "step" and not column.in_sight):
                sheet.folded.add(number)
        if self.sortable:
            sheet.filter = f"A{HEADER_ROW}:{letter(len(grid.columns))}{self._bottom}"
            sheet.tab = look.SERIES[1]
        frozen = self._frozen() if self.checked else 0
        title, note = self.say(self.table.title), self.say(self.table.note)
        grid.head(title, note, ".".join(self.key), frozen)
        for column in self.results if grid.length else ():
            strike(sheet, grid.cells(column))
        if self.checked:
            if self.layout.mode == "standalone":
                freshness.give_values(grid)
            home = sheet.name_for("Home", self.status.cell(HOME, self.key))
            banner(self.layout, sheet, frozen, print_filled_rows(grid, frozen), home)
            first = next(column for column in grid.columns if column.role == "input")
            sheet.cursor = f"{letter(grid.number(first))}{FIRST_ROW}"
            self._mark_the_end()
        if self.table.hidden:
            sheet.state = "hidden"

    @property
    def _bottom(self) -> int:
        return FIRST_ROW + self.grid.length - 1

    def _calculated(self, column: Column) -> None:
        grid, sorts = self.grid, any(column.key == other.key for other in self._sorting())
        formula, addin = self.plan.formula(self.method, column)
        style = style_of(column, look.RESULT if column.role == "result" else look.STEP)
        if column.role == "step" and not column.in_sight:
            # It must not make its row taller, lose its start, or spill back into the print.
            style = look.vary(style, wrap=False)
            if column.key != SHORT:
                style = look.vary(style, align="right" if self.layout.lang == "fa" else "left")
        elif column.in_sight and not column.format:
            style = look.vary(style, align="left")
        if sorts:
            style = look.vary(style, format=f'[<0]"";{style.format}')
        ours = our_words(grid.inputs, self.table, column)
        worded = column.role == "result" and not column.format
        if worded and self.layout.lang == "fa" and column.key not in self.table.pinned:
            self.sheet.widths[grid.number(column)] *= _PERSIAN_WIDTH
        if self.layout.lang == "fa" and ((worded and ours) or column.key == CHECK):
            style = look.vary(style, right_to_left=True)  # in the rows still to be filled too
        values = [shown(row.get(column.key), column, self.say, ours) for row in grid.rows]
        values = ["" if value is None else value for value in values]
        values += [UNUSED if sorts else ""] * (grid.length - len(values))
        formula = grid.resolve(self._waiting(column, formula, sorts))
        grid.fill(column, (Cell(value, style, formula, addin) for value in values))

    def _waiting(self, column: Column, formula: str, sorts: bool) -> str:
        """The formula, kept from giving a figure in a row that is unused or not ready."""
        sheet, result = self.sheet, column.role == "result"
        if result and not self.checked:
            return f"IF({self._uncounted()},{unthreaded(sheet, 'No_result', 'NA()')},{formula})"
        if not self.checked or column.key in (USED, READY, ECHO, freshness.SEEN):
            return serial(sheet, formula)
        unused = f"{UNUSED:G}" if sorts else '""'
        if typed := self._read_from.get(column.key):
            # As a drag is undone, LibreOffice tells only those formulas that read a range.
            cell = f"${letter(self.layout.places[*self.key, typed].column)}{OWN_ROW}"
            entry = sheet.name_for(f"{typed}_entry", f"{prefix(sheet.name)}{cell}:{cell}")
            return f"IF(COUNTA({entry})=0,{blank(sheet)},{formula})"
        if self.sifted and column.key in self._searched:
            return f'IF({{{self.sifted.key}}}="",{blank(sheet)},{formula})'
        if not result:
            name = unthreaded(sheet, "Unused", unused) if sorts else blank(sheet)
            return f"IF({{{USED}}}=0,{name},{formula})"
        used = letter(self.layout.places[*self.key, USED].column)
        instead = f"IF({prefix(sheet.name)}${used}{OWN_ROW}=0,{unused},NA())"
        name = unthreaded(sheet, "No_figure" if sorts else "No_result", instead)
        return f"IF({{{READY}}},{formula},{name})"

    @cached_property
    def _searched(self) -> set[str]:
        """The steps on which other rows' checks rest. They wait for the row's name alone. If they
        waited for any entry, each edit would have the engine work out every row again."""
        calls = any(self.plan.formula(self.method, column)[1] for column in self.results)
        if not calls or self.key in self.rests_on:
            return {FINGERPRINT}
        keys = self.plan.searched(self.method, self.table)
        return {FINGERPRINT, *(key[2] for key in keys if key[:2] == self.key)}

    def _colour(self, column: Column) -> None:
        """By the cell's own words, which stay with it through any edit."""
        cells, ok = self.grid.cells(column), quote(self.say(OK))
        first = self.layout.each_cell(self.sheet, cells)
        self.sheet.shadings += [
            Shading(cells, f"{first}={ok}", "good"),
            Shading(cells, f"LEFT({first},LEN({ok}))={ok}", "caution"),
            Shading(cells, f'{first}<>""', "bad"),
        ]

    def _frozen(self) -> int:
        """How many columns stay in sight: up to the row's name, if that leaves room to work."""
        grid, sheet, (least, most) = self.grid, self.sheet, _FROZEN
        declared = list(accumulate(sheet.width(n, n) for n in range(1, len(grid.columns) + 1)))
        grid.widen_for_headers()  # which in Persian must not push the name out of sight
        ends = list(accumulate(sheet.width(n, n) for n in range(1, len(grid.columns) + 1)))
        labels = [n for n, c in enumerate(grid.columns, 1) if c.key in self.table.label_keys]
        count = max((n for n in labels if declared[n - 1] <= most), default=labels[0])
        while ends[count - 1] < least and ends[count - 1] < ends[count] <= most:
            if grid.columns[count].group or grid.columns[count].caption:
                break
            count += 1
        sheet.widths[count] += max(0, least - ends[count - 1])
        if declared[count - 1] <= most and sheet.widths[count] > 2 * _YIELDS:
            sheet.widths[count] -= min(max(0, ends[count - 1] - most), _YIELDS)
        return count

    def _mark_the_end(self) -> None:
        """An entry turns red where its row has no formulas, within the table or below it."""
        grid, sheet = self.grid, self.sheet
        for number, column in enumerate(grid.columns, 1):
            if not column.key.startswith("_") or column.key in (SHORT, CHECK):
                sheet.put(self._bottom + 1, number, None, look.END)
        if self.sortable:
            note = look.vary(look.NOTE, wrap=False)
            sheet.put(self._bottom + 2, 1, self.say(_END_OF_TABLE), note)
        used = grid.resolve(f"{{{USED}}}")
        for run in checks.typed_runs(grid.columns):
            left, right = (letter(self.layout.places[*self.key, key].column) for key in run)
            cells = f"{left}{FIRST_ROW}:{right}{self._bottom + _ROWS_WATCHED}"
            when = f'AND({self.layout.each_cell(sheet, cells)}<>"",NOT(ISNUMBER({used})))'
            sheet.shadings.append(Shading(cells, when, "bad"))
