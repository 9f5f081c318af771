"""The sheets of initiators and of end states, which add the sequences up."""

from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.reading.kinds import YES_NO, Number
from hra_engine.studies.event_tree.kinds import ABOVE, SAFE_NAMES, UNSOLVED, WITHIN
from hra_engine.studies.event_tree.sheets.columns import BOUNDS, DESCRIPTION, SOURCE
from hra_engine.studies.fault_tree.sheets.columns import SMALL, whole_columns, with_commas

_STARTED = '({sequences.id:}<>"")*(({sequences.initiator:}={id})+({sequences.initiator:}=""))'
_ENDED = "({sequences.ending:}={id})"
_ALL_IN_COLUMNS = f'SUMPRODUCT({_STARTED}*({{sequences.path:}}<>""))=0'
_GAP = f"AND({_ALL_IN_COLUMNS},SUMPRODUCT({_STARTED},{{sequences.share:}})<1)"
_COVERED = "{initiators.covered:}"


def _sum(members: str, key: str) -> str:
    """Of the sequences for which `members` is 1. If one has no number, neither has the sum."""
    column = f"{{sequences.{key}:}}"
    return (
        f'IF(SUMPRODUCT({members}*({column}="{UNSOLVED}"))>0,"{UNSOLVED}",'
        f'IF(SUMPRODUCT({members}*({column}=""))>0,"",SUMPRODUCT({members}*1,{column})))'
    )


def _unwanted(context: Context) -> str | None:
    """What the sheet Results ranks by. Nothing is ranked while an end state is unsolved."""
    named = ",".join(f'{{id}}="{name}"' for name in SAFE_NAMES)
    safe = f'IF({{safe}}="",OR({named}),{{safe}}="yes")'
    unsolved = parts.count(f'"{UNSOLVED}"', "{frequency:}")
    formula = f'IF({safe},"",IF({unsolved}>0,"{UNSOLVED}",{{frequency}}))'
    return None if context.mode == "audit" else formula


def _chosen() -> str:
    """The setting `sequences` as ",a,b,"."""
    listed = f'","&SUBSTITUTE(LOWER({with_commas("{@sequences}")})," ","")&","'
    return f'SUBSTITUTE(SUBSTITUTE({listed},",,",","),",,",",")'


def _unknown_choice() -> str:
    listed = "{chosen}"
    found = "+".join(
        f'SUMPRODUCT(({names}<>"")*'
        f'ISNUMBER(FIND(","&SUBSTITUTE(LOWER({names})," ","")&",",{listed})))'
        for names in ("{sequences.id:}", "{end_states.id:}", "{id:}")
    )
    given = f'LEN({listed})-LEN(SUBSTITUTE({listed},",",""))-1'
    return f'IF({{@sequences}}="",FALSE,IF({whole_columns("id")},{found}<{given},FALSE))'


def _given_one(context: Context, index: int) -> str | None:
    known = context.result.tables["end_states"][index]["probability"] is not None
    return _sum(_ENDED, "probability") if known else None


INITIATORS = Table(
    "initiators",
    "Initiators",
    "Event tree: initiators",
    note="What starts the accident, and how often. Each initiator has a tree of its own.",
    spare=8,
    pinned=(),
    columns=(
        Column(
            "id",
            "Initiator",
            required=True,
            unique=True,
            synonyms=("ID", "Name", "Initiating event"),
            help="A short name for the initiating event, used once.",
            width=16,
        ),
        DESCRIPTION,
        Column(
            "frequency",
            "Frequency a year",
            kind=Number(0, 1e9),
            synonyms=("Per year",),
            help="It may be over 1. Without one, the sequences have only their probabilities.",
            format=SMALL,
        ),
        Column(
            "error_factor",
            "Error factor",
            kind=Number(1),
            synonyms=("EF",),
            help="Optional. Makes the frequency lognormal in the Monte Carlo trials.",
            width=7,
        ),
        Column(
            "frequency_used",
            "Frequency used",
            "result",
            plain='IF({frequency}="","",{frequency})',
            format=SMALL,
        ),
        Column(
            "covered",
            "Sum of its sequences",
            "result",
            plain=_sum(_STARTED, "probability"),
            help="Their probabilities sum to 1 where they neither overlap nor leave a gap.",
            format="0.000000",
        ),
        parts.searching("chosen", "Sequences to solve", _chosen()),
        parts.searching("gap", "Has a gap", f"IF({_GAP},1,0)"),
        SOURCE,
    ),
    rules=(
        Rule('AND({error_factor}<>"",{frequency}="")', "An error factor needs a frequency."),
        Rule("{gap}=1", "Its sequences leave a gap: some path has no row.", fault=False),
        Rule(
            _unknown_choice(),
            "On Study, a name under Sequences to solve is on no list here. hra report may refuse "
            "it.",
            fault=False,
        ),
    ),
)

END_STATES = Table(
    "end_states",
    "End states",
    "Event tree: end states",
    note="Where the sequences end, and how often each end is reached.",
    spare=16,
    pinned=("frequency",),
    columns=(
        Column(
            "id",
            "End state",
            required=True,
            unique=True,
            synonyms=("ID", "Name"),
            help="A name for the end state, used once.",
            width=22,
        ),
        DESCRIPTION,
        Column(
            "safe",
            "Safe",
            kind=YES_NO,
            help="Yes for one that does no harm, and so needs no advice. Blank means no, unless "
            "its name is OK, safe or success.",
            width=7,
        ),
        Column(
            "limit",
            "Tolerable frequency",
            kind=Number(0),
            synonyms=("Limit", "Target"),
            help="Optional. The most times a year that the site accepts.",
            format=SMALL,
        ),
        Column(
            "count",
            "Sequences",
            "result",
            plain=parts.count("{id}", "{sequences.ending:}"),
            format="0",
            width=11,
        ),
        Column(
            "probability",
            "Probability",
            "result",
            each=_given_one,
            help="Given the initiator, where all its sequences have the same one.",
            format=SMALL,
        ),
        Column(
            "frequency", "Frequency a year", "result", plain=_sum(_ENDED, "frequency"), format=SMALL
        ),
        *BOUNDS,
        Column(
            "verdict",
            "Against the limit",
            "result",
            plain='IF(OR({limit}="",{frequency}=""),"",IF(ISNUMBER({frequency}),'
            f'IF({{frequency}}>{{limit}}*(1+1E-12),"{ABOVE}","{WITHIN}"),"{UNSOLVED}"))',
            tones={WITHIN: "good", ABOVE: "bad"},
            width=16,
        ),
        Column(
            "unwanted",
            "Frequency, if unwanted",
            "step",
            plain=_unwanted,
            in_sight=True,
            format=SMALL,
            width=16,
        ),
    ),
    rules=(
        Rule(
            f"SUMPRODUCT({_ENDED}*1,{{sequences.overlapping:}})>SUMPRODUCT({_ENDED}*1)",
            "A sequence that ends here overlaps another, so the sum may be too high.",
            fault=False,
            warns=True,
        ),
        Rule(
            "SUM({initiators.gap:})>0",
            "The sequences leave a gap, so the sum may be too low.",
            fault=False,
        ),
        Rule(  # further answers are beyond the two rules above
            f"IFERROR(MAX({_COVERED})-1>1E-12,FALSE)",
            "An initiator's sequences add up to more than 1, so a sum counts an outcome twice.",
            fault=False,
            warns=True,
        ),
        Rule(
            f"IFERROR(IF(COUNT({_COVERED})=0,FALSE,1-MIN({_COVERED})>1E-12),FALSE)",
            "An initiator's sequences do not add up to 1. hra calc names any overlap or gap.",
            fault=False,
        ),
    ),
)
