"""The kinds of value on the sheets of an event tree."""

import re

from hra_engine.errors import InputError
from hra_engine.methods.event_tree import YES_NO
from hra_engine.reading.kinds import Choice, Text, Typed
from hra_engine.reading.text import quoted, tidy
from hra_engine.studies.fault_tree.kinds import SEPARATORS

METHOD, TREES = "event-tree", "fault-tree"

ANSWER_KEYS = {number: f"answer_{number}" for number in range(1, 13)}
"""The questions with a column of their own, by number. A path may answer any question."""

SIGNS = f"{SEPARATORS}=|"
_SEPARATOR = re.compile(f"[{SEPARATORS}]")


class Name(Text):
    def convert(self, cell: Typed) -> str:
        name = super().convert(cell)
        if any(sign in name for sign in SIGNS):
            cause = "holds a comma, a semicolon, = or |, which stand between a path's answers."
            raise InputError(f"{quoted(name)} {cause}")
        return name


def listed_in(text: str | None) -> list[str]:
    return [name for name in map(tidy, _SEPARATOR.split(text or "")) if name]


def paths_in(text: str | None) -> list[list[tuple[str, str]]]:
    """Questions and their answers, as typed. Raises InputError.

    >>> paths_in("a=yes, b = no | a=no")
    [[('a', 'yes'), ('b', 'no')], [('a', 'no')]]
    """
    paths = []
    for path in (text or "").split("|"):
        pairs = []
        for piece in listed_in(path):
            question, _, answer = map(tidy, piece.partition("="))
            if not (question and answer):
                raise InputError(f"{quoted(piece)} is not a question and its answer, as in a=yes.")
            pairs.append((question, answer))
        paths.append(pairs)
    if len(paths) > 1 and not all(paths):
        raise InputError("a | stands between two paths, and one of them is empty.")
    return paths


NAME = Name()
ANSWER = Choice(
    YES_NO,
    dict.fromkeys(("y", "true", "success", "succeeds", "works", "s", "بلی", "آری"), "yes")
    | dict.fromkeys(("n", "false", "failure", "fails", "f", "نه"), "no"),
    "yes or no",
)

SAFE_NAMES = ("ok", "safe", "success", "ایمن")
"""An end state with such a name is safe, unless its row says otherwise."""

WITHIN, ABOVE = "within the limit", "above the limit"
UNSOLVED = "needs the engine"
"""What a standalone template shows where plain formulas would be wrong."""

TWICE = "sequences overlap, so a sum of them counts an outcome twice"
