"""Typing into each kind of cell, where the decimal mark is a comma."""

import pytest
from support.keyboard import keyboard
from support.office_template import OpenTemplate
from support.typing_in import study

from hra_engine import examples
from hra_engine.loading import load
from hra_engine.model.run import calculate
from hra_engine.workbook.checks import SHORT


@pytest.fixture(scope="module")
def keys():
    with keyboard("de-DE") as running:
        yield running


def opened(keys, name, folder):
    path = folder / f"{name}.xlsx"
    return OpenTemplate(keys.calc, examples.load(name), path, mode="standalone", opener=keys.open)


# What the manual writes, and what the cell then holds. Each is in the first row of its table.
NOTATIONS = {
    "sparh": [("stress", "2", 2), ("available_time", "0,1", 0.1), ("id", "1.10", "1.10")],
    "heart": [
        ("task_type", "F", "F"),
        ("conditions.epc", "36", 36),
        ("conditions.proportion", "30%", 0.3),
        ("conditions.proportion", "0,25", 0.25),  # and not 0,25%
        ("conditions.proportion", "3/4", "¾"),
    ],
    "ranking-panel": [
        ("comparisons.c2", "3", 3),
        ("comparisons.c3", "1/3", 1 / 3),
        ("comparisons.c4", "1/2", "½"),
    ],
}


@pytest.mark.parametrize("name", NOTATIONS)
def test_the_manuals_notations_are_taken_and_nothing_typed_is_dropped(keys, name, tmp_path):
    sheet = opened(keys, name, tmp_path)
    assert sheet.differences() == []
    for key, text, value in NOTATIONS[name]:
        assert not keys.type(sheet.address(key), text), f"{key} asks about {text}"
        assert (sheet.value(key), sheet.status) == (value, "OK")
    if name == "sparh":  # X1 is a diagnosis with complexity 2 and procedures 5
        assert sheet.value("hep") == pytest.approx(0.02 / (0.01 * (2 - 1) + 1))
    else:  # the sheet and the engine read what AutoCorrect has made alike
        table, key = NOTATIONS[name][-1][0].split(".")
        sheet.calc.save(tmp_path / "typed.xlsx")
        typed = calculate(load([tmp_path / "typed.xlsx"]))
        assert typed.inputs[sheet.method].tables[table][0][key] in (0.75, 0.5, "½")
        assert sheet.differences(typed) == []
    if name == "ranking-panel":
        keys.type(sheet.address("criteria.typed_weight"), "1.3.")
        assert "Weight: it has become a date" in sheet.status

    declared, kinds = sheet.book.inputs[sheet.method].study, {}
    columns = [(t.key, c) for t in declared.tables if t.role == "entry" for c in t.having("input")]
    for table, column in [*columns, *(("@", setting) for setting in declared.settings)]:
        kind = (type(column.kind), bool(column.pick), bool(column.refers), table == "@")
        if not column.folded:
            kinds.setdefault(kind, f"{table}.{column.key}")
    for key in kinds.values():
        keys.type(sheet.address(key), "zzq")
        assert sheet.value(key) == "zzq", key
    assert sheet.status != "OK" and sheet.value(SHORT) != "OK"


@pytest.mark.thorough
def test_an_id_is_picked_with_its_name_or_typed_alone(keys, tmp_path):
    """Constructed. Type F is 0.003, and condition 2 in full multiplies that by 11."""
    tasks = [{"id": id, "task": f"Task {id}", "task_type": "F"} for id in ("T1", "3", "1.2")]
    conditions = [{"id": "T1", "epc": 2, "proportion": 1}, {"id": "T1", "epc": 1, "proportion": 0}]
    book = study("heart", tasks=tasks, conditions=conditions)
    sheet = OpenTemplate(keys.calc, book, tmp_path / "h.xlsx", mode="standalone", opener=keys.open)
    cell = sheet.address("conditions.id")

    def counts_for(row):
        heps = [0.033 if n == row else 0.003 for n in range(4)]
        return (sheet.status, sheet.column("hep", 4)) == ("OK", pytest.approx(heps))

    sheet.enter(3, id="T4", task="Typed just now", task_type="F")
    for row, id in ((1, "3"), (2, "1.2"), (3, "T4")):
        assert not keys.type(cell, id) and counts_for(row), id
    keys.pick(cell, 3)
    assert sheet.value("conditions.id") == "T4: Typed just now" and counts_for(3)
    sheet.enter(3, task="Reworded")
    assert counts_for(3)
    keys.type(sheet.address("conditions.id", 1), "T4", completed=True)  # by AutoInput
    assert sheet.value("conditions.id", 1) == "T4: Typed just now" and counts_for(3)
    keys.pick(cell, 3)
    assert sheet.value("conditions.id") == "T4: Reworded" and counts_for(3)
