"""The HEART study with learning, laid out like Table 3 of Bahrebar et al. 2015."""

from hra_engine.model import parts
from hra_engine.model.book import Study
from hra_engine.model.declare import PROBABILITY, Column
from hra_engine.model.summary import Chart, Headline, Ranked, View
from hra_engine.reading.kinds import YES_NO
from hra_engine.studies.heart import assess, resolve, slips, what_if, worksheet
from hra_engine.studies.heart.sheets import printouts, reference
from hra_engine.studies.heart.sheets.conditions import CONDITIONS
from hra_engine.studies.heart.sheets.tasks import TASKS

STUDY = Study(
    "heart",
    "HEART",
    guide=(
        "On the sheet HEART, give each task a row, an ID and a generic task type.",
        "On HEART conditions, give each condition of a task a row: pick the task and the "
        "condition, and judge the proportion of its maximum effect that applies, from 0 to 1.",
        "On HEART learning, say which of the 22 criteria the site meets. They change only the HEP "
        "with learning.",
        "Learning can ease a condition until it lowers the HEP. To stop that, set the floor to "
        "yes on the sheet Study.",
    ),
    tables=(TASKS, CONDITIONS, reference.LEARNING, reference.TYPES, reference.EPCS),
    compute=assess.compute,
    resolve=resolve.resolve,
    settings=(
        Column(
            "floor",
            "Floor of 1 on eased effects",
            kind=YES_NO,
            default="no",
            help="With yes, learning can cancel a condition but never take the HEP below nominal. "
            "The paper has no floor.",
        ),
    ),
    figures=(
        *parts.hep_figures("tasks"),
        Column(
            "mean_hep_with_learning",
            "Mean HEP with learning",
            "result",
            plain='IF(SUMPRODUCT(--({tasks.hep_with_learning:}<>""))>1,'
            'AVERAGE({tasks.hep_with_learning:}),"")',
            format=PROBABILITY,
        ),
        Column(
            "criteria_met",
            "Learning criteria met, of 22",
            "result",
            plain='COUNTIF({criteria.met:},"yes")',
            format="0",
        ),
    ),
    summary=(
        Chart(
            "HEP by task",
            "tasks",
            "id",
            ("hep", "hep_with_learning"),
            "Task",
            "HEP",
            bounds=("p05", "p95"),
            log=True,
        ),
        View(
            "Tasks, highest HEP first",
            "tasks",
            ("id", "task", "hep", "p05", "p95", "hep_with_learning"),
            rank_by="hep",
        ),
        View(
            "Conditions, largest effect first",
            "conditions",
            ("id", "epc", "proportion", "effect", "share", "hep_without_it"),
            rank_by="effect",
            limit=15,
        ),
    ),
    terminal=("id", "task", "task_type", "hep", "p05", "p95", "hep_with_learning"),
    sources=reference.SOURCES,
    changes=what_if.changes,
    slips=slips.slips,
    printouts=printouts.PRINTOUTS,
    worksheet=worksheet.worksheet,
    unreasoned=worksheet.unreasoned,
    headline=Headline(
        Ranked("The tasks likeliest to go wrong", "tasks", ("task", "id"), "hep"),
        with_learning="hep_with_learning",
    ),
)
