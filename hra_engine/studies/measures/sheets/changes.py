"""The sheet Changes: the judgements that each measure sets."""

from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.order import TASK_ANALYSIS
from hra_engine.model.parts import searching
from hra_engine.model.picks import Ids
from hra_engine.reading.kinds import AsTyped
from hra_engine.studies.heart.kinds import EPCS
from hra_engine.studies.measures import kinds
from hra_engine.studies.measures.kinds import (
    ALL,
    EVENTS,
    FACTORS,
    MOST_LISTED,
    PROPORTION,
    QUESTIONS,
)

# The tasks as ",A,B,". Each then gets a cell, since formualizer has no FIND over a range.
_LIST = '","&SUBSTITUTE(SUBSTITUTE(TRIM({task}),";",","),"،",",")&","'
_ITEMS = f"{{item_1..item_{MOST_LISTED}}}"
_SOUGHT = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(TRIM({task}),"~","~~"),"*","~*"),"?","~?")'
_EVERY = f'OR({{item_1}}="*",{{item_1}}="{ALL}",{{item_1}}="ALL")'  # "ALL" stays English
_LISTED = f'SUMPRODUCT(--({_ITEMS}<>","))'


def _item(number: int) -> Column:
    """That name in the list, or else a comma, which is no task's ID."""
    name = f'TRIM(MID(SUBSTITUTE({{list}},",",REPT(" ",500)),{500 * number},500))'
    return searching(f"item_{number}", f"#{number}", f'IF({name}="",",",{name})')


def _methods(context: Context) -> list[str]:
    return [method for method in FACTORS if method in context.studies]


def _named(ids: str) -> str:
    """Whether each row of a whole column of IDs is each name in the list."""
    return f"({ids}={_ITEMS})"


def _ids(method: str) -> str:
    column = {EVENTS: "events.name", QUESTIONS: "questions.id"}.get(method, "tasks.id")
    return f"{{{method}.{column}:}}"


def _may_be(method: str) -> str:
    return f'OR({{method}}="",{{method}}="{method}")'


def _with(method: str, table: str, key: str) -> str:
    """How many of the named tasks have a row for the factor in that table."""
    path = f"{method}.{table}"
    return f"SUMPRODUCT({_named(f'{{{path}.id:}}')}*({{{path}.{key}:}}={{factor}}))"


def _filled(ids: str, cells: str) -> str:
    return f'SUMPRODUCT({_named(ids)}*({cells}<>""))'


def _groups(context: Context) -> str | None:
    """How many of the names are common-cause groups."""
    if context.mode == "audit" or EVENTS not in context.studies:
        return None
    groups = f"{{{EVENTS}.events.group:}}"
    return "+".join(
        f"ISNUMBER(MATCH({{item_{n}}},{groups},0))*1" for n in range(1, MOST_LISTED + 1)
    )


def _found(context: Context) -> str | None:
    counts = [f"IF({_may_be(m)},SUMPRODUCT(--{_named(_ids(m))}),0)" for m in _methods(context)]
    counts += ["{groups}"] if EVENTS in context.studies else []
    return None if context.mode == "audit" else "+".join(counts) or "0"


def _having(method: str) -> str:
    """How many of the named tasks of that study have the factor, given that the method has it."""
    every = f"SUMPRODUCT(--{_named(_ids(method))})"
    if method == "heart":
        whole = f'OR({{factor}}="task type",{{factor}}="{PROPORTION}")'
        return f"IF({whole},{every},{_with(method, 'conditions', 'epc')})"
    if method == "srk":
        typed = ",".join(f'{{factor}}="{factor}"' for factor in FACTORS[method][:6])
        rows = "+".join(_with(method, table, "factor") for table in ("dominant", "adjusting"))
        return f"IF(OR({typed}),{every},{rows})"
    if method == QUESTIONS:
        return _filled(_ids(method), f"{{{method}.questions.probability:}}")
    if method != EVENTS:
        return every
    cell = "CHOOSE({event_key}," + ",".join(f"{{{EVENTS}.events.{k}:}}" for k in kinds.EVENT_KEYS)
    alone = f'SUMPRODUCT({_named(_ids(method))}*({cell})<>"")*({{{EVENTS}.events.group:}}=""))'
    return f"{alone}+{{groups}}*MIN(1,{_filled(f'{{{EVENTS}.events.group:}}', cell + ')')})"


def _step(method: str) -> Column:
    offered = f'SUMPRODUCT(({{options.method:}}="{method}")*({{options.factor:}}={{factor}}))>0'
    if method == "heart":
        offered = f"OR({offered},{parts.count('{factor}', '{heart.conditions.epc:}')}>0)"
    formula = f"IF(AND({_may_be(method)},{offered}),IF({{every}},1,{_having(method)}),0)"
    return Column(
        _key(method),
        {EVENTS: "Events", QUESTIONS: "Questions"}.get(method, method.upper()),
        "step",
        plain=lambda c: formula if c.mode != "audit" and method in c.studies else None,
    )


def _key(method: str) -> str:
    return f"in_{method.replace('-', '_')}"


def _total(context: Context) -> str:
    return "+".join(f"{{{_key(method)}}}" for method in _methods(context)) or "0"


def _own_rows(context: Context) -> str:
    """For each row of Measure options, whether it is of this factor in the tasks' study."""
    own = [f'({{options.method:}}="{m}")*({{{_key(m)}}}>0)' for m in _methods(context)]
    return f"({'+'.join(own) or 0})*({{options.factor:}}={{listed_as}})"


def _accepted(context: Context) -> str | None:
    number = 'ISNUMBER({value})*({options.low:}<>"")'
    ranged = f"{number}*({{options.low:}}<={{value}})*({{options.high:}}>={{value}})"
    word = '({options.word:}<>"")*({options.word:}&""=TRIM({value}))'
    fits = f"({word}+{ranged})"
    return None if context.mode == "audit" else f"SUMPRODUCT({_own_rows(context)}*{fits})"


def _unknown_value(context: Context) -> str:
    """A site's own levels, and SRK's three weights, are not on Measure options."""
    more = []
    if "sparh" in context.studies:
        level = "({sparh.levels.factor:}={factor})*({sparh.levels.level:}=TRIM({value}))"
        more.append(f"SUMPRODUCT({level})")
    if "srk" in context.studies:
        more += [
            f"SUMPRODUCT(({{srk.{t}.factor:}}={{factor}})*({{srk.{t}.level:}}=TRIM({{value}})))"
            for t in ("site_modes", "site_weights")
        ]
        more.append('({in_srk}>0)*(LEN({value})-LEN(SUBSTITUTE({value},";",""))=2)')
    return f"{'+'.join(['{accepted}', *more])}=0"


def _name(context: Context) -> str | None:
    """From the task analysis, or else from the first study that has the task."""
    names = {"sparh": "tasks.subtask", "hepi": "tasks.action", EVENTS: "events.description"}
    names[QUESTIONS] = "questions.question"
    places = [(_ids(m), f"{{{m}.{names.get(m, 'tasks.task')}:}}") for m in _methods(context)]
    if TASK_ANALYSIS in context.studies:
        places.insert(0, (f"{{{TASK_ANALYSIS}.steps.id:}}", f"{{{TASK_ANALYSIS}.steps.step:}}"))
    formula = '""'
    for ids, column in reversed(places):
        formula = f'IFERROR(INDEX({column},MATCH({{sought}},{ids},0))&"",{formula})'
    return None if context.mode == "audit" else formula


_TASKS = Ids(
    (*(_ids(method).strip("{:}") for method in FACTORS), f"{EVENTS}.events.group"),
    by="method",
    also=ALL,
    separators=kinds.SEPARATORS,
    in_audit=True,
)


def _factors(context: Context) -> str | tuple[str, ...]:
    names = dict.fromkeys(f for method in _methods(context) for f in FACTORS[method])
    numbers = (str(epc.number) for epc in EPCS.values() if "heart" in context.studies)
    return (*names, *numbers)


def _values(context: Context) -> str:
    if context.mode == "audit":
        return ""
    return "OFFSET({options.word:},{first_option}-1,0,{option_count},1)"


_EVENT_KEY = "1+" + "+".join(
    f'{place}*({{factor}}="{key}")' for place, key in enumerate(kinds.EVENT_KEYS) if place
)


def _searching(key: str, header: str, formula: str) -> Column:
    """As `searching`, with [own] for the rows of Measure options that belong to this row."""

    def plain(context: Context) -> str | None:
        return None if context.mode == "audit" else formula.replace("[own]", _own_rows(context))

    return Column(key, header, "step", plain=plain)


CHANGES = Table(
    "changes",
    "Changes",
    "Measures: the judgements that they change",
    note="One judgement a row. A measure may have many rows, and a row may name many tasks.",
    label=("measure", "task", "factor"),
    columns=(
        Column(
            "measure",
            "Measure",
            required=True,
            refers="measures.id",
            carry=True,
            synonyms=("Measure ID",),
            help="The ID of a measure on the sheet Measures.",
            width=10,
        ),
        Column(
            "task",
            "Task or event",
            required=True,
            pick=_TASKS,
            synonyms=("Task", "Tasks", "Task ID", "Event"),
            help="The ID of a task or of a tree's own event, or several with commas between them. "
            "Type all for every task on which the new value is an improvement.",
            width=20,
        ),
        Column(
            "factor",
            "Factor",
            kind=kinds.FACTOR,
            required=True,
            pick=_factors,
            synonyms=("Judgement", "Condition"),
            help="The judgement that the measure changes. For HEART, the condition.",
            format="General",  # as text, a typed 1 would be completed to the 13 above it
            width=30,
        ),
        Column(
            "value",
            "New value",
            kind=AsTyped(),
            required=True,
            pick=_values,
            help="What the judgement would be with the measure in place. For a HEART condition, "
            "its proportion.",
            width=18,
        ),
        Column(
            "method",
            "Study",
            kind=kinds.STUDY_NAME,
            synonyms=("Method",),
            help="Needed only where two studies have the task and the factor.",
            width=10,
        ),
        Column("task_name", "Name", "step", plain=_name, in_sight=True, width=34),
        searching("sought", "Task sought", _SOUGHT),
        searching("list", "Tasks as a list", _LIST),
        *map(_item, range(1, MOST_LISTED + 1)),
        searching("every", "On all tasks", _EVERY),
        searching("listed", "Tasks named", _LISTED),
        Column("groups", "Groups found", "step", plain=_groups),
        Column("found", "Tasks found", "step", plain=_found),
        searching("event_key", "Column of the event", _EVENT_KEY),
        searching(
            "listed_as",
            "Factor among the options",
            f'IF(ISNUMBER(FIND(":",{{factor}})),"{PROPORTION}",{{factor}})',
        ),
        *map(_step, FACTORS),
        Column("accepted", "Options met", "step", plain=_accepted),
        _searching("first_option", "First option", "IFERROR(SUMPRODUCT(MATCH(1,[own],0)),2)"),
        _searching("option_count", "Options", "MAX(1,SUMPRODUCT([own]))"),
        Column("was", "Present value", "result", audit_only=True, width=18),
        Column("count", "Tasks changed", "result", audit_only=True, format="0", width=10),
        Column("reason", "Reason", synonyms=("Notes",), reason=True, width=36),
    ),
    rules=(
        Rule(
            "AND(NOT({every}),{found}<MAX(1,{listed}))", "No such task or event in this workbook."
        ),
        Rule(
            lambda c: f"{_total(c)}<{{listed}}",
            "A task that is named does not have this factor.",
        ),
        Rule(
            lambda c: f"AND(NOT({{every}}),{_total(c)}>{{listed}})",
            "Two studies have this task: pick one under Study.",
        ),
        Rule(
            f'LEN({{list}})-LEN(SUBSTITUTE({{list}},",",""))>{MOST_LISTED + 1}',
            f"The sheet checks {MOST_LISTED} tasks in a cell. Put the rest in another row.",
        ),
        Rule(_unknown_value, "New value: give one that Measure options lists for this factor."),
        Rule(
            "SUMPRODUCT(({measure:}={measure})*({list:}={list})*({factor:}={factor})"
            "*({method:}={method})*({value:}<>{value}))>0",
            "Another row of this measure gives this judgement another value.",
        ),
    ),
)
