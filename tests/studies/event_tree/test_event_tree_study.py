"""Event trees by hand, by brute force and by SCRAM."""

from itertools import product
from math import fsum, prod
from random import Random

import pytest
from pytest import approx
from support.event_trees import EVENT_TREE, event_tree, figures, lender, said
from support.fault_trees import occurs, random_tree, tangle
from support.trees import scram, sparh

from hra_engine import examples
from hra_engine.commands import show
from hra_engine.errors import InputError
from hra_engine.loading import from_rows
from hra_engine.methods.event_tree import YES_NO, ends, forked
from hra_engine.methods.fault_tree.model import Tree
from hra_engine.model.run import calculate
from hra_engine.review.priorities import improvements
from hra_engine.review.register import with_register

TWO = {"a": 0.1, "b": 0.2}
THREE = {
    "S1": {"answer_1": "yes", "end_state": "OK"},
    "S2": {"answer_1": "no", "answer_2": "yes", "end_state": "Leak"},
    "S3": {"answer_1": "no", "answer_2": "no", "end_state": "Fire"},
}
FOUR = {a + b: f"a={a}, b={b}" for a in YES_NO for b in YES_NO}
SHARED = lender(
    {"alarm": ("or", "power, detector"), "deluge": ("or", "power, pump")},
    {"power": 0.1, "detector": 0.2, "pump": 0.3},
)
STARTED = lender({"g": ("and", "leak, valve")}, {"leak": {"frequency": 0.5}, "valve": 0.1})
GATES = {"a": {"gate": "alarm"}, "b": {"gate": "DELUGE"}}


def test_a_frequency_may_pass_one():
    book = event_tree(TWO, THREE, {"start": 12})
    assert figures(book) == approx({"S1": 0.9, "S2": 0.08, "S3": 0.02})
    assert figures(book, "frequency", "end_states") == approx(
        {"OK": 10.8, "Leak": 0.96, "Fire": 0.24}
    )
    assert book.results[EVENT_TREE].summary["unwanted_frequency"] == approx(1.2)
    assert said(book) == ""


def test_a_probability_may_be_that_of_yes():
    book = event_tree({"a": 0.1, "b": {"probability": 0.2, "chance_of": "yes"}}, THREE)
    assert figures(book) == approx({"S1": 0.9, "S2": 0.02, "S3": 0.08})


def test_a_shared_event_counts_once_and_a_success_rules_it_out():
    book = event_tree(GATES, FOUR, beside=[SHARED])
    # 0.9 x 0.8 x 0.7; 0.9 x 0.8 x 0.3; 0.9 x 0.2 x 0.7; 0.1 + 0.9 x 0.2 x 0.3
    assert list(figures(book).values()) == approx([0.504, 0.216, 0.126, 0.154])


def test_a_dependent_task_has_its_conditional_hep_only_after_the_failure():
    tasks = sparh(A={"stress": "extreme"}, B={"dependency": "high"})
    expected = [0.995 * 0.999, 0.995 * 0.001, 0.005 * 0.4995, 0.005 * 0.5005]
    asked = {"a": {"task": "A"}, "b": {"task": "B"}}
    assert list(figures(event_tree(asked, FOUR, beside=[tasks])).values()) == approx(expected)
    for question, task in (("a", "A"), ("b", "B")):  # either may stand within a gate
        tree = lender({"g": ("or", "e")}, {"e": {"task": task}})
        book = event_tree(asked | {question: {"gate": "g"}}, FOUR, beside=[tasks, tree])
        assert list(figures(book).values()) == approx(expected)


def test_a_task_is_one_event_in_a_question_and_in_a_gate():
    tree = lender({"g": ("or", "e, valve")}, {"e": {"task": "A"}, "valve": 0.1})
    book = event_tree({"a": {"task": "a"}, "b": {"gate": "g"}}, FOUR, beside=[sparh(A={}), tree])
    assert list(figures(book).values()) == approx([0.999 * 0.9, 0.999 * 0.1, 0, 0.001])
    assert "are one event" in said(book) and "noyes: the probability is 0" in said(book)


def test_an_asked_event_has_its_common_cause():
    member = {"probability": 0.1, "group": "pumps", "beta": 0.2}
    tree = lender({"g": ("and", "p, q")}, {"p": member, "q": member})
    book = event_tree({"a": {"gate": "p"}, "b": {"gate": "q"}}, FOUR, beside=[tree])
    assert figures(book)["nono"] == approx(0.02 + 0.98 * 0.08**2)


def wind(**chances):
    return [{"question": "wind", "answer": a, "probability": p} for a, p in chances.items()]


def test_many_branches_and_several_paths():
    paths = {"S1": "wind=north | wind=EAST, a=no", "S2": "wind=east, a=yes", "S3": "wind=rare"}
    branches = wind(north=0.7 - 1e-12, east=0.3, rare=1e-12)
    book = event_tree({"wind": {}, "a": 0.1}, paths, branches=branches)
    assert figures(book) == approx({"S1": 0.73, "S2": 0.27, "S3": 1e-12}, rel=1e-9, abs=0)
    assert "warning" not in said(book)
    book = event_tree({"wind": {}, "a": 0.1}, paths, branches=wind(north=0.5, east=0.3, rare=0.1))
    assert "sum to 0.9, and not to 1" in said(book)


def test_paths_of_one_sequence_that_overlap_count_once():
    assert figures(event_tree(TWO, {"S": "a=no | b=no"}))["S"] == approx(0.28)


def test_overlaps_and_gaps_are_reported():
    book = event_tree(TWO, {"S1": "a=yes", "S2": "a=no, b=no"})
    assert "no sequence holds for a=no, b=yes. The sequences' probabilities sum to 0.92" in said(
        book
    )
    book = event_tree(TWO, {"S1": "a=yes", "S2": "a=no", "S3": "b=no"})
    assert "S1 and S3 overlap: both hold for a=yes, b=no" in said(book)
    assert "S2 and S3 overlap" in said(book) and "gap" not in said(book)


@pytest.mark.parametrize("seed", range(30))
def test_the_shape_agrees_with_every_combination_of_answers(seed):
    random, names = Random(seed), "abcde"
    paths = [
        {name: random.choice(YES_NO) for name in random.sample(names, random.randint(1, 4))}
        for _ in range(random.randint(1, 6))
    ]
    found = list(ends(forked(list(enumerate(paths)), dict.fromkeys(names, YES_NO))))
    for answers in product(YES_NO, repeat=len(names)):
        state = set(zip(names, answers, strict=True))
        (end,) = (end for path, end in found if path.items() <= state)
        assert end.sequences == tuple(i for i, path in enumerate(paths) if path.items() <= state)


@pytest.mark.parametrize("seed", range(12))
def test_sequences_and_importance_agree_with_every_state(seed):
    (tree, p), random = random_tree(seed, negation=seed % 2, events=6, houses=False), Random(seed)
    asked = random.sample([*tree.gates, *tree.events], 3)
    gates = {n: (g.type, ", ".join(g.inputs), g.k) for n, g in tree.gates.items()}
    combinations = list(product(YES_NO, repeat=3))
    ending = {answers: random.choice(("X", "Y")) for answers in combinations}
    rows = {
        "-".join(answers): {f"answer_{n}": a for n, a in enumerate(answers, 1)} | {"end_state": end}
        for answers, end in ending.items()
    }
    beside = [lender(gates, dict(zip(tree.events, p, strict=True)))]
    book = event_tree({f"q{name}": {"gate": name} for name in asked}, rows, beside=beside)

    def chances(p):
        found = dict.fromkeys(combinations, 0.0)
        for state in product((0, 1), repeat=len(p)):
            failed = {index for index, on in enumerate(state) if on}
            fails = [
                occurs(Tree({**tree.gates, "top": tree.gates[name]}, tree.events), failed)
                if name in tree.gates
                else tree.events.index(name) in failed
                for name in asked
            ]
            chance = prod(q if on else 1 - q for q, on in zip(p, state, strict=True))
            found[tuple(YES_NO[fail] for fail in fails)] += chance
        return found

    assert list(figures(book).values()) == approx(list(chances(p).values()), abs=1e-14)
    for row in book.rows(EVENT_TREE, "importance")[:3]:
        certain = chances(
            [1 if e == row["event"] else q for e, q in zip(tree.events, p, strict=True)]
        )
        own = (chance for key, chance in certain.items() if ending[key] == row["outcome"])
        assert row["certain"] == approx(2 * fsum(own), abs=1e-14)


def test_scram_gives_the_same_sequences(tmp_path):
    def fork(question, gate, works, fails):
        return (
            f'<fork functional-event="{question}"><path state="yes"><collect-formula><not>'
            f'<gate name="{gate}"/></not></collect-formula>{works}</path><path state="no">'
            f'<collect-formula><gate name="{gate}"/></collect-formula>{fails}</path></fork>'
        )

    yes, no = (fork("b", "deluge", *(f'<sequence name="{a}{b}"/>' for b in YES_NO)) for a in YES_NO)
    parts = [
        '<opsa-mef><define-initiating-event name="I" event-tree="T"/><define-event-tree name="T">',
        *(f'<define-functional-event name="{name}"/>' for name in GATES),
        *(f'<define-sequence name="{name}"/>' for name in FOUR),
        f"<initial-state>{fork('a', 'alarm', yes, no)}</initial-state></define-event-tree>",
        '<define-fault-tree name="F">',
        *(
            f'<define-gate name="{gate}"><or><event name="power"/><event name="{own}"/></or>'
            "</define-gate>"
            for gate, own in (("alarm", "detector"), ("deluge", "pump"))
        ),
        *(
            f'<define-basic-event name="{row["name"]}"><float value="{row["probability"]}"/>'
            "</define-basic-event>"
            for row in SHARED.tables["events"]
        ),
        "</define-fault-tree></opsa-mef>",
    ]
    (model := tmp_path / "tree.xml").write_text("".join(parts), encoding="utf-8")
    theirs = {s.get("name"): float(s.get("value")) for s in scram(model).iter("sequence")}
    assert figures(event_tree(GATES, FOUR, beside=[SHARED])) == approx(theirs, rel=1e-5)


def test_end_states_add_up_over_initiators_that_have_frequencies():
    rows = {
        "S1": {"initiator": "small", "path": "a=no", "end_state": "Fire"},
        "S2": {"initiator": "LARGE", "path": "b=no", "end_state": "fire"},
    }
    book = event_tree(TWO, rows, {"small": 3, "large": 0.5})
    assert figures(book, "frequency", "end_states") == approx({"Fire": 0.4})
    assert figures(book, "probability", "end_states") == {"Fire": None}
    book = event_tree(TWO, rows, {"small": 3, "large": None})
    assert figures(book, "frequency") == {"S1": approx(0.3), "S2": None}
    assert figures(book, "frequency", "end_states") == {"Fire": None}


def test_only_the_chosen_sequences_are_solved():
    book = event_tree(TWO, THREE, settings={"sequences": "fire", "detail": "probabilities"})
    assert figures(book) == {"S1": None, "S2": None, "S3": approx(0.02)}
    assert figures(book, "frequency", "end_states")["Leak"] is None
    assert book.rows(EVENT_TREE, "importance") == []


def test_the_trials_of_a_product_of_lognormals_are_lognormal():
    asked = {"a": {"probability": 1e-3, "error_factor": 3}}
    start = {"start": {"frequency": 50, "error_factor": 3}}
    book = event_tree(asked, {"S": "a=no"}, start, settings={"trials": 100_000})
    (row,) = book.rows(EVENT_TREE, "uncertainty")
    assert row["mean"] == approx(0.05, rel=0.02)
    assert row["p95"] / row["median"] == approx(3 ** (2**0.5), rel=0.03)


def test_the_example_by_hand():
    book = calculate(examples.load(EVENT_TREE))
    quiet = 1 - (1 - 0.03**2) * 0.995  # no alarm, though there is power
    dry = 1 - 0.99 * 0.98
    missed = 0.998 * (1 - quiet) * 0.04 * (1 + 6 * 0.02) / 7
    late = missed * dry + 0.002 + 0.998 * quiet * dry
    escalation = 0.05 * (0.01 * 0.05 + 0.99 * 0.1 * late)
    assert figures(book, "frequency", "end_states")["Escalation"] == approx(escalation)
    assert figures(book, "covered", "initiators") == {"leak": approx(1)}
    assert improvements(book)[EVENT_TREE][0].top == "Escalation"  # which is above its limit


def test_advice_names_what_a_change_makes_more_likely_and_passes_over_what_is_safe():
    advice = [item.sentence for item in improvements(event_tree(TWO, THREE))[EVENT_TREE]]
    assert not any("OK" in sentence for sentence in advice)
    assert (
        "Halve the chance that b is answered no: the frequency of Fire falls from 0.04 "
        "to 0.02, by 50%. It makes Leak more likely."
    ) in advice


def test_measures_change_questions_tasks_and_events_that_were_certain():
    tree = lender({"g": ("and", "spare, pump")}, {"spare": 1.0, "pump": 0.3})
    changes = [
        {"measure": "M1", "task": "a", "factor": "probability", "value": 0.05},
        {"measure": "M2", "task": "spare", "factor": "probability", "value": 0.1},
        {"measure": "M3", "task": "T", "factor": "stress", "value": "nominal"},
    ]
    register = from_rows(
        "measures", {"measures": [{"id": c["measure"]} for c in changes], "changes": changes}
    )
    book = event_tree(
        {"a": 0.1, "b": {"gate": "g"}, "c": {"task": "T"}},
        {"S": {"path": "a=no, b=no, c=no", "end_state": "Fire"}},
        beside=[tree, sparh(T={"stress": "extreme"}), register],
    )
    summary = book.results["measures"].summary
    assert (summary["judged_on"], summary["before"]) == ("Fire", approx(3e-4))
    assert [row["after"] for row in book.rows("measures")] == approx([1.5e-4, 3e-5, 6e-5])
    assert summary["after"] == approx(3e-6)


def test_a_register_starts_from_the_advice():
    book = with_register(event_tree(TWO, THREE))
    assert book.rows("measures")[0]["after"] == approx(0.08)  # of Leak, with a halved


@pytest.mark.parametrize(
    ("questions", "path", "more", "message"),
    [
        (TWO, "a=no, A=yes", {}, "a is answered twice"),
        (TWO, "c=no", {}, '"c" is no question'),
        (TWO, "a=maybe", {}, "Choose from: yes, no"),
        (TWO, "a", {}, "not a question and its answer"),
        (TWO, "a=no |", {}, "one of them is empty"),
        (TWO, {"answer_3": "no"}, {}, "no question with the number 3"),
        (TWO, "a=no", {"initiators": {"x": 1, "y": 1}}, "several initiators"),
        (TWO, "a=no", {"initiators": {}}, "Initiators: an event tree needs"),
        (TWO, "a=no", {"initiators": {"x": -1}}, "frequency"),
        (TWO, "a=no", {"settings": {"sequences": "T"}}, "no sequence, end state or initiator"),
        ({"a": {}}, "a=no", {}, "give a probability, a task or a gate"),
        ({"a": 1.5}, "a=no", {}, "probability"),
        ({"a": {"probability": 0.1, "gate": "g"}}, "a=no", {}, "Keep one"),
        ({"a": {"gate": "g"}}, "a=no", {}, "needs a fault tree"),
        ({"a": {"gate": "alarn"}}, "a=no", {"beside": [SHARED]}, 'Did you mean "alarm"'),
        ({"a": {"gate": "g"}}, "a=no", {"beside": [STARTED]}, "has a frequency"),
        ({"a": {"task": "T"}}, "a=no", {}, "needs a study with HEPs"),
        ({"wind": {}}, "wind=n", {"branches": wind(n=0.6, s=0.6)}, "sum to 1.2"),
        ({"wind": 0.1}, "wind=n", {"branches": wind(n=0.5, s=0.5)}, "rows on Branches"),
    ],
)
def test_a_fault_is_named(questions, path, more, message):
    with pytest.raises(InputError, match=message):
        event_tree(questions, {"S": path}, **more)


def test_a_sequence_too_large_for_the_budget_is_bounded_and_says_so():
    tree = tangle(1, 40, 30, 4)
    gates = {name: (gate.type, ", ".join(gate.inputs)) for name, gate in tree.gates.items()}
    beside = [lender(gates, dict.fromkeys(tree.events, 0.2))]
    asked, paths = (
        {"a": {"gate": "g3-0"}, "b": {"gate": "g3-1"}},
        {"S": {"path": "a=no, b=no", "end_state": "Fire"}},
    )
    exact = figures(event_tree(asked, paths, beside=beside))["S"]
    book = event_tree(asked, paths, beside=beside, settings={"node_budget": 300})
    (row,) = book.rows(EVENT_TREE)
    assert row["lower"] < exact < row["upper"] == row["probability"]
    assert "too large to solve exactly" in said(book)
    assert figures(book, "lower", "end_states") == {"Fire": 2 * row["lower"]}


def test_hardware_is_advised_though_its_fault_tree_has_no_top_event():
    sequences = {"S1": {"path": "a=no, b=no", "end_state": "Fire"}}
    first = improvements(event_tree(GATES, sequences, beside=[SHARED]))[EVENT_TREE][0]
    assert first.change.what == "Halve the probability of power"
    assert first.after == approx(2 * (0.05 + 0.95 * 0.2 * 0.3))


def test_a_total_that_counts_an_outcome_twice_carries_a_warning(capsys):
    for third, twice in (("b=no", True), ("a=no, b=no", False)):
        book = event_tree(TWO, {"S1": "a=yes", "S2": "a=no, b=yes", "S3": third})
        show.results(book, rows=False)
        assert ("Warning: sequences overlap" in capsys.readouterr().out) == twice
