"""What must hold across the cells and sheets of a HEPI study."""

from collections import Counter, defaultdict
from itertools import pairwise

from hra_engine.errors import Faults
from hra_engine.methods import slim
from hra_engine.methods.hepi import FACTORS
from hra_engine.model.book import Inputs
from hra_engine.model.subtables import refuse_repeats
from hra_engine.reading.rows import Row
from hra_engine.studies.hepi.sheets import questionnaire, scales
from hra_engine.studies.hepi.sheets.ratings import of_judge
from hra_engine.studies.hepi.sheets.tasks import IMPROVEMENTS, PRODUCTS


def is_improved(action: Row) -> bool:
    return any(action[key] for key in IMPROVEMENTS)


def resolve(inputs: Inputs, faults: Faults) -> None:
    tables = inputs.tables
    if not (inputs.rows or tables["answers"]):
        faults.add(inputs.study.main.sheet, "there are no actions. Give each a row on this sheet.")
    for key in ("points", "rankings", "matrix"):
        _refuse_twins(inputs, key, faults)
    questionnaire.resolve(inputs, faults)
    scales.resolve(inputs, faults)
    refuse_repeats(tables["panel"], "judge", faults)
    for row in tables["panel"]:
        if not row.faulty:
            with faults.at(row.where(f"{FACTORS[0]}_weight")):
                slim.normalised(of_judge(row, "weight"))
    curved = _check_curves(inputs, faults)
    judged = {row["id"] for row in tables["panel"]}
    for row in inputs.rows:
        _check_action(row, row["id"] in judged, row["id"] in curved, faults)


def _refuse_twins(inputs: Inputs, key: str, faults: Faults) -> None:
    """No row of a reference table is there twice."""
    labels, rows = inputs.study.by_key[key].label_keys, inputs.tables[key]
    found = Counter(", ".join(row[label] for label in labels) for row in rows if not row.faulty)
    for name in (name for name, count in found.items() if count > 1):
        sheet = next((row for row in rows if row.cells), rows[0]).origin.sheet
        faults.add(sheet, f'the row "{name}" is there twice. Keep one.')


def _check_curves(inputs: Inputs, faults: Faults) -> set[str]:
    """Returns the ids of the actions that have curves."""
    actions: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in inputs.tables["curves"]:
        actions[row["id"]][row["factor"]].append(row)
    sound = not any(row.faulty & {"id", "factor"} for row in inputs.tables["curves"])
    for name, curves in actions.items() if sound else ():
        if missing := [factor for factor in FACTORS if factor not in curves]:
            first = next(iter(curves.values()))[0]
            faults.add(first.where("id"), f"{name} has no curve for {', '.join(missing)}.")
        for factor, points in curves.items():
            if len(points) < 2:
                message = f"the {factor} curve of {name} needs two or more points."
                faults.add(points[0].where("ranking"), message)
            for low, high in pairwise(row for row in points if row["ranking"] is not None):
                if high["ranking"] <= low["ranking"]:
                    message = (
                        f"the {factor} curve of {name} is out of order: {high['ranking']:g} is not "
                        f"above the {low['ranking']:g} of {low.place}."
                    )
                    faults.add(high.where("ranking"), message)
    for row in inputs.tables["rankings"] if actions and not inputs.tables["answers"] else ():
        if row["typed"] is None and not row.faulty:
            message = (
                f"the curves need a ranking of {row['factor']}. Fill in HEPI questionnaire, or "
                "type the ranking."
            )
            faults.add(row.where("typed"), message)
    return set(actions)


def _check_action(row: Row, judged: bool, curved: bool, faults: Faults) -> None:
    blank = [key for key in PRODUCTS if row[key] is None and key not in row.faulty]
    typed = len(blank) < len(PRODUCTS)
    ways = {"typed products": typed, "rows on HEPI judges": judged, "rows on HEPI curves": curved}
    taken = [way for way, is_taken in ways.items() if is_taken]
    if len(taken) > 1:
        faults.add(row.where(PRODUCTS[0]), f"the action has {' and '.join(taken)}. Keep one.")
    elif not taken:
        message = "type the six products, or give the action rows on HEPI judges or HEPI curves."
        faults.add(row.where(PRODUCTS[0]), message)
    elif typed and blank:
        faults.add(row.where(blank[0]), "type all six products; 0 stands for none.")
    elif (total := round(sum(row[key] or 0 for key in PRODUCTS), slim.DIGITS)) > slim.BEST_RATING:
        message = (
            f"the products add up to {total:g}, and an SLI is at most 100. Each is a normalised "
            "weight times a rating."
        )
        faults.add(row.where(PRODUCTS[0]), message)
    if typed:
        _adopt_revised_hep(row)
    elif is_improved(row) and row["typed_revised_hep"] is not None:
        message = "the improvement gives the revised HEP, which is also typed. Keep one."
        faults.add(row.where("typed_revised_hep"), message)


def _adopt_revised_hep(row: Row) -> None:
    """Products cannot give a revised HEP, so the one that a hand-made table reports is an input."""
    reported = row["reported_revised_hep"]
    absent = row["typed_revised_hep"] is None and "typed_revised_hep" not in row.origin.letters
    if absent and reported is not None and 0 <= reported <= 1:
        row["typed_revised_hep"] = reported
