"""The sheet of events, and the formulas that give each its probability."""

from collections.abc import Callable

from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.parts import searching
from hra_engine.model.picks import Ids
from hra_engine.reading.kinds import Number
from hra_engine.studies.fault_tree import human, kinds
from hra_engine.studies.fault_tree.sheets.columns import (
    DESCRIPTION,
    KEY,
    SMALL,
    has_learning,
    holds_comma,
    name_column,
    whole_columns,
)

_SPARH = "sparh.tasks"
_DISTRIBUTIONS = ("uniform", "normal", "gamma", "beta", "histogram")  # "lognormal" holds "normal"
_READ = 'HRA_READ("fault-tree.events.distribution",{distribution})'
_NAME_KEYS = {"sparh": "subtask", "hepi": "action"}


def _unread_distribution(context: Context) -> str:
    """Plain formulas see a known name and paired brackets. The add-in reads the whole text."""
    text = 'SUBSTITUTE(SUBSTITUTE(LOWER({distribution})," ",""),"-deviate","")'
    named = ",".join(f'ISNUMBER(FIND("{name}(",{text}))' for name in _DISTRIBUTIONS)
    paired = 'LEN(SUBSTITUTE({distribution},"(",""))=LEN(SUBSTITUTE({distribution},")",""))'
    unread = f"NOT(AND(OR({named}),{paired}))"
    if context.mode == "addin":
        unread = f"IF({whole_columns('key')},ISERROR({_READ}),FALSE)"
    return f'IF({{distribution}}="",FALSE,{unread})'


def _feeders(context: Context) -> dict[str, str]:
    """The main table of each study in the workbook that gives HEPs, as a formula names it."""
    return {m: f"{m}.{context.studies[m]}" for m in kinds.FEEDER.names if m in context.studies}


def _place(method: str) -> Column:
    """The place of the row's task in that study, or 1 (the header's) if it is not taken from it."""

    def plain(context: Context) -> str | None:
        if context.mode == "audit" or not (table := _feeders(context).get(method)):
            return None
        found = parts.position("{task_id}", f"{{{table}.id:}}")
        sought = f'AND({{task_id}}<>"",OR({{method}}="",{{method}}="{method}"))'
        return f"IF({sought},IFERROR({found},1),1)"

    return Column(f"in_{method}", f"Place in {method.upper()}", "step", plain=plain)


def _holds(method: str) -> str:
    return f"{{in_{method}}}>1"


def _of_task(context: Context, method: str, key: str) -> str:
    return f"INDEX({{{_feeders(context)[method]}.{key}:}},{{in_{method}}})"


def _of_sparh(key: str) -> str:
    return f"INDEX({{{_SPARH}.{key}:}},{{in_sparh}})"


def _found(context: Context) -> str | None:
    holds = "+".join(f"IF({_holds(method)},1,0)" for method in _feeders(context))
    return None if context.mode == "audit" else f'IF({{task}}="","",{holds or 0})'


def _task_name(context: Context) -> str | None:
    if context.mode == "audit" or not (feeders := _feeders(context)):
        return None
    name = '""'
    for method in feeders:
        key = _NAME_KEYS.get(method, "task")
        name = f'IF({_holds(method)},{_of_task(context, method, key)}&"",{name})'
    return f'IF({{task_id}}="","",IFERROR({name},""))'


def _typed(linked: str) -> str:
    """The probability from whichever input is filled. Subtraction would lose a small one."""
    exposure = "({rate}*{time})"
    at_rate = f"IF({exposure}<1E-5,{exposure}-{exposure}^2/2,1-EXP(-{exposure}))"
    return (
        f'IF({{probability}}<>"",{{probability}},IF({{rate}}<>"",{at_rate},'
        f'IF({{house}}<>"",IF({{house}}="on",1,0),IF({{frequency}}<>"",{{frequency}},{linked}))))'
    )


def _value(context: Context) -> str:
    linked = "NA()"
    for method in _feeders(context):
        linked = f"IF({_holds(method)},{_of_task(context, method, 'hep')},{linked})"
    if "sparh" in context.studies:
        linked = f'IF({{given}}="",{linked},{_of_sparh("hep_without_dependency")})'
    return _typed(linked)


def _with_sparh(formula: str) -> Callable[[Context], str | None]:
    """For a template's columns of dependency, which only SPAR-H's tasks have."""
    return lambda c: formula if "sparh" in c.studies and c.mode != "audit" else None


def _of_link(key: str) -> Callable[[Context, int], str | None]:
    def each(context: Context, index: int) -> str | None:
        analysis = context.result.state
        linked = index in analysis.links
        return f"{{{_SPARH}.{key}#{analysis.tasks[index].index}}}" if linked else None

    return each


def _value_with_learning(context: Context) -> str | None:
    if not has_learning(context):
        return None
    return f"IF({_holds('heart')},{_of_task(context, 'heart', 'hep_with_learning')},{{value}})"


def _linked_cell(context: Context, index: int, learning: bool) -> str | None:
    """In the audit a formula points straight at the task, since a search costs a whole column."""
    analysis = context.result.state
    if (task := analysis.tasks.get(index)) is None:
        return None
    key = "hep_without_dependency" if index in analysis.links else "hep"
    key = "hep_with_learning" if learning and task.method == "heart" else key
    return f"{{{_feeders(context)[task.method]}.{key}#{task.index}}}"


_SOURCE = "Give one: a probability, a rate and time, a task, a house state or a frequency"
_FILLED = "+".join(
    f'IF({{{key}}}="",0,1)' for key in ("probability", "rate", "task", "house", "frequency")
)
_MEMBERS = parts.count("{group}", "{group:}")
_EARLIER_EVENTS = parts.count("{earlier}", "{task_id:}")
_NAMESAKES = "+".join(parts.count("TRIM({group})", f"{{{t}.name:}}") for t in ("gates", "events"))

FOR_SOLVER = searching("for_solver", "Probability for the solver", "{value}")
"""The add-in gets a block of columns, and the probability used stands apart in the frozen ones."""

EVENTS = Table(
    "events",
    "Events",
    "Fault tree: events",
    note="One basic or house event a row. An event linked to a task follows that task's HEP.",
    pinned=("value", "task_name"),
    columns=(
        name_column("Event", "Event name", "Event ID", "Basic event"),
        DESCRIPTION,
        Column(
            "probability",
            "Probability",
            kind=Number(0, 1),
            synonyms=("P", "Q", "Prob", "Unavailability", "Failure probability"),
            group=_SOURCE,
            format=SMALL,
            width=11,
        ),
        Column(
            "rate",
            "Failure rate",
            kind=Number(0),
            synonyms=("Lambda", "λ"),
            help="A constant rate, per unit of the mission time. The probability is "
            "1 − exp(−rate × time).",
            group=_SOURCE,
            format=SMALL,
            width=10,
        ),
        Column("time", "Mission time", kind=Number(0), group=_SOURCE, width=8, large=True),
        Column(
            "task",
            "Task ID",
            help="The ID of a task in another study of this workbook. The event takes its HEP.",
            pick=Ids(tuple(f"{method}.tasks.id" for method in kinds.FEEDER.names), by="method"),
            group=_SOURCE,
            width=16,
        ),
        Column(
            "method",
            "Task's study",
            kind=kinds.FEEDER,
            synonyms=("Study",),
            help="Needed only where several studies have that task ID. Task ID then lists the "
            "tasks of this study.",
            group=_SOURCE,
            width=8,
        ),
        Column(
            "house",
            "House event",
            kind=kinds.HOUSE,
            synonyms=("State",),
            help="A switch in the logic: on is certain, and off is impossible.",
            group=_SOURCE,
            width=7,
        ),
        Column(
            "frequency",
            "Initiator's frequency, a year",
            kind=Number(0),
            synonyms=("Frequency", "Frequency a year", "Frequency per year"),
            help="Makes the event an initiator. It may be above 1. A top event above it is then a "
            "frequency too, and each of its cut sets needs exactly one initiator.",
            group=_SOURCE,
            format=SMALL,
            width=11,
        ),
        Column(
            "group",
            "Group",
            kind=kinds.NAME,
            synonyms=("CCF group", "Common cause group", "CCF"),
            help="A name for two or more like events with one probability Q. Each then fails alone "
            "with (1 − β) Q, and all fail together with β Q.",
            group="Common cause",
            width=14,
        ),
        Column(
            "beta",
            "β",
            kind=Number(0, 1),
            synonyms=("Beta factor",),
            help="The share of Q that is common cause. The same in each row of the group.",
            group="Common cause",
            width=6,
        ),
        Column(
            "kind",
            "Kind",
            kind=kinds.KIND,
            help="Blank means human for an event that has a task or fits the setting Human events, "
            "and otherwise hardware.",
            width=10,
        ),
        Column(
            "error_factor",
            "Error factor",
            kind=Number(1),
            synonyms=("EF",),
            help="Optional. Makes the probability or the rate lognormal in the Monte Carlo trials. "
            "Without one, an event with a task has that task's distribution.",
            width=7,
        ),
        Column(
            "beta_alpha",
            "α of a beta distribution",
            kind=Number(0, above=True),
            help="Optional, in place of an error factor. Gives the probability a beta distribution "
            "with that mean, as SPAR-H's HEPs have.",
            folded=True,
        ),
        Column(
            "distribution",
            "Other distribution",
            kind=kinds.DISTRIBUTION,
            help="Optional, in place of an error factor: uniform(low, high), normal(mean, σ), "
            "gamma(shape, scale) or another of Open-PSA's. The trials scale it to the probability "
            "or the rate.",
            folded=True,
            width=24,
        ),
        Column(
            "parameter",
            "Drawn together as",
            help="Optional. Events with the same word here rest on the same data, and are drawn at "
            "the same percentile in each trial.",
            folded=True,
        ),
        searching("task_id", "Task ID, tidied", "TRIM({task})"),
        *map(_place, kinds.FEEDER.names),
        Column("found", "Studies with this task", "step", plain=_found),
        Column(
            "earlier",
            "Its task depends on",
            "step",
            plain=_with_sparh(f'IF({_holds("sparh")},{_of_sparh("given")},"")'),
        ),
        Column(
            "given",
            "Given the failure of",
            "result",
            plain=_with_sparh(f'IF({{earlier}}="","",IF({_EARLIER_EVENTS}=0,"",{{earlier}}))'),
            each=_of_link("given"),
            help="The earlier task, where it is an event too. The probability used is then the "
            "HEP without dependency, and the tree adds the coupling only where that task fails.",
            verbatim=True,
            width=10,
        ),
        Column(
            "coupling",
            "Coupling",
            "result",
            plain=_with_sparh(f'IF({{given}}="","",{_of_sparh("coupling")})'),
            each=_of_link("coupling"),
            format="0.000",
            width=9,
        ),
        Column(
            "value",
            "Probability used",
            "result",
            plain=_value,
            each=lambda c, i: _linked_cell(c, i, False) or _typed("NA()"),
            format=SMALL,
        ),
        FOR_SOLVER,
        Column(
            "value_with_learning",
            "With learning",
            "result",
            plain=_value_with_learning,
            each=lambda c, i: (_linked_cell(c, i, True) or "{value}") if has_learning(c) else None,
            format=SMALL,
            width=10,
        ),
        Column("task_name", "Its task", "step", plain=_task_name, in_sight=True, width=22),
        KEY,
        *human.STEPS,
        searching("hardware_value", "Hardware only", "IF({human}=1,0,{value})"),
        Column(
            "hardware_coupling",
            "Coupling, hardware only",
            "step",
            plain=_with_sparh("IF({human}=1,0,{coupling})"),
        ),
        *(
            Column(
                key,
                header,
                "result",
                plain=f'IF({{group}}="","",{share}*{{value}})',
                format=SMALL,
                audit_only=True,
                width=10,
            )
            for key, header, share in (
                ("own", "Alone, (1 − β) Q", "(1-{beta})"),
                ("shared", "Together, β Q", "{beta}"),
            )
        ),
        Column(
            "reason",
            "Source of the data",
            synonyms=("Source", "Reason", "Notes"),
            reason=True,
            width=26,
        ),
    ),
    rules=(
        holds_comma("name"),
        holds_comma("group"),
        Rule(
            f"{_FILLED}<>1",
            "Give just one: a probability, a rate, a task, a house state or a frequency.",
        ),
        Rule('AND({frequency}<>"",{group}<>"")', "An initiator is in no common-cause group."),
        Rule('({rate}="")<>({time}="")', "A rate and a mission time go together."),
        Rule('AND({task}="",{method}<>"")', "A study is named, but no task."),
        Rule(
            'AND({task}<>"",{found}=0)', "No such task is in this workbook, or in the study named."
        ),
        Rule('AND({task}<>"",N({found})>1)', "Several studies have this task: pick one."),
        Rule('({group}="")<>({beta}="")', "A group and its β go together."),
        Rule(f'IF({{group}}="",FALSE,{_MEMBERS}<2)', "A group needs two or more events."),
        Rule(f'IF({{group}}="",FALSE,{_NAMESAKES}>0)', "A group needs a name of its own."),
        Rule(
            'IF({group}="",FALSE,SUMPRODUCT(({group:}={group})*(({beta:}<>{beta})'
            "+({probability:}<>{probability})+({rate:}<>{rate})+({time:}<>{time})"
            "+({task:}<>{task})+({error_factor:}<>{error_factor})+({beta_alpha:}<>{beta_alpha})"
            "+({method:}<>{method})+({kind:}<>{kind})+({parameter:}<>{parameter})"
            "+({distribution:}<>{distribution})+({human:}<>{human})))>0)",
            "The events of a group need the same data and the same β.",
        ),
        Rule(
            'AND({beta_alpha}<>"",OR({probability}="",{error_factor}<>""))',
            "A beta distribution needs a probability, and no error factor.",
        ),
        Rule(
            'AND({distribution}<>"",OR({probability}&{rate}="",{error_factor}&{beta_alpha}<>""))',
            "A distribution needs a probability or a rate, and no error factor or α.",
        ),
        Rule(_unread_distribution, "Write a distribution as in gamma(0.5, 2E-6).", asks=_READ),
        Rule(
            'AND({house}<>"",{group}&{error_factor}&{kind}<>"")',
            "A house event has no group, kind or error factor.",
        ),
        Rule('{frequency}<>""', "The top events above it are frequencies, a year.", fault=False),
        Rule("COUNTA({gates.name:})=1", "The tree has no gate yet.", fault=False),
        Rule(
            'IF({task_id}="",FALSE,SUMPRODUCT(({task_id:}={task_id})*({method:}={method}))>1)',
            "Another event has this task. Did AutoInput complete what you typed?",
            fault=False,
        ),
    ),
)
