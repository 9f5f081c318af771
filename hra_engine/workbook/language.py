"""A workbook's language: English, or Persian from the model-translated glossaries."""

import math
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from hra_engine import studies, tables
from hra_engine.errors import as_in_cells
from hra_engine.workbook.sentences import Translator, kept
from hra_engine.workbook.xlsx.sheet import quote

IN_PERSIAN = "fa:"
"""Before a function's name, this has HRA_WHY answer in Persian."""

_WHY = 'HRA_WHY("'
_NUMBERED = re.compile(r"\d+: ")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


@dataclass(frozen=True)
class Words:
    """The words of one method, or those common to all. What has no translation stays English."""

    lang: str = "en"
    method: str = "common"

    def _part(self, part: str) -> dict[str, str]:
        if self.lang == "en":
            return {}
        glossaries = tables.glossaries()
        return glossaries["common"].get(part, {}) | glossaries.get(self.method, {}).get(part, {})

    @cached_property
    def labels(self) -> dict[str, str]:
        return {} if self.lang == "en" else tables.sentences() | self._part("labels")

    @cached_property
    def levels(self) -> dict[str, str]:
        return self._part("levels")

    def __call__(self, label: str) -> str:
        return self.labels.get(label, label)

    def sentence(self, text: str) -> str:
        """A finding, a piece of advice or a message, with the user's text in it left alone."""
        text = as_in_cells(text)
        return text if self.lang == "en" else translator(self.method)(text) or text

    def place(self, where: str) -> str:
        """A place in the input file. A sheet keeps the name that it has there."""
        if self.lang == "en":
            return where
        return _our_places().get(where) or translator(self.method)(where, "place") or where

    def kept(self, text: str) -> str:
        """An ID, a name or a number, ready to be put into a translated label."""
        return text if self.lang == "en" else kept(text)

    def value(self, value: Any) -> Any:
        """One of our own values, as a cell shows it."""
        if isinstance(value, str):
            return self.levels.get(value, value)
        if isinstance(value, float) and math.isinf(value):
            return self.levels.get("infinite", "infinite")
        if isinstance(value, list | tuple):
            return ", ".join(str(self.value(item)) for item in value)
        return value

    def formula(self, formula: str) -> str:
        """The formula with each quoted level name translated, and the engine asked in Persian."""
        if not self.levels:
            return formula
        formula = formula.replace(_WHY, _WHY + IN_PERSIAN)
        return _QUOTED.sub(
            lambda m: quote(self.levels[m[1]]) if m[1] in self.levels else m[0], formula
        )


@cache
def _our_places() -> dict[str, str]:
    """What stands for a place where the input file has none: a study, or a table of results."""
    places: dict[str, str] = {}
    for study in map(studies.study, studies.METHODS):
        names = (study.title, *(table.sheet for table in study.tables if table.role == "derived"))
        places |= {name: Words("fa", study.method)(name) for name in names}
    return places


@cache
def translator(method: str) -> Translator:
    """It knows every glossary's words. Where they differ, the method's own count."""
    glossaries, words = tables.glossaries(), dict(tables.sentences())
    for name in (*glossaries, "common", method):
        for part in ("labels", "levels"):
            words |= glossaries.get(name, {}).get(part, {})
    for english, persian in list(words.items()):  # advice gives a numbered level by its name
        if numbered := _NUMBERED.match(english):
            words.setdefault(english[numbered.end() :], persian.removeprefix(numbered[0]))
    # A message names a column by its key.
    for study in map(studies.study, [method] if method in studies.METHODS else studies.METHODS):
        for column in (*(c for table in study.tables for c in table.columns), *study.settings):
            words.setdefault(column.key, words.get(column.header, column.header))
    return Translator(words)


TRANSLATED = "The Persian text is model-translated."
