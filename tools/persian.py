"""Lists what has no Persian: python tools/persian.py [EXAMPLE ...]

First the sentences of the source and the labels of the studies, and the catalogue's entries that
nothing makes any more. Then, for each example named ("all" for every one), the English that is
left in its Persian audit and templates.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache

from source_text import texts

from hra_engine import examples, studies, tables
from hra_engine.model.book import Book, Study
from hra_engine.model.run import calculate
from hra_engine.model.summary import View
from hra_engine.reading.kinds import Choice, Text
from hra_engine.workbook.audit import audit_sheets
from hra_engine.workbook.grid import our_words
from hra_engine.workbook.language import Words, translator
from hra_engine.workbook.layout import Layout
from hra_engine.workbook.sentences import HOLE
from hra_engine.workbook.template import template_sheets
from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.sheet import Sheet

Run = tuple[str, ...]

_NAMES = re.compile(
    r"[A-Z]\w+ et al|\w+ and [A-Z]\w+ \(?\d{4}|doi \S+|model-translated|hra(-addin)? \w+( --\w+)?"
    r"|Export audit|Skip empty cells|Enable AutoComplete for cell values|Guide to Best Practice"
    r"|Meridium help|Guideline of human protection layers"
    r"|\S+\.(csv|xlsx|xml)\S*|\S+ (given|follows) \S+|\S+ from any cause"
)
"""Citations, commands, files, a program's buttons, and the names of events that we add."""

_ENGLISH = re.compile(r"\b[A-Za-z][a-z']+ (\d[\d.]* )?[a-z]{2,}\b|\b[a-z]{2,} [A-Z]+\b")
_LOOK_UP = "Lists"  # a hidden sheet of all that may be typed, in both languages
_ONE_WORD = re.compile(r"[A-Z][a-z]{2,}[.:?]?")
_STEM = re.compile(r"([a-z]+?)s?(?![a-z])")  # the source adds an s where it counts several
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def english_in(text: str) -> bool:
    """Whether two English words stand together, or one fills the text."""
    return bool(_ONE_WORD.fullmatch(text) or _ENGLISH.search(_NAMES.sub("|", text)))


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=[a-z}\d)\"][.?]) (?=[A-Z{]|hra)", text.strip())


def _runs(text: str) -> list[Run]:
    """The words between the holes of each sentence."""
    parts = (part for sentence in _sentences(text) for part in sentence.split("{}"))
    return [run for part in parts if (run := tuple(_STEM.findall(part.lower())))]


def _joined(runs: Iterable[Run]) -> str:
    return "\n".join(f" {' '.join(run)} " for run in runs)


def _blanked(english: str) -> str:
    return re.sub(r"\{[^{}]*\}", "{}", english)


def untranslated() -> list[str]:
    """Sentences of the source that no pattern fits, and whose words no entry holds either."""
    keys = [entry.english for entry in tables.catalogue()]
    keys += [key for own in tables.glossaries().values() for part in own.values() for key in part]
    known, say = _joined(run for key in keys for run in _runs(_blanked(key))), translator("common")

    def lacks(sentence: str) -> bool:
        if all(_joined([run]) in known for run in _runs(sentence)):
            return False
        return english_in(say(sentence.replace("{}", "1")) or sentence)

    def whole(text: str) -> bool:
        return not english_in(say(text.replace("{}", "1")) or text)

    labels = {"", *map(_blanked, keys)}
    return [f"{t.place}: {t.text}" for t in texts() if t.label and t.text not in labels] + [
        f"{found.place}: {sentence}"
        for found in texts()
        if found.shown and not found.label
        for sentence in _sentences(found.text)
        if lacks(sentence) and not whole(found.text)
    ]


def stale() -> list[str]:
    """Entries of the catalogue whose words the source's texts cannot be strung together to give."""
    pieces = {run for found in texts() for run in _runs(found.text)}
    source = _joined(pieces)

    @cache
    def made(run: Run, first: bool = True) -> bool:
        """The pieces at its two ends may reach beyond it."""
        if f"{'' if first else chr(10)}{_joined([run])}" in source:
            return True
        return any(
            (f"{_joined([run[:n]])}\n" in source if first else run[:n] in pieces)
            and made(run[n:], False)
            for n in range(1, len(run))
        )

    return [
        f"{entry.area}.toml: {entry.english}"
        for entry in tables.catalogue()
        if not all(map(made, _runs(_blanked(entry.english))))
    ]


def mismatched() -> list[str]:
    """Entries whose Persian has other holes than their English."""
    return [
        f"{entry.area}.toml: {entry.english}"
        for entry in tables.catalogue()
        if {name for _, name in HOLE.findall(entry.english)}
        != {name for _, name in HOLE.findall(entry.persian)}
    ]


def repeated() -> list[str]:
    """Entries that stand twice, of which only one can count."""
    areas = defaultdict(list)
    for entry in tables.catalogue():
        areas[entry.section, entry.english].append(entry.area)
    return [f"{', '.join(own)}: {english}" for (_, english), own in areas.items() if len(own) > 1]


def missing(study: Study) -> list[str]:
    """The labels and levels that a study's glossary lacks."""
    say = Words("fa", study.method)
    columns = [*study.settings, *study.figures, *(c for t in study.tables for c in t.columns)]
    labels = [study.title, *study.guide, *(source.what for source in study.sources)]
    for table in study.tables:
        labels += [table.sheet, table.title, table.note, *(rule.message for rule in table.rules)]
    for page in study.printouts:
        labels += [page.sheet, page.title, page.note]
        labels += [column.header for column in (*page.columns, *getattr(page, "head", ()))]
        cells = (cell for row in getattr(page, "rows", ()) for cell in row)
        labels += [cell for cell in cells if isinstance(cell, str) and cell not in say.levels]
    for column in columns:
        labels += [column.header, column.group, column.help]
    for item in study.summary:
        labels += [item.title]
        labels += [] if isinstance(item, View) else [item.category_title, item.value_title]
    levels = [name for c in columns if isinstance(c.kind, Choice) for name in c.kind.names]

    def wordy(text: str) -> bool:
        """Codes and abbreviations (HEP, C1, 1B, nureg-6883) stay as they are."""
        return any(word.isalpha() and len(word) > 1 and not word.isupper() for word in text.split())

    gaps = [text for text in labels if wordy(text) and text not in say.labels]
    gaps += [text for text in levels if wordy(text) and text not in say.levels]
    return list(dict.fromkeys(gaps))


def _shown(sheet: Sheet) -> Iterator[str]:
    if sheet.state == "visible":
        yield from (sheet.name, sheet.title)
    for row in sheet.rows.values():
        for cell in row.values():
            if isinstance(cell.value, str) and cell.style != look.UNSEEN:
                yield cell.value
            if cell.formula:
                # Shorter ones are arguments, such as "rare event".
                yield from (text for text in _QUOTED.findall(cell.formula) if text.count(" ") > 1)
    for validation in sheet.validations:
        yield from (validation.prompt, validation.note)
    for plot in sheet.plots:
        yield from (plot.title, plot.category_title, plot.value_title)


def _users_text(book: Book) -> list[str]:
    """Longest first."""
    found: list[object] = [*book.details.values()]
    for inputs in book.inputs.values():
        found += [inputs.settings[s.key] for s in inputs.study.settings if isinstance(s.kind, Text)]
        for table in inputs.study.tables:
            typed = [
                c.key for c in table.having("input") if c.reason or not our_words(inputs, table, c)
            ]
            for row in inputs.tables.get(table.key, ()):
                found += [*(row[key] for key in typed), *row.extras, *row.extras.values()]
    return sorted({text for text in found if isinstance(text, str) and english_in(text)}, key=len)[
        ::-1
    ]


def left_in_english(
    name: str, kinds: Iterable[str] = ("audit", "addin", "standalone")
) -> list[str]:
    """What a reader can see of English in an example's Persian workbooks, but for its own text."""
    book = examples.load(name)
    calculate(book)
    own, found = _users_text(book), {}
    for kind in kinds:
        layout = Layout(book, kind, "fa")  # type: ignore[arg-type]
        audit = kind == "audit"
        for sheet in audit_sheets(layout, datetime.min) if audit else template_sheets(layout):
            if sheet.name == _LOOK_UP:
                continue
            for text in filter(english_in, dict.fromkeys(_shown(sheet))):
                if english_in(_without(own, text)):
                    found.setdefault(text, f"{name}, {kind}, {sheet.name}: {text}")
    return list(found.values())


def _without(own: list[str], text: str) -> str:
    """The user's text may stand whole, or be cut short."""
    for words in own:
        text = text.replace(words, "|")
    for stub in re.findall(r"([ -~]{8,}?)(?:\.\.\.|…)", text):
        if any(stub[-8:] in words for words in own):
            text = text.replace(stub, "|")
    return text


def main(names: list[str]) -> int:
    labels = [f"{m}: {text}" for m in studies.METHODS for text in missing(studies.study(m))]
    lists = {"No Persian": untranslated() + labels, "Stale": stale(), "Other holes": mismatched()}
    lists["Twice"] = repeated()
    for name in examples.names() if names == ["all"] else names:
        lists[f"English in {name}"] = left_in_english(name)
    for title, lines in lists.items():
        print(f"{title}: {len(lines)}", *lines, sep="\n  ")
    return int(any(lists.values()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
