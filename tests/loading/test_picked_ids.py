"""Entries that hold an ID with its name. All inputs are constructed."""

import pytest
from support.typing_in import study

from hra_engine.errors import InputError
from hra_engine.loading import from_rows, load
from hra_engine.methods import hepi
from hra_engine.methods.sparh import FACTORS
from hra_engine.model.book import Book
from hra_engine.model.run import calculate
from hra_engine.reading.picked import KnownIds
from hra_engine.studies.measures.sheets.options import OPTIONS
from hra_engine.workbook.language import Words


def stressed(*ids):
    """SPAR-H's actions under extreme stress, each of 0.005."""
    cells = ",".join("extreme" if factor == "stress" else "nominal" for factor in FACTORS)
    return "\n".join([f"id,task_type,{','.join(FACTORS)}", *(f"{id},action,{cells}" for id in ids)])


def loaded(folder, **tables):
    paths = [folder / f"{name.replace('_', '.', 1)}.csv" for name in tables]
    for path, text in zip(paths, tables.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return calculate(load(paths))


def test_a_task_depends_on_the_id_whatever_the_words():
    tasks = [{"id": id, "task_type": "action"} for id in (1.2, "T2", "T3")]
    tasks[2] |= {"depends_on": "1.2: T2", "dependency": "high"}
    assert study("sparh", tasks=tasks).rows("sparh")[2]["depends_on"] == "1.2"


def test_an_id_that_differs_from_an_entry_only_unseen_is_refused():
    with pytest.raises(InputError, match='may be the ID "A"'):
        KnownIds(["A", "A:\xa0x"]).id_in("A: x")


def test_a_change_names_one_task_with_words_and_drops_none_of_several(tmp_path):
    def after(task):
        changes = f'measure,task,factor,value\nM1: Calm,"{task}",stress,nominal\n'
        tables = {"measures_measures": "id,measure\nM1,Calm\n", "measures_changes": changes}
        return loaded(tmp_path, sparh_tasks=stressed("T1", "T2"), **tables).rows("measures")[0][
            "after"
        ]

    assert after("T1: Close the valve") == pytest.approx((0.001 + 0.005) / 2)
    with pytest.raises(InputError, match='no task or event "T1: Close the valve"'):
        after("T1: Close the valve, T2")


def test_an_id_of_ones_own_stays_whole_where_no_sheet_offered_words(tmp_path):
    steps = "id,step\n1,Isolate\n1.1,Close\n1.2,Lock\n"
    tasks = stressed("1.1", "1.1: at night")
    book = loaded(tmp_path, sparh_tasks=tasks, **{"task-analysis_steps": steps})
    assert [row["id"] for row in book.rows("sparh")] == ["1.1", "1.1: at night"]


@pytest.mark.parametrize("entry", ["4: low", "4: پایین"])
def test_a_measure_takes_a_severity_with_its_word(entry):
    ratings = {f"sli_{factor}": 10 for factor in hepi.FACTORS}
    change = {"measure": "M1", "task": "A", "factor": "severity", "value": entry}
    tables = {
        "hepi": {"tasks": [{"id": "A", "severity": 1, **ratings}]},
        "measures": {"measures": [{"id": "M1", "measure": "Shield"}], "changes": [change]},
    }
    book = calculate(Book({method: from_rows(method, rows) for method, rows in tables.items()}))
    assert book.rows("measures", "changes")[0]["value"] == 4
    say = Words("en" if entry.isascii() else "fa", "measures")
    assert entry in [say.value(row["word"]) for row in OPTIONS.rows if row["factor"] == "severity"]
