"""Fault trees that carry human error up to the accident, as in Bahrebar et al. 2015."""

from hra_engine.model.book import Book, Inputs, Study
from hra_engine.model.context import Context, Formula
from hra_engine.model.declare import Column, Source
from hra_engine.model.results import Result
from hra_engine.model.summary import Chart, Headline, Ranked, View
from hra_engine.reading.kinds import Number
from hra_engine.studies.fault_tree import human, kinds, resolve, slips, what_if
from hra_engine.studies.fault_tree.sheets import derived
from hra_engine.studies.fault_tree.sheets.columns import SMALL
from hra_engine.studies.fault_tree.sheets.events import EVENTS
from hra_engine.studies.fault_tree.sheets.gates import GATES
from hra_engine.studies.fault_tree.sheets.tops import TOPS

_PAPER = "Bahrebar, Sepanloo and Rastayesh 2015"
_P = "{tops.probability:}"
_IS_HIGHEST = f"({_P}<1E300)*({_P}>=MAX({_P})*(1-1E-12))"


def _compute(inputs: Inputs, book: Book) -> Result:
    from hra_engine.studies.fault_tree.assess import compute  # NumPy waits until it is needed

    return compute(inputs, book)


def _figure(key: str, header: str, plain: Formula, format: str) -> Column:
    return Column(key, header, "result", plain=plain, format=format, audit_only=True)


def _of_tops(formula: str) -> Formula:
    """Beside an event tree there may be none."""
    return lambda c: formula if c.tables["tops"] else None


def _rows_of(table: str) -> Formula:
    def count(context: Context) -> str:
        rows = len(context.tables[table])
        return f"COUNTA({{{table}.name#0-{rows - 1}}})" if rows else "0"

    return count


STUDY = Study(
    "fault-tree",
    "Fault tree",
    guide=(
        "On the sheet Events, give each basic event a name and one of these: a probability, a "
        "failure rate and a mission time, or the ID of a task in another study of this workbook.",
        "On Gates, give each gate a name, a type, and its inputs with commas between them.",
        "On Top events, pick the gates that are accidents. With the add-in their probabilities "
        "follow every change. In the standalone template, hra report solves the tree.",
        "The audit workbook adds the cut sets, the importance of each event, the uncertainty and "
        "a drawing of the tree. Its settings are on the sheet Study.",
        "For tasks to link to, put both studies in one workbook: press HRA > Add a method.",
    ),
    tables=(
        TOPS,
        GATES,
        EVENTS,
        derived.COMPARISON,
        derived.CUT_SETS,
        derived.IMPORTANCE,
        derived.UNCERTAINTY,
        derived.HISTOGRAM,
    ),
    compute=_compute,
    resolve=resolve.resolve,
    join=resolve.join,
    settings=(
        human.SETTING,
        Column(
            "algorithm",
            "Cut sets by",
            kind=kinds.ALGORITHM,
            default="BDD",
            help="Both give the same cut sets. MOCUS is the paper's, and suits small trees only. "
            "The exact probability is always by BDD.",
        ),
        Column(
            "cut_set_limit",
            "Cut sets listed for each top event",
            kind=Number(1, 100_000, whole=True),
            default=100.0,
            help="The most probable are listed. All are counted and summed.",
        ),
        Column(
            "trials",
            "Monte Carlo trials",
            kind=Number(0, 10_000_000, whole=True),
            default=10_000.0,
            help="0 for no uncertainty analysis.",
        ),
        Column(
            "seed",
            "Seed of the trials",
            kind=Number(0, 1e15, whole=True),
            default=1.0,
            help="The same seed gives the same figures.",
        ),
        Column(
            "node_budget",
            "Node budget",
            kind=Number(100, 1e10, whole=True),
            help="A larger tree gets a lower and an upper bound. Blank keeps within about 2 GB.",
            format="#,##0",
        ),
        Column(
            "tops",
            "Top events to solve",
            help="Names of gates, or patterns such as FIRE-*, with commas between them. Blank "
            "means all top events. The template's own cells show them all.",
        ),
        Column(
            "detail",
            "Results wanted",
            kind=kinds.DETAIL,
            default="all",
            help="With probabilities, a large model is spared cut sets, importance and trials.",
        ),
    ),
    figures=(
        _figure("max_probability", "Highest probability", _of_tops(f"MAX({_P})"), SMALL),
        _figure(
            "max_id",
            "Most probable top event",
            _of_tops(f"INDEX({{tops.id:}},SUMPRODUCT(MATCH(1,{_IS_HIGHEST},0)))"),
            "",
        ),
        Column("max_caveat", "The highest figure is", "result", audit_only=True),
        _figure("gate_count", "Gates", _rows_of("gates"), "0"),
        _figure("event_count", "Events", _rows_of("events"), "0"),
    ),
    summary=(
        View(
            "Top events, the most probable first",
            "tops",
            ("id", "probability", "unit", "lower", "upper", "rare_event", "mcub", "cut_set_count"),
            rank_by="probability",
        ),
        View(
            "What human error adds",
            "comparison",
            ("top", "hardware_only", "with_human_error", "with_learning", "generic", "human_share"),
        ),
        Chart(
            "Each top event, without and with human error",
            "comparison",
            "top",
            ("hardware_only", "with_human_error", "with_learning", "generic"),
            "Top event",
            "Probability",
            log=True,
            limit=12,
        ),
        View(
            "The first of the listed cut sets",
            "cut_sets",
            ("cut_set", "probability", "share", "flag"),
            rank_by="probability",
            per="top",
            limit=5,
        ),
        View(
            "The most important events",
            "importance",
            ("event", "description", "kind", "fussell_vesely", "raw"),
            rank_by="fussell_vesely",
            per="top",
            limit=5,
        ),
        View(
            "How sure each probability is",
            "uncertainty",
            ("top", "probability", "mean", "p05", "median", "p95"),
        ),
        Chart(
            "Monte Carlo trials",
            "histogram",
            "bin",
            ("trials",),
            "Probability of the top event",
            "Trials",
            per="top",
        ),
    ),
    headline=Headline(
        Ranked("The accidents", "tops", ("_description", "id"), "probability"),
        Ranked(
            "What drives it: the share of the risk that each takes part in",
            "importance",
            ("description", "event"),
            "fussell_vesely",
            "share",
            per="top",
        ),
        with_learning="with_learning",
    ),
    terminal=(
        "id",
        "probability",
        "unit",
        "lower",
        "upper",
        "rare_event",
        "mcub",
        "cut_set_count",
        "hardware_only",
        "with_learning",
    ),
    sources=(
        Source("MOCUS, the rare-event sum and the min-cut upper bound", _PAPER, "paper"),
        Source("Hardware only, with human error and with learning", f"{_PAPER}, Table 4", "paper"),
        Source("Exact probability and cut sets by decision diagrams", "Rauzy 1993", "recalled"),
        Source(
            "A dependent error as B OR (A AND K)",
            "NUREG/CR-6883's dependency formulas, written as gates",
            "inferred",
        ),
        Source("The beta-factor model", "Open-PSA Model Exchange Format, as in SCRAM", "secondary"),
        Source("The importance measures", "Their usual definitions, as in SCRAM", "secondary"),
    ),
    changes=what_if.changes,
    reassess=what_if.reassess,
    reassess_many=what_if.reassess_many,
    slips=slips.slips,
)
