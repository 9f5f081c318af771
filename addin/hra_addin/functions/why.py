"""Explaining an error"""

from functools import cache

from hra_addin import functions
from hra_addin.functions.declare import (
    ERROR,
    OMITTED,
    Case,
    Cells,
    Function,
    Value,
    worksheet_function,
)
from hra_engine import studies
from hra_engine.errors import InputError
from hra_engine.reading.kinds import AsTyped, Kind, Text
from hra_engine.reading.picked import KnownIds, has_words
from hra_engine.reading.text import did_you_mean, identity, quoted
from hra_engine.workbook.language import IN_PERSIAN, Words

_LONGEST = 255  # characters: Excel turns a longer text from an add-in into an error
_ARGUMENTS = tuple(f"arg_{letter}" for letter in "abcdefghijkl")


@worksheet_function(
    help="Why a call of another HRA function gives #VALUE!, in words. Empty text if it does not.",
    arguments={
        "function_name": 'The function\'s name, in quotes: "SPARH_HEP". With "fa:" before it, '
        "the answer is in Persian.",
        **{name: f"Argument {n} of that call." for n, name in enumerate(_ARGUMENTS, 1)},
    },
    example='=HRA_WHY("SPARH_HEP", "action", "nominal", "hihg")',
    cases=(
        Case(
            ("SPARH_HEP", "action", "nominal", "hihg"),
            'stress: "hihg" is not a level. Did you mean "high"?',
            "A misspelt level",
        ),
        Case(("SPARH_HEP", "action", "nominal", "high"), "", "A sound call"),
    ),
)
def HRA_WHY(
    function_name: Cells,
    arg_a: Cells = OMITTED,
    arg_b: Cells = OMITTED,
    arg_c: Cells = OMITTED,
    arg_d: Cells = OMITTED,
    arg_e: Cells = OMITTED,
    arg_f: Cells = OMITTED,
    arg_g: Cells = OMITTED,
    arg_h: Cells = OMITTED,
    arg_i: Cells = OMITTED,
    arg_j: Cells = OMITTED,
    arg_k: Cells = OMITTED,
    arg_l: Cells = OMITTED,
) -> Value:
    """Copy the call, put its name in quotes as the first argument, and keep the others. Of several
    faults it gives the first. LibreOffice passes no error cell to a function, so an argument that
    is itself an error shows as that error.
    """
    asked, known = function_name.one(Text()), functions.declared()
    name = asked.removeprefix(IN_PERSIAN)
    function = known.get(name.upper())
    if function is None:
        return f"{quoted(name)} is not an HRA function. {did_you_mean(name, known)}"
    given = [arg_a, arg_b, arg_c, arg_d, arg_e, arg_f, arg_g, arg_h, arg_i, arg_j, arg_k, arg_l]
    count = len(function.arguments)
    if not all(extra.blank for extra in given[count:]):
        return f"Too many arguments for {function.usage}."[:_LONGEST]
    rows = function.evaluate([cells.rows for cells in given[:count]])
    error = next((cell for row in rows for cell in row if isinstance(cell, InputError)), None)
    message = str(error.each()[0]) if error else ""
    if error and name != asked:
        message = _in_persian(error.each()[0], function, arg_a)
    return message if len(message) <= _LONGEST else message[: _LONGEST - 3] + "..."


def _in_persian(error: InputError, function: Function, first: Cells) -> str:
    """In the words of the function's own study, which HRA_READ has in its first argument."""
    method = function.body.__module__.rpartition(".")[2].replace("_", "-")
    if function is HRA_READ:
        method = str(first.rows[0][0]).partition(".")[0]
    say = Words("fa", method if method in studies.METHODS else "common")
    argument, comma, place = error.where.partition(", ")
    where = say.sentence(argument) + comma.replace(",", "،") + say.place(place)
    return ": ".join(filter(None, (where, say.sentence(error.message))))


@worksheet_function(
    help="A cell's value as the engine reads it in a column of a study, such as F for a task type.",
    arguments={
        "column": 'Method, table and column, as in "heart.tasks.task_type"; or method and setting.',
        "value": "What is typed.",
        "choices": "A column, with its header, that must hold the value.",
    },
    example='=HRA_READ("sparh.tasks.dependency", "HD")',
    cases=(
        Case(("sparh.tasks.dependency", "HD"), "high", "THERP's short form of high dependence"),
        Case(("heart.conditions.id", "t1", [["ID"], ["T1"]]), "T1", "Letter case does not count"),
        Case(("heart.conditions.proportion", 1.5), ERROR, "A proportion is at most 1"),
    ),
)
def HRA_READ(column: Cells, value: Cells, choices: Cells = OMITTED) -> Value:
    """Templates ask it about an entry that is not in their own lists."""
    kind = _kind(column.one(Text()))
    value.one(AsTyped(), None)  # which refuses a range
    read: Value = kind.parse(value.rows[0][0])
    if choices.blank or read is None:
        return read
    names = [name for name in choices.vector(Text(), None)[1:] if name]
    if has_words(typed := value.rows[0][0]):
        read = KnownIds(names).id_in(str(typed)) or read
    for name in names:
        if identity(name) == identity(str(read)):
            return str(name)
    raise InputError(f"{quoted(str(read))} is not known. {did_you_mean(str(read), names)}")


@cache
def _kind(path: str) -> Kind:
    method, _, rest = path.partition(".")
    if method not in studies.METHODS:
        advice = did_you_mean(method, studies.METHODS)
        raise InputError(f"{quoted(method)} is not a method. {advice}", "column")
    study = studies.study(method)
    kinds = {setting.key: setting.kind for setting in study.settings}
    kinds |= {f"{t.key}.{c.key}": c.kind for t in study.tables for c in t.having("input")}
    if rest not in kinds:
        raise InputError(f"{quoted(rest)} is not an input. {did_you_mean(rest, kinds)}", "column")
    return kinds[rest]
