"""What must hold across the cells and sheets of a HEART study."""

from hra_engine.errors import Faults
from hra_engine.methods import heart
from hra_engine.model.book import Inputs, Preset
from hra_engine.model.subtables import refuse_repeats
from hra_engine.studies.heart import kinds


def resolve(inputs: Inputs, faults: Faults) -> None:
    tables = inputs.tables
    refuse_repeats(tables["conditions"], "epc", faults)
    for row in tables["conditions"]:
        if row["epc"]:
            with faults.at(row.where("amount")):
                heart.compounded_effect(kinds.EPCS[row["epc"]].number, 1, row["amount"])
    for row in tables["types"]:
        ordered = [row["p05"], row["nominal"], row["p95"]]
        if None not in ordered and ordered != sorted(ordered):
            faults.add(row.where("nominal"), "the nominal HEP must lie between its percentiles.")
    # A list of criteria with no column Met at all is the list of those that are met. Tasks
    # that come with no list count all as met, as the paper does. A blank template marks none.
    for row in tables["criteria"]:
        unlisted = isinstance(row.origin, Preset) and inputs.rows
        if unlisted or (row.origin.letters and "met" not in row.origin.letters):
            row["met"] = row["met"] or "yes"
