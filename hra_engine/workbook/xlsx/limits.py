"""Excel's limits on a formula. Past one of them it calls the file damaged, and drops formulas."""

import re
from collections.abc import Sequence

from hra_engine.errors import InputError
from hra_engine.workbook.xlsx.sheet import OWN_ROW, Sheet, letter

LONGEST, MOST_ARGUMENTS, DEEPEST, LONGEST_TEXT = 8192, 255, 64, 255

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'[^']*'|\{(?:"[^"]*"|[^}])*\}|\w?\(|[),]""")


def check_formulas(sheets: Sequence[Sheet]) -> None:
    """Raises InputError for the first formula of a cell, a name or a rule that is past a limit."""
    named: set[str] = set()
    for sheet in sheets:
        last, sound = str(max(sheet.rows, default=1)), {""}
        for row, cells in sheet.rows.items():
            for column, cell in cells.items():
                # One that is short is within every limit, and so most cost a comparison.
                if len(formula := cell.formula) > 2 * DEEPEST and formula not in sound:
                    _check(formula.replace(OWN_ROW, last), f"{sheet.name}!{letter(column)}{row}")
                    sound.add(formula)
        others = {*sheet.names.values(), *sheet.workbook_names.values()} - named
        named |= others  # sheets may share their names
        for formula in (*others, *(shading.when for shading in sheet.shadings)):
            _check(formula.replace(OWN_ROW, last), sheet.name)


def _check(formula: str, where: str) -> None:
    if cause := excess(formula):
        message = (
            f"Excel would refuse the formula here, which has {cause}. Nothing was written. "
            "Sort the rows so that those of one task stand together, or split the study."
        )
        raise InputError(message, where)


def excess(formula: str) -> str:
    """What is past a limit, or "".

    >>> excess("SUM(" + "A1," * 255 + "A1)"), excess("SUM(" + "A1," * 254 + '"a,b")')
    ('over 255 arguments to a function', '')
    """
    if _length(formula) >= LONGEST:  # with its "="
        return f"over {LONGEST:,} characters"
    if len(formula) <= LONGEST_TEXT and formula.count("(") <= DEEPEST:
        return ""
    counts: list[int] = []  # for each open bracket, its arguments; 0 if it is no function's
    for token in _TOKEN.findall(formula):
        if token[0] == '"':
            if _length(token[1:-1].replace('""', '"')) > LONGEST_TEXT:
                return f"a text of over {LONGEST_TEXT} characters"
        elif token[-1] == "(":
            counts.append(len(token) - 1)
            if len(counts) - counts.count(0) > DEEPEST:
                return f"functions nested over {DEEPEST} deep"
        elif token == ")":
            del counts[-1:]
        elif token == "," and counts and counts[-1]:
            counts[-1] += 1
            if counts[-1] > MOST_ARGUMENTS:
                return f"over {MOST_ARGUMENTS} arguments to a function"
    return ""


def _length(text: str) -> int:
    """As Excel counts, in units of UTF-16."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2
