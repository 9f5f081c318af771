"""The sheet of sequences, which is the study's main table."""

from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.parts import reported, searching
from hra_engine.model.picks import Ids
from hra_engine.studies.event_tree import kinds
from hra_engine.studies.event_tree.kinds import ANSWER_KEYS, UNSOLVED
from hra_engine.studies.event_tree.sheets import evidence
from hra_engine.studies.event_tree.sheets.columns import BOUNDS, DESCRIPTION
from hra_engine.studies.fault_tree.sheets.columns import SMALL, whole_columns, with_commas

_IN_SIGHT = 8  # columns of answers; the others are folded until they are filled
_LAST = len(ANSWER_KEYS)
_FACTORS = f"{{factor_1..factor_{_LAST}}}"
_INDEPENDENT = f'AND({{path}}="",COUNT({_FACTORS})={_LAST})'
_STARTS = "{initiators.frequency_used:}"
_INITIATORS = '(SUMPRODUCT(--({initiators.id:}<>""))-1)'


def _of_question(number: int, key: str) -> str:
    return f"INDEX({{questions.{key}:}},MATCH({number},{{questions.number:}},0))"


def _answer(number: int) -> Column:
    return Column(
        ANSWER_KEYS[number],
        f"Q{number}",
        kind=kinds.ANSWER,
        synonyms=(f"Question {number}",),
        help="Yes or no to the question with this number. Blank where it is not asked.",
        caption=f'IFERROR({_of_question(number, "id")}&"","")',
        folded=number > _IN_SIGHT,
        width=9,
    )


def _factor(number: int) -> Column:
    """The probability of the answer, or "" where the question may depend on another."""
    answer = f"{{{ANSWER_KEYS[number]}}}"
    chance = f'IF({answer}="yes",{_of_question(number, "yes")},{_of_question(number, "no")})'
    formula = f'IF({answer}="",1,IF({_of_question(number, "tied")}=1,"",{chance}))'
    return Column(
        f"factor_{number}",
        f"P(Q{number})",
        "step",
        plain=lambda context: formula if context.mode == "standalone" else None,
    )


def _product(context: Context) -> str | None:
    product = f'IF({_INDEPENDENT},PRODUCT({_FACTORS}),"{UNSOLVED}")'
    formula = f"IF(ISERROR(SUM({_FACTORS})),NA(),{product})"
    return formula if context.mode == "standalone" else None


def _call(context: Context) -> str:
    tree, tasks = kinds.TREES, ("id", "hep_without_dependency", "given", "coupling")
    arguments = [
        f"{{answer_1..answer_{_LAST}}}",
        "{questions.number..value:}",
        "{path}",
        "{branches.question..gate_id:}",
    ]
    lent = [f"{{{tree}.gates.name..k:}}", f"{{{tree}.events.name..for_solver:}}"]
    arguments += lent if tree in context.studies else ['""', '""']
    arguments += [f"{{sparh.tasks.{key}:}}" for key in tasks if "sparh" in context.studies]
    return f"ETA_PROBABILITY({','.join(arguments)})"


def _overlapping() -> str:
    """How many rows have nothing that tells them from this one. The header has a `path`."""
    agree = (
        f'(({{{key}:}}={{{key}}})+({{{key}:}}="")+({{{key}}}="")>0)'
        for key in ("initiator", *ANSWER_KEYS.values())
    )
    return f'IF({{path}}="",SUMPRODUCT(({{id:}}<>"")*({{path:}}="")*{"*".join(agree)}),1)'


def _unasked() -> str:
    tests = (
        f'AND({{{key}}}<>"",ISNA(MATCH({number},{{questions.number:}},0)))'
        for number, key in ANSWER_KEYS.items()
    )
    return f"OR({','.join(tests)})"


def _listed(context: Context) -> str | None:
    """The further answers as ",a=yes,,b=no,", in which each can be sought as ",a=yes,"."""
    text = f'","&SUBSTITUTE(LOWER({with_commas("{path}")})," ","")&","'
    for old, new in (("|", ","), (",,", ","), (",,", ","), (",", ",,")):
        text = f'SUBSTITUTE({text},"{old}","{new}")'
    return f'IF({{path}}="","",{text})' if context.mode == "standalone" else None


def _unknown_answer(context: Context) -> str | None:
    """With the add-in, the engine says so itself."""
    asked, branches = "{questions.key:}", "{branches.key:}"
    known = "+".join(
        f'SUMPRODUCT(({keys}<>"")*(LEN({{listed}})-LEN(SUBSTITUTE({{listed}},{keys}&"{end}","")))'
        f'/LEN({keys}&"{end}"))'
        for keys, end in ((asked, "yes,"), (asked, "no,"), (branches, ","))
    )
    given = '(LEN({listed})-LEN(SUBSTITUTE({listed},",","")))/2-1'
    formula = f'IF({{path}}="",FALSE,IF({whole_columns("id")},{known}<{given},FALSE))'
    return formula if context.mode == "standalone" else None


_ANSWERED = "+".join(f'IF({{{key}}}="",0,1)' for key in ANSWER_KEYS.values())
_NAMED_START = parts.lookup("{initiator}", "{initiators.id:}", _STARTS)

SEQUENCES = Table(
    "sequences",
    "Sequences",
    "Event tree: sequences",
    note="One path through the tree a row: answer the questions that are asked on it, and name "
    "where it ends. Fill in Initiators and Questions first.",
    spare=60,
    pinned=("frequency", "probability"),
    columns=(
        Column(
            "id",
            "Sequence",
            required=True,
            unique=True,
            synonyms=("ID", "Sequence ID"),
            help="A short name for the sequence, used once.",
            width=10,
        ),
        Column(
            "initiator",
            "Initiator",
            refers="initiators.id",
            synonyms=("Initiating event",),
            help="Needed only where there are several.",
            width=12,
        ),
        *map(_answer, ANSWER_KEYS),
        Column(
            "path",
            "Further answers",
            synonyms=("Path",),
            help="For any question, by its ID: wind=north, escape=no. Put | between several paths "
            "to this sequence.",
            folded=True,
            width=30,
        ),
        Column(
            "end_state",
            "End state",
            synonyms=("Outcome", "Consequence"),
            help="Where the sequence ends. Those with the same end state are added up.",
            pick=Ids((f"{kinds.METHOD}.end_states.id",), free=True, in_audit=True),
            width=18,
        ),
        DESCRIPTION,
        *map(_factor, ANSWER_KEYS),
        Column("ending", "End state, tidied", "step", plain="TRIM({end_state})", folded=True),
        Column("listed", "Answers with commas", "step", plain=_listed, folded=True),
        searching("overlapping", "Rows that hold too", _overlapping()),
        searching("share", "Share of the paths", f"0.5^({_ANSWERED})"),
        Column(
            "start",
            "Initiator's frequency",
            "step",
            plain=f'IF({{initiator}}<>"",{_NAMED_START},'
            f'IF(SUMPRODUCT(--({_STARTS}<>""))>1,SUM({_STARTS}),""))',
            format=SMALL,
            width=11,
        ),
        Column(
            "probability",
            "Probability",
            "result",
            plain=_product,
            addin=_call,
            each=evidence.probability,
            help="Given the initiator.",
            format=SMALL,
            width=14,
        ),
        Column(
            "frequency",
            "Frequency a year",
            "result",
            plain=f'IF({{probability}}="{UNSOLVED}","{UNSOLVED}",'
            'IF(OR({start}="",{probability}=""),"",{start}*{probability}))',
            format=SMALL,
            width=14,
        ),
        *BOUNDS,
        reported("probability", "Reported probability"),
        reported("frequency", "Reported frequency"),
    ),
    rules=(
        Rule(f"{_INITIATORS}=0", "Give the tree its initiator, on Initiators."),
        Rule(f'AND({{initiator}}="",{_INITIATORS}>1)', "There are several initiators: name one."),
        Rule(_unasked(), "An answer stands in a column that has no question."),
        Rule(
            'AND(TRIM({path})<>"",ISERROR(FIND("=",{path})))',
            "Give each further answer with its question, as in wind=north.",
        ),
        Rule(
            _unknown_answer,
            "A further answer names no question, or none of its answers. Write as in a=yes, b=no.",
        ),
        Rule(
            "{overlapping}>1",
            "It overlaps another sequence: no answer tells the two apart.",
            fault=False,
        ),
        Rule(
            f'IF({{end_state}}="",FALSE,{parts.count("{ending}", "{end_states.id:}")}=0)',
            "List its end state on End states, to see the sum.",
            fault=False,
        ),
        Rule(
            lambda context: f"NOT({_INDEPENDENT})" if context.mode == "standalone" else None,
            "Plain formulas cannot solve a gate, a dependent task or further answers. Use the "
            "add-in, or hra report.",
            fault=False,
        ),
    ),
)
