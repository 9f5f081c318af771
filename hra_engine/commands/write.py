"""The commands that write a workbook: new and report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hra_engine import examples, studies, terminal
from hra_engine.commands import show
from hra_engine.commands.files import Reader, writable
from hra_engine.errors import InputError
from hra_engine.model.book import Book, Inputs
from hra_engine.model.run import calculate
from hra_engine.reading.kinds import Choice
from hra_engine.review import register
from hra_engine.workbook import audit
from hra_engine.workbook.template import write_template
from hra_engine.workbook.template.room import most_rows


def new(
    names: Sequence[str],
    output: Path | None,
    example: bool,
    standalone: bool,
    lang: str | None,
    sources: Sequence[Path],
    force: bool,
    reader: Reader | None = None,
    rows: int | None = None,
) -> None:
    if example and sources:
        raise InputError("--example and --from each fill the template. Give one of them.")
    if not names and not sources:
        raise InputError(f"Name a method: {', '.join(studies.METHODS)}.")
    named = Choice(tuple(examples.names()), examples.by_method(), "an example")
    known = named if example else studies.METHOD
    names = list(dict.fromkeys(known.convert(name) for name in names))
    if example:
        book = _examples(names)
    elif sources and names == [register.METHOD]:
        book = register.with_register((reader or Reader()).book(*sources))
    elif sources:
        book = replace(reader or Reader(), method=names[0] if len(names) == 1 else None).book(
            *sources
        )
    else:
        book = Book({})
    for method in () if example else names:
        book.inputs.setdefault(method, Inputs.blank(studies.study(method)))
    most = most_rows(book)
    if rows is not None and not 1 <= rows <= most:
        raise InputError(f"give a number from 1 to {most} for this template, not {rows}.", "--rows")
    stem = "-".join([*(names or book.inputs), *["example"] * example, *["standalone"] * standalone])
    path = writable(output or Path(f"{stem}.xlsx"), sources, "", force)
    write_template(book, path, standalone, lang or book.details.get("language", "en"), rows or 0)
    for finding in (f for inputs in book.inputs.values() for f in inputs.findings):
        terminal.say(finding.line)
    terminal.say(f"Wrote {path}")


def _examples(names: Sequence[str]) -> Book:
    book = examples.load(names[0])
    for name in names[1:]:
        more = examples.load(name)
        if both := book.inputs.keys() & more.inputs.keys():
            raise InputError(f"two of these examples hold a {min(both)} study. Leave one out.")
        book.inputs |= more.inputs
        for key in ("title", "basis"):
            book.details[key] += f"; {more.details[key]}"
    return calculate(book)


def report(
    reader: Reader, files: Sequence[Path], output: Path | None, lang: str | None, force: bool
) -> int:
    several = len(reader.groups(files)) > 1
    folder = output and (output.is_dir() or not output.suffix)
    if several and output and not folder:
        raise InputError("with several files, -o names a folder. Add --together for one audit.")
    written: set[Path] = set()

    def write(group: Sequence[Path], book: Book) -> None:
        source = group[0].resolve() if group[0].is_dir() else group[0]
        path = output if output and not folder else None
        path = path or (output or source.parent) / f"{source.stem}-audit.xlsx"
        number = 1
        while path.resolve() in written:  # two inputs of one name
            number += 1
            path = path.with_name(f"{source.stem}-{number}-audit.xlsx")
        writable(path, files, audit.CATEGORY, force)
        differing = audit.write_audit(book, path, lang or book.details.get("language", "en"))
        written.add(path.resolve())
        show.results(book, rows=False)
        if differing:
            terminal.warn(
                f"Warning: a plain formula and the engine differ at {', '.join(differing[:5])}."
            )
        terminal.say(f"Wrote {path}")

    return reader.each(files, write)
