"""HEPI's workbooks: their formulas against the engine, and what both say of bad input."""

import random

import pytest
from support import calc, saved
from support.typing_in import calculated, retyped, standalone, study

from hra_engine import examples
from hra_engine.errors import InputError
from hra_engine.methods.hepi import FACTORS, QUESTIONS
from hra_engine.studies.hepi.sheets.tasks import IMPROVEMENTS, PRODUCTS, SEVERITIES
from hra_engine.workbook.audit import write_audit
from hra_engine.workbook.xlsx.sheet import ErrorValue

PAPER, CURVES, PANEL = "hepi", "hepi-questionnaire", "hepi-panel"
NO_WEIGHTS = {f"{factor}_weight": 0 for factor in FACTORS}
SIX = dict.fromkeys(PRODUCTS, 10)

# The example, the edit, the engine's message, and the Check of the row at fault.
BAD = [
    (
        PAPER,
        ("tasks", 0, {"severity": 5}),
        r"row 2, severity: 5 is not",
        "Severity: pick one from its list",
    ),
    (PAPER, ("tasks", 1, {"severity": "severe"}), r"row 3, severity: .*not a severity", "Severity"),
    (PAPER, ("tasks", 2, {"sli_event": None}), r"row 4, sli_event: type all six", "all six"),
    (PAPER, ("tasks", 3, {"sli_event": 80}), r"row 5, sli_training: .*129.3", "more than 100"),
    (PAPER, ("tasks", 7, dict.fromkeys(PRODUCTS)), r"row 9, .*type the six", "Type the six"),
    (PAPER, ("tasks", 8, {"improvement_percent": 120}), r"row 10, improvement_p", "100 or less"),
    (PANEL, ("panel", 0, {"event_weight": -1}), r"judges, row 2, event_weight", "0 or more"),
    (PANEL, ("panel", 3, {"stress_rating": 101}), r"row 5, stress_rating: 101", "100 or less"),
    (PANEL, ("panel", 4, NO_WEIGHTS), r"row 6, training_weight: the weights", "above 0"),
    (PANEL, ("panel", 7, {"judge": "Judge 1"}), r"row 9, judge: .*twice", "twice"),
    (CURVES, ("curves", 1, {"ranking": 20}), r"curves, row 3, ranking: .*order", "Out of order"),
    (CURVES, ("curves", 14, {"ranking": 5}), r"row 16, ranking: .*out of order", "Out of order"),
    (CURVES, ("tasks", 2, SIX), r"row 4, .*products and rows on HEPI curves", "one way"),
]
# Faults that reach every action, and so are tried one at a time.
SPREADING = [
    (PANEL, ("anchors", 1, {"sli": 20}), r"anchors, row 3, sli: .*different SLIs", "different"),
    (PANEL, ("anchors", 1, {"hep": 0.5}), r"anchors, row 3, hep: .*must fall", "must fall"),
    (PANEL, ("panel", 8, {"id": "A9"}), r"row 10, id: \"A9\" is not", "not on the sheet"),
    (PAPER, ("matrix", 0, {"low": "maybe"}), r"acceptance, row 2, low", "pick one"),
    (CURVES, ("answers", 0, {"sky": None}), r"questionnaire, row 2, sky", "fill it in"),
]
ENGINE_ONLY = [
    (CURVES, ("curves", 0, None), "row 2, ranking: the training curve of M1 needs two", ""),
    (CURVES, ("curves", slice(0, 2), None), "M1 has no curve for training", ""),
    (CURVES, ("answers", slice(None), None), "the curves need a ranking of training", ""),
    (PANEL, ("tasks", 0, {"typed_revised_hep": 0.01}), "row 2, typed_revised_hep: .*Keep one", ""),
    (PANEL, ("anchors", 1, {"sli": 60}), "row 3, id: at the SLI .* a HEP of 0 or less", ""),
]


@pytest.mark.parametrize(("name", "edit", "message", "_"), BAD + SPREADING + ENGINE_ONLY)
def test_the_engine_names_the_cell(name, edit, message, _):
    with pytest.raises(InputError, match=message):
        calculated(retyped(name, edit))


@pytest.mark.parametrize(
    "cases",
    [[case for case in BAD if case[0] == name] for name in (PAPER, PANEL, CURVES)]
    + [[case] for case in SPREADING],
)
def test_the_template_says_what_is_wrong_and_gives_no_hep(cases):
    book = retyped(cases[0][0], *(edit for _, edit, _, _ in cases))
    cell, inputs = standalone(book), book.inputs["hepi"]
    ids = [row["id"] for row in inputs.rows]
    for _, (table, index, _), _, words in cases:
        assert words in cell(table, index)
        owner = inputs.tables[table][index]["id"]
        for action in [ids.index(owner)] if owner in ids else range(len(ids)):
            assert isinstance(cell("tasks", action, "hep"), ErrorValue)
            assert not cell("tasks", action).startswith("OK")


def test_one_faulty_judge_spoils_only_that_action():
    cell = standalone(retyped(PANEL, ("panel", 8, {"event_weight": "much"})))
    assert (cell("tasks", 0), cell("tasks", 0, "sli")) == ("OK", pytest.approx(52))
    assert cell("tasks", 2) == "Mend its rows on HEPI judges."


def test_a_missing_ranking_is_not_blamed_on_the_calibration():
    cell = standalone(retyped(CURVES, ("answers", slice(None), None)))
    assert cell("curves", 0).startswith("No ranking")
    assert cell("tasks", 0) == "Mend its rows on HEPI curves."


def test_the_template_warns_of_a_held_hep_and_of_a_fraction_for_a_percentage():
    edits = ("tasks", 0, {"sli_event": 20}), ("tasks", 5, {"improvement_percent": 0.25})
    cell = standalone(retyped(PAPER, *edits))
    assert cell("tasks", 0) == "OK An SLI above 72 gets the HEP of 72."
    assert "1% or less" in cell("tasks", 5)


def random_study(seed, actions, anchors):
    rng = random.Random(seed)
    tasks, panel, curves = [], [], []
    for number in range(actions):
        name, way = f"a*{number}?", number % 3
        task = {"id": name, "error_factor": rng.choice([None, 3])}
        task |= {
            key: rng.choice([None, None, 1, 2, 3, 4]) for key in (*SEVERITIES, "revised_severity")
        }
        task |= {key: rng.choice([None, None, None, 0, 30]) for key in IMPROVEMENTS if number % 2}
        if way == 0:
            task |= {key: rng.uniform(7.5, 15) for key in PRODUCTS}
            task["typed_revised_hep"] = rng.choice([None, 0.01, 0.1])
        for judge in range(rng.randint(1, 3) if way == 1 else 0):
            row = {f"{f}_weight": rng.randint(1, 9) for f in FACTORS} | {"id": name, "judge": judge}
            panel.append(row | {f"{f}_rating": rng.randint(46, 90) for f in FACTORS})
        for factor in FACTORS if way == 2 else ():
            for ranking in rng.sample(range(0, 300, 5), rng.randint(2, 4)):
                values = {"weight": rng.randint(1, 9), "rating": rng.choice([46, 60, 85])}
                curves.append({"id": name, "factor": factor, "ranking": ranking} | values)
        tasks.append(task)
    rng.shuffle(panel)
    curves.sort(key=lambda point: point["ranking"])  # in order, with the curves interleaved
    answers = [
        {"respondent": n} | {key: rng.choice(list(q.points)) for key, q in QUESTIONS.items()}
        for n in range(1 + seed)
    ]
    tables = {"tasks": tasks, "panel": panel, "curves": curves, "answers": answers}
    return study("hepi", {"population": 40, "confidence": 90}, anchors=anchors, **tables)


@pytest.mark.parametrize(
    ("seed", "anchors"),
    [(0, []), (1, [{"sli": 50, "hep": 0.2}, {"sli": 60, "hep": 0.15}, {"sli": 80, "hep": 0.1}])],
)
def test_plain_formulas_equal_the_engine_on_random_rows(seed, anchors, tmp_path):
    book = random_study(seed, 24, anchors)
    calc.write_standalone(book, tmp_path / "standalone.xlsx")
    assert write_audit(book, tmp_path / "audit.xlsx") == []


def matrices(book, path):
    assert write_audit(book, path) == []
    rows = saved.lines(calc.values(path)["Report"])
    tops = [rows.index([f"Risk matrix, {when}"]) for when in ("as it is", "after mitigation")]
    return [[row[2:] for row in rows[top + 2 : top + 5]] for top in tops]


def test_the_audit_sets_the_actions_in_the_matrix(tmp_path):
    before, after = matrices(examples.load(PAPER), tmp_path / "audit.xlsx")
    assert before == [
        ["unacceptable", "unacceptable", "acceptable", "acceptable"],
        [
            "unacceptable: 6, 7, 10, 12, 14",
            "acceptable: 4, 5, 8, 9, 11, 13, 15",
            "acceptable: 3",
            "acceptable: 2, 16",
        ],
        ["unacceptable", "acceptable", "acceptable", "acceptable: 1"],
    ]
    assert (after[1][0], after[1][2], after[2][3]) == (
        "unacceptable",
        "acceptable: 3, 12",
        "acceptable: 1, 6",
    )


def test_a_crowded_cell_counts_the_actions_it_does_not_name(tmp_path):
    book = study("hepi", tasks=[SIX | {"id": n, "severity": 1} for n in range(1, 61)])
    before, _ = matrices(book, tmp_path / "audit.xlsx")
    expected = f"unacceptable: {', '.join(map(str, range(1, 26)))} +35"
    assert before[1][0] == book.rows("hepi", "risk_before")[1]["critical"] == expected


def test_a_questionnaire_alone_has_an_audit(tmp_path):
    answers = examples.load(CURVES).inputs["hepi"].tables["answers"]
    assert write_audit(study("hepi", answers=answers), tmp_path / "audit.xlsx") == []


def test_the_sheet_refuses_more_respondents_than_people():
    book = retyped("hepi-questionnaire")
    book.inputs["hepi"].settings["population"] = 2.0
    assert "More people have answered" in standalone(book)("answers", 0)
