"""A fault tree in a real LibreOffice follows the judgements that feed it."""

from pytest import approx
from support.office_template import OpenTemplate, is_error
from support.trees import sparh, tree

from hra_engine import examples
from hra_engine.model.results import Edit
from hra_engine.model.run import calculate, edited


def test_a_stress_level_moves_the_accident_and_a_cycle_is_named(calc, tmp_path):
    book = calculate(examples.load("plant"))
    template = OpenTemplate(calc, book, tmp_path / "plant.xlsx")
    template.method, template.table = "sparh", "tasks"
    template.enter(0, stress="extreme")
    stressed = calculate(edited(book, "sparh", (Edit("tasks", 0, "stress", "extreme"),)))
    assert template.differences(stressed) == []
    template.method, template.table = "fault-tree", "tops"
    assert template.value("probability") > book.rows("fault-tree")[0]["probability"]

    calc.enter(template.address("gates.inputs", 1), "major-release, corrosion")
    assert is_error(template.value("probability"))
    assert "major-release -> release -> major-release" in template.value("gates._check", 1)

    calc.enter(template.address("gates.inputs", 1), "opened-live, corosion")
    assert 'Did you mean "corrosion"?' in template.value("gates._check", 1)
    assert "Waits for another row" in template.value("_check")

    calc.enter(template.address("gates.inputs", 1), "opened-live, zzz")
    assert "hra:" not in template.value("gates._check", 1)
    assert "Choose from" in template.value("gates._check", 1)

    calc.enter(template.address("events.task", 0), "no such task")
    assert is_error(template.value("probability"))
    assert "No such task" in template.value("events._check")


def test_the_live_tree_follows_a_dependency(calc, tmp_path):
    gates = {"JOB": ("or", "EA, EB"), "BOTH": ("and", "EA, EB"), "ALONE": ("and", "EB, HW")}
    events = {"EA": {"task": "A"}, "EB": {"task": "B"}, "HW": 0.001}
    book = tree(gates, events, list(gates), [sparh(A={}, B={"dependency": "high"}, C={})])
    template = OpenTemplate(calc, book, tmp_path / "dependency.xlsx")

    def tops(key="probability"):
        template.method, template.table = "fault-tree", "tops"
        found = template.column(key, 3)
        template.method, template.table = "sparh", "tasks"
        return found

    assert tops() == approx([1.999e-3, 5.005e-4, 1.4995e-6])
    assert template.differences() == []
    template.enter(1, depends_on="C")  # which is no event, so its failure is assumed
    assert tops() == approx([1 - 0.999 * 0.4995, 5.005e-4, 5.005e-4])
    template.enter(2, dependency="low")
    assert "cycle" in template.value("_check", 1)
    assert all(map(is_error, tops()))
    template.enter(1, depends_on="A")
    template.method = "fault-tree"
    calc.enter(template.address("events.kind", 0), "hardware")
    assert tops("hardware_only") == approx([0.001, 0, 0])


def test_the_row_before_follows_inserted_deleted_and_sorted_rows(calc, tmp_path):
    events = {"EA": {"task": "A"}, "EB": {"task": "B"}, "EC": {"task": "C"}}
    tasks = sparh(A={}, X={}, B={"dependency": "high"}, C={"stress": "high"})
    book = tree({"BOTH": ("and", "EA, EB")}, events, ["BOTH"], [tasks])
    template = OpenTemplate(calc, book, tmp_path / "order.xlsx")
    template.method, template.table = "fault-tree", "tops"
    top = template.address("probability")
    template.method, template.table = "sparh", "tasks"
    assert template.value("earlier_name", 2).startswith("X")

    calc.delete_rows(template.whole_rows(1, 1))
    calc.insert_rows(template.whole_rows(1, 1))  # an empty row, with no formulas
    assert template.value("earlier_name", 2).startswith("A")
    assert calc.value(top) == approx(0.001 * 0.5005)

    calc.delete_rows(template.whole_rows(1, 1))
    calc.sort(template.whole_rows(0, 2), template.place("id").column - 1)  # C, B, A
    assert template.value("earlier_name", 1).startswith("C")
    assert calc.value(top) == approx(0.001 * (0.002 * 0.5005 + 0.998 * 0.001))
    template.enter(1, depends_on="a")
    assert calc.value(top) == approx(0.001 * 0.5005)


def test_the_live_tree_follows_an_initiators_frequency(calc, tmp_path):
    events = {"leak": {"frequency": 4}, "crew": {"probability": 0.1, "kind": "human"}, "valve": 0.2}
    book = tree({"fire": ("and", "leak, lit"), "lit": ("or", "crew, valve")}, events, ["fire"])
    template = OpenTemplate(calc, book, tmp_path / "fire.xlsx")
    assert template.differences() == []
    calc.enter(template.address("events.frequency", 0), 50)
    found = [template.value(key) for key in ("probability", "rare_event", "mcub", "hardware_only")]
    assert found == approx([14, 15, 14, 10])
