"""The SPAR-H sheet: its columns, their formulas, and the rules of its Check column."""

from collections.abc import Callable

from hra_engine.methods.sparh import FACTORS, NOMINAL_HEP, PARTS
from hra_engine.model.context import Context
from hra_engine.model.declare import PROBABILITY, Column, Rule, Table
from hra_engine.model.parts import ERROR_FACTOR, position, reported
from hra_engine.reading.kinds import AsTyped
from hra_engine.studies.sparh.kinds import (
    ANSWER,
    DEPENDENCY,
    HEADER_SYNONYMS,
    HEADERS,
    NAMES,
    POSITION,
    REST,
    TASK_TYPE,
)
from hra_engine.studies.sparh.sheets import sequence
from hra_engine.studies.sparh.sheets.reference import ANSWERS, drop_down

_RATINGS = "{available_time..work_processes}"
_ACTION_RATINGS = "{action_available_time..action_work_processes}"
_ANSWERS = "{same_crew..additional_cues}"
_BOTH = '{task_type}="both"'
_RATING_HELP = "Pick a level, or type its multiplier. A blank counts as insufficient information."
_TIME_HELP = (
    "Times the time needed. Diagnosis: about 2/3 is barely adequate; with over 30 minutes, 1 to 2 "
    "is extra and over 2 expansive. Action: about 1 is barely adequate, from 5 extra, from 50 "
    "expansive. A blank counts as insufficient information."
)
_SEPARATELY = "Action part, if rated separately"


def _rating(factor: str) -> Column:
    return Column(
        factor,
        HEADERS[factor],
        kind=AsTyped(),
        synonyms=HEADER_SYNONYMS[factor],
        expected=True,
        group="Performance shaping factors",
        help=_TIME_HELP if factor == "available_time" else _RATING_HELP,
        pick=drop_down(factor),
        width=11,
    )


def _action_rating(factor: str) -> Column:
    return Column(
        f"action_{factor}",
        f"Action: {NAMES[factor]}",
        kind=AsTyped(),
        group=_SEPARATELY,
        help="Only for a task of the type both, where its action differs from its diagnosis.",
        pick=drop_down(factor),
        folded=True,
        width=11,
    )


def _without_addin(when: str) -> Callable[[Context], str | None]:
    """For a rule that only restates what SPARH_HEP refuses."""
    return lambda context: None if context.mode == "addin" else when


def _multiplier(context: Context, factor: str, cell: str, column: str, *parts: str) -> str:
    """A formula for the entry of `column` in the row of the level that `cell` holds.

    An audit's levels are all names. In a template one may be a multiplier, with either decimal
    mark. It is sought among those of the first of `parts`, and then of the second.
    """
    level = f'IF({cell}="",{{rest}},{cell})'
    start = f'"{NAMES[factor]}"&"|"&'
    patterns = any(c in row["level"] for row in context.tables["levels"] for c in "*?~")
    if context.mode != "audit":
        row = position(f"{start}TRIM({level})", "{levels.key:}")
        for part in parts:
            number = position(f'{start}SUBSTITUTE(TRIM({cell}),",",".")', f"{{levels.key_{part}:}}")
            if part != parts[0]:
                number = f'IF(AND({_BOTH},{{action_{factor}}}=""),{number},NA())'
            row = f"IFERROR({row},{number})"
    else:  # among the factor's own rows, since Persian text is slow to search
        own = [n for n, r in enumerate(context.tables["levels"]) if r["factor"] == NAMES[factor]]
        rows = f"#{own[0]}-{own[-1]}"
        keys, column = (name.replace(":", rows) for name in ("{levels.key:}", column))
        row = position(start + level, keys) if patterns else f"MATCH({start}{level},{keys},0)"
    return f'IF({cell}&{{rest}}="",1,INDEX({column},{row}))'


def _first_multiplier(factor: str) -> Column:
    def plain(context: Context) -> str:
        action = _multiplier(context, factor, f"{{{factor}}}", "{levels.action:}", "action")
        diagnosis = _multiplier(context, factor, f"{{{factor}}}", "{levels.diagnosis:}", *PARTS)
        return f'IF({{task_type}}="action",{action},{diagnosis})'

    group = "Multipliers (for both: of the diagnosis)"
    return Column(f"m_{factor}", f"× {NAMES[factor]}", "step", plain=plain, group=group, width=10.5)


def _second_multiplier(factor: str) -> Column:
    def plain(context: Context) -> str:
        shared = _multiplier(context, factor, f"{{{factor}}}", "{levels.action:}", *PARTS)
        own = _multiplier(context, factor, f"{{action_{factor}}}", "{levels.action:}", "action")
        return f'IF({_BOTH},IF({{action_{factor}}}="",{shared},{own}),"")'

    header, group = f"× action: {NAMES[factor]}", "Multipliers of the action, for both"
    return Column(f"a_{factor}", header, "step", plain=plain, group=group, width=10.5)


def _part(prefix: str, label: str, nominal: str, wrap: str) -> tuple[Column, ...]:
    """The steps from one part's multipliers to its HEP."""
    block = f"{{{prefix}_available_time..{prefix}_work_processes}}"
    n, c = f"{{{prefix}_nominal}}", f"{{{prefix}_product}}"
    # A level that is not offered leaves fewer than eight usable multipliers.
    fails = f'COUNTIF({block},"fails")'
    hep = (
        f"IF(COUNT({block})+{fails}<8,NA(),IF({fails}>0,1,"
        f"MIN(1,{n}*{c}/IF({{{prefix}_negative}}>=3,{n}*({c}-1)+1,1))))"
    )
    return tuple(
        Column(f"{prefix}_{key}", label + header, "step", plain=wrap % f, format=form, width=10)
        for key, header, f, form in (
            ("nominal", "Nominal HEP N", nominal, ""),
            ("product", "Product C", f"PRODUCT({block})", ""),
            ("negative", "Factors above 1", f'COUNTIF({block},">1")', ""),
            ("hep", "HEP of the part", hep, PROBABILITY),
        )
    )


_EDITION = "IF({@_site_multipliers},{levels.factor..action:},{@edition})"
_ADDIN_HEP = f"SPARH_HEP({{task_type}},{_RATINGS},{_EDITION},{_ACTION_RATINGS},{{rest}})"
_NOMINAL = (
    f'IF({{task_type}}="action",{NOMINAL_HEP["action"]},'
    f'IF(OR({{task_type}}="diagnosis",{_BOTH}),{NOMINAL_HEP["diagnosis"]},NA()))'
)
_FROM_ANSWERS = "*".join(f"({{rules.{key}:}}={{{key}}})" for key in ANSWERS)
_STRENGTH = (
    'MAX(IF({dependency}<>"",INDEX({couplings.strength:},MATCH({dependency},{couplings.level:},0)),'
    f'IF({{same_crew}}="",0,SUMPRODUCT({_FROM_ANSWERS},{{rules.strength:}}))),'
    "IF(N({position})>3,3,IF(N({position})=3,2,0)))"
)
_COUPLING_ROW = "MATCH({strength},{couplings.strength:},0)"
_COUPLING = "INDEX({couplings.coupling:},MATCH({dependency_used},{couplings.level:},0))"


def _part_hep(part: str, plain: str) -> Column:
    """Only a task of the type both costs a call of its own."""
    call = f'SPARH_PART_HEP("{part}",{_RATINGS},{_EDITION},{_ACTION_RATINGS},{{rest}})'
    addin = f'IF({{task_type}}="{part}",{{hep_without_dependency}},IF({_BOTH},{call},""))'
    header = f"{part.capitalize()} HEP"
    return Column(
        f"hep_{part}", header, "result", plain=plain, addin=addin, format=PROBABILITY, width=10
    )


def _coupling_for_trees(context: Context) -> str | None:
    in_book = context.studies.keys() & sequence.JOINING
    return f"INDEX({{couplings.coupling:}},{_COUPLING_ROW})" if in_book else None


_COLUMNS = (
    Column(
        "id",
        "ID",
        required=True,
        unique=True,
        synonyms=("No", "No.", "Code", "Subtask ID", "Task ID", "وظیفه/زیروظیفه", "کد", "ردیف"),
        help="A short name for the subtask, used once.",
        width=9,
    ),
    Column("task", "Task", synonyms=("Main task", "Task name", "وظیفه"), carry=True, width=15),
    Column("subtask", "Subtask", synonyms=("Sub-task", "Step", "Description"), width=30),
    Column("operator", "Operator", synonyms=("Role", "Performer", "اپراتور"), width=12),
    Column(
        "task_type",
        "Task type",
        kind=TASK_TYPE,
        required=True,
        synonyms=("Type", "Diagnosis or action", "تشخیصی، عملکردی یا هر دو"),
        help="Diagnosis is working out what to do, action is doing it.",
        width=10,
    ),
    *map(_rating, FACTORS),
    Column(
        "rest",
        "The rest",
        kind=REST,
        synonyms=("The rest are", "Other factors", "Remaining factors"),
        group="Performance shaping factors",
        help="Pick nominal, and each factor that is blank in this row is rated nominal.",
        width=9,
    ),
    *map(_action_rating, FACTORS),
    Column(
        "dependency",
        "Dependency",
        kind=DEPENDENCY,
        synonyms=("Dependence", "Dependency level", "Level of dependency"),
        group="Dependency",
        help="On the task before. Leave it blank for zero, or to answer the four questions.",
    ),
    sequence.DEPENDS_ON,
    *(
        Column(key, header, kind=ANSWER[key], group="Dependency", folded=True, width=10)
        for key, header in ANSWERS.items()
    ),
    Column(
        "position",
        "Position in sequence",
        kind=POSITION,
        group="Dependency",
        help="Which error of a sequence this is. The third is at least moderate, later ones high.",
        folded=True,
        width=10,
    ),
    ERROR_FACTOR,
    sequence.EARLIER_NAME,
    *map(_first_multiplier, FACTORS),
    *_part("m", "", _NOMINAL, "%s"),
    *map(_second_multiplier, FACTORS),
    *_part("a", "Action: ", str(NOMINAL_HEP["action"]), f'IF({_BOTH},%s,"")'),
    Column("strength", "Dependency strength", "step", plain=_STRENGTH),
    *sequence.STEPS,
    Column("coupling", "Coupling", "step", plain=_coupling_for_trees, format="0.0000"),
    _part_hep("diagnosis", 'IF({task_type}="action","",{m_hep})'),
    _part_hep("action", 'IF({task_type}="action",{m_hep},{a_hep})'),
    Column(
        "hep_without_dependency",
        "HEP without dependency",
        "result",
        plain="MIN(1,SUM({m_hep},{a_hep}))",
        addin=_ADDIN_HEP,
        format=PROBABILITY,
    ),
    Column(
        "dependency_used",
        "Dependency used",
        "result",
        plain=f"INDEX({{couplings.level:}},{_COUPLING_ROW})",
    ),
    Column(
        "hep",
        "HEP",
        "result",
        plain=f"{{hep_without_dependency}}+{_COUPLING}*(1-{{hep_without_dependency}})",
        addin='IF({dependency_used}="zero",{hep_without_dependency},'
        "SPARH_CONDITIONAL({hep_without_dependency},{dependency_used}))",
        format=PROBABILITY,
        width=10,
    ),
    Column("p05", "5th percentile", "result", format=PROBABILITY, width=10),
    Column("p95", "95th percentile", "result", format=PROBABILITY, width=10),
    Column("notes", "Notes", synonyms=("Note", "Remarks", "Comments"), reason=True, width=34),
    *(
        Column(f"reason_{key}", f"Reason: {name}", group="Reasons", reason=True, width=24)
        for key, name in (*NAMES.items(), ("dependency", "dependency"))
    ),
    reported("hep_diagnosis", "Reported diagnosis HEP", "HEP_D", "HEPD", "Diagnosis HEP"),
    reported("hep_action", "Reported action HEP", "HEP_A", "HEPA", "Action HEP"),
    reported("hep_without_dependency", "Reported HEP without dependency", "Pw/od", "P_W/OD"),
    reported(
        "hep",
        "Reported HEP",
        "Final HEP",
        "HEP with dependency",
        "Pw/d",
        "P_W/D",
        "احتمال خطای انسانی نهایی",
    ),
)


def _level_rules(factor: str) -> tuple[Rule, ...]:
    first, second, name = f"{{m_{factor}}}", f"{{a_{factor}}}", HEADERS[factor]
    return (
        Rule(
            _without_addin(f"OR(ISERROR({first}),ISERROR({second}))"),
            f"{name}: not one of its levels.",
        ),
        Rule(
            _without_addin(f'OR({first}="not offered",{second}="not offered")'),
            f"{name}: this level is not offered for this type of task.",
        ),
    )


TASKS = Table(
    "tasks",
    "SPAR-H",
    "SPAR-H: subtasks and their ratings",
    _COLUMNS,
    note="One subtask a row.",
    label=("id", "subtask"),
    rules=(
        *(rule for factor in FACTORS for rule in _level_rules(factor)),
        Rule(
            _without_addin(f"AND(NOT({_BOTH}),COUNTA({_ACTION_RATINGS})>0)"),
            "Only a task of the type both has a separate action part.",
        ),
        Rule(
            f"AND(COUNTA({_ANSWERS})>0,COUNTA({_ANSWERS})<4)",
            "Answer all four dependency questions, or none.",
        ),
        *sequence.RULES,
        Rule(
            f'AND({{rest}}="",COUNTA({_RATINGS})<8)',
            "A blank factor counts as not rated, unless The rest is nominal.",
            fault=False,
        ),
    ),
)
