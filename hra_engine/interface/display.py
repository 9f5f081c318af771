"""A study as a notebook and a console show it. Users' text is escaped in both."""

from html import escape
from typing import Any

import pandas as pd

from hra_engine.errors import Finding
from hra_engine.model.book import Book
from hra_engine.reading.text import printable
from hra_engine.terminal import number

_MOST_ROWS, _MOST_FINDINGS = 60, 10


def as_html(book: Book, method: str, findings: list[Finding]) -> str:
    title, figures, table, remarks = _parts(book, method, findings)
    return (
        # The classes keep a notebook from setting what stands between two $ as mathematics.
        f'<div class="tex2jax_ignore mathjax_ignore"><h4>{escape(title)}</h4>{_list(figures)}'
        f"{table.to_html(index=False, escape=True, border=0)}{_list(remarks)}</div>"
    )


def as_text(book: Book, method: str, findings: list[Finding]) -> str:
    title, figures, table, remarks = _parts(book, method, findings)
    return "\n".join([title, *figures, table.to_string(index=False), *remarks])


def _list(lines: list[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return items and f"<ul>{items}</ul>"


def _parts(
    book: Book, method: str, findings: list[Finding]
) -> tuple[str, list[str], pd.DataFrame, list[str]]:
    study, summary = book.inputs[method].study, book.results[method].summary
    title = f"{study.title}: {book.details.get('title') or ', '.join(book.files)}"
    if book.details.get("basis", "").lower().startswith("constructed"):
        title += " (constructed example)"
    figures = [
        f"{figure.header}: {_text(summary[figure.key], figure.format)}"
        for figure in study.figures
        if figure.role == "result" and summary.get(figure.key) is not None
    ]
    views = [
        (study.main.key, study.terminal),
        *((v.table, v.columns) for v in study.terminal_views),
    ]
    key, keys = next((view for view in views if book.rows(method, view[0])), views[0])
    rows, columns = book.rows(method, key), study.by_key[key].by_key
    filled = [key for key in keys if any(row.get(key) is not None for row in rows)]
    table = pd.DataFrame(
        [[_text(row.get(key), columns[key].format) for key in filled] for row in rows[:_MOST_ROWS]],
        columns=[columns[key].header for key in filled],
    )
    remarks = [f"The first {_MOST_ROWS} of {len(rows):,} rows."] * (len(rows) > _MOST_ROWS)
    first = sorted(findings, key=lambda finding: finding.level != "warning")[:_MOST_FINDINGS]
    remarks += [printable(finding.line) for finding in first]
    if more := len(findings) - len(first):
        remarks.append(f"{more} more are in .findings.")
    return printable(title), figures, table, remarks


def _text(value: Any, format: str) -> str:
    return printable(number(value, format))
