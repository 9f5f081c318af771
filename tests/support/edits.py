"""Random edits to a template that is open in LibreOffice, each held against `hra calc`."""

import random

from hra_engine.errors import InputError
from hra_engine.loading import load
from hra_engine.model.picks import NAMED_BY, ids_of
from hra_engine.model.run import calculate
from hra_engine.reading.kinds import Choice, Number
from hra_engine.studies.event_tree.kinds import UNSOLVED
from hra_engine.workbook.layout import FIGURES, FIRST_ROW, HEADER_ROW
from hra_engine.workbook.xlsx.sheet import letter
from support.calc import same
from support.office_template import is_error

SLIPS = ("hihg", "0", "-1", "2", "0.5", "150", "50%", "1/3", " ", "*", "=1/0")
NAMES = ("Open it: slowly, or not?", "a*b ~c", "بستن شیر", "long " * 70, "3", None)


class Page:
    """One table's sheet as it now stands. Rows and columns count from 1."""

    def __init__(self, template, method, table):
        self.calc, self.method, self.table = template.calc, method, table
        places = template.layout.places
        self.places = {
            k: p.column for (m, t, k), p in places.items() if (m, t) == (method, table.key)
        }
        first = places[method, table.key, table.label_keys[0]]
        self.name, self.width = first.sheet.name, max(self.places.values())
        self.prepared = FIRST_ROW + first.rows - 1
        self.inputs = [c for c in table.having("input") if c.key in self.places]
        studies = template.book.inputs
        self.picking = [c for c in self.inputs if (i := ids_of(method, c)) and i.among(studies)]
        self.grows = table.role == "entry" and bool(table.spare)

    def read(self, rows=None):
        cells = f"{self.name}!A1:{letter(self.width)}{self.prepared + 40}"
        self.rows = rows or self.calc.rows(cells)
        below = range(FIRST_ROW, len(self.rows) + 1)
        self.filled = [r for r in below if any(self.value(r, c) != "" for c in self.inputs)]
        self.last = max(
            (r for r in below if self.rows[r - 1][self.places["_used"] - 1] != ""),
            default=FIRST_ROW,
        )

    def value(self, row, column):
        return self.rows[row - 1][self.places[column.key] - 1]

    def cell(self, row, column):
        return f"{self.name}!{letter(self.places[column.key])}{row}"

    def block(self, top, bottom, run):
        return f"{self.cell(top, run[0])}:{letter(self.places[run[-1].key])}{bottom}"

    def whole(self, top, bottom=None):
        return f"{self.name}!A{top}:{letter(self.width)}{bottom or top}"

    @property
    def run(self):
        """The inputs that stand side by side from the first on."""
        start = self.places[self.inputs[0].key]
        return [c for n, c in enumerate(self.inputs, start) if self.places[c.key] == n]

    @property
    def free(self):
        return max(self.filled, default=HEADER_ROW) + 1


class Editor:
    """Each edit returns what it did. Those in HARMFUL may cost a row its formulas."""

    ORDINARY = (
        "type_value", "type_notation", "type_slip", "clear_cell", "paste_block", "cut_cell",
        "cut_entries", "insert_empty_row", "insert_copied_row", "delete_row", "sort", "fill_down",
        "rename", "change_setting", "reopen", "pick", "pick_throughout", "reword",
        "undo_deleted_row", "undo", "redo",
    )  # fmt: skip
    HARMFUL = ("insert_and_type", "type_below", "type_over", "shift_cells", "cut_row", "drag_row")

    def __init__(self, template, seed):
        self.template, self.calc, self.random = template, template.calc, random.Random(seed)
        self.studies = [inputs.study for inputs in template.layout.studies]
        self.pages = [
            Page(template, study.method, table)
            for study in self.studies
            for table in study.tables
            if (study.method, table.key, "_used") in template.layout.places
        ]
        self.done, self.saves = [], 0
        self.sound = self.saved = template.path  # the last file whose status was OK

    def run(self, kinds):
        for kind in kinds:
            page = self._page()
            self.done.append(f"{kind} on {page.name}: {getattr(self, kind)(page)}")
            wrong = self.wrong()
            assert not wrong, "\n".join([*self.done, f"in {self.saved}:", *wrong[:8]])
            if self._is_ok(self.template.status):
                self.sound = self.saved
            elif self.random.random() < 0.8:  # or else all that follows would be flagged anyway
                self.calc.open(self.sound)
                self.done.append("back to the last sound file")

    def _page(self):
        weights = [6 if page.grows else 1 for page in self.pages]
        for _ in range(100):
            [page] = self.random.choices(self.pages, weights)
            page.read()
            if page.filled:
                return page
        self.calc.open(self.template.path)
        return self._page()

    def _is_ok(self, text):
        return text == self.template.layout.words()("OK")

    def wrong(self):
        """Where the rule is broken. Nothing is recalculated but what LibreOffice does by itself."""
        status, sheets = self.template.status, self.calc.sheets()
        if not status or is_error(status):
            return [f"HRA_STATUS is {status!r}"]
        lines = {page.name: sheets[page.name][1][0] for page in self.pages}
        unseen = [f"{n} shows no status" for n, top in lines.items() if not top.startswith(status)]
        for page in self.pages if self._is_ok(status) else ():
            page.read(sheets[page.name])
            cut = max(page.filled, default=0) > self.calc.last_printed_row(page.name)
            unseen += [f"{page.name} omits a row from print"] * (
                cut and "–" not in lines[page.name]
            )
        if self.calc.named("HRA_UNSURE") != "0":
            rows = ((p.name, row) for p in self.pages for row in sheets[p.name][HEADER_ROW:])
            return unseen + [f"{n} has an OK, but: {status}" for n, r in rows if self._is_ok(r[0])]
        self.saves += 1
        self.saved = self.template.path.with_name(f"edited-{self.saves}.xlsx")
        self.calc.save(self.saved)
        ok = self._is_ok(status)
        try:
            book = calculate(load([self.saved]))
        except InputError as error:
            empty = "the table is empty" in str(error)
            return unseen + [f"OK, but hra calc says: {error}"] * (ok and not empty)
        if not ok:
            print(f"The sheet is stricter than hra calc after {self.done[-1]}: {status}")
        return unseen + list(self._differences(book, sheets, ok))

    def _differences(self, book, sheets, ok):
        """Beside OK each figure is the engine's. Beside red, it is that or no figure at all."""
        layout = self.template.layout
        for (method, table, key), place in layout.places.items():
            if method not in book.inputs:
                continue
            inputs = book.inputs[method]
            declared = (
                inputs.study.figures if table == FIGURES else inputs.study.by_key[table].columns
            )
            column = next((c for c in declared if c.key == key and c.role == "result"), None)
            if column is None or (table == FIGURES and not ok):
                continue
            if table == FIGURES:
                rows = {place.row: book.results[method].summary}
            elif table in inputs.tables and inputs.study.by_key[table].having("input"):
                here = place.sheet.name
                numbers = (row.number * (row.origin.sheet == here) for row in inputs.tables[table])
                rows = dict(zip(numbers, book.rows(method, table), strict=True))
                rows.pop(0, None)  # rows that the engine adds, and the sheet does not have
            else:
                rows = dict(enumerate(book.rows(method, table)[: place.rows], FIRST_ROW))
            for number, row in rows.items():
                cells = sheets[place.sheet.name][number - 1]
                shown, ours = cells[place.column - 1], row.get(key)
                if not ok and not self._is_ok(cells[0]):
                    continue
                if shown == layout.words(method).value(UNSOLVED):
                    continue
                if shown != ours and not same(
                    shown, layout.words(method).value(ours), column.tolerance
                ):
                    where = f"{place.sheet.name}!{letter(place.column)}{number} ({key})"
                    yield f"{where}: the sheet has {shown!r}, and hra calc {ours!r}"

    def _filled_cell(self, page, columns=None):
        row = self.random.choice(page.filled)
        columns = columns or page.inputs
        return row, self.random.choice([c for c in columns if page.value(row, c) != ""] or columns)

    def _enter(self, address, value):
        self.calc.enter(address, value)
        return f"{address} = {value!r}"

    def _new_row(self, page, row):
        """Types another row's entries, under a new name where names are used once."""
        source, run = self.random.choice(page.filled), page.run
        values = [
            f"N{len(self.done)}" if c.unique and not c.refers else page.value(source, c)
            for c in run
        ]
        self.calc.paste(page.block(row, row, run), [values])
        self._blank_out(page, row, run, values)
        return f"row {source}'s entries in row {row}"

    def _blank_out(self, page, row, run, values):
        for column, value in zip(run, values, strict=True):
            if value == "":
                self.calc.clear(page.cell(row, column))

    def type_value(self, page):
        row, column = self._filled_cell(page)
        value = page.value(self.random.choice(page.filled), column)
        if isinstance(column.kind, Number) and value and not column.kind.whole:
            value = round(value * self.random.uniform(0.5, 1), 6)
        return self._enter(
            page.cell(row, column), f"{value:.12g}" if isinstance(value, float) else value or None
        )

    def type_notation(self, page):
        choices = [c for c in page.inputs if isinstance(c.kind, Choice)]
        shares = [c for c in page.inputs if isinstance(c.kind, Number) and c.kind.in_percent]
        if not choices + shares:
            return self.type_value(page)
        row, column = self._filled_cell(page, choices + shares)
        if column in shares:
            return self._enter(page.cell(row, column), f"{self.random.randint(1, 99)}%")
        word = self.random.choice([*column.kind.names, *column.kind.synonyms])
        return self._enter(
            page.cell(row, column), self.random.choice((word, word.upper(), f"{word} "))
        )

    def type_slip(self, page):
        row, column = self._filled_cell(page)
        column = self.random.choice((column, self.random.choice(page.inputs)))
        return self._enter(page.cell(row, column), self.random.choice(SLIPS))

    def clear_cell(self, page):
        return self._enter(page.cell(*self._filled_cell(page)), None)

    def paste_block(self, page):
        top, run = self.random.choice(page.filled), page.run
        run = run[self.random.randrange(len(run)) :]
        block, to = (
            page.block(top, top + 1, run),
            page.cell(self.random.choice(page.filled), run[0]),
        )
        self.calc.copy(block, to)
        return f"{block} to {to}"

    def _move(self, address, to):
        self.random.choice((self.calc.cut, self.calc.drag))(address, to)

    def cut_cell(self, page):
        row, column = self._filled_cell(page)
        self._move(page.cell(row, column), page.cell(row + 1, column))
        return f"{page.cell(row, column)} one row down"

    def cut_entries(self, page):
        row, to = self.random.choice(page.filled), page.free + self.random.randrange(3)
        self._move(page.block(row, row, page.run), page.cell(to, page.run[0]))
        return f"row {row} to row {to}"

    def cut_row(self, page):
        row = self.random.choice(page.filled)
        self.calc.cut(page.whole(row), page.whole(page.free))
        return f"row {row} to row {page.free}"

    def drag_row(self, page):
        """A stale row shows only at a later edit, so one follows."""
        row, to = self.random.choice(page.filled), page.free
        self.calc.drag(page.whole(row), page.whole(to))
        page.read()
        return f"row {row} to row {to}, then {self.type_value(page)}"

    def insert_empty_row(self, page):
        row = self.random.choice(page.filled)
        self.calc.insert_rows(page.whole(row))
        return f"above row {row}"

    def insert_and_type(self, page):
        row = self.random.choice([*page.filled, page.free])
        self.calc.insert_rows(page.whole(row))
        return self._new_row(page, row)

    def insert_copied_row(self, page):
        row = self.random.choice(page.filled)
        self.calc.insert_rows(page.whole(row))
        self.calc.copy(page.whole(page.last + 1), page.whole(row))
        return self._new_row(page, row)

    def delete_row(self, page):
        row = self.random.choice(page.filled)
        self.calc.delete_rows(page.whole(row))
        return f"row {row}"

    def sort(self, page):
        keys = [c.key for c in page.table.having("input", "result") if c.key in page.places]
        key = self.random.choice([*keys, *[k for k in page.table.pinned if k in keys] * len(keys)])
        ascending = self.random.random() < 0.3
        self.calc.sort(page.whole(FIRST_ROW, page.last), page.places[key] - 1, ascending)
        return f"by {key}, {'up' if ascending else 'down'}"

    def fill_down(self, page):
        row, column = self._filled_cell(page)
        cells = self.random.choice((page.whole(row, row + 1), page.block(row, row + 1, [column])))
        self.calc.fill_down(cells)
        return cells

    def rename(self, page):
        """On its own sheet, and half the time wherever else it stands."""
        column = next((c for c in page.inputs if c.key in page.table.label_keys), page.inputs[0])
        row = self.random.choice(page.filled)
        old, new = (
            page.value(row, column),
            self.random.choice(("R-{}", "{}", "a*{}")).format(900 + len(self.done)),
        )
        everywhere = self.random.random() < 0.5 and old != ""
        for other in self.pages if everywhere else ():
            other.read()
            for cell in (
                other.cell(r, c)
                for r in other.filled
                for c in other.inputs
                if other.value(r, c) == old
            ):
                self.calc.enter(cell, new)
        return self._enter(page.cell(row, column), new) + " everywhere" * everywhere

    def _offered(self):
        """What the drop-downs now offer with words, by the ID before them."""
        cells = (cell for row in self.calc.sheets().get("Lists", ()) for cell in row)
        return {c.partition(": ")[0]: c for c in cells if isinstance(c, str) and ": " in c}

    def _picking(self):
        """The filled cells that pick an ID, each with its page, row and column."""
        for page in (page for page in self.pages if page.picking):
            page.read()
            yield from ((page, r, c) for r in page.filled for c in page.picking if page.value(r, c))

    def pick(self, page):
        """With its words, the ID of this cell or of another in its column."""
        if not (cells := list(self._picking())):
            return self.type_value(page)
        page, row, column = self.random.choice(cells)
        id = page.value(self.random.choice((row, self.random.choice(page.filled))), column)
        return self._enter(page.cell(row, column), self._offered().get(id, id) or None)

    def pick_throughout(self, _=None):
        """Every ID is picked anew with its words. Returns how many were."""
        offered = self._offered()
        cells = [(p.cell(r, c), offered.get(p.value(r, c))) for p, r, c in self._picking()]
        return len([self._enter(cell, entry) for cell, entry in cells if entry])

    def reword(self, page):
        """A name changes after its row has been picked."""
        named = [
            (other, other.table.by_key[keys[0]])
            for other in self.pages
            for path, keys in NAMED_BY.items()
            if path.startswith(f"{other.method}.{other.table.key}.")
        ]
        picked = self.pick(page)
        for other, column in named:
            other.read()
            for row in self.random.sample(other.filled, min(3, len(other.filled))):
                self.calc.enter(other.cell(row, column), self.random.choice(NAMES))
        return f"{picked}, then names reworded"

    def type_below(self, page):
        return self._new_row(page, page.last + self.random.choice((1, 2, 3, 20)))

    def type_over(self, page):
        columns = [c for c in page.table.having("result", "given") if c.key in page.places]
        if not columns:
            return self.type_slip(page)
        cell = page.cell(self.random.choice(page.filled), self.random.choice(columns))
        return self._enter(cell, self.random.choice(("0.123", None)))

    def shift_cells(self, page):
        cell, way = page.cell(*self._filled_cell(page)), self.random.choice(("UP", "DOWN"))
        self.calc.shift(cell, way)
        return f"{cell} {way}"

    def change_setting(self, page):
        settings = [(study.method, s) for study in self.studies for s in study.settings]
        if not settings:
            return self.type_value(page)
        method, setting = self.random.choice(settings)
        place = self.template.layout.places[method, FIGURES, setting.key]
        values = setting.kind.names if isinstance(setting.kind, Choice) else ("0.02", "3", "90%")
        return self._enter(
            f"{place.sheet.name}!B{place.row}", self.random.choice((*values, None, "hihg"))
        )

    def _undone(self, page, kind):
        """Makes an edit and takes it back. Returns what it was, and how many steps it had."""
        status, before = self.template.status, self.calc.history()[1]
        done = getattr(self, kind)(page)
        steps = self.calc.history()[1] - before
        for _ in range(steps):
            self.calc.undo()
        if self._is_ok(status) and kind != "drag_row":  # LibreOffice stays stale, and is flagged
            assert self.template.status == status, "\n".join([*self.done, f"undo {kind}: {done}"])
        return f"{kind}: {done}", steps

    def _undoable(self):
        """Not those that set many values at once, which LibreOffice's API does not undo."""
        kinds = ("paste_block", "cut_cell", "cut_entries", "insert_empty_row", "sort", "fill_down")
        harmful = ("type_over", "shift_cells", "cut_row", "drag_row")
        return self.random.choice((*kinds, "delete_row", "type_value", *harmful))

    def undo_deleted_row(self, page):
        return self._undone(page, "delete_row")[0]

    def undo(self, page):
        return self._undone(page, self._undoable())[0]

    def redo(self, page):
        done, steps = self._undone(page, self._undoable())
        for _ in range(steps):
            self.calc.redo()
        return done

    def reopen(self, page):
        copy = self.template.path.with_name(f"reopened-{len(self.done)}.xlsx")
        self.calc.save(copy)
        self.calc.open(copy)
        return copy.name
