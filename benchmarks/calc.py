"""The add-in's speed in a real LibreOffice, on Linux: python benchmarks/calc.py

1. The SPAR-H template with 1,000 rows, beside the template that the release wrote for the same rows
   (taken from git) with the release's engine, and beside itself with an engine that does nothing.
   Also one rating changed in each, until the first rows and the sheet Study are up to date.
2. SPARH_HEP called once for each of 5,000 rows, beside one call on the whole columns.

The levels are drawn at random, so that hardly two rows are alike. Each time is the CPU time of a
full recalculation, in LibreOffice and the engine together. Two LibreOffices take turns, and the
median ratio of a turn counts, since a virtual machine's speed drifts from one minute to the next.
"""

import csv
import ctypes
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import cycle
from operator import truediv
from pathlib import Path
from statistics import median
from zipfile import ZipFile

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.needs import ROOT
from support.office import Calc, private_office
from support.office_template import OpenTemplate

from hra_addin import libreoffice
from hra_engine.loading import load
from hra_engine.methods import sparh
from hra_engine.model.run import calculate

RELEASE = "b24cede"
TEMPLATE_ROWS, COLUMN_ROWS, TURNS = 1_000, 5_000, 25

_SERVE_NOTHING = """
from collections import defaultdict
from types import SimpleNamespace
from hra_addin.libreoffice.engine import serve
serve(defaultdict(lambda: SimpleNamespace(evaluate=lambda arguments: [[0.5]])))
"""
DO_NOTHING = [sys.executable, "-c", _SERVE_NOTHING]
_SERVE_FROM = """
import runpy, sys
sys.path[:0] = sys.argv[1:]
runpy.run_module("hra_addin.libreoffice.engine", run_name="__main__")
"""


def tasks(count: int) -> list[list[str]]:
    """Each a task type, eight levels and a dependency."""
    choice, table = random.Random(1).choice, sparh.edition()
    offered = {
        part: [
            [name for name, row in table[factor].items() if row[part] not in (None, sparh.FAILS)]
            for factor in sparh.FACTORS
        ]
        for part in sparh.PARTS
    }
    parts = (choice(sparh.PARTS) for _ in range(count))
    return [[p, *map(choice, offered[p]), choice(list(sparh.Dependency)).word] for p in parts]


def timed(calc: Calc, action: Callable[[], object] | None = None) -> float:
    clocks = []
    for process in (*calc.processes(b"soffice"), *calc.engines()):
        clock = ctypes.c_int()
        if ctypes.CDLL(None).clock_getcpuclockid(process, ctypes.byref(clock)) == 0:
            clocks.append(clock.value)
    before = sum(map(time.clock_gettime, clocks))
    (action or calc.recalculate)()
    return sum(map(time.clock_gettime, clocks)) - before


def editing(calc: Calc, stress: str) -> Callable[[], object]:
    levels = cycle(("high", "extreme"))

    def edit() -> None:
        calc.enter(f"SPAR-H!{stress}", next(levels))
        calc.rows("SPAR-H!A1:AY25")
        calc.rows("Study!A1:B25")

    return edit


def in_turns(ours: Calc, peer: Calc, *actions: Callable[[], object]) -> tuple[float, float, float]:
    """The median of our times, of the peer's, and of their ratios."""
    for calc in (ours, peer):
        calc.recalculate()  # which may have to start the engine
    first, second = actions or (None, None)
    turns = ((timed(ours, first), timed(peer, second)) for _ in range(TURNS))
    own, other = zip(*turns, strict=True)
    return median(own), median(other), median(map(truediv, own, other))


def bare_sheet(calc: Calc, rows: list[list[str]]) -> None:
    calc.open()
    calc.paste(f"A1:J{len(rows)}", rows)


def released_template(source: Path) -> Path:
    """Written by the release's own code, which is left beside it."""
    folder, template = source.parent, source.with_name("released.xlsx")
    archive = folder / "release.zip"
    parts = ("hra_engine", "addin")
    subprocess.run(["git", "archive", "-o", archive, RELEASE, *parts], cwd=ROOT, check=True)
    with ZipFile(archive) as files:
        files.extractall(folder)
    command = [sys.executable, "-m", "hra_engine", "new", "--from", source, "-o", template]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return template


def template_beside_peers(calc: Calc, peer: Calc, folder: Path) -> None:
    rows, source = tasks(TEMPLATE_ROWS), folder / "tasks.csv"
    with source.open("w", encoding="utf-8", newline="") as file:
        header = ["id", "task_type", *sparh.FACTORS, "dependency"]
        csv.writer(file).writerows([header, *([f"T{n}", *row] for n, row in enumerate(rows))])
    template = OpenTemplate(calc, calculate(load([source], "sparh")), folder / "study.xlsx")
    if wrong := template.differences():
        raise SystemExit(wrong[0])

    released = released_template(source)

    def beside(name: str, path: Path, *actions: Callable[[], object]) -> None:
        peer.open(path)
        ours, theirs, ratio = in_turns(calc, peer, *actions)
        print(f"{len(rows):,} template rows {ours:.3f} s; {name} {theirs:.3f} s; ratio {ratio:.2f}")

    engine = [sys.executable, "-c", _SERVE_FROM, str(folder), str(folder / "addin")]
    with peer.engine_replaced(engine):
        beside("the release (at most 1.5)", released)
        if peer.rows("SPAR-H!AY5") != [["OK"]]:
            raise SystemExit("The released engine does not answer.")
        edits = editing(calc, template.cell("stress")), editing(peer, "G5")
        beside("one edit, as in the release", released, *edits)
    with peer.engine_replaced(DO_NOTHING):
        beside("an engine that does nothing", shutil.copy(template.path, folder / "idle.xlsx"))


def column_beside_cells(calc: Calc, peer: Calc) -> None:
    rows, last = tasks(COLUMN_ROWS), COLUMN_ROWS
    results = f"K1:K{last}"
    for each in (calc, peer):
        bare_sheet(each, rows)
    calc.enter_down(results, "=SPARH_HEP(A1;B1:I1)")
    peer.enter_array(results, f"=SPARH_HEP(A1:A{last};B1:I{last})")
    cells, column, ratio = in_turns(calc, peer)
    heps = calc.rows(results)
    if heps != peer.rows(results) or not all(isinstance(hep, float) for [hep] in heps):
        raise SystemExit("The column call and the calls per cell do not give the same HEPs.")
    print(
        f"{last:,} rows: a call per cell {cells:.3f} s; one column call {column:.3f} s; "
        f"{ratio:.1f} times faster (at least 10)"
    )


def main() -> None:
    with private_office() as one, private_office() as two, tempfile.TemporaryDirectory() as folder:
        for office in (one, two):
            libreoffice.install(office)
        with Calc(one) as calc, Calc(two) as peer:
            template_beside_peers(calc, peer, Path(folder))
            column_beside_cells(calc, peer)


if __name__ == "__main__":
    main()
