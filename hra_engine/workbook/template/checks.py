"""Formulas that say in words what is wrong with a row, or with the settings."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby

from hra_engine.model.declare import Column, Table
from hra_engine.model.parts import count, position
from hra_engine.reading.kinds import Choice, Number
from hra_engine.workbook.layout import FIGURES, Layout
from hra_engine.workbook.template.as_read import UNKNOWN, helper, is_worded
from hra_engine.workbook.template.keyboard import mishaps
from hra_engine.workbook.xlsx.sheet import quote

OK = "OK"
END = "¶"
"""Ends each fault, so that the first can be told from the others."""

_REPEATED = "used more than once. Did AutoInput complete what you typed?"
_LONGEST_PART = 800  # characters, before names and ranges are spelt out
_CALL = re.compile(r"([A-Z]+_[A-Z_]+)\((.*)\)", re.DOTALL)
_QUOTED = re.compile(r'"[^"]*"')


def first_of(faults: str) -> str:
    """A formula for the first of the faults in that cell."""
    return f'LEFT({faults},FIND("{END}",{faults})-1)'


def joined(key: str, pieces: Iterable[str], header: str = "") -> list[Column]:
    """Hidden columns, the last with that key, which join the pieces in formulas of modest size."""
    parts = [""]
    for piece in filter(None, pieces):
        if parts[-1] and _size(parts[-1] + piece) > _LONGEST_PART:
            parts.append(f"{{{key}_{len(parts)}}}")
        parts[-1] += "&" * bool(parts[-1]) + piece
    last = helper(key, parts[-1] or '""')
    before = [helper(f"{key}_{number}", part) for number, part in enumerate(parts[:-1], 1)]
    return [*before, Column(key, header, "step", plain=last.plain) if header else last]


def _size(formula: str) -> int:
    """About how long it is in a cell, where a whole column has its sheet's name."""
    return len(formula) + 18 * formula.count(":}")


def rule_pieces(layout: Layout, method: str, table: Table, fault: bool) -> list[str]:
    say, end, pieces = layout.words(method), END if fault else " ", []
    for rule in table.rules:
        if rule.fault == fault and (when := layout.text(rule.when, method)):
            message = quote(say(rule.message) + end)
            if rule.asks and layout.mode == "addin":
                why = explained(rule.asks)
                message = f'IF({why}="",{message},{why}&"{end}")'
            piece = f'IF(IFERROR({when},FALSE),{message},"")'
            guard = layout.text(rule.only_if, method)
            pieces.append(f'IF({guard},{piece},"")' if guard else piece)
    for mishap in (m for m in mishaps(layout, method, table) if m.fault == fault):
        about = say(mishap.column.header if mishap.column else "A number in this row")
        message = quote(f"{about}: {say(mishap.message)}{end}")
        pieces.append(f'IF(IFERROR({mishap.when},FALSE),{message},"")')
    return pieces


def typed_runs(columns: Iterable[Column]) -> list[tuple[str, str]]:
    """The first and last key of each run of columns that hold no formula."""
    runs = groupby(columns, lambda column: column.role in ("input", "given"))
    return [(keys[0], keys[-1]) for typed, run in runs if typed and (keys := [c.key for c in run])]


def explained(call: str) -> str:
    """A formula for the engine's message on an add-in formula, if that is a single call."""
    found = _CALL.fullmatch(call)
    if not found:
        return ""
    depth = 0
    for character in _QUOTED.sub("", found[2]):
        if (depth := depth + (character == "(") - (character == ")")) < 0:
            return ""
    return f'IFERROR(HRA_WHY("{found[1]}",{found[2]}),"")'


def fingerprint(cell: str) -> str:
    """A formula for a number that equal names share, and different ones seldom do.

    It is whole and under 1E15. LibreOffice saves 15 digits, and a saved one must equal a fresh one.
    """
    letters = (f"_xlfn.UNICODE(UPPER(RIGHT({cell},{n})))*{61**n}" for n in range(1, 6))
    number = f"LEN({cell})+{'+'.join(letters)}"
    return f"IFERROR({number},0)"


def cell_check(layout: Layout, method: str, table: str, column: Column, alike: str = "") -> str:
    """A formula for what is wrong with one input cell, or nothing if anything may stand there.

    `alike` is false only while no two names of a unique column can be equal.
    """
    say, kind, setting = layout.words(method), column.kind, table == FIGURES
    cell = f"{{{'@' * setting}{column.key}}}"

    def fault(message: str, **values: object) -> str:
        return quote(f"{say(column.header)}: {say(message).format(**values)}{END}")

    def engines(otherwise: str, *choices: str) -> str:
        if layout.mode != "addin" or setting:
            return otherwise
        arguments = ",".join((quote(f"{method}.{table}.{column.key}"), f"{{!{cell[1:]}", *choices))
        why = f'HRA_WHY("HRA_READ",{arguments})'
        said = f'{quote(say(column.header) + ": ")}&{why}&"{END}"'
        # With nothing to choose from, our own words help more: they name the sheet to fill in.
        asked = f'IF(SUMPRODUCT(--({choices[0]}<>""))<2,"",{why})' if choices else why
        return f'IF(IFERROR({asked},"")="",{otherwise},{said})'

    tests: list[tuple[str, str]] = []
    if isinstance(kind, Choice) or is_worded(column):
        tests.append((f"{cell}={UNKNOWN}", engines(fault("pick one from its list."))))
    elif isinstance(kind, Number):
        tests += _number_tests(kind, cell, fault)
    # A search is far quicker than a count, but finds only text. Where it fails, the count decides.
    if column.refers:
        other, key = column.refers.split(".")
        sheet = say(layout.book.inputs[method].study.by_key[other].sheet)
        names = f"{{{other}.{key}:}}"
        missing = f"IF(ISNUMBER({position(cell, names)}),FALSE,{count(cell, names)}=0)"
        tests.append((missing, engines(fault("not on the sheet {sheet}.", sheet=sheet), names)))
    if column.unique:
        names = f"{{{column.key}:}}"
        above = f"ROW(INDEX({names},{position(cell, names)}))<ROW({cell})"
        twice = f"IFERROR({above},{count(cell, names)}>1)"
        twice = f"IF({alike},{twice},FALSE)" if alike else twice
        tests.append((twice, fault(_REPEATED)))
    if not tests and not column.required:
        return ""
    formula = '""'
    for when, message in reversed(tests):
        formula = f"IF({when},{message},{formula})"
    blank = fault("fill it in.") if column.required else '""'
    erring = fault("holds an error value.") if setting else '""'  # a row has one test for all
    return f'IFERROR(IF({cell}="",{blank},{formula}),{erring})'


def _number_tests(kind: Number, cell: str, fault: Callable[..., str]) -> list[tuple[str, str]]:
    limits = []
    if kind.minimum is not None:
        message = "must be above {n:g}." if kind.above else "must be {n:g} or more."
        sign = "<=" if kind.above else "<"
        limits.append((f"{cell}{sign}{kind.minimum!r}", fault(message, n=kind.minimum)))
    if kind.maximum is not None:
        limits.append((f"{cell}>{kind.maximum!r}", fault("must be {n:g} or less.", n=kind.maximum)))
    if kind.whole:
        limits.append((f"{cell}<>INT({cell})", fault("must be a whole number.")))
    # A fraction is typed as text, which the table's own rules must judge.
    wrong = "not a number." if kind.whole else "not a number. Type a fraction as =1/3."
    return [(f"NOT(ISNUMBER({cell}))", '""' if kind.fractions else fault(wrong)), *limits]
