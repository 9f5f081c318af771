"""What the sheets of an event tree share."""

from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule
from hra_engine.model.picks import Ids
from hra_engine.studies.event_tree import kinds
from hra_engine.studies.fault_tree.sheets.columns import SMALL, with_commas

DESCRIPTION = Column("description", "Description", synonyms=("Label",), reason=True, width=36)
SOURCE = Column(
    "reason", "Source of the data", synonyms=("Source", "Reason", "Notes"), reason=True, width=30
)
BOUNDS = tuple(
    Column(key, header, "result", group="Where it is not exact", format=SMALL)
    for key, header in (("lower", "Lower bound"), ("upper", "Upper bound"))
)


def gate_column(help: str, group: str = "") -> Column:
    gates = Ids((f"{kinds.TREES}.gates.name", f"{kinds.TREES}.events.name"), in_audit=True)
    return Column("gate", "Gate", synonyms=("Event",), help=help, pick=gates, group=group, width=18)


GATE_ID = parts.searching("gate_id", "Gate, tidied", "TRIM({gate})")
"""The add-in gets blocks of columns as they are typed, and takes an ID from such a step."""


def _is_unknown(context: Context) -> str:
    if kinds.TREES not in context.studies:
        return '{gate}<>""'
    names = (f"{{{kinds.TREES}.{table}.name:}}" for table in ("gates", "events"))
    found = "+".join(parts.count("TRIM({gate})", column) for column in names)
    return f'IF({{gate}}="",FALSE,{found}=0)'


UNKNOWN_GATE = Rule(_is_unknown, "The fault tree of this workbook has no such gate or event.")


def holds_sign(key: str) -> Rule:
    commas = with_commas(f"{{{key}}}")
    signs = f'SUBSTITUTE(SUBSTITUTE({commas},"=",","),"|",",")'
    return Rule(f'ISNUMBER(FIND(",",{signs}))', "A name may hold no comma, semicolon, = or |.")
