"""The sheets of questions and of their further branches."""

from dataclasses import replace

from hra_engine.methods.event_tree import ROUNDING
from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.reading.kinds import YES_NO, Number
from hra_engine.studies.event_tree import kinds
from hra_engine.studies.event_tree.sheets.columns import (
    GATE_ID,
    SOURCE,
    UNKNOWN_GATE,
    gate_column,
    holds_sign,
)
from hra_engine.studies.fault_tree.kinds import FEEDER
from hra_engine.studies.fault_tree.sheets.columns import SMALL
from hra_engine.studies.fault_tree.sheets.events import EVENTS

_ONE = "Give one: a probability, a task, or a fault tree's gate"
_FILLED = "+".join(f'IF({{{key}}}="",0,1)' for key in ("probability", "task", "gate"))
_BRANCHES = parts.count("{id}", "{branches.question:}")
_EVENTS = f"{kinds.TREES}.events"
_SEARCH = (*(f"in_{method}" for method in FEEDER.names), "found", "earlier", "task_name")
"""The steps by which a fault tree's event finds its task."""


def _heps(context: Context, method: str) -> str:
    return f"{method}.{context.studies[method]}.hep"


def _value(context: Context) -> str:
    linked = "NA()"
    for method in (method for method in FEEDER.names if method in context.studies):
        hep = f"INDEX({{{_heps(context, method)}:}},{{in_{method}}})"
        linked = f"IF({{in_{method}}}>1,{hep},{linked})"
    return f'IF({{probability}}<>"",{{probability}},IF({{task}}="","",{linked}))'


def _value_in_audit(context: Context, index: int) -> str:
    solved, row = context.result.state, context.tables["questions"][index]
    if not row["task"]:
        return 'IF({probability}="","",{probability})'
    task = solved.analysis.tasks[solved.graft.rows[row["id"]]]
    return f"{{{_heps(context, task.method)}#{task.index}}}"


def _tied(context: Context) -> str | None:
    """1 where the question may not be independent of the others."""
    others = [f"{parts.count('{task_id}', '{task_id:}')}-1"]
    columns = ["{task_id:}"]
    if kinds.TREES in context.studies:
        columns.append(tasks := f"{{{_EVENTS}.task_id:}}")
        others.append(f'SUMPRODUCT(({tasks}={{task_id}})*({{{_EVENTS}.group:}}<>""))')
    if "sparh" in context.studies:
        earlier = "+".join(parts.count("{earlier}", column) for column in columns)
        others.append(f'IF({{earlier}}="",0,{earlier})')
    formula = f'IF({{value}}="",1,IF({{task}}="",0,MIN(1,{"+".join(others)})))'
    return formula if context.mode == "standalone" else None


def _several_events(context: Context) -> str | None:
    if kinds.TREES not in context.studies:
        return None
    studies = f"{{{_EVENTS}.method:}}"
    fits = f'(({studies}={{method}})+({studies}="")+({{method}}="")>0)'
    return f'IF({{task}}="",FALSE,SUMPRODUCT(({{{_EVENTS}.task_id:}}={{task_id}})*{fits})>1)'


def _key(text: str, unless: str = "FALSE") -> Column:
    """As it stands among a sequence's further answers."""
    formula = f'IF({unless},"",","&SUBSTITUTE(LOWER({text})," ",""))'
    return Column(
        "key",
        "As a further answer",
        "step",
        plain=lambda context: formula if context.mode == "standalone" else None,
        folded=True,
    )


def _chance(answer: str, when_yes: str, when_no: str) -> Column:
    return Column(
        answer,
        f"Probability of {answer}",
        "result",
        plain=f'IF({{value}}="","",IF({{chance_of}}="yes",{when_yes},{when_no}))',
        format="[<0.001]0.00E+00;0.0000",
        width=11,
    )


QUESTIONS = Table(
    "questions",
    "Questions",
    "Event tree: questions",
    note="One yes-or-no question a row. Ask whether a barrier works, and give the probability "
    "that it does not.",
    spare=24,
    pinned=(),  # ETA_PROBABILITY takes its columns as one range, up to the value
    label=("id",),
    columns=(
        Column(
            "number",
            "Order",
            kind=Number(1, whole=True),
            required=True,
            unique=True,
            synonyms=("No.",),
            help="1, 2, 3 and so on, as the questions are asked. It gives each its column on the "
            "sheet Sequences.",
            width=7,
        ),
        Column(
            "id",
            "ID",
            kind=kinds.NAME,
            required=True,
            unique=True,
            synonyms=("Name", "Functional event"),
            help="A short name for the question, used once.",
            width=14,
        ),
        Column("question", "Question", synonyms=("Description", "Label"), reason=True, width=36),
        Column(
            "probability",
            "Probability",
            kind=Number(0, 1),
            synonyms=("P", "PFD", "Failure probability"),
            group=_ONE,
            format=SMALL,
            width=11,
        ),
        replace(
            EVENTS.by_key["task"],
            help="The ID of a task in another study of this workbook. The question takes its HEP, "
            "and its dependency on an earlier task.",
            group=_ONE,
        ),
        replace(EVENTS.by_key["method"], group=_ONE),
        gate_column("A gate or an event of this workbook's fault tree.", _ONE),
        Column(
            "chance_of",
            "That stands for the answer",
            kind=YES_NO,
            help="Blank means no: the barrier fails. Choose yes where the probability, task or "
            "gate is that of a yes, as for an ignition.",
            width=12,
        ),
        EVENTS.by_key["task_id"],
        GATE_ID,
        Column(
            "value",
            "Probability used",
            "result",
            plain=_value,
            each=_value_in_audit,
            help="A dependent task's HEP holds given the earlier failure. A gate has no figure "
            "here, since its probability may differ from path to path.",
            format=SMALL,
            width=11,
        ),
        _chance("yes", "{value}", "1-{value}"),
        _chance("no", "1-{value}", "{value}"),
        *(EVENTS.by_key[key] for key in _SEARCH),
        Column("tied", "May depend on another", "step", plain=_tied),
        _key('{id}&"="', unless=f"{_BRANCHES}>0"),
        Column(
            "error_factor",
            "Error factor",
            kind=Number(1),
            synonyms=("EF",),
            help="Optional. Makes the probability lognormal in the Monte Carlo trials. Without "
            "one, a task has its own distribution.",
            width=7,
        ),
        Column(
            "variant_of",
            "Drawn under",
            refers="questions.id",
            help="Optional. Where a probability differs by path, ask it as a further question, and "
            "name the first one here. The drawing gives both one column.",
            folded=True,
        ),
        SOURCE,
    ),
    rules=(
        holds_sign("id"),
        Rule(
            f"{_FILLED}+MIN(1,{_BRANCHES})<>1",
            "Give just one: a probability, a task, a gate, or rows on Branches.",
        ),
        Rule('AND({task}="",{method}<>"")', "A study is named, but no task."),
        Rule(
            'AND({task}<>"",{found}=0)', "No such task is in this workbook, or in the study named."
        ),
        Rule('AND({task}<>"",N({found})>1)', "Several studies have this task: pick one."),
        Rule(_several_events, "Several events of the fault tree have this task: name one as Gate."),
        UNKNOWN_GATE,
        Rule(
            'AND({error_factor}<>"",{probability}="",{task}="")',
            "An error factor goes with a probability or a task.",
        ),
        Rule(
            f'AND({{chance_of}}<>"",{_FILLED}=0)',
            "With rows on Branches, no one answer has the probability.",
        ),
        Rule(
            'AND({chance_of}="",N({probability})>0.5,N({probability})<1)',
            "This is taken as the probability of no. Is it that of yes?",
            fault=False,
        ),
    ),
)

_SUM = parts.total("{question}", "{question:}", "{probability:}")

BRANCHES = Table(
    "branches",
    "Branches",
    "Event tree: questions with other answers",
    note="Only for a question that is not yes or no, such as the wind's direction. One answer a "
    "row. A sequence takes it under Further answers, as in wind=north.",
    spare=12,
    pinned=(),
    label=("question", "answer"),
    columns=(
        Column("question", "Question ID", required=True, refers="questions.id", carry=True),
        Column("answer", "Answer", kind=kinds.NAME, required=True, width=18),
        Column(
            "probability",
            "Probability",
            kind=Number(0, 1),
            help="Those of one question exclude one another, and sum to 1. With neither a "
            "probability nor a gate, the branch is certain.",
            format=SMALL,
        ),
        gate_column("In place of a probability: the branch is taken when this gate occurs."),
        Column(
            "negated",
            "Negated",
            kind=YES_NO,
            help="With yes, the branch is taken when the gate does not occur.",
            width=9,
        ),
        parts.searching("question_id", "Question ID, tidied", "{question}"),
        GATE_ID,
        replace(parts.searching("total", "Sum for the question", _SUM), in_sight=True),
        _key('{question}&"="&{answer}'),
        SOURCE,
    ),
    rules=(
        holds_sign("answer"),
        Rule(
            "SUMPRODUCT(({question:}={question})*({answer:}={answer}))>1",
            "This answer is listed twice.",
        ),
        Rule('AND({probability}<>"",{gate}<>"")', "Give a probability or a gate, and not both."),
        Rule('AND({negated}="yes",{gate}="")', "Only a gate can be negated."),
        UNKNOWN_GATE,
        Rule(f"{{total}}>1+{ROUNDING:.0E}", "The branches of this question sum to over 1."),
    ),
)
