"""The HEPI sheet, laid out like Tables 6 to 9 of Borgheipour et al. 2018."""

from collections.abc import Callable
from dataclasses import replace

from hra_engine.methods.hepi import FACTORS, TABLE
from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import PROBABILITY, Column, Rule, Table
from hra_engine.model.parts import has_faults, reported, searching
from hra_engine.model.subtables import TASK_ID
from hra_engine.studies.hepi import kinds
from hra_engine.studies.hepi.sheets import scales
from hra_engine.studies.hepi.sheets.judgements import CURVED, JUDGED, on_curve

PRODUCTS = tuple(f"sli_{factor}" for factor in FACTORS)
SEVERITIES = ("severity", *(f"severity_{kind}" for kind in scales.CONSEQUENCES))
IMPROVEMENTS = ("improvement_percent", *(f"improve_{factor}" for factor in FACTORS))

_ACTIONS = TABLE["actions"]["list"]
_PERSIAN = ("آموزش", "رویداد", "استرس", "پیچیدگی", "شرایط جوی", "تجربه")
_PRODUCTS, _SEVERITIES, _IMPROVEMENTS = (
    f"{{{keys[0]}..{keys[-1]}}}" for keys in (PRODUCTS, SEVERITIES, IMPROVEMENTS)
)
_WEIGHTS, _RATINGS, _NEW = (f"{{{x}_{FACTORS[0]}..{x}_{FACTORS[-1]}}}" for x in ("w", "r", "new"))
_TYPED = f"COUNTA({_PRODUCTS})>0"
_IMPROVED = f"SUM({_IMPROVEMENTS})>0"
_ANCHORS, _MATRIX = "{anchors.sli..hep:}", "{matrix.band..low:}"
_NO_ANCHORS = "COUNT({anchors.sli:})=0"
REVISED_SEVERITY = 'IF({revised_severity}="",{severity_used},{revised_severity})'
_BEFORE, _AFTER = "As it is", "After mitigation"


def _product(factor: str, persian: str) -> Column:
    return Column(
        f"sli_{factor}",
        factor.capitalize(),
        kind=kinds.RATING,
        synonyms=(persian, f"{factor} SLI", f"{factor} factors"),
        group="Weight × rating, if typed",
        help="The factor's normalised weight times its rating. Leave all six blank to use the "
        "sheet HEPI judges or HEPI curves.",
        format="0.00",
        width=10,
        rounded=True,
    )


def _severity(key: str, header: str, help: str, *synonyms: str) -> Column:
    return Column(
        key,
        header,
        kind=kinds.SEVERITY,
        synonyms=synonyms,
        pick=kinds.SEVERITY_PICKS,
        help=help,
        width=11,
    )


def _gathered(factor: str) -> tuple[Column, Column, Column]:
    """A template's steps for one factor: its weight, its rating and its new rating."""

    def either(of_judges: str, of_curve: str) -> str:
        mean = f"{JUDGED.total(f'{factor}_{of_judges}')}/{{judges}}"
        return f'IF({_TYPED},"",IF({{judges}}>0,{mean},{on_curve(factor, of_curve)}))'

    name, rating, own = factor.capitalize(), f"{{r_{factor}}}", f"{{improve_{factor}}}"
    improvement = f'IF({own}="",N({{improvement_percent}}),{own})/100'
    optimum = f"IF({{judges}}>0,100,{on_curve(factor, 'best')})"
    return (
        searching(f"w_{factor}", f"{name} weight", either("share", "weight_part")),
        searching(f"r_{factor}", f"{name} rating", either("rating", "rating_part")),
        searching(
            f"new_{factor}",
            f"{name} new rating",
            f'IF({_TYPED},"",{rating}+{improvement}*({optimum}-{rating}))',
        ),
    )


_WEIGHT_STEPS, _RATING_STEPS, _NEW_STEPS = zip(*map(_gathered, FACTORS), strict=True)


def _summed(column: str, formula: str, typed: str) -> Callable[[Context, int], str]:
    """In the audit: `formula`, with the sum of the action's rows of HEPI factors for []."""

    def each(context: Context, index: int) -> str:
        first = context.result.tables["tasks"][index]["_first_factor"]
        if first is None:
            return typed
        return formula.replace(
            "[]", f"SUM({{factors.{column}#{first}-{first + len(FACTORS) - 1}}})"
        )

    return each


def _addin_hep(sli: str) -> str:
    return f"HEPI_HEP({sli},{_ANCHORS},{{@calibration}})"


def _revised_hep(of_sli: str) -> str:
    return (
        'IF({typed_revised_hep}<>"",{typed_revised_hep},'
        f'IF({{revised_sli}}<>"",{of_sli},IF({_IMPROVED},"",{{hep}})))'
    )


def _classed(prefix: str, severity: str, headers: tuple[str, ...], group: str) -> list[Column]:
    """The risk class of a HEP, whether that is acceptable, and its zone."""
    hep, risk = f"{{{prefix}hep}}", f"{{{prefix}risk}}"
    unknown = f'OR({hep}="",{severity}="")'
    verdict = f'IF(HEPI_ACCEPTABLE({risk},{_MATRIX}),"{kinds.ACCEPTABLE}","{kinds.UNACCEPTABLE}")'
    return [
        Column(
            f"{prefix}risk",
            headers[0],
            "result",
            plain=f'IF({unknown},"",{scales.risk(hep, severity)})',
            addin=f'IF({unknown},"",HEPI_RISK({hep},{severity}))',
            group=group,
            width=8,
        ),
        Column(
            f"{prefix}verdict",
            headers[1],
            "result",
            plain=f'IF({risk}="","",{scales.verdict(risk)})',
            addin=f'IF({risk}="","",{verdict})',
            group=group,
            tones=scales.TONES,
            width=13,
        ),
        Column(
            f"{prefix}risk_zone",
            headers[2],
            "result",
            plain=f'IF({risk}="","",{scales.zone(risk)})',
            group=group,
            tones=scales.ZONE_TONES,
            width=13,
        ),
    ]


def _revised_sli(test: Callable[[str], str]) -> str:
    return f'IF({{new_index}}="",FALSE,{test("{new_index}")})'


def _either_sli(test: Callable[[str], str]) -> str:
    return f"OR({test('{index}')},{_revised_sli(test)})"


def _unreached(context: Context) -> str:
    """With the add-in, HEPI_HEP itself refuses the first SLI."""
    return (_revised_sli if context.mode == "addin" else _either_sli)(scales.unreached)


_RATED = "{judges}+{points}>0"
_MEND = (JUDGED.rule("Mend its rows on HEPI judges."), CURVED.rule("Mend its rows on HEPI curves."))
_SOUND = "{sound}"
_COMPLETE = f"OR(COUNT({_PRODUCTS})=6,AND({_SOUND},OR({{judges}}>0,{{curves}}=6)))"
_RULES = (
    Rule(f"AND({_TYPED},COUNTA({_PRODUCTS})<6)", "Type all six products, or none."),
    Rule(f"ROUND(SUM({_PRODUCTS}),9)>100", "The products add up to more than 100."),
    Rule(
        f"NOT(OR({_TYPED},{_RATED}))",
        "Type the six products, or give the action rows on HEPI judges or HEPI curves.",
    ),
    Rule(
        f"IF({_TYPED},1,0)+SIGN({{judges}})+SIGN({{points}})>1",
        "Take one way for this action: products, judges or curves.",
    ),
    Rule("AND({points}>0,{curves}<6)", "It needs a curve for each of the six factors."),
    Rule(
        f"AND({{curves}}=6,NOT({_TYPED}),SUM({_WEIGHTS})=0,{_SOUND})",
        "The curves give every factor the weight 0.",
    ),
    *_MEND,
    Rule(has_faults("anchors"), "Mend the sheet HEPI anchors."),
    Rule(has_faults("matrix"), "Mend the sheet HEPI acceptance."),
    Rule(
        f"AND({scales.IS_LOG_HEP},{_NO_ANCHORS})",
        "The calibration log-hep needs two or more rows on HEPI anchors.",
    ),
    Rule(
        _unreached,
        "At this SLI the anchors give a HEP of 0 or less. Move the highest anchor up, or use "
        "log-hep.",
    ),
    Rule(
        f'AND({_RATED},{_IMPROVED},{{typed_revised_hep}}<>"")',
        "Give an improvement or a typed revised HEP, not both.",
    ),
    Rule(
        f"AND({_NO_ANCHORS},{_COMPLETE},{scales.below('{index}')})",
        "SLI below 45: the line is extended, and the HEP may be too low.",
        fault=False,
    ),
    Rule(
        f"AND({_NO_ANCHORS},{_COMPLETE},{{index}}<={kinds.SHORT_SCALE})",
        "Are the ratings on a scale from 0 to 100?",
        fault=False,
    ),
    Rule(
        f"AND({_NO_ANCHORS},{_either_sli(scales.above)})",
        "An SLI above 72 gets the HEP of 72.",
        fault=False,
    ),
    Rule(
        f"AND(NOT({_NO_ANCHORS}),OR({scales.below('{index}')},{_either_sli(scales.above)}))",
        "An SLI lies beyond the anchors, so its HEP is extrapolated.",
        fault=False,
    ),
    Rule(f"COUNT({_SEVERITIES})=0", "With no severity there is no risk class.", fault=False),
    Rule(
        f'AND({_TYPED},{_IMPROVED},{{typed_revised_hep}}="")',
        "Products hide the ratings, so the improvement cannot be applied. Type a revised HEP.",
        fault=False,
    ),
    Rule(
        f"SUMPRODUCT(({_IMPROVEMENTS}>0)*({_IMPROVEMENTS}<=1))>0",
        "An improvement of 1% or less? For a quarter type 25 or 25%.",
        fault=False,
    ),
)

_SLI = f"SUMPRODUCT({_WEIGHTS},{{}})/SUM({_WEIGHTS})"

TASKS = Table(
    "tasks",
    "HEPI",
    "HEPI: muster actions, their risk and its mitigation",
    (
        replace(TASK_ID, help="A short name for the action, used once.", width=7),
        Column(
            "action",
            "Action",
            synonyms=("Task", "Activity", "Description", "فعالیت"),
            pick=tuple(action["name"] for action in _ACTIONS),
            width=30,
        ),
        *map(_product, FACTORS, _PERSIAN),
        _severity(
            "severity",
            "Severity",
            "1 critical, 2 high, 3 medium or 4 low. Or judge the four kinds of consequence in the "
            "folded columns to the right; the worst counts.",
            "شدت",
            "شدت (S)",
            "Severity (S)",
        ),
        *(
            replace(
                _severity(f"severity_{kind}", header, "See the sheet HEPI severity.", kind),
                group="Severity by kind of consequence",
                folded=True,
            )
            for kind, header in scales.CONSEQUENCES.items()
        ),
        parts.ERROR_FACTOR,
        searching("judges", "Judges", JUDGED.count),
        searching("points", "Points on curves", CURVED.count),
        searching("curves", "Curves", "SUMPRODUCT(({curves.id:}={id})*({curves.point:}=1))"),
        searching("sound", "Its rows are sound", f"NOT(OR({_MEND[0].when},{_MEND[1].when}))"),
        *_WEIGHT_STEPS,
        *_RATING_STEPS,
        *_NEW_STEPS,
        searching(
            "index", "Working SLI", f"IF({_TYPED},SUM({_PRODUCTS}),{_SLI.replace('{}', _RATINGS)})"
        ),
        searching(
            "new_index",
            "Working revised SLI",
            f'IF(AND({_IMPROVED},NOT({_TYPED})),{_SLI.replace("{}", _NEW)},"")',
        ),
        Column(
            "sli",
            "SLI",
            "result",
            plain="{index}",
            addin=f"IF({_TYPED},{{index}},SLIM_SLI({_WEIGHTS},{_RATINGS}))",
            each=_summed("product", "[]", f"SUM({_PRODUCTS})"),
            group=_BEFORE,
            format="0.00",
            width=8,
        ),
        Column(
            "log_pos",
            "Log POS",
            "result",
            plain=scales.log_pos("{sli}", "{hep}"),
            group=_BEFORE,
            format="0.0000",
            tolerance=1e-14,
            width=9,
        ),
        Column("pos", "POS", "result", plain="1-{hep}", group=_BEFORE, format="0.0000", width=9),
        Column(
            "hep",
            "HEP",
            "result",
            plain=scales.hep("{sli}"),
            addin=_addin_hep("{sli}"),
            group=_BEFORE,
            format=PROBABILITY,
            tolerance=1e-14,
            width=9,
        ),
        *(replace(bound, group=_BEFORE, width=10) for bound in parts.LOGNORMAL_BOUNDS),
        Column(
            "hep_band", "HEP band", "result", plain=scales.band("{hep}"), group=_BEFORE, width=7
        ),
        Column(
            "severity_used",
            "Worst severity",
            "result",
            plain=f'IF(COUNT({_SEVERITIES})=0,"",MIN({_SEVERITIES}))',
            group=_BEFORE,
            width=8,
        ),
        *_classed("", "{severity_used}", ("Risk", "Verdict", "Risk zone"), _BEFORE),
        Column(
            "measure",
            "Measure",
            synonyms=("Mitigation", "RMM", "اقدامات کاهش ریسک", "اقدامات کاهش ریسک ممکن"),
            reason=True,
            pick=tuple(action["measure"] for action in _ACTIONS if "measure" in action),
            help="Pick one of the paper's, which HEPI Table 4 lists by action, or type your own.",
            group="Mitigation",
            width=30,
        ),
        Column(
            "improvement_percent",
            "Improvement, %",
            kind=kinds.PERCENT,
            synonyms=("Improvement", "بهبود تخمینی", "درصد بهبود ریسک تخمینی"),
            group="Mitigation",
            help="How much of the way from each rating to its optimum the measure goes: 25 for a "
            "quarter. The folded columns to the right override it for single factors.",
        ),
        *(
            Column(
                f"improve_{factor}",
                f"Improve {factor}, %",
                kind=kinds.PERCENT,
                group="Improvement of single factors",
                folded=True,
                width=10.5,
            )
            for factor in FACTORS
        ),
        replace(
            _severity("revised_severity", "Revised severity", "Leave it blank if it stays."),
            group=_AFTER,
        ),
        Column(
            "typed_revised_hep",
            "Revised HEP, if typed",
            kind=kinds.PROBABILITY,
            group=_AFTER,
            help="Where only the products are typed, the ratings are unknown and cannot be "
            "improved. Type your own estimate of the HEP after the measure.",
            format=PROBABILITY,
            width=10,
        ),
        Column(
            "revised_sli",
            "Revised SLI",
            "result",
            plain="{new_index}",
            each=_summed("new_product", f'IF({_IMPROVED},[],"")', '""'),
            group=_AFTER,
            format="0.00",
            width=8,
        ),
        Column(
            "revised_hep",
            "Revised HEP",
            "result",
            plain=_revised_hep(scales.hep("{revised_sli}")),
            addin=_revised_hep(_addin_hep("{revised_sli}")),
            group=_AFTER,
            format=PROBABILITY,
            tolerance=1e-14,
            width=9,
        ),
        *_classed(
            "revised_",
            REVISED_SEVERITY,
            ("Revised risk", "Revised verdict", "Revised risk zone"),
            _AFTER,
        ),
        Column(
            "final_risk",
            "Risk on the matrix",
            "step",
            plain='IF({revised_risk}="",{risk},{revised_risk})',
            folded=True,
        ),
        Column("notes", "Reason", synonyms=("Notes", "Remarks", "Comments"), reason=True, width=30),
        reported("sli", "Reported SLI", "Ω", "Omega", "Total SLI"),
        reported("log_pos", "Reported log POS"),
        reported("pos", "Reported POS", "POS"),
        reported("hep", "Reported HEP", "احتمال خطای انسانی"),
        replace(reported("risk", "Reported risk", "ریسک"), kind=kinds.RISK),
        replace(reported("verdict", "Reported verdict", "Acceptable"), kind=kinds.VERDICT),
        reported("revised_sli", "Reported revised SLI"),
        replace(reported("revised_hep", "Reported revised HEP", "Revised HEP"), of="rerated_hep"),
        replace(reported("revised_risk", "Reported revised risk"), kind=kinds.RISK),
    ),
    note="One row for each action. Type its six products here, or leave them blank and use the "
    "sheet HEPI judges or HEPI curves.",
    label=("id", "action"),
    pinned=("hep", "risk", "verdict"),
    spare=40,
    rules=_RULES,
)


def _unacceptable(key: str, header: str, test: str) -> Column:
    plain = f'IF(COUNT({{tasks.severity_used:}})=0,"",SUMPRODUCT({test}))'
    return Column(key, header, "result", plain=plain, format="0")


_WAS, _IS = (f'({{tasks.{x}verdict:}}="{kinds.UNACCEPTABLE}")' for x in ("", "revised_"))
FIGURES = (
    _unacceptable("unacceptable", "Unacceptable actions", f"--{_WAS}"),
    _unacceptable(
        "unacceptable_after",
        "Unacceptable after mitigation",
        f'{_IS}+({{tasks.revised_verdict:}}="")*{_WAS}',
    ),
)
