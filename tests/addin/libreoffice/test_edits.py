"""After any ordinary edit, each figure equals the engine's, or the sheet says that it does not.

HRA_EDITS=200 makes that many edits to every example, in both kinds. HRA_SEED picks other edits.
"""

import os
import random

import pytest
from support.edits import Editor
from support.every import in_ci
from support.office_template import OpenTemplate
from support.typing_in import study

from hra_engine import examples

EDITS, SEED = int(os.environ.get("HRA_EDITS", 0)), os.environ.get("HRA_SEED", "1")
KINDS = (*Editor.ORDINARY, *Editor.HARMFUL)
# The suite's share: one example of each study, with fewer edits where the workbook is slow to save.
QUICK = {
    "sparh": 5,
    "heart": 5,
    "srk-factors": 3,
    "hepi-panel": 2,
    "cream-extended": 2,
    "fault-tree": 3,
    "ranking-panel": 2,
}
IN_CI = dict.fromkeys(("event-tree", "cut-sets", "lopa", "pigging"), 2)


@pytest.mark.parametrize("mode", ["addin", "standalone" if EDITS else in_ci("standalone")])
@pytest.mark.parametrize("name", examples.names() if EDITS else [*QUICK, *map(in_ci, IN_CI)])
def test_random_edits(calc, name, mode, tmp_path):
    seed, count = f"{SEED} {name} {mode}", EDITS or (QUICK | IN_CI)[name]
    chance = random.Random(seed)
    lang = chance.choice(("en", "en", "fa"))
    template = OpenTemplate(calc, examples.load(name), tmp_path / "study.xlsx", lang, mode)
    assert template.status == template.layout.words()("OK")
    rounds = count // len(KINDS) + 1
    editor = Editor(template, seed)
    if chance.random() < 0.5:  # so that every other kind of edit meets IDs with their words
        editor.pick_throughout()
    editor.run(chance.sample(KINDS * rounds, count))


def sparh(calc, folder, ids):
    tasks = [{"id": name, "task_type": "action", "stress": "high"} for name in ids]
    return OpenTemplate(calc, study("sparh", tasks=tasks), folder / "s.xlsx", mode="standalone")


@pytest.mark.parametrize("reopened", [False, True])
def test_a_dragged_row_is_flagged_until_the_file_is_reopened(calc, tmp_path, reopened):
    template = sparh(calc, tmp_path, "ABCDE")
    if reopened:
        calc.save(tmp_path / "saved.xlsx")
        calc.open(tmp_path / "saved.xlsx")
    calc.drag(template.whole_rows(2, 2), template.whole_rows(6, 6))
    rows = (0, 1, 3, 4, 6)
    for row in rows:
        template.enter(row, stress="extreme", complexity="moderately complex")
    assert "no longer recalculated" in template.status
    calc.save(tmp_path / "dragged.xlsx")
    calc.open(tmp_path / "dragged.xlsx")
    calc.recalculate()
    assert template.status == "OK"
    assert [template.value("hep", row) for row in rows] == pytest.approx([0.001 * 5 * 2] * 5)


@pytest.mark.parametrize("name", ["line-up", in_ci("شیر تخلیه")])
def test_a_name_typed_again_after_reopening_is_flagged(calc, tmp_path, name):
    template = sparh(calc, tmp_path, [name, "B"])
    calc.save(tmp_path / "saved.xlsx")
    calc.open(tmp_path / "saved.xlsx")
    template.enter(1, id=name)
    assert "used more than once" in template.status


def test_deleting_a_row_shortens_each_range_by_one_row(calc, tmp_path):
    template = sparh(calc, tmp_path, "ABCD")
    template.enter(3, dependency="high")
    calc.delete_rows(template.whole_rows(0, 0))
    assert template.value("earlier_name", 2).startswith("C")


def test_a_row_dragged_out_of_rows_filled_down_is_flagged(calc, tmp_path):
    template = sparh(calc, tmp_path, "A")
    calc.fill(template.whole_rows(0, 5))
    for row in range(6):
        template.enter(row, id=f"T{row}")
    assert template.status == "OK"
    calc.drag(template.whole_rows(3, 3), template.whole_rows(7, 7))
    template.enter(2, stress="extreme")
    assert "no longer recalculated" in template.status
    calc.save(tmp_path / "saved.xlsx")
    calc.open(tmp_path / "saved.xlsx")
    assert "no longer recalculated" in template.status
    calc.recalculate()
    template.enter(1, stress="extreme")
    assert template.status == "OK"
    assert template.column("hep", 3) == pytest.approx([0.002, 0.005, 0.005])


def test_only_equal_names_are_used_twice(calc, tmp_path):
    template = sparh(calc, tmp_path, ["Pump 1 start", "B", "C"])
    for name, twice in (
        ("Pump 2 start", False),
        (" pump 1 START", True),
        ("b", True),
        ("D", False),
    ):
        template.enter(2, id=name)
        assert ("used more than once" in template.status) == twice, name
