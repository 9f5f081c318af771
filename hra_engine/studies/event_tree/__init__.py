"""Event trees, which carry an initiator's frequency through its barriers to the end states."""

from dataclasses import replace

from hra_engine.model.book import Book, Inputs, Study
from hra_engine.model.context import Context
from hra_engine.model.declare import Column, Source
from hra_engine.model.results import Result
from hra_engine.model.summary import Chart, Headline, Ranked, View
from hra_engine.studies import fault_tree
from hra_engine.studies.event_tree import kinds, resolve, what_if
from hra_engine.studies.event_tree.sheets import derived
from hra_engine.studies.event_tree.sheets.ends import END_STATES, INITIATORS
from hra_engine.studies.event_tree.sheets.questions import BRANCHES, QUESTIONS
from hra_engine.studies.event_tree.sheets.sequences import SEQUENCES
from hra_engine.studies.fault_tree.sheets.columns import SMALL

_SHARED = {setting.key: setting for setting in fault_tree.STUDY.settings}


def _compute(inputs: Inputs, book: Book) -> Result:
    from hra_engine.studies.event_tree.assess import compute  # NumPy waits until it is needed

    return compute(inputs, book)


def _headline(inputs: Inputs, result: Result) -> Headline:
    """What is above its limit leads, however rare it is."""
    names, found = ("description", "outcome"), (result.outcomes or {}).values()
    if any(outcome.intolerable for outcome in found):
        title = "What happens more often than is tolerable"
        outcomes = Ranked(title, "accidents", names, "intolerable", "yearly")
    elif any(outcome.yearly for outcome in found):
        title = "How often each accident happens"
        outcomes = Ranked(title, "accidents", names, "frequency", "yearly")
    else:
        title = "How likely each accident is, given its initiator"
        outcomes = Ranked(title, "accidents", names, "probability")
    events = ("description", "event")
    drivers = Ranked(
        "What drives it", "importance", events, "fussell_vesely", "share", per="outcome"
    )
    return Headline(replace(outcomes, remark="verdict"), drivers)


def _unwanted(context: Context) -> str | None:
    known = context.mode == "audit" and context.result.summary["unwanted_frequency"] is not None
    return "SUM({accidents.frequency:})" if known else None


STUDY = Study(
    kinds.METHOD,
    "Event tree",
    guide=(
        "On the sheet Initiators, name what starts the accident, and give its frequency a year.",
        "On Questions, list in order what decides how it ends. Give each question a probability, "
        "the ID of a task in another study of this workbook, or a gate of its fault tree.",
        "On End states, list the ways in which it can end, and mark those that are safe.",
        "On Sequences, give each path a row: yes or no under each question that is asked on it, "
        "and its end state.",
        "With the add-in every figure follows every change. The standalone template calculates the "
        "sequences whose questions are independent, and marks the others.",
        "The audit workbook adds a drawing of the tree, the importance of each event and the "
        "uncertainty. For tasks or gates to link to, press HRA > Add a method.",
    ),
    tables=(
        SEQUENCES,
        INITIATORS,
        QUESTIONS,
        END_STATES,
        BRANCHES,
        derived.ACCIDENTS,
        derived.IMPORTANCE,
        derived.UNCERTAINTY,
    ),
    compute=_compute,
    resolve=resolve.resolve,
    settings=(
        Column(
            "sequences",
            "Sequences to solve",
            help="Sequences, end states or initiators, with commas between them. Blank means all. "
            "A template's own cells calculate all of them.",
        ),
        replace(
            _SHARED["detail"],
            help="With probabilities, a large model is spared importance, trials and advice.",
        ),
        _SHARED["trials"],
        _SHARED["seed"],
        replace(
            _SHARED["node_budget"],
            help="A sequence that needs more nodes gets a lower and an upper bound.",
        ),
    ),
    figures=(
        Column(
            "unwanted_frequency",
            "All unwanted end states, a year",
            "result",
            plain=_unwanted,
            format=SMALL,
            audit_only=True,
        ),
        Column("caveat", "Warning", "result", tones={kinds.TWICE: "bad"}, audit_only=True),
        Column(
            "sequence_count",
            "Sequences",
            "result",
            plain='SUMPRODUCT(--({sequences.id:}<>""))-1',
            format="0",
            audit_only=True,
        ),
    ),
    summary=(
        View(
            "Unwanted outcomes, the most frequent first",
            "accidents",
            ("outcome", "frequency", "probability", "lower", "hardware_only", "verdict"),
            terminal=True,
        ),
        View(  # a template's sheet Results
            "Unwanted outcomes, the most frequent first",
            "end_states",
            ("id", "unwanted", "limit", "verdict"),
            rank_by="unwanted",
        ),
        Chart(
            "Each outcome, with and without human error",
            "accidents",
            "outcome",
            ("frequency", "hardware_only"),
            "Outcome",
            "Frequency a year",
            log=True,
            limit=12,
        ),
        View(
            "The most important events",
            "importance",
            ("event", "description", "kind", "fussell_vesely", "raw"),
            rank_by="fussell_vesely",
            per="outcome",
            limit=5,
        ),
        View(
            "How sure each figure is",
            "uncertainty",
            ("outcome", "figure", "mean", "p05", "median", "p95"),
        ),
    ),
    terminal=("id", "end_state", "probability", "frequency", "lower", "upper"),
    sources=(
        Source(
            "Sequences as conjunctions of gates and their negations",
            "Open-PSA Model Exchange Format, as in SCRAM",
            "secondary",
        ),
        Source("Exact probability by decision diagrams", "Rauzy 1993", "recalled"),
        Source(
            "A dependent error as B OR (A AND K)",
            "NUREG/CR-6883's dependency formulas, written as gates",
            "inferred",
        ),
        Source("The importance measures", "Their usual definitions, as in SCRAM", "secondary"),
    ),
    changes=what_if.changes,
    reassess=what_if.reassess,
    reassess_many=what_if.reassess_many,
    headline=_headline,
)
