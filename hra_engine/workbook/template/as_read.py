"""Hidden cells that hold an input as the engine reads it: F as its task type, 90% as 90."""

from contextlib import suppress

from hra_engine.errors import InputError
from hra_engine.model.declare import Column
from hra_engine.model.parts import position, quarters
from hra_engine.reading.kinds import Choice, Number, Text
from hra_engine.tables import translations
from hra_engine.workbook.grid import Lists
from hra_engine.workbook.layout import HELPER, Layout
from hra_engine.workbook.xlsx.sheet import quote

UNKNOWN = '"#"'
"""What a choice is read as, if it is not understood."""


def helper(key: str, formula: str) -> Column:
    """A hidden column of the template's own. Our reader passes over it."""
    return Column(key, HELPER + key.lstrip("_"), "step", plain=formula)


def read_key(key: str) -> str:
    return f"_read_{key}"


def is_percent(column: Column) -> bool:
    return isinstance(column.kind, Number) and column.kind.in_percent


def is_worded(column: Column) -> bool:
    """A whole number that its drop-down also offers in words, as "1: critical"."""
    return isinstance(column.kind, Number) and isinstance(column.pick, tuple)


def reading(layout: Layout, lists: Lists, path: str, column: Column, cell: str) -> str:
    """A formula for the clean value of `cell`, or "" where the cell can serve as it is.

    `path` names the column as HRA_READ does: "heart.tasks.task_type".
    """

    def listed(what: str, entries: tuple[str | float, ...]) -> str:
        return lists.sheet.name_for(f"{column.key}_{what}", lists.range(entries))

    if isinstance(column.kind, Choice):
        say = layout.words(path.partition(".")[0])
        spellings = _spellings(column.kind)
        typed = listed("spellings", tuple(spellings))
        names = listed("meanings", tuple(map(say.value, spellings.values())))
        place = position(f"TRIM({cell})", typed)
        if layout.mode == "addin":
            place = f"IFERROR({place},MATCH(HRA_READ({quote(path)},{cell}),{typed},0))"
        return f'IFERROR(IF(TRIM({cell})="","",INDEX({names},{place})),{UNKNOWN})'
    if is_worded(column):
        offered = column.pick if isinstance(column.pick, tuple) else ()
        words = tuple(word for name in offered for word in (name, *translations(name)))
        numbers = listed("meanings", tuple(map(column.kind.parse, words)))
        place = position(f"TRIM({cell})", listed("spellings", words))
        return f'IFERROR(IF(TRIM({cell})="","",INDEX({numbers},{place})),{UNKNOWN})'
    if is_percent(column):
        number = f'IF(LEFT(CELL("format",{cell}))="P",ROUND({cell}*100,12),{cell})'
        return f'IF(ISNUMBER({cell}),{number},{cell}&"")'
    if column.quarters:
        return f'IF(ISNUMBER({cell}),{cell},IFERROR({quarters(cell)},{cell}&""))'
    if isinstance(column.kind, Text) and (column.unique or column.refers):
        return f'IFERROR(TRIM({cell})&"",{UNKNOWN})'
    return ""


def _spellings(kind: Choice) -> dict[str, str]:
    """Each way to write a choice, with the name that the engine itself reads it as."""
    found: dict[str, tuple[str, str]] = {}
    persian = (word for name in kind.names for word in translations(name))
    for word in (*kind.names, *kind.synonyms, *persian):
        with suppress(InputError):
            found.setdefault(word.lower(), (word, kind.parse(word)))
    return {word: name for word, name in found.values() if name in kind.names}
