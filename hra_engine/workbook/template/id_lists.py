"""Drop-downs of IDs with their names, and the formulas that read an entry as its ID again.

A list holds each ID with its name, and then each alone, so that both are taken at the keyboard.
No figure rests on a name: rewording one neither spoils an entry nor recalculates a result.
`reading/picked.py` is the engine's side of the same rule.
"""

from dataclasses import replace
from functools import cached_property, reduce

from hra_engine.model.declare import Column, Table
from hra_engine.model.parts import escaped
from hra_engine.model.picks import NAMED_BY, PICKED, Ids, ids_of
from hra_engine.model.steps import STEP_NAME
from hra_engine.reading.picked import JOINER
from hra_engine.workbook.grid import Lists, last_filled
from hra_engine.workbook.layout import Layout
from hra_engine.workbook.template.as_read import UNKNOWN, helper, read_key
from hra_engine.workbook.template.threads import blank
from hra_engine.workbook.xlsx.sheet import Sheet, letter, prefix, quote

# The rows above a list: how many IDs it has, and how many with names; whether one holds a colon,
# and whether one does in any column that an entry is sought in; and a word offered before them.
_COUNT, _WORDED, _COLONS, _ANY_COLONS, _ALSO = range(1, 6)
_LONGEST_NAME, _LONGEST_WRAPPED = 60, 48  # characters
_WIDTH, _FROZEN_WIDTH, _WIDEST = 22, 16, 30  # characters


def _sign(character: str) -> str:
    return "CHAR(10)" if character == "\n" else quote(character)


def _starts_none(pattern: str, columns: list[str]) -> str:
    """No ID starts with this one and a colon. One too long for MATCH counts as if it did."""
    return ",".join(f'ISNA(MATCH({pattern}&"{JOINER}*",{ids},0))' for ids in columns)


class IdLists(Lists):
    """A template's Lists. Each column of IDs has one list, whatever picks from it."""

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.layout = layout
        self._lines: dict[str, int] = {}

    def _picks(self, method: str, column: Column) -> Ids | None:
        """With only the columns that this workbook has, if it has any."""
        ids = ids_of(method, column)
        paths = ids.among(self.layout.book.inputs) if ids else []
        return replace(ids, paths=tuple(paths)) if ids and paths else None

    @cached_property
    def _every_pick(self) -> list[Ids]:
        studies = (inputs.study for inputs in self.layout.studies)
        columns = ((s.method, c) for s in studies for t in s.tables for c in t.having("input"))
        return [ids for pair in columns if (ids := self._picks(*pair))]

    def _column(self, path: str) -> int:
        return self.columns.setdefault(("IDs", path), len(self.columns) + 2)

    def _cell(self, path: str, row: int) -> str:
        return f"{prefix(self.sheet.name)}${letter(self._column(path))}${row}"

    def fitted(
        self, method: str, table: Table, column: Column, rows: list[dict[str, object]]
    ) -> Column:
        """On one line, with room for the start of a name unless that is pinned beside it."""
        if not (ids := self._picks(method, column)):
            return column
        if ids.separators:  # it wraps, so that none of several IDs is out of sight
            return replace(column, width=_WIDEST)
        least = _WIDTH
        if column.key in table.label_keys:
            least = 0 if {"task_name", STEP_NAME} & set(table.pinned) else _FROZEN_WIDTH
        longest = max((len(str(row.get(column.key) or "")) for row in rows), default=0)
        return replace(column, width=max(column.width, least, min(longest, _WIDEST)), one_line=True)

    def id_in(self, path: str, entry: str) -> str:
        """A formula for the ID in an entry that is checked against that column afterwards."""
        text = f"TRIM({entry})"
        head = f'LEFT({text},FIND("{JOINER}",{text}&"{JOINER}")-1)'
        alone = _starts_none(escaped(head), [f"{{{path}:}}"])
        colons = self.sheet.name_for("Ids_hold_colons", self._cell(path, _COLONS))
        return f"IF({colons},IF({alone},{head},{text}),{head})"

    def readers(self, method: str, column: Column) -> list[Column]:
        """The hidden columns that read a picked entry. The last holds the ID."""
        if not (ids := self._picks(method, column)):
            return []
        key, found = column.key, []
        text = f"TRIM({{!{key}}})"
        if column.refers:
            read = self.id_in(ids.paths[0], f"{{!{key}}}")
        else:
            head, columns = (
                f'LEFT({text},FIND("{JOINER}",{text})-1)',
                [f"{{{p}:}}" for p in ids.paths],
            )
            pattern = escaped(head)
            if several := len(columns) > 1:  # or the formula would be too long
                found.append(helper(f"_sought_{key}", f'IFERROR({pattern},"")'))
                pattern = f"{{_sought_{key}}}"
            signs = (f"ISERROR(FIND({_sign(sign)},{text}))" for sign in ids.separators)
            alone = f"AND({','.join((_starts_none(pattern, columns), *signs))})"
            if several:
                found.append(helper(f"_alone_{key}", f'IF({pattern}="",FALSE,{alone})'))
                alone = f"{{_alone_{key}}}"
            known = ",".join(f"IFERROR(MATCH({pattern},{c},0),0)" for c in columns)
            read = f"IF({alone},IF(MAX({known})>1,{head},{text}),{text})"  # 1 is the header
        formula = f'IFERROR(IF(ISERROR(FIND("{JOINER}",{text})),{text},{read})&"",{UNKNOWN})'
        return [*found, replace(helper(read_key(key), formula), header=PICKED + key)]

    def of_ids(self, method: str, table: str, column: Column, sheet: Sheet) -> str:
        if not (ids := self._picks(method, column)):
            return ""
        offered = {path.partition(".")[0]: path for path in reversed(ids.paths)}
        paths = [p for p in ids.paths if p in offered.values()] if ids.by else ids.paths[:1]
        tops, heights = [], []
        for path in paths:
            lines, count = self._write(path), self._cell(path, _COUNT)
            top = self._cell(path, _ALSO - bool(ids.also))
            if ids.also:
                self.sheet.put(_ALSO, self._column(path), self.layout.words(method).value(ids.also))
            # So many rows may have been inserted that the list cannot hold their IDs.
            tops.append(f"IF({count}>{lines},{self._whole(path)},{top})")
            heights.append(f"MAX(1,{count}+{self._cell(path, _WORDED)}+{int(bool(ids.also))})")
        top, height = tops[0], heights[0]
        if paths[1:]:
            studies = (path.partition(".")[0] for path in paths)
            tests = "+".join(f'{n}*({{{ids.by}}}="{m}")' for n, m in enumerate(studies) if n)
            which = self.layout.resolve(f"1+{tests}", method, table, None)
            top, height = (f"CHOOSE({which},{','.join(each)})" for each in (tops, heights))
        # A drop-down's own formula may have only 255 characters.
        return sheet.name_for(f"{column.key}_list", f"OFFSET({top},1,0,{height},1)")

    def _whole(self, path: str) -> str:
        return self.layout.resolve(f"{{{path}:}}", path.partition(".")[0], "", None)

    def _named(self, path: str) -> str:
        return self.sheet.name_for("Cells", self._whole(path))

    def _write(self, path: str) -> int:
        """Writes the list, once. Returns how many lines it has."""
        if path in self._lines:
            return self._lines[path]
        method, table, key = path.split(".")
        layout, sheet, number = self.layout, self.sheet, self._column(path)
        rows = layout.places[method, table, key].rows
        lines = self._lines[path] = 2 * rows
        picks = [ids for ids in self._every_pick if path in ids.paths]
        rivals = [
            self._named(p) for p in dict.fromkeys([path, *(p for i in picks for p in i.paths)])
        ]
        names = [self._named(f"{method}.{table}.{name}") for name in NAMED_BY[path]]
        count, worded, colons = (f"${letter(number)}${n}" for n in (_COUNT, _WORDED, _ANY_COLONS))
        ids, filled = rivals[0], len(layout.book.rows(method, table))

        sheet.put(_COUNT, number, filled, formula=last_filled(self._whole(path)), preset=True)
        named = "+".join(f'SUMPRODUCT(--({column}<>""))' for column in names)
        room = f"MAX(0,MIN({count},{lines}-{count}))"
        sheet.put(_WORDED, number, formula=f"IF(IFERROR({named}>{len(names)},TRUE),{room},0)")
        holds = [f'ISNUMBER(MATCH("*{JOINER}*",{column},0))' for column in rivals]
        sheet.put(_COLONS, number, formula=holds[0])
        sheet.put(_ANY_COLONS, number, formula=f"OR({','.join(holds)})")

        line, place = f"ROW()-{_ALSO}", f"ROW()-{_ALSO - 1}"  # a whole column has its header
        id, (first, *others) = f"INDEX({ids},{place})", (f"INDEX({c},{place})" for c in names)
        name = reduce(lambda own, other: f'IF({own}="",{other},{own})', others, first)
        signs = dict.fromkeys("\n" + "".join(ids.separators for ids in picks))
        words = reduce(lambda text, sign: f'SUBSTITUTE({text},{_sign(sign)}," ")', signs, name)
        most = _LONGEST_WRAPPED if any(ids.separators for ids in picks) else _LONGEST_NAME
        label = f'TRIM({id}&"{JOINER}"&LEFT(TRIM({words}),{most}))'
        # As a pattern, a * or ? in an ID can only cost it its name. A ~ could hide a rival.
        alone = f'ISERROR(FIND("~",{id})),{_starts_none(id, rivals)}'
        clear = f'IF({colons},AND(ISERROR(FIND("{JOINER}",{id})),{alone}),TRUE)'
        entry = f'IF(AND({id}<>"",TRIM({name})<>"",{clear}),{label},{id}&"")'
        bare = f'IF({line}>{worded}+{count},{blank(sheet)},INDEX({ids},{place}-{worded})&"")'
        formula = f'IFERROR(IF({line}>{worded},{bare},{entry}),"")'
        for row in range(_ALSO + 1, _ALSO + lines + 1):
            sheet.put(row, number, formula=formula)
        return lines
