"""HEPI and SLIM"""

from hra_addin.functions.declare import (
    ERROR,
    OMITTED,
    Case,
    Cells,
    Value,
    each_cell,
    each_row,
    worksheet_function,
)
from hra_engine.errors import InputError
from hra_engine.methods import hepi, slim
from hra_engine.methods.hepi import BANDS, RISKS, SEVERITIES
from hra_engine.studies.hepi import kinds
from hra_engine.studies.hepi.sheets.scales import ANCHORS

_ANCHOR_COLUMNS = (ANCHORS.by_key["sli"], ANCHORS.by_key["hep"])
_PAPER = "Borgheipour et al. 2018"
_OWN = [[20, 0.36], [60, 0.19]]
_DECADES = [[40, 0.1], [80, 0.001]]
_STRICT = [["no"] * 4, ["no", "no", "yes", "yes"], ["yes"] * 4]


@worksheet_function(
    help="The success likelihood index: the sum of normalised weight × rating over the factors.",
    arguments={
        "weights": "The weight of each factor, on any scale. They are scaled to add up to 1.",
        "ratings": "The rating of each factor, from 0 (worst) to 100 (best), not 0 to 1.",
    },
    example="=SLIM_SLI(C5:H5, I5:N5)",
    cases=(
        Case(([[30, 10]], [[80, 40]]), 70, "By hand: 0.75 × 80 + 0.25 × 40"),
        Case(([[3], [1]], [[80], [40]]), 70, "The same, down the sheet"),
        Case(
            ([[0.5, 0.3, 0.2]], [[60, 50, 100], [None] * 3, [10, 10, 10]]),
            [[65], [""], [10]],
            "By hand: 30 + 15 + 20; an empty row; equal ratings",
        ),
        Case(([[1, -1]], [[80, 40]]), ERROR, "A negative weight"),
        Case(([[1, 1]], [[80, 140]]), ERROR, "A rating over 100"),
    ),
)
def SLIM_SLI(weights: Cells, ratings: Cells) -> Value:
    """Any number of factors, in a row or a column. A block with a row for each action gives a
    column of results, and one row of weights then holds for all.
    """

    def one(weights: Cells, ratings: Cells) -> float:
        given = weights.vector(kinds.WEIGHT)
        if not any(given):
            raise InputError("at least one weight must be above 0.", weights.where())
        return slim.sli(given, ratings.vector(kinds.RATING, size=len(given)))

    return each_row(one, weights.as_row(), ratings.as_row())


@worksheet_function(
    help="The HEP at an SLI. The default line is fitted from 45 to 72: it is extended below, "
    "and a higher SLI gets the HEP of 72. Anchors replace that line. Rate from 0 to 100: ratings "
    "from 0 to 1 give about 0.23, however good they are.",
    arguments={
        "sli": "The success likelihood index, from 0 to 100: 60, and not 0.6 or 60%.",
        "anchors": "Two or more rows, each with an SLI and its known HEP.",
        "calibration": "What the anchors' line is straight in: log-pos (or blank), or log-hep.",
    },
    example="=HEPI_HEP(K5)",
    cases=(
        Case((54.28,), 0.069, f"{_PAPER}, action 5", tolerance=5e-4),
        Case((45.92,), 0.09637, "By hand: 1 − 10^(0.0015614 × 45.92 − 0.115707)", tolerance=1e-5),
        Case((90,), 0.00754, "By hand, held at 72: 1 − 10^−0.0032862", tolerance=1e-5),
        Case((40, _OWN), 0.28, "By hand: 1 − √(0.64 × 0.81)"),
        Case(([[20], [None], [60]], _OWN), [[0.36], [""], [0.19]], "The anchors themselves"),
        Case((44.99,), 0.09938, "By hand, extended: 1 − 10^−0.0454596", tolerance=1e-5),
        Case(
            ([[60], [100], [0]], _DECADES, "log-hep"),
            [[0.01], [0.0001], [1]],
            "By hand: a tenth for each 20 points, and at most 1",
        ),
        Case((60, None, "log-hep"), ERROR, "log-hep has no default line"),
        Case((100, _OWN), ERROR, "The line gives a POS above 1"),
        Case((50, [[50, 0.1], [50, 0.01]]), ERROR, "Anchors with one SLI"),
    ),
)
def HEPI_HEP(sli: Cells, anchors: Cells = OMITTED, calibration: Cells = OMITTED) -> Value:
    """log10 POS = a × SLI + b, and HEP = 1 − POS. The default line is a fit to one paper's results.

    The line through `anchors` is their least-squares line. It is followed beyond them until the
    HEP would be 0 or less, which is an error. With log-hep, log10 HEP = a × SLI + b, and the HEP is
    at most 1. A cell cannot carry a warning: the template's Check column and the audit's Findings
    say when an SLI lies outside the calibration.
    """
    pairs = [(row["sli"], row["hep"]) for row in anchors.table(_ANCHOR_COLUMNS)]
    scale = calibration.one(kinds.CALIBRATION, slim.LOG_POS)
    try:
        line = hepi.calibration(pairs, scale)
    except InputError as error:
        raise InputError(error.message, anchors.where()) from None
    return each_cell(lambda sli: line.hep(sli.one(kinds.RATING)), sli)


@worksheet_function(
    help="The HEPI risk class, such as 1B: the severity, and band A from a HEP of 0.1, "
    "B from 0.01, or C.",
    arguments={
        "hep": "The human error probability, from 0 to 1.",
        "severity": "1 or critical, 2 or high, 3 or medium, 4 or low.",
    },
    example='=HEPI_RISK(M5, "critical")',
    cases=(
        Case((0.1, 1), "1A", f"{_PAPER}, Table 3"),
        Case((0.01, "critical"), "1B", f"{_PAPER}, Table 3"),
        Case(
            ([[0.009], [None], [0.058]], [[4], [None], ["Medium"]]),
            [["4C"], [""], ["3B"]],
            f"{_PAPER}, actions 1 and 3",
        ),
        Case((0.05, 5), ERROR, "An unknown severity"),
    ),
)
def HEPI_RISK(hep: Cells, severity: Cells) -> Value:
    """For the worst of several kinds of consequence, give `MIN` of their severities."""

    def one(hep: Cells, severity: Cells) -> str:
        return hepi.risk(hep.one(kinds.PROBABILITY), severity.one(kinds.SEVERITY))

    return each_cell(one, hep, severity)


@worksheet_function(
    help="TRUE if a HEPI risk class is acceptable. By default 1A, 2A, 1B and 1C are not.",
    arguments={
        "risk": "A risk class, such as 1B or B1.",
        "matrix": "The site's own matrix: rows A to C, columns severity 1 to 4, each cell "
        "acceptable or unacceptable (or yes or no).",
    },
    example="=HEPI_ACCEPTABLE(N5)",
    cases=(
        Case(("1B",), False, f"{_PAPER}, action 6"),
        Case(([["B2"], [None], ["a1"]],), [[True], [""], [False]], f"{_PAPER}, actions 4 and 12"),
        Case(("2B", _STRICT), False, "A constructed matrix"),
        Case(("1C", _STRICT), True, "A constructed matrix"),
        Case(("5B",), ERROR, "No such class"),
    ),
)
def HEPI_ACCEPTABLE(risk: Cells, matrix: Cells = OMITTED) -> Value:
    """That 2A and 1C are unacceptable is assumed: the paper shows only 1A and 1B.

    With a fifth column on the left that names the bands, the rows may stand in any order, under a
    header row.
    """
    refused = hepi.UNACCEPTABLE if matrix.blank else _refused(matrix.trimmed())
    return each_cell(lambda risk: risk.one(kinds.RISK) not in refused, risk)


def _refused(matrix: Cells) -> frozenset[str]:
    labelled = matrix.width - len(SEVERITIES)
    rows = list(range(matrix.height))
    if labelled == 1:
        bands = [str(row[0]).strip().upper() for row in matrix.rows]
        rows = [bands.index(band) for band in BANDS if bands.count(band) == 1]
    if labelled not in (0, 1) or len(rows) != len(BANDS):
        message = "takes three rows, for the bands A to C, of four cells, for severity 1 to 4."
        raise InputError(message, matrix.where())
    cells = (matrix.cell(down, across) for down in rows for across in range(labelled, matrix.width))
    pairs = zip(RISKS, cells, strict=True)
    return frozenset(risk for risk, cell in pairs if cell.one(kinds.VERDICT) == kinds.UNACCEPTABLE)


@worksheet_function(
    help="A factor's rating after a measure: rating + improvement × (optimum − rating).",
    arguments={
        "rating": "The rating before the measure, from 0 to 100.",
        "improvement": "How much of the way to the optimum the measure goes: 25% or 0.25.",
        "optimum": "The best rating on the factor's reference curve. Blank means 100.",
    },
    example="=HEPI_RERATE(C5, 25%, 90)",
    cases=(
        Case((50, 0.2), 60, "By hand: 50 + 0.2 × 50"),
        Case(([[50, 70]], "20%", 90), [[58, 74]], "By hand: 50 + 0.2 × 40, and 70 + 0.2 × 20"),
        Case((50, 25), ERROR, "An improvement is at most 100%, which is 1"),
        Case((95, 0.2, 90), ERROR, "A rating above its optimum"),
    ),
)
def HEPI_RERATE(rating: Cells, improvement: Cells, optimum: Cells = OMITTED) -> Value:
    """Give `SLIM_SLI` the new ratings with the old weights."""

    def one(rating: Cells, improvement: Cells, optimum: Cells) -> float:
        best = optimum.one(kinds.RATING, default=slim.BEST_RATING)
        return hepi.rerate(rating.one(kinds.RATING), improvement.one(kinds.PROBABILITY), best)

    return each_cell(one, rating, improvement, optimum)
