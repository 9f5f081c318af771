"""HEPI's kinds of value, shared by its sheets and its worksheet functions."""

from collections.abc import Sequence
from dataclasses import dataclass

from hra_engine.methods.hepi import FACTORS, RISKS, SEVERITIES
from hra_engine.methods.slim import SCALES
from hra_engine.reading.kinds import YES_NO, Choice, Number
from hra_engine.reading.numbers import Reading

ACCEPTABLE, UNACCEPTABLE = "acceptable", "unacceptable"
_SEVERITY_NAMES = Choice(
    SEVERITIES,
    {str(number): name for number, name in enumerate(SEVERITIES, 1)} | {"moderate": "medium"},
    "a severity",
)
SEVERITY_PICKS = (
    *(f"{number}: {name}" for number, name in enumerate(SEVERITIES, 1)),
    *map(str, range(1, len(SEVERITIES) + 1)),
    *SEVERITIES,
)
"""What the drop-down offers."""


@dataclass(frozen=True)
class _Severity(Number):
    """A number from 1 to 4, as the paper prints it, which may also be typed as its name."""

    def choose(self, text: str, found: Sequence[Reading]) -> float:
        if found:
            return super().choose(text, found)
        return SEVERITIES.index(_SEVERITY_NAMES.convert(text)) + 1.0


SEVERITY = _Severity(1, len(SEVERITIES), whole=True)
WEIGHT = Number(0)
RATING = Number(0, 100)
SHORT_SCALE = 10
"""An SLI up to this may come from ratings on a scale that ends at 1, 9 or 10."""
PERCENT = Number(0, 100, percent=True)
PROBABILITY = Number(0, 1)
CALIBRATION = Choice(SCALES, noun="a calibration")
RISK = Choice(RISKS, {risk[::-1]: risk for risk in RISKS}, "a risk class")
FACTOR = Choice(
    FACTORS,
    {"event factors": "event", "atmospheric factors": "atmosphere", "weather": "atmosphere"},
    "a factor",
)
VERDICT = Choice(
    (ACCEPTABLE, UNACCEPTABLE),
    {
        word: ACCEPTABLE if answer == "yes" else UNACCEPTABLE
        for word, answer in ({"yes": "yes", "no": "no"} | dict(YES_NO.synonyms)).items()
        if word != "x"  # on a matrix, a cross may mean either
    }
    | {"not acceptable": UNACCEPTABLE},
    "acceptable or unacceptable",
)


def verdict(acceptable: bool) -> str:
    return ACCEPTABLE if acceptable else UNACCEPTABLE
