"""Which of the declared columns a template holds, and what rests on what."""

from collections.abc import Iterable, Iterator

from hra_engine.model.book import Inputs
from hra_engine.model.declare import Column, Table
from hra_engine.model.printouts import formulas
from hra_engine.workbook.layout import FIGURES, Key, Layout, Mention

TableKey = tuple[str, str]
"""Method and table."""


def is_constant(column: Column) -> bool:
    return column.role in ("input", "given")


def _is_shown(column: Column) -> bool:
    return column.role != "step" or column.in_sight


class Plan:
    """A template holds the inputs and results, and the steps that they and the rules need."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.declared: dict[Key, Column] = {}
        self._named: dict[Key, list[Mention]] = {}
        start: list[Key] = []
        for inputs in layout.studies:
            study, method = inputs.study, inputs.study.method
            parts = [(FIGURES, study.figures, True)]
            parts += [(t.key, t.columns, self._is_laid_out(method, t)) for t in study.tables]
            for table, columns, present in parts:
                for column in columns:
                    self.declared[method, table, column.key] = column
                    if present and not column.audit_only and _is_shown(column):
                        start.append((method, table, column.key))
            for laid_out in (t for t in study.tables if self._is_laid_out(method, t)):
                start += (key for m in self.in_rules(method, laid_out) for key in m.keys)
            for page in study.printouts:  # which may look up what no row needs
                for table, column in formulas(page):
                    start += layout.mentions(layout.text(column.plain, method) or "", method, table)
        self.wanted = self.reached(start)

    def _is_laid_out(self, method: str, table: Table) -> bool:
        if table.role != "derived" or table.audit_only:
            return not table.audit_only
        if table.listed:
            return bool(self.layout.book.rows(method, table.key))
        return bool(table.rows) and any(self.formula(method, c)[0] for c in table.having("result"))

    @property
    def tables(self) -> list[tuple[Inputs, Table]]:
        return [
            (inputs, table)
            for inputs in self.layout.studies
            for table in inputs.study.tables
            if self.columns(inputs.study.method, table)
        ]

    def columns(self, method: str, table: Table) -> list[Column]:
        return [c for c in table.columns if (method, table.key, c.key) in self.wanted]

    def formula(self, method: str, column: Column) -> tuple[str, bool]:
        """A column's formula here, and whether it calls the add-in."""
        addin = self.layout.text(column.addin, method) if self.layout.mode == "addin" else None
        return addin or self.layout.text(column.plain, method) or "", bool(addin)

    def in_formula(self, key: Key) -> list[Mention]:
        if key not in self._named:
            formula = self.formula(key[0], self.declared[key])[0]
            self._named[key] = list(self.layout.references(formula, key[0], key[1]))
        return self._named[key]

    def in_rules(self, method: str, table: Table) -> Iterator[Mention]:
        for rule in table.rules:
            if when := self.layout.text(rule.when, method):
                guard = self.layout.text(rule.only_if, method) or ""
                call = rule.asks if self.layout.mode == "addin" else ""
                yield from self.layout.references(when + guard + call, method, table.key)

    def reached(self, start: Iterable[Key]) -> set[Key]:
        """These columns and figures, with all that their formulas name, however remotely."""
        pending, found = list(start), set[Key]()
        while pending:
            if (key := pending.pop()) in self.declared and key not in found:
                column = self.declared[key]
                if is_constant(column) or self.formula(key[0], column)[0]:
                    found.add(key)
                    pick = self.layout.pick(column, key[0])
                    pick = pick if isinstance(pick, str) else ""
                    named = [*self.in_formula(key), *self.layout.references(pick, *key[:2])]
                    pending += (other for mention in named for other in mention.keys)
        return found

    def rests_on(self, method: str, table: Table) -> list[TableKey]:
        """The tables of which a result in this one reads other rows than its own."""
        results = self.reached((method, table.key, c.key) for c in table.having("result"))
        named = (mention for key in results for mention in self.in_formula(key))
        return sorted({m.keys[0][:2] for m in named if m.other_rows})

    def searched(self, method: str, table: Table) -> set[Key]:
        """What the table's rules read of other rows, with all that it is worked out from."""
        direct = list(self.in_rules(method, table))
        behind = self.reached(key for mention in direct for key in mention.keys)
        named = (*direct, *(mention for key in behind for mention in self.in_formula(key)))
        return self.reached(key for m in named if m.other_rows for key in m.keys)

    def mentions(self) -> Iterator[Mention]:
        """Whatever any formula or rule of the template names."""
        for key in self.wanted:
            yield from self.in_formula(key)
        for inputs, table in self.tables:
            yield from self.in_rules(inputs.study.method, table)
