"""The sheet of gates, and the formulas that check its rows."""

from collections.abc import Callable
from dataclasses import replace

from hra_engine.model import parts
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.parts import searching
from hra_engine.reading.kinds import Number
from hra_engine.studies.fault_tree import kinds
from hra_engine.studies.fault_tree.sheets.columns import (
    DESCRIPTION,
    KEY,
    holds_comma,
    name_column,
    whole_columns,
    with_commas,
)

_VOTES = '{type}="k-of-n"'
_ROUNDS = 20  # each takes a layer of gates off the top of the tree
_SETTLED = f"SUM({{left_{_ROUNDS}:}})=SUM({{left_{_ROUNDS - 1}:}})"
_WHOLE = whole_columns("key")
_QUICK = 300  # rows, up to which formualizer searches for a cycle in no time
_SOLVE = "FTA_PROBABILITY({name..k:},{!events.name:})"  # which names a gate's fault first


def _list() -> str:
    """The inputs as ",a,,b,", in which each can be sought as its gate or event has it: ",a,"."""
    text = f'","&LOWER(TRIM({with_commas("{inputs}")}))&","'
    for old, new in ((", ", ","), (" ,", ","), (",,", ","), (",,", ","), (",", ",,")):
        text = f'SUBSTITUTE({text},"{old}","{new}")'
    return text


def _each_input(keys: str) -> str:
    taken = f'LEN({{list}})-LEN(SUBSTITUTE({{list}},{keys},""))'
    return f'SUMPRODUCT(({taken})/(LEN({keys})+({keys}="")))'


def _each_name(keys: str) -> str:
    return f'SUMPRODUCT(ISNUMBER(FIND({keys},{{list}}))*({keys}<>""))'


def _falls_short(count: Callable[[str], str]) -> str:
    """Whether a count among the gates and events is under the number of inputs.

    formualizer would save a false alarm. It need not count: the engine has checked our rows.
    """
    counted = "+".join(count(f"{{{table}.key:}}") for table in ("gates", "events"))
    return f"IF({_WHOLE},{counted}<{{n}},FALSE)"


def _left(number: int) -> Column:
    """1 while the gate feeds one that is left. Only a cycle, and what feeds it, stays for good."""
    # A long table is saved as free of cycles, which the engine has checked. Any edit searches it.
    formula = f"IF(OR(ROWS({{key:}})<{_QUICK},{_WHOLE}),MIN(1,COUNTIF({{list:}},{{pattern}})),0)"
    if number > 1:
        before = f"left_{number - 1}"
        feeds = f"MIN(1,COUNTIFS({{list:}},{{pattern}},{{{before}:}},1))"
        formula = f"IF({{{before}}}=1,{feeds},0)"
    return searching(f"left_{number}", f"Cycle search {number}", f"IFERROR({formula},0)")


GATES = Table(
    "gates",
    "Gates",
    "Fault tree: gates",
    note="One gate a row, in any order. A gate or an event may feed any number of gates.",
    columns=(
        name_column("Gate", "Gate name", "Gate ID"),
        Column(
            "type",
            "Gate type",
            kind=kinds.GATE_TYPE,
            required=True,
            synonyms=("Logic", "Operator"),
            help="and: all inputs occur. or: any does. k-of-n: at least k do. not: its one input "
            "does not. xor: one of its two inputs does, but not both.",
            width=9,
        ),
        Column(
            "inputs",
            "Inputs",
            required=True,
            synonyms=("Input", "Children", "Arguments"),
            help="The names of gates and events, with commas between them.",
            width=46,
        ),
        Column(
            "k",
            "k",
            kind=Number(1, whole=True),
            synonyms=("Min", "Votes"),
            help="For a k-of-n gate: how many inputs must occur.",
            width=5,
        ),
        DESCRIPTION,
        replace(searching("list", "Inputs with commas", _list()), synonyms=("Inputs set apart",)),
        searching("n", "Number of inputs", '(LEN({list})-LEN(SUBSTITUTE({list},",","")))/2-1'),
        KEY,
        searching("pattern", "Name as a pattern", f'"*"&{parts.escaped("{key}")}&"*"'),
        *map(_left, range(1, _ROUNDS + 1)),
    ),
    rules=(
        holds_comma("name"),
        Rule(
            f'AND({{name}}<>"",{parts.count("{name}", "{events.name:}")}>0)',
            "An event has this name too.",
        ),
        Rule(
            f"OR({{n}}=0,{_falls_short(_each_input)})",
            "An input is neither a gate nor an event. Put commas between the names.",
            asks=_SOLVE,
        ),
        Rule(
            f"IF({{left_{_ROUNDS}}}=1,{_SETTLED},FALSE)",
            "This gate is in a cycle, or feeds one.",
            asks=_SOLVE,
        ),
        Rule(
            f'IF(OR({_VOTES},{{type}}="xor"),{_falls_short(_each_name)},FALSE)',
            "An input is listed twice.",
        ),
        Rule(
            f'AND({_VOTES},OR({{k}}="",N({{k}})>{{n}}))',
            "k must be from 1 to the number of inputs.",
        ),
        Rule(f'AND(NOT({_VOTES}),{{k}}<>"")', "Only a k-of-n gate takes k."),
        Rule(
            'OR(AND({type}="not",{n}<>1),AND({type}="xor",{n}<>2))',
            "A not gate has one input, and an xor gate has two.",
        ),
        Rule(
            f"IF({{left_{_ROUNDS}}}=1,NOT({_SETTLED}),FALSE)",
            "The tree is too deep for this sheet to rule out a cycle. hra calc does.",
            fault=False,
        ),
        Rule(
            f'OR({parts.count("{list}", "{list:}")}>1,RIGHT(TRIM({{inputs}}))=",")',
            "Another gate has these inputs, or they end in a comma. Did AutoInput complete what "
            "you typed?",
            fault=False,
        ),
    ),
)
