"""The engine is asked once for each result, and an edit asks for its own row alone."""

import sys

import pytest
from support.office_template import OpenTemplate
from support.typing_in import study

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes in /proc")

_SERVE_AND_LOG = """
import sys
from types import SimpleNamespace
from hra_addin.libreoffice.engine import declared, serve

def logged(function):
    def evaluate(arguments):
        with open(sys.argv[1], "a", encoding="utf-8") as log:
            print(function.name, file=log)
        return function.evaluate(arguments)
    return SimpleNamespace(evaluate=evaluate)

serve({name: logged(function) for name, function in declared().items()})
"""


def test_calls_for_a_full_recalculation_and_for_one_edit(calc, tmp_path):
    log = tmp_path / "calls.txt"
    tasks = [{"id": f"T{n}", "task_type": "action", "dependency": "high"} for n in range(6)]
    tasks[3]["depends_on"] = "T1"

    def calls(action):
        calc.idle()
        log.write_text("", encoding="utf-8")
        action()
        calc.idle()
        assert sheet.status == "OK"  # which rests on every row
        names = log.read_text(encoding="utf-8").split()
        return names.count("SPARH_HEP"), names.count("SPARH_CONDITIONAL")

    with calc.engine_replaced([sys.executable, "-c", _SERVE_AND_LOG, str(log)]):
        sheet = OpenTemplate(calc, study("sparh", tasks=tasks), tmp_path / "study.xlsx")
        assert calls(calc.recalculate) == (6, 6)
        assert calls(lambda: sheet.enter(1, stress="high")) == (1, 1)
        assert calls(lambda: sheet.enter(2, operator="Panel")) == (1, 1)
        assert sheet.value("hep", 1) == pytest.approx((1 + 0.001 * 2) / 2)
