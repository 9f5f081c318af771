"""Remarks of the Check column that the status repeats, since a figure stands but may be wrong."""

from collections.abc import Iterator, Sequence

from hra_engine.workbook.checks import CHECK
from hra_engine.workbook.template.status import Status, Test
from hra_engine.workbook.template.table_sheet import TableSheet
from hra_engine.workbook.xlsx.sheet import quote


def doubts(status: Status, tables: Sequence[TableSheet]) -> Iterator[Test]:
    for table in tables:
        for rule in (rule for rule in table.table.rules if rule.warns):
            checks = status.layout.resolve(f"{{{CHECK}:}}", *table.key, None)
            remark = table.say(rule.message)
            message = status.sentence("{sheet}. {cause}", table.sheet, cause=quote(remark))
            yield Test(table.sheet, f"COUNTIF({checks},{quote(f'*{remark}*')})", message)
