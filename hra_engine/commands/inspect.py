"""The commands that look at files: calc, check, verify and compare."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from hra_engine import terminal
from hra_engine.commands import show
from hra_engine.commands.files import Reader, writable
from hra_engine.errors import InputError
from hra_engine.model.book import Book
from hra_engine.review import export
from hra_engine.review.check import check as check_book
from hra_engine.review.compare import compare as compare_books
from hra_engine.review.findings import findings

_MOST_LISTED = 1000


def calc(reader: Reader, files: Sequence[Path], format: str) -> int:
    if format == "table":
        return reader.each(files, lambda _, book: show.results(book))
    books: list[Book] = []
    status = reader.each(files, lambda _, book: books.append(book))
    if books and format == "json":
        studies = [study for book in books for study in export.as_data(book)]
        terminal.progress.clear()
        print(json.dumps({"studies": studies}, indent=1, allow_nan=False))
    elif books:
        # A file or a pipe gets UTF-8, which holds any name, whatever the console's code page.
        sys.stdout.flush()
        sys.stdout.buffer.write(export.as_csv(books).encode(errors="backslashreplace"))
        for found in (
            f for book in books for method in book.results for f in findings(book, method)
        ):
            terminal.warn(found.line)
    return status


def check(reader: Reader, files: Sequence[Path], output: Path | None, force: bool) -> int:
    if output and len(reader.groups(files)) > 1:
        raise InputError("-o takes the findings of one file. Check the files one by one.")
    statuses = [0]

    def one(group: Sequence[Path], book: Book) -> None:
        checked = check_book(book)
        for finding in (f for inputs in book.inputs.values() for f in inputs.findings):
            terminal.say(finding.line)
        show.checked(group[0].name, checked)
        statuses.append(terminal.DIFFERENCE if checked.differences else 0)
        if output:
            from hra_engine.workbook import reports

            reports.write_check(book, checked, writable(output, files, reports.CATEGORY, force))
            terminal.say(f"Wrote {output}")

    return max(reader.each(files, one), *statuses)


def verify(path: Path) -> int:
    from hra_engine.workbook.audit.verify import verify as verify_audit

    try:
        verified = verify_audit(path)
    except InputError as error:
        terminal.complain(error, path.name)
        return terminal.BAD_INPUT
    for altered in verified.altered[:_MOST_LISTED]:
        was, now = (_cell(value) for value in (altered.was, altered.now))
        terminal.say(f"{altered.kind.capitalize()} changed: {altered.where}: {was} -> {now}")
    if verified.unsaved:
        terminal.say(f"{verified.unsaved} formulas were saved with no value to compare.")
    if count := len(verified.altered):
        listed = f" The first {_MOST_LISTED} are listed." if count > _MOST_LISTED else ""
        terminal.say(f"{path.name}: {count} changed since export.{listed}")
        return terminal.DIFFERENCE
    terminal.say(f"{path.name}: as exported. All {verified.cells} cells are unchanged.")
    return 0


def _cell(value: object) -> str:
    text = (
        "blank"
        if value in (None, "")
        else f"{value:.10g}"
        if isinstance(value, float)
        else str(value)
    )
    return text if len(text) <= 100 else text[:97] + "..."


def compare(reader: Reader, old: Path, new: Path, output: Path | None, force: bool) -> int:
    books: list[Book] = []
    if status := max([reader.each([p], lambda _, book: books.append(book)) for p in (old, new)]):
        return status
    comparison = compare_books(*books)
    show.comparison(comparison)
    if output:
        from hra_engine.workbook import reports

        path = writable(output, [old, new], reports.CATEGORY, force)
        reports.write_comparison(books[0], books[1], comparison, path)
        terminal.say(f"Wrote {path}")
    return 0
