"""The sheets of emergencies and of their scores."""

from hra_engine.methods.closeness import TIE
from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table
from hra_engine.model.pairwise import EXPERT, number_in
from hra_engine.model.parts import reported
from hra_engine.studies.ranking.kinds import SLOTS, WEIGHT
from hra_engine.studies.ranking.sheets.formulas import (
    CRISP,
    POINTS,
    SHARE,
    given,
    highest,
    if_any,
    in_templates,
    share,
    slot_columns,
    spelling,
    step,
    waiting,
)
from hra_engine.studies.ranking.sheets.topsis import ENDS, FINE, STAGES, result_row, stages

_LAST = SLOTS[-1]
_MOST_SEARCHED = 300  # rows; beyond that, each rank is checked against the one above it
_SCORED = "COUNT({scores.place:})>0"
_LETTERS = dict(zip(POINTS, "LMH", strict=True))


def _folded(key: str, k: int, header: str, group: str) -> Column:
    if key.startswith("score"):
        scores = f"{{scores.{key.removeprefix('score_')}_{k}:}}"
        mean = f"SUMIF({{scores.place:}},{{place}},{scores})/{{rows}}"
        formula = f'IF({{rows}}*{{ideals.used#{k - 1}}}=0,"",{mean})'
    else:
        formula = f'IF({{score_middle_{k}}}="","",{stages(k, f"_{k}")[key]})'
    return step(f"{key}_{k}", header, in_templates(formula), group=group, format=FINE)


def _distance(end: str, header: str) -> Column:
    typed = f"{{distance_to_{end}}}"

    def combined(cells: str) -> str:
        return f"IF({CRISP},SQRT(SUMSQ({cells})),SUM({cells}))"

    def each(context: Context, index: int) -> str:
        own = result_row(context, "emergencies", index)["_working"]
        return combined(",".join(f"{{working.from_{end}#{i}}}" for i in own)) if own else typed

    plain = f'IF({{@scores}}="",{typed},{combined(f"{{from_{end}_*}}")})'
    return share(f"to_{end}", header, in_templates(plain), each=each, format=FINE)


_CLOSENESS = f"IF({{to_best}}+{{to_worst}}<{TIE:G},0.5,{{to_worst}}/({{to_best}}+{{to_worst}}))"
_RANK = f"1+SUMPRODUCT(({{closeness:}}<=1)*({{closeness:}}>{{closeness}}+{TIE:G}))"


_ADDIN_CLOSENESS = (
    f"RANKING_CLOSENESS({{place}},{{score_low_1..score_high_{_LAST}:}},"
    f"{{ideals.weight#0-{_LAST - 1}}},{{ideals.direction#0-{_LAST - 1}}},{{@topsis}},"
    "{distance_to_best..distance_to_worst})"
)


def _rank(context: Context, index: int) -> str:
    if len(context.tables["emergencies"]) <= _MOST_SEARCHED:
        return _RANK
    place, above = result_row(context, "emergencies", index)["_order"]
    if above is None:
        return _RANK
    lead = f"{{closeness#{above}}}-{{closeness}}"
    return f"IF({lead}>{TIE:G},{place},IF({lead}<-{TIE:G},NA(),{{rank#{above}}}))"


def _typed(end: str, header: str, *synonyms: str) -> Column:
    return Column(
        f"distance_to_{end}",
        header,
        kind=WEIGHT,
        synonyms=synonyms,
        group="If there are no scores",
        help="Only for distances worked out elsewhere. Otherwise fill in the sheet Scores.",
        rounded=True,
    )


_NAMES = ("Emergency situation", "Scenario", "Alternative", "گزینه", "گزینه‌ها", "ID")
_PAPER_NAME = "گزینه‌ها (شرایط اضطراری)"

_REPORTED = (
    reported(
        "closeness",
        "Reported closeness",
        "Closeness",
        "Closeness coefficient",
        "Relative closeness",
        *("CC", "CCi", "Ci", "C*"),
        "ضریب نزدیکی",
        "ضریب نزدیکی نسبی",
    ),
    reported("rank", "Reported rank", "Rank", "Priority", "رتبه", whole=True),
)

EMERGENCIES = Table(
    "emergencies",
    "Ranking",
    "Ranking: the emergencies",
    (
        Column(
            "emergency",
            "Emergency",
            required=True,
            unique=True,
            synonyms=(*_NAMES, _PAPER_NAME, "شرایط اضطراری"),
            width=48,
        ),
        _typed(
            "best",
            "Distance to best",
            "Distance to positive ideal",
            *("D+", "D*", "Di+", "Di*", "S+", "S*", "Si+"),
            "فاصله از ایده آل مثبت",
        ),
        _typed(
            "worst",
            "Distance to worst",
            "Distance to negative ideal",
            *("D-", "Di-", "S-", "Si-"),
            "فاصله از ایده آل منفی",
        ),
        step(
            "place",
            "Row number",
            in_templates(f"IFERROR({parts.position('{emergency}', '{emergency:}')},-1)"),
        ),
        step("rows", "Rows of scores", in_templates("COUNTIF({scores.place:},{place})")),
        *(
            _folded(f"{stage}_{point}", k, f"{stage[0].upper()}{k} {_LETTERS[point]}", group)
            for stage, group in STAGES.items()
            for k in SLOTS
            for point in POINTS
        ),
        *(
            _folded(f"from_{end}", k, f"D{end[0].upper()}{k}", group)
            for end, group in ENDS.items()
            for k in SLOTS
        ),
        _distance("best", "To best"),
        _distance("worst", "To worst"),
        share("closeness", "Closeness", _CLOSENESS, addin=_ADDIN_CLOSENESS, format=FINE, width=12),
        # With no format, unused rows hold text, which a sort by rank puts last.
        Column("rank", "Rank", "result", plain=_RANK, each=_rank, width=7),
        Column("notes", "Notes", synonyms=("Reason", "Remarks"), reason=True, width=34),
        reported("to_best", "Reported distance to best"),
        reported("to_worst", "Reported distance to worst"),
        *_REPORTED,
    ),
    note="One emergency a row. Closeness = to worst / (to best + to worst). Rank 1 is the "
    "highest priority.",
    pinned=("rank", "closeness"),
    spare=25,
    rules=(
        Rule(f"AND({_SCORED},{{rows}}=0)", "This emergency has no row on the sheet Scores."),
        Rule(
            f"AND(NOT({_SCORED}),COUNTA({{distance_to_best..distance_to_worst}})<2)",
            "Type both distances, or fill in the sheet Scores.",
        ),
        Rule('SUMPRODUCT(--({scores._faults:}<>""))>1', "Mend the sheet Scores."),
        Rule(
            f'AND({_SCORED},SUMPRODUCT(--({{criteria._faults:}}<>""))>1)',
            "Mend the sheet Criteria.",
        ),
        Rule(
            f"AND({_SCORED},COUNTA({{distance_to_best..distance_to_worst}})>0)",
            "The scores count, not the typed distances.",
            fault=False,
        ),
    ),
)


def _point(point: str, k: int) -> Column:
    cell, words = f"{{c{k}}}", "{score_scale.word:}"
    word = parts.total(f"TRIM({cell})", words, f"{{score_scale.{point}:}}")
    is_word = f"SUMPRODUCT(({words}=TRIM({cell}))*({{score_scale.middle:}}<1E+300))>0"
    if point == "middle":
        # As text, 1,500 may be either of two numbers.
        grouped = f'LEFT(RIGHT(TRIM({cell}),4))=","'
        text = f"IF({is_word},{word},IF({grouped},NA(),{number_in(cell, ' :/')}))"
        formula = f'IF(ISNUMBER({cell}),{cell},IF(TRIM({cell})="","",{text}))'
    else:
        middle = f"{{middle_{k}}}"
        formula = f"IF(AND(ISTEXT({cell}),NOT({CRISP})),IF({is_word},{word},{middle}),{middle})"
    header = f"C{k} {_LETTERS[point]}"
    plain = given("scores", formula, k)
    return step(f"{point}_{k}", header, plain, group="As low, middle and high", width=5)


def _any_slot(filled: str, used: int) -> str:
    terms = (f'({{middle_{k}}}{filled}"")*({{ideals.used#{k - 1}}}={used})' for k in SLOTS)
    return f"{'+'.join(terms)}>0"


_PLACE = parts.position("TRIM({emergency})", "{emergencies.emergency:}")
_POINTS = f"{{low_1..high_{_LAST}}}"
_FIRST_UNREAD = f"ROUNDUP(SUMPRODUCT(MATCH(1,ISERROR({_POINTS})*1,0))/3,0)"
_ODD = f'IF(ISERROR(SUM({_POINTS})),INDEX({{c1..c{_LAST}}},1,{_FIRST_UNREAD}),"")'
_WHOLE_NUMBERS = tuple(map(str, range(101)))

SCORES = Table(
    "scores",
    "Scores",
    "Ranking: the emergencies' scores",
    (
        EXPERT,
        Column(
            "emergency",
            "Emergency",
            required=True,
            synonyms=(*_NAMES, _PAPER_NAME),
            pick=("{emergencies.emergency:}",),
            width=40,
        ),
        *slot_columns(
            "A number in any unit, or a word of the scale.",
            ("{score_scale.word:}", *_WHOLE_NUMBERS),
        ),
        step("place", "Row number", in_templates(f"IFERROR({_PLACE},0)")),
        step("key", "Key", in_templates('{place}&"|"&TRIM({expert})')),
        *(_point(point, k) for k in SLOTS for point in POINTS),
        step("odd", "First word not understood", in_templates(_ODD)),
        Column("notes", "Reasons", synonyms=("Reason", "Notes"), reason=True, width=34),
        *_REPORTED,
    ),
    note="One row for each expert and emergency, with a score on every criterion. The experts' "
    "scores are averaged.",
    label=("emergency", "expert"),
    spare=350,  # the paper has 30 experts and 11 emergencies
    rules=(
        Rule("COUNTA({emergencies.emergency:})<2", "Emergency: not on the sheet Ranking."),
        Rule(
            "{place}<2",  # 1 is the header
            "Emergency: not on the sheet Ranking.",
            asks=spelling("scores.emergency", "{emergency}", "{emergencies.emergency:}"),
        ),
        Rule(
            f"{parts.count('{key}', '{key:}')}>1",
            "This expert has two rows for this emergency.",
        ),
        Rule(
            f"ISERROR(SUM({_POINTS}))",
            "A score is neither a number nor a word of the scale.",
            asks=spelling("scores.c1", "{odd}", "{score_scale.word:}"),
        ),
        Rule(f"OR(COUNTA({{c1..c{_LAST}}})=0,{_any_slot('=', 1)})", "A criterion has no score."),
        Rule(_any_slot("<>", 0), "A column is filled whose ID is not on the sheet Criteria."),
        Rule(f"AND(NOT({CRISP}),MIN({_POINTS})<0)", "Fuzzy TOPSIS takes no score below 0."),
        Rule('SUMPRODUCT(--({score_scale._faults:}<>""))>1', "Mend the sheet Score words."),
    ),
)


_NEAR = "{emergencies.closeness:}"


def _score_rows(context: Context) -> str | None:
    if context.mode == "audit":
        rows = len(context.tables["scores"])
        return f"COUNTA({{scores.emergency#0-{rows - 1}}})" if rows else '""'
    counted = waiting("COUNT({scores.place:})", "scores", "criteria", "emergencies")(context)
    return f'IF({_SCORED},{counted},"")'


FIGURES = (
    Column(
        "count",
        "Emergencies ranked",
        "result",
        plain=if_any(_NEAR, f"COUNT({_NEAR})"),
        format="0",
    ),
    Column(
        "first",
        "First place",
        "result",
        plain=highest("{emergencies.emergency:}", _NEAR, TIE),
        verbatim=True,
    ),
    share("max_closeness", "Highest closeness", if_any(_NEAR, f"MAX({_NEAR})"), format=FINE),
    Column(
        "scores",
        "Rows of scores",
        "result",
        plain=_score_rows,
        format="0",
    ),
    Column(
        "least_move",
        "Least move of a weight that changes first place",
        "result",
        format=SHARE,
    ),
)
