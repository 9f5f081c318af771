"""The tests behind HRA_STATUS: first that nothing has been lost, then that every row is sound."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from hra_engine.model.declare import Column
from hra_engine.workbook.checks import CHECK, ECHO, FAULTS, FINGERPRINT, SHORT, STATE, USED, WHY
from hra_engine.workbook.grid import Grid
from hra_engine.workbook.layout import FIGURES, FIRST_ROW, HEADER_ROW, Key
from hra_engine.workbook.template.checks import first_of, typed_runs
from hra_engine.workbook.template.doubts import doubts
from hra_engine.workbook.template.figures import Figures
from hra_engine.workbook.template.freshness import is_stale
from hra_engine.workbook.template.keyboard import DATED
from hra_engine.workbook.template.plan import Plan, TableKey, is_constant
from hra_engine.workbook.template.printouts import FIRST_WATCHED
from hra_engine.workbook.template.replacing import replaced
from hra_engine.workbook.template.status import Status, Test
from hra_engine.workbook.template.table_sheet import (
    ALIKE,
    FAULTY,
    HAS_FAULT,
    HOME,
    MOVES,
    NO_RESULT,
    UNCOUNTED,
    TableSheet,
)
from hra_engine.workbook.xlsx.sheet import Sheet, letter, prefix, quote

_COLUMNS_IN_A_TEST = 8
_APART = 10**9  # between the figures that the rows of two tables echo
_SILENT = 'ISERROR(HRA_WHY("HRA_READ","sparh.tasks.id","a"))'
_NO_ADDIN = "The add-in does not answer. Run hra-addin doctor, or use the standalone template."
_NO_FORMULAS = (
    "{sheet}, row {row} has no formulas and is not counted. Press HRA > Mend, or copy an empty row "
    "onto it with Paste Special: tick All and Skip empty cells (Skip blanks)."
)
_BELOW = (
    "{sheet}: what stands below row {last} is not counted. Copy whole empty rows, insert them "
    "above that row and move it there; or press HRA > Mend."
)
_SHIFTED = "{sheet}: cells were inserted or deleted in part of a row. Undo, and use whole rows."
_FIXED = "{sheet}: its published rows or figures were changed. Undo, or press HRA > Mend."
_TYPED_OVER = (
    "{sheet}, row {row}: a formula was typed over or removed. Undo, or copy an empty row onto it "
    "with Paste Special: tick All and Skip empty cells (Skip blanks)."
)
_FORMULA_GONE = "{sheet}: a formula was typed over or removed. Undo, or press HRA > Mend."
_STALE = (
    "{sheet}: rows were dragged and are no longer recalculated. Save, reopen, and press "
    "Ctrl+Shift+F9."
)
_FOREIGN = (
    "{sheet}: a row was pasted with the formulas of another sheet or workbook. Undo, and paste "
    "only its inputs; or press HRA > Mend."
)
_HEADER = "{sheet}: the header {header} was changed or removed. Undo, or type it again."
_UNHEARD = "{sheet}: entries have changed, but were not recalculated. Press Ctrl+Shift+F9."
_IN_ROW = "{sheet}, row {row}. {cause}"
_ON_SHEET = "{sheet}. {cause}"
_NO_FIGURE = "{sheet}, row {row} has no result. HRA > Check names the cause."


def write_guard(
    plan: Plan,
    status: Status,
    tables: Sequence[TableSheet],
    figures: Figures,
    printouts: Sequence[Sheet],
) -> None:
    if plan.layout.mode == "addin":
        probe = f"IF({_SILENT},1,0)"
        status.add(Test(status.sheet, probe, quote(status.say(_NO_ADDIN)), given=True))
    for table in (table for table in tables if table.checked):
        status.add(replaced(status, table.grid))
    # Early, since stale rows mislead the other tests. Lost formulas are for those to name.
    for table in (table for table in tables if table.checked):
        echoes, moves = _whole(table.grid, ECHO), status.cell(MOVES, table.key)
        apart = f"MAX(MAX({echoes})-{moves},{moves}-MIN({echoes}))>{_APART / 2:G}"
        foreign = status.sentence(_FOREIGN, table.sheet)
        status.add(Test(table.sheet, f"IFERROR(IF({apart},1,0),0)", foreign, given=True))
        found = f"IFERROR(IF(AND(MIN({echoes})={moves},MAX({echoes})={moves}),0,1),0)"
        status.add(Test(table.sheet, found, status.sentence(_STALE, table.sheet), given=True))
    named = {key for mention in plan.mentions() for key in mention.keys}
    lost: dict[TableKey, str] = {}
    for table in tables:
        grid = table.grid
        tests = [*_uncounted(status, table), *_published(status, grid, named)]
        if cells := [status.add(test) for test in tests]:
            lost[table.key] = f"SUMSQ({cells[0]}:{cells[-1]})"
    for table in tables:
        for run in _calculated_runs(table.grid):
            status.add(_typed_over(status, table, run[0], run[-1]))
    for table in (table for table in tables if table.checked):
        for test in _headers(status, table.grid):
            status.add(test)
        if plan.layout.mode == "standalone":
            unheard = status.sentence(_UNHEARD, table.sheet)
            status.add(Test(table.sheet, is_stale(table.grid), unheard, given=True))
    status.name_doubt()

    for test in _causes(status, plan, tables, figures):
        status.add(test)
    for table in (table for table in tables if table.checked):
        for column in (c for c in table.grid.columns if c.key in (SHORT, CHECK)):
            status.add(_typed_over(status, table, column, column))
    for test in (*_figures(status, figures), *_printouts(status, printouts)):
        status.add(test)
    for test in (*_empty(status, tables), *doubts(status, tables)):
        status.add(test)
    status.name_verdict()

    _define_shared(status, tables, lost)


def _define_shared(status: Status, tables: Sequence[TableSheet], lost: dict[TableKey, str]) -> None:
    """The cells that the tables' formulas have asked for."""
    for key in [key for kind, keys in status.shared if kind == HAS_FAULT for key in keys]:
        status.cell(HAS_FAULT, key)
    for kind, keys in status.shared:
        if kind == UNCOUNTED:
            formula = "+".join(lost[key] for key in keys if key in lost) or "0"
            status.define(kind, keys, f"{formula}>0")
        elif kind == MOVES:  # the sum of the places of rows without formulas, as a move leaves one
            used = _whole(next(t.grid for t in tables if t.key in keys), USED)
            gaps = f"(1-ISNUMBER({used}))*(ROW({used})-ROW(INDEX({used},1)))"
            own = [table.key for table in tables].index(keys[0]) * _APART
            status.define(kind, keys, f"SUMPRODUCT({gaps})-ROWS({used})+1+{own}", given=own)
        elif kind == HOME:  # volatile, so that it keeps up as sheets are moved
            sheet = next(t.sheet for t in tables if t.key in keys)
            status.define(kind, keys, f"_xlfn.SHEET(OFFSET({prefix(sheet.name)}$A$1,0,0))")
        elif kind == ALIKE:  # MODE gives an error unless a number stands twice
            numbers = _whole(next(t.grid for t in tables if t.key in keys), FINGERPRINT)
            status.define(kind, keys, f"IF(COUNT({numbers})=0,TRUE,ISNUMBER(MODE({numbers})))")
        elif keys[1:]:
            status.define(kind, keys, f"OR({','.join(status.cell(kind, key) for key in keys)})")
        else:
            states = _whole(next(t.grid for t in tables if t.key in keys), STATE)
            status.define(kind, keys, f"COUNTIF({states},{FAULTY})>0")


def _whole(grid: Grid, first: str, last: str = "") -> str:
    """Columns as they are typed, from the header to the row that ends the table."""
    name = f"{{!{first}..{last or first}:}}"
    return grid.layout.resolve(name, grid.method, grid.table.key, None)


def _uncounted(status: Status, table: TableSheet) -> Iterator[Test]:
    """Each row counts its own entries. What the columns hold beyond that, no formula has seen."""
    grid, sheet = table.grid, table.grid.sheet
    if not grid.table.spare or not table.checked:
        rows = f"ROWS({_whole(grid, grid.table.label_keys[0])})"
        yield Test(sheet, f"IF({rows}={grid.length + 2},0,1)", status.sentence(_FIXED, sheet))
    if not table.checked:
        return
    used, own, runs = _whole(grid, USED), prefix(sheet.name), typed_runs(grid.columns)
    places = grid.layout.places
    spans = [[letter(places[*table.key, key].column) for key in run] for run in runs]
    everything = ",".join(f"{own}${a}:${b}" for a, b in spans)
    heads = ",".join(f"{own}${a}$1:${b}${HEADER_ROW}" for a, b in spans)
    counts = f"ISNUMBER({used})*_xlfn.ISFORMULA({used})"  # a paste may leave a mere number
    inside = ",".join(
        f"SUMPRODUCT(MAX((1-ISBLANK({_whole(grid, *run)}))*(1-{counts})*ROW({used})))"
        for run in runs
    )
    found = f"IF(COUNTA({everything})-COUNTA({heads})=SUM({used}),0,MAX({inside}))"
    top = f"ROW(INDEX({used},1))"
    last = f"({top}+ROWS({used})-2)"
    within, below = status.sentence(_NO_FORMULAS, sheet), status.sentence(_BELOW, sheet, last=last)
    yield Test(sheet, found, f"IF(AND([]>{top},[]<={last}),{within},{below})")
    lengths = [f"ROWS({_whole(grid, c.key)})" for c in grid.columns if c.role == "input"]
    for start in range(0, len(lengths), _COLUMNS_IN_A_TEST):
        off = (f"{rows}<>ROWS({used})" for rows in lengths[start : start + _COLUMNS_IN_A_TEST])
        yield Test(sheet, f"IF(OR({','.join(off)}),1,0)", status.sentence(_SHIFTED, sheet))


def _headers(status: Status, grid: Grid) -> Iterator[Test]:
    """The engine finds a column by its header, and would pass over one that it does not know."""
    columns = [c for c in grid.columns if c.role == "input" and not c.reason]
    for start in range(0, len(columns), _COLUMNS_IN_A_TEST):
        some = columns[start : start + _COLUMNS_IN_A_TEST]
        headers = [quote(grid.sheet.value(HEADER_ROW, grid.number(column))) for column in some]
        changed = (
            f"{number}*(INDEX({_whole(grid, column.key)},1)<>{header})"
            for number, (column, header) in enumerate(zip(some, headers, strict=True), 1)
        )
        message = status.sentence(_HEADER, grid.sheet, header=f"CHOOSE([],{','.join(headers)})")
        yield Test(grid.sheet, f"MAX({','.join(changed)})", message)


def _published(status: Status, grid: Grid, named: set[Key]) -> Iterator[Test]:
    """The engine uses its own copy of a published figure, so the sheet's must stay as it was.

    The test is a checksum of each column's numbers and lengths of text. A cell weighs by its row,
    or, where rows may be added, by its label.
    """
    table, sheet = grid.table, grid.sheet
    rows = range(HEADER_ROW, FIRST_ROW + grid.length)
    for column in table.having("given"):
        if (grid.method, table.key, column.key) not in named:
            continue
        cells, weights = _whole(grid, column.key), list(range(len(rows)))
        weight = f"(ROW({cells})-ROW(INDEX({cells},1)))"
        if table.spare and table.having("input"):
            labels = [table.by_key[key] for key in table.label_keys]
            texts = [_whole(grid, label.key) for label in labels]
            weight = "(" + "+".join(f'LEN({t})*_xlfn.UNICODE({t}&" ")' for t in texts) + ")"
            words = ([str(sheet.value(row, grid.number(c)) or "") for c in labels] for row in rows)
            weights = [sum(len(word) * ord(word[0]) for word in row if word) for row in words]
        values = (sheet.value(row, grid.number(column)) or 0 for row in rows)
        sizes = (len(value) if isinstance(value, str) else value for value in values)
        expected = sum(a * b for a, b in zip(weights, sizes, strict=True))
        checksum = f"SUMPRODUCT({weight},{cells})+SUMPRODUCT({weight}*ISTEXT({cells})*LEN({cells}))"
        found = f"IF(ABS({checksum}-({expected!r}))<1E-6,0,1)"
        yield Test(sheet, found, status.sentence(_FIXED, sheet), given=True)


def _calculated_runs(grid: Grid) -> Iterator[list[Column]]:
    """A column in sight stands alone, since the user may insert one of their own beside it."""

    def kind(column: Column) -> str:
        if is_constant(column) or column.role == "reported" or column.key in (SHORT, CHECK):
            return ""
        return column.key if column.role == "result" else " out of sight"

    return (list(run) for calculated, run in groupby(grid.columns, kind) if calculated)


def _typed_over(status: Status, table: TableSheet, first: Column, last: Column) -> Test:
    grid, sheet = table.grid, table.grid.sheet
    cells = _whole(grid, first.key, last.key)
    if not table.checked:
        count = grid.length * (grid.number(last) - grid.number(first) + 1)
        found = f"IF(SUMPRODUCT(--_xlfn.ISFORMULA({cells}))={count},0,1)"
        return Test(sheet, found, status.sentence(_FORMULA_GONE, sheet), given=True)
    used = _whole(grid, USED)
    matters = f"(1-ISBLANK({cells})+({used}>0)>0)*(ROW({used})>ROW(INDEX({used},1)))"
    found = f"SUMPRODUCT(MAX((1-_xlfn.ISFORMULA({cells}))*{matters}*ROW({used})))"
    # The search for the row costs several times as much as the count.
    found = (
        f"IF(SUMPRODUCT(--_xlfn.ISFORMULA({cells}))=(ROWS({cells})-2)*COLUMNS({cells}),0,{found})"
    )
    return Test(sheet, found, status.sentence(_TYPED_OVER, sheet), given=True)


def _causes(
    status: Status, plan: Plan, tables: Sequence[TableSheet], figures: Figures
) -> Iterator[Test]:
    """Settings, then faults, then rows without a result: each before what it may have caused."""
    for method in figures.checked:
        faults = plan.layout.resolve(f"{{@{FAULTS}}}", method, FIGURES, None)
        message = status.sentence(_ON_SHEET, figures.sheet, cause=first_of(faults))
        yield Test(figures.sheet, f"LEN({faults})", message)
    for row, header in figures.datable.items():
        cell = f"{prefix(figures.sheet.name)}$B${row}"
        dated = f'IF(AND(ISNUMBER({cell}),LEFT(CELL("format",{cell}))="D"),1,0)'
        cause = quote(f"{header}: {status.say(DATED)}")
        message = status.sentence(_ON_SHEET, figures.sheet, cause=cause)
        yield Test(figures.sheet, dated, message, given=True)
    ordered = _roots_first(plan, [table for table in tables if table.checked])
    for state in (FAULTY, NO_RESULT):
        for grid in (table.grid for table in ordered):
            states, why = _whole(grid, STATE), _whole(grid, WHY)
            place = f"MATCH({state},{states},0)"
            found = f"IF(COUNTIF({states},{state})=0,0,ROW(INDEX({states},1))+{place}-1)"
            cause = f"INDEX({why},{place})"
            message = status.sentence(_IN_ROW, grid.sheet, cause=cause)
            if plan.layout.mode == "addin":  # on opening, the first test keeps its saved value
                message = f"IF({_SILENT},{quote(status.say(_NO_ADDIN))},{message})"
            yield Test(grid.sheet, found, message)


def _roots_first(plan: Plan, tables: list[TableSheet]) -> list[TableSheet]:
    """A table whose rules rest on the faults or results of another comes after that one."""
    by_key, ordered = {table.key: table for table in tables}, list[TableSheet]()

    def visit(key: TableKey) -> None:
        if table := by_key.pop(key, None):
            named = [k for mention in plan.in_rules(key[0], table.table) for k in mention.keys]
            results = [k for k in sorted(plan.reached(named)) if plan.declared[k].role == "result"]
            for other in (*(k for k in named if k[2] == FAULTS), *results):
                visit(other[:2])
            ordered.append(table)

    for table in tables:
        visit(table.key)
    return ordered


def _figures(status: Status, figures: Figures) -> Iterator[Test]:
    sheet = figures.sheet
    if not (rows := [row for row, cells in sheet.rows.items() if row > 2 and 2 in cells]):
        return
    cells = f"{prefix(sheet.name)}$B${min(rows)}:$B${max(rows)}"
    for row in (row for row in rows if sheet.rows[row][2].formula):
        found = f"IF(_xlfn.ISFORMULA({prefix(sheet.name)}$B${row}),0,1)"
        yield Test(sheet, found, status.sentence(_FORMULA_GONE, sheet), given=True)
    found = f"IF(SUMPRODUCT(--ISERROR({cells}))=0,0,SUMPRODUCT(MAX(ISERROR({cells})*ROW({cells}))))"
    yield Test(sheet, found, status.sentence(_NO_FIGURE, sheet))


def _printouts(status: Status, sheets: Sequence[Sheet]) -> Iterator[Test]:
    for sheet in sheets:
        rows = (cells for row, cells in sheet.rows.items() if row >= FIRST_WATCHED)
        if count := sum(bool(cell.formula) for cells in rows for cell in cells.values()):
            end = f"${letter(max(sheet.hidden))}${max(sheet.rows)}"
            block = f"{prefix(sheet.name)}$A${FIRST_WATCHED}:{end}"
            found = f"IF(SUMPRODUCT(--_xlfn.ISFORMULA({block}))={count},0,1)"
            yield Test(sheet, found, status.sentence(_FORMULA_GONE, sheet), given=True)


def _empty(status: Status, tables: Sequence[TableSheet]) -> Iterator[Test]:
    """The engine may do without a table's rows, where the sheet has no place for its results."""
    for table in tables if status.layout.mode == "addin" else ():
        # A fault tree that serves an event tree needs no top event of its own.
        lends = table.method == "fault-tree" and "event-tree" in status.layout.book.inputs
        if (advice := table.table.if_empty) and not lends:
            own = (t.grid for t in tables if t.method == table.method and t.sortable)
            filled = ",".join(_whole(grid, USED) for grid in own)
            found = f"IF(SUM({_whole(table.grid, USED)})=0,MIN(1,SUM({filled})),0)"
            message = status.sentence(_ON_SHEET, table.sheet, cause=quote(table.say(advice)))
            yield Test(table.sheet, found, message)
