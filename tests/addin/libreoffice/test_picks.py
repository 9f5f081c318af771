"""An ID picked with its name counts as that ID, on the sheet and in `hra calc`."""

import pytest
from support.edits import Editor
from support.every import in_ci
from support.office_template import OpenTemplate
from support.typing_in import study

from hra_engine import examples
from hra_engine.errors import InputError
from hra_engine.loading import load
from hra_engine.model.run import calculate


@pytest.mark.parametrize(
    ("name", "mode", "lang"),
    [
        ("heart", "addin", "fa"),
        in_ci("event-tree", "addin", "en"),
        in_ci("pigging", "standalone", "en"),
        in_ci("lopa", "standalone", "en"),
    ],
)
def test_picking_every_id_with_its_words_changes_no_figure(calc, tmp_path, name, mode, lang):
    book = calculate(examples.load(name))
    template = OpenTemplate(calc, book, tmp_path / "study.xlsx", lang, mode)
    before = template.differences()  # where a standalone template needs the engine
    assert Editor(template, 1).pick_throughout() > 1
    assert (template.status, template.differences()) == (template.layout.words()("OK"), before)
    calc.save(tmp_path / "picked.xlsx")
    picked = calculate(load([tmp_path / "picked.xlsx"]))
    for method, result in book.results.items():
        assert picked.results[method].summary == pytest.approx(result.summary)
    assert template.differences(picked) == before


TASKS = {
    "T1": "Close: slowly",
    "3": "long " * 70,
    "a*": "Star",
    "ab": None,
    "P": "start",
    "P: start": "Its ID is what P's entry would be",
}


@pytest.mark.thorough
def test_awkward_ids_are_read_alike_or_refused_by_both(calc, tmp_path):
    """Constructed. Type F is 0.003, and condition 2 in full multiplies that by 11."""
    tasks = [{"id": id, "task": name, "task_type": "F"} for id, name in TASKS.items()]
    book = study("heart", tasks=tasks, conditions=[{"id": "T1", "epc": 2, "proportion": 1}])
    template = OpenTemplate(calc, book, tmp_path / "study.xlsx")
    template.enter(6, id="New", task="Typed just now", task_type="F")
    template.enter(2, task="Reworded")
    [offered] = [c for c in zip(*calc.sheets()["Lists"], strict=True) if "New" in c]
    long = "3: " + ("long " * 12).strip()
    worded = [
        "T1: Close: slowly",
        long,
        "a*: Reworded",
        "ab",
        "P",
        "P: start",
        "New: Typed just now",
    ]
    assert list(offered[5:20]) == [*worded, *TASKS, "New", ""]

    entries = {
        "a*: Star": 2,
        "3: " + "long " * 70: 1,
        " new:  typed": 6,
        "P: start": 5,
        "P: stop": None,
        "a?: Star": None,
    }
    for number, (entry, row) in enumerate(entries.items()):
        calc.enter(template.address("conditions.id"), entry)
        calc.save(saved := tmp_path / f"{number}.xlsx")
        if row is None:
            assert "Task ID" in template.status
            with pytest.raises(InputError, match="is not under"):
                load([saved])
        else:
            heps = pytest.approx([0.033 if n == row else 0.003 for n in range(7)])
            assert (template.status, template.column("hep", 7)) == ("OK", heps), entry
            assert [task["hep"] for task in calculate(load([saved])).rows("heart")] == heps
