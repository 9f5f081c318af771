"""Results on the terminal."""

from hra_engine.errors import as_in_cells
from hra_engine.model.book import Book, Inputs
from hra_engine.model.summary import View
from hra_engine.reading.text import listed, quoted, squash
from hra_engine.review.check import Checked
from hra_engine.review.compare import Comparison, Moved
from hra_engine.review.contradictions import contradictions
from hra_engine.review.findings import audit_findings, findings
from hra_engine.review.priorities import headlines, improvements
from hra_engine.terminal import number, say, table

_MOST_EFFECTS = 8
_LONG, _FEW = 40, 15  # rows of a table of cut sets: with more than the first, only the second


def results(book: Book, rows: bool = True) -> None:
    """Each study's headline figures; with `rows`, its main table and its findings too."""
    ranked = improvements(book)
    for method, result in book.results.items():
        study, details = book.inputs[method].study, book.details
        say(f"{study.title}: {details.get('title') or ', '.join(book.files)}")
        if details.get("basis", "").lower().startswith("constructed"):
            say("  Constructed example")
        if rows:
            _how_read(book.inputs[method])
            for view in (View("", study.main.key, study.terminal), *study.terminal_views):
                _view(book, method, view)
        for figure in study.figures:
            value = result.summary.get(figure.key) if rows or book.reports(figure.key) else None
            if figure.role == "result" and value is not None:
                say(f"  {figure.header}: {number(value, figure.format)}")
        advice = headlines(ranked.get(method, ()))
        for place, improvement in enumerate(advice if rows else advice[:1], 1):
            say(f"  Fix {place}. {as_in_cells(improvement.sentence)}")
        found = (findings if rows else audit_findings)(book, method)
        for finding in found if rows else contradictions(book, method):
            say(f"  {finding.line}")
        if found and not rows:
            say(f"  Findings: {len(found)}")
        if rows:
            say()


def _how_read(inputs: Inputs) -> None:
    """A line for each table made by hand: its rows, and the headers that are not ours."""
    for key in dict.fromkeys(use.table for use in inputs.uses):
        columns, uses = inputs.study.by_key[key].by_key, [u for u in inputs.uses if u.table == key]
        read = [(use.header, columns[use.key]) for use in uses if use.key]
        renamed = [
            f"{quoted(header)} as {column.header}"
            for header, column in read
            if squash(header) not in (squash(column.key), squash(column.header))
        ]
        own = [quoted(use.header) for use in uses if not use.key]
        padded = inputs.study.by_key[key].role == "reference"  # with rows that the file left out
        count = sum(bool(row.cells) or not padded for row in inputs.tables[key])
        say(
            f"  Read from {uses[0].where} as {inputs.study.by_key[key].sheet}: "
            f"{count:,} row{'s' * (count != 1)}, {len(read)} columns"
            + (f"; {listed(renamed)}" if renamed else "")
            + (f". Not used: {listed(own)}." if own else ".")
        )


def _view(book: Book, method: str, view: View) -> None:
    """The view's columns that hold anything."""
    merged, columns = (
        book.rows(method, view.table),
        book.inputs[method].study.by_key[view.table].by_key,
    )
    hidden = len(merged) - _FEW if method == "cut-sets" and len(merged) > _LONG else 0
    if hidden:  # a plant has hundreds. All but its groups come ranked.
        merged = sorted(merged, key=lambda row: -(row.get("with_dependency") or 0))[:_FEW]
    if keys := [key for key in view.columns if any(row.get(key) is not None for row in merged)]:
        if view.title:
            say(view.title)
        cells = ([number(row.get(key), columns[key].format) for key in keys] for row in merged)
        table([columns[key].header for key in keys], cells)
        if hidden:
            say(f"... and {hidden:,} lesser rows, which --format json and the audit list")
        say()


def checked(name: str, found: Checked) -> None:
    for d in found.differences:
        say(f"{d.where} ({d.row}): reported {number(d.reported)}, recomputed {number(d.ours)}.")
        if d.remark:
            say(f"    {d.remark}")
    if found.passed_over:
        say(f"Not checked, as the inputs give no such figure: {'; '.join(found.passed_over)}")
    if found.differences:
        share = f"{len(found.differences)} of {found.count}"
        say(f"{name}: {share} reported figures do not follow from their inputs.")
    else:
        say(f"{name}: all {found.count} reported figures follow from their inputs.")


def _shown(value: object, format: str) -> str:
    return number(value, format) or "blank"


def _moved(moved: Moved) -> str:
    name = ", ".join(filter(None, (moved.study, moved.row, moved.what)))
    return f"{name}: {_shown(moved.old, moved.format)} -> {_shown(moved.new, moved.format)}"


def comparison(found: Comparison) -> None:
    if not found.judgements:
        say("No judgement changed.")
    for place, j in enumerate(found.judgements, 1):
        say(f"{place}. {_moved(Moved(j.study, j.row, j.what, j.old, j.new))}  [{j.where}]")
        if j.remark or not j.effects:
            say(f"     {j.remark or 'No result moves.'}")
        for effect in j.effects[:_MOST_EFFECTS]:
            say(f"     {_moved(effect)}")
        if len(j.effects) > _MOST_EFFECTS:
            say(f"     ... and {len(j.effects) - _MOST_EFFECTS} more, which -o FILE lists")
    if found.results:
        say()
        say("With all changes made:")
        table(
            ("Study", "Row", "Result", "Old", "New"),
            (
                (m.study, m.row, m.what, number(m.old, m.format), number(m.new, m.format))
                for m in found.results
            ),
        )
