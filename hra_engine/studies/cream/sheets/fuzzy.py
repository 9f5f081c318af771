"""The sheets of the weighted fuzzy method: scores, and the memberships that follow."""

from collections.abc import Callable, Mapping
from itertools import combinations, pairwise

from hra_engine.methods.cream import DEPENDS_ON, IMPROVED, REDUCED, SCORED_LEVELS, THRESHOLDS
from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.subtables import Subtable, task_name
from hra_engine.reading.kinds import YES_NO
from hra_engine.studies.cream import kinds
from hra_engine.studies.cream.sheets.comparisons import own_caption
from hra_engine.studies.cream.sheets.weights import of_weights

SCORED = Subtable("scores")
SHORT_SCALE = 10
"""Scores that go no higher were perhaps given on a scale to 1, 5 or 10."""

LOST_PERCENT = "A score lies between 0 and 1, on a scale to 100. If 0.9 stands for 90%, type 90."

SETTINGS = (
    Column(
        "adjust_scores",
        "Adjust scores for dependencies",
        kind=YES_NO,
        default="no",
        help="For the weighted fuzzy method. With yes, a condition's neutral membership follows "
        "the conditions that it depends on, before it is weighed.",
    ),
)
ADJUSTS = '{@adjust_scores}="yes"'

_SCORES = f"{{organisation..{kinds.OWN[-1]}}}"
_UNLISTED = ",".join(f'AND({{{key}}}<>"",{of_weights("chosen", key)}=0)' for key in kinds.OWN)


def membership(condition: str, effect: int, score: str) -> str:
    """A formula for how far a score belongs to a condition's improved, or reduced, levels.

    >>> membership("training", REDUCED, "A1")
    'MAX(0,MIN(1,(30-A1)/(30-20)))'
    """
    for better, worse in pairwise(SCORED_LEVELS[condition].values()):
        start, end = better.scores[0], worse.scores[1]
        if better.effect != worse.effect and effect in (better.effect, worse.effect):
            distance = f"{score}-{start}" if effect == IMPROVED else f"{end}-{score}"
            return f"MAX(0,MIN(1,({distance})/({end}-{start})))"
    return "0"


def mean_score(condition: str) -> str:
    """In a task's row: the mean of its scores for a condition, found by searching."""
    count = f'SUMPRODUCT(({{scores.id:}}={{id}})*({{scores.{condition}:}}<>""))'
    return f'IFERROR({SCORED.total(condition)}/{count},"")'


def adjustment(condition: str, nets: Mapping[str, str]) -> str:
    """A formula for what its dependencies add to a condition's reduced less improved membership.

    `nets` has a formula for that difference in each condition. One that it lacks is neutral.
    """
    inputs = [nets.get(other, "0") for other in DEPENDS_ON[condition]]
    groups = [",".join(group) for group in combinations(inputs, THRESHOLDS[condition])]
    down = ",".join(f"MIN({group})" for group in groups)
    up = ",".join(f"MAX({group})" for group in groups)
    return f"(1-ABS({nets[condition]}))*(MAX(0,{down})+MIN(0,{up}))"


SCORES = Table(
    "scores",
    "CREAM scores",
    "CREAM: the assessors' scores",
    note="For the weighted fuzzy method. One row for each task and assessor; the scores are "
    "averaged. That 100 is best is our reading of the paper.",
    label=("id", "assessor"),
    pinned=("task_name",),
    spare=350,  # 30 assessors for each of 11 tasks
    columns=(
        SCORED.id_column(),
        Column(
            "assessor",
            "Assessor",
            synonyms=("Expert", "Judge", "Rater", "خبره", "متخصص"),
            help="Who gave these scores. An assessor scores a task once.",
            width=16,
        ),
        *(
            Column(
                key,
                header,
                kind=kinds.SCORE,
                synonyms=kinds.SYNONYMS.get(key, ()),
                caption=own_caption(key),
                help="From 0 (worst) to 100 (best). A blank is left out of the mean.",
                group="Score, from 0 (worst) to 100 (best)",
                width=10,
            )
            for key, header in kinds.HEADERS.items()
        ),
        parts.searching("who", "Assessor's name", "TRIM({assessor})"),
        SCORED.stray_column(),
        task_name(32),
        Column("reason", "Reason", synonyms=("Justification", "Notes"), reason=True, width=36),
    ),
    rules=(
        Rule(f"COUNTA({_SCORES})=0", "Give at least one score."),
        Rule(
            'AND({who}<>"",SUMPRODUCT(({id:}={id})*({who:}={who}))>1)',
            "This assessor is listed twice for the task.",
        ),
        Rule(f'COUNTIFS({_SCORES},">0",{_SCORES},"<1")>0', LOST_PERCENT, fault=False, warns=True),
        Rule(
            f"AND(COUNT({_SCORES})>0,MAX({_SCORES})<={SHORT_SCALE})",
            f"No score is above {SHORT_SCALE}. They are read on a scale from 0 to 100.",
            fault=False,
        ),
        Rule(
            f"OR({_UNLISTED})",
            "A score for a condition of your own does not count: see CREAM weights.",
            fault=False,
        ),
    ),
)


def _each(formula: Callable[[Context, int, str], str]) -> Callable[[Context, int], str]:
    """An `each` for the memberships, from a formula for a task's index and a condition."""

    def each(context: Context, index: int) -> str:
        row = context.result.tables["memberships"][index]
        return formula(context, row["_task"], row["_key"])

    return each


def _mean(context: Context, task: int, condition: str) -> str:
    return SCORED.gathered(condition, "AVERAGE([])", '""', mean_score(condition))(context, task)


def _share(effect: int) -> Callable[[Context, int], str]:
    return _each(lambda _context, _task, condition: membership(condition, effect, "{score}"))


def _adjustment(context: Context, task: int, condition: str) -> str:
    if condition not in DEPENDS_ON:
        return '""'
    places = context.result.tables["tasks"][task]["_memberships"]
    nets = {key: f"{{reduced#{row}}}-{{improved#{row}}}" for key, row in places.items()}
    return f'IF({ADJUSTS},{adjustment(condition, nets)},"")'


def _result(key: str, header: str, each: Callable[[Context, int], str], group: str = "") -> Column:
    return Column(
        key, header, "result", each=each, format="0.000", group=group, width=10, tolerance=1e-12
    )


_MEMBERSHIP = "Membership"

MEMBERSHIPS = Table(
    "memberships",
    "CREAM memberships",
    "CREAM: from scores to the context index",
    role="derived",
    note="Levels fade linearly into each other where their scores overlap. A condition adds its "
    "weight × (reduced − improved) to the context index.",
    label=("id", "condition"),
    columns=(
        Column("id", "Task ID", "given", width=14),
        Column("condition", "Condition", "given", width=20),
        _result("score", "Mean score", _each(_mean)),
        _result("reduced", "Reduced", _share(REDUCED), _MEMBERSHIP),
        _result("neutral", "Neutral", lambda *_: "1-{reduced}-{improved}", _MEMBERSHIP),
        _result("improved", "Improved", _share(IMPROVED), _MEMBERSHIP),
        _result("adjustment", "From dependencies (assumed)", _each(_adjustment)),
        _result(
            "value", "Reduced less improved", lambda *_: "{reduced}-{improved}+N({adjustment})"
        ),
        _result(
            "weight",
            "Scaled weight",
            _each(lambda _context, _task, condition: of_weights("scaled_weight", condition)),
        ),
        _result("part", "Adds (inferred)", lambda *_: "{weight}*{value}"),
    ),
)
