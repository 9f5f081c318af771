"""The sheet of scenarios, which reads from the initiator on the left to the SIL on the right."""

from collections.abc import Callable, Iterable

from hra_engine.methods.lopa import BEYOND, EDGES, MET, SMALL_GAP, VERDICTS
from hra_engine.model import parts
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Rule, Table, Tone
from hra_engine.model.parts import searching
from hra_engine.model.subtables import MOST_RUNS
from hra_engine.studies.fault_tree.sheets.columns import SMALL
from hra_engine.studies.lopa import kinds
from hra_engine.studies.lopa.scenario import Scenario
from hra_engine.studies.lopa.sheets import columns
from hra_engine.studies.lopa.sheets.columns import exceeds

FACTOR = "[<1000]0.00;#,##0"
SIL = f'[={BEYOND}]">{BEYOND - 1}";0'
TONES: dict[str, Tone] = {
    **dict.fromkeys(VERDICTS, "bad"),
    MET: "good",
    SMALL_GAP: "caution",
}

_ONE = "Give a frequency, or an error and its opportunities"
_YEARLY, _GAP, _TOGETHER = "From cause to harm", "Against the target", "For the safety function"
_FILLED = "+".join(f'IF({{{k}}}="",0,1)' for k in ("frequency", "task", "error_probability"))
_INITIATING = columns.with_hep(
    "scenarios",
    'IF({frequency}<>"",{frequency},{opportunities}*IF({task}="",{error_probability},[]))',
)


def _sum(table: str, key: str) -> str:
    return parts.total("{id}", f"{{{table}.scenario:}}", f"{{{table}.{key}:}}")


def _cells(table: str, key: str, rows: Iterable[int]) -> list[str]:
    return [f"{{{table}.{key}#{first}-{last}}}" for first, last in parts.runs([*rows])]


def _product(
    key: str, header: str, table: str, value: str, rows: Callable[[Scenario], Iterable[int]]
) -> Column:
    """A template searches for a scenario's rows, and the audit points straight at them."""

    def each(context: Context, index: int) -> str | None:
        cells = _cells(table, value, rows(context.result.state.all[index]))
        if len(cells) > MOST_RUNS:
            return None
        return f"PRODUCT({','.join(cells)})" if cells else "1"

    lacking = f"{_sum(table, 'unsound')}+SUM({{{table}.stray:}})>0"
    plain = f"IF({lacking},NA(),EXP({_sum(table, 'term')}))"
    return Column(key, header, "result", plain=plain, each=each, group=_YEARLY, format=SMALL)


def _reduction(ratio: str) -> str:
    return f"IF({exceeds(ratio, 1)},{ratio},1)"


def _sil(reduction: str) -> str:
    return "+".join(f"IF({exceeds(reduction, edge)},1,0)" for edge in EDGES)


def _if_named(formula: str) -> str:
    return f'IF({{function_id}}="","",{formula})'


SCENARIOS = Table(
    "scenarios",
    "LOPA",
    "LOPA: scenarios",
    note="One row for each pair of an initiator and its consequence. Frequencies are a year.",
    label=("id", "consequence"),
    pinned=("mitigated", "verdict"),
    spare=40,
    columns=(
        Column(
            "id",
            "ID",
            required=True,
            unique=True,
            synonyms=("Scenario ID", "Scenario no"),
            help="A short name for the scenario, used once.",
            width=10,
        ),
        Column(
            "consequence",
            "Consequence",
            synonyms=("Description", "Impact event"),
            reason=True,
            width=30,
        ),
        Column("initiator", "Initiator", synonyms=("Initiating cause",), reason=True, width=30),
        Column(
            "frequency",
            "Frequency a year",
            kind=kinds.FREQUENCY,
            synonyms=("Initiating frequency", "Initiating event frequency", "IEF"),
            help="How often the initiator occurs. It may be above 1.",
            group=_ONE,
            format=SMALL,
            width=11,
        ),
        *columns.task_columns(
            "The ID of a task in another study of this workbook, whose failure is the initiator.",
            _ONE,
        ),
        Column(
            "error_probability",
            "Probability per opportunity",
            kind=kinds.PROBABILITY,
            help="In place of a task: the probability of the error each time.",
            group=_ONE,
            format=SMALL,
        ),
        Column(
            "opportunities",
            "Opportunities a year",
            kind=kinds.FREQUENCY,
            help="How often the task is done.",
            group=_ONE,
            large=True,
            width=13,
        ),
        Column(
            "target",
            "Target a year",
            kind=kinds.TARGET,
            required=True,
            synonyms=("Target frequency", "Tolerable frequency", "TMEL"),
            help="The highest frequency of this consequence that the site tolerates.",
            format=SMALL,
            width=10,
        ),
        Column(
            "equipment",
            "Equipment that fails",
            help="Optional. The initiator's tags, with commas between them.",
            width=16,
        ),
        Column(
            "crew",
            "Crew that errs",
            kind=kinds.NAME,
            help="Optional. Whose error the initiator is.",
            width=14,
        ),
        Column(
            "function",
            "Safety function to size",
            kind=kinds.NAME,
            synonyms=("SIF tag",),
            help="Optional. The tag of the function that is to close the gap. Scenarios with the "
            "same tag add up their demands on it.",
            width=13,
        ),
        *columns.TASK_STEPS,
        Column(
            "initiating",
            "Initiator a year",
            "result",
            plain=_INITIATING[0],
            each=_INITIATING[1],
            group=_YEARLY,
            format=SMALL,
        ),
        _product("enabled", "All conditions", "conditions", "probability", lambda s: s.conditions),
        Column(
            "unmitigated",
            "Without layers, a year",
            "result",
            plain="{initiating}*{enabled}",
            group=_YEARLY,
            format=SMALL,
        ),
        _product(
            "layers_pfd",
            "PFD of all layers",
            "layers",
            "credited",
            lambda scenario: (layer.index for layer in scenario.layers),
        ),
        Column(
            "mitigated",
            "With layers, a year",
            "result",
            plain="{unmitigated}*{layers_pfd}",
            addin="LOPA_FREQUENCY({initiating},{layers_pfd},{enabled})",
            group=_YEARLY,
            format=SMALL,
        ),
        Column(
            "ratio",
            "Frequency over target",
            "result",
            plain="{mitigated}/{target}",
            group=_GAP,
            format=SMALL,
        ),
        Column(
            "risk_reduction",
            "Risk reduction still needed",
            "result",
            plain=_reduction("{ratio}"),
            addin="LOPA_RISK_REDUCTION({mitigated},{target})",
            help="How many times rarer it must still become. It is 1 if the target is met.",
            group=_GAP,
            format=FACTOR,
            width=13,
        ),
        Column(
            "required_pfd",
            "PFD still needed",
            "result",
            plain='IF({risk_reduction}>1,1/{risk_reduction},"")',
            group=_GAP,
            format=SMALL,
        ),
        Column(
            "sil",
            "SIL",
            "result",
            plain=_sil("{risk_reduction}"),
            addin="LOPA_SIL({risk_reduction})",
            help="0 up to a reduction of 10, 1 up to 100, and so on. Beyond SIL 4 it holds 5.",
            group=_GAP,
            format=SIL,
            width=6,
        ),
        Column(
            "verdict",
            "Verdict",
            "result",
            plain="IF({risk_reduction}>1,CHOOSE({sil}+1,"
            + ",".join(f'"{words}"' for words in VERDICTS)
            + f'),"{MET}")',
            group=_GAP,
            tones=TONES,
            width=15,
        ),
        Column(
            "above_target",
            "A year, if above the target",
            "result",
            plain='IF({risk_reduction}>1,{mitigated},"")',
            group=_GAP,
            format=SMALL,
            audit_only=True,
        ),
        columns.tidied("function", "Function, tidied"),
        columns.tidied("crew", "Crew, tidied"),
        Column(
            "demands",
            "Sum for the function",
            "step",
            plain=_if_named(parts.total("{function_id}", "{function_id:}", "{ratio:}")),
            folded=True,
        ),
        Column(
            "function_reduction",
            "Risk reduction, all its scenarios",
            "result",
            plain=_if_named(_reduction("{demands}")),
            group=_TOGETHER,
            format=FACTOR,
            width=14,
        ),
        Column(
            "function_sil",
            "SIL, all its scenarios",
            "result",
            plain=_if_named(_sil("{function_reduction}")),
            group=_TOGETHER,
            format=SIL,
        ),
        columns.TAGS,
        searching("doubts", "Doubts", _sum("layers", "doubts")),
        columns.SOURCE,
    ),
    rules=(
        Rule(
            f"{_FILLED}<>1", "Give just one: a frequency, a task, or a probability per opportunity."
        ),
        Rule(
            '({frequency}="")=({opportunities}="")',
            "Opportunities a year go with a task or a probability, and not with a frequency.",
        ),
        *columns.TASK_RULES,
        Rule("{doubts}>0", "A layer's credit is in doubt: see LOPA layers.", fault=False),
        Rule(
            "N({function_sil})>{sil}",
            "With its other scenarios, the safety function needs a higher SIL.",
            fault=False,
        ),
    ),
)
