"""All of a sheet but its cells, set through openpyxl: columns, drop-downs, charts and printing."""

import math
from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from hra_engine.workbook.xlsx import look
from hra_engine.workbook.xlsx.charts import chart
from hra_engine.workbook.xlsx.sheet import ROW_HEIGHT, Sheet, letter, prefix

_WIDEST_ON_A4, _LEGIBLE_ON_A4 = 190, 160  # characters
_FAR_BELOW = 50  # rows
_POINTS_PER_CHARACTER = 5.25
_MOST_BREAKS = 1023  # Excel's limit
_A4, _A3 = (595, 842), (842, 1191)


def dress(target: Any, sheet: Sheet, right_to_left: bool) -> None:
    target.sheet_state = sheet.state
    target.sheet_view.showGridLines = False
    target.sheet_view.rightToLeft = right_to_left or None
    target.sheet_properties.tabColor = sheet.tab or None
    target.freeze_panes = sheet.freeze or None
    for selection in target.sheet_view.selection if sheet.cursor else ():
        selection.activeCell = selection.sqref = sheet.cursor
    for name, formula in sheet.names.items():
        target.defined_names[name] = DefinedName(name, attr_text=formula)
    target.auto_filter.ref = sheet.filter or None
    target.merged_cells = MultiCellRange(
        {CellRange(None, left, top, right, bottom) for top, left, bottom, right in sheet.merges}
    )
    _columns(target, sheet)
    for rule in sheet.validations:
        validation = DataValidation(sqref=rule.cells, allow_blank=True)
        if rule.source:
            validation.type, validation.formula1 = "list", rule.source
            # Without a message, LibreOffice drops what is not in the list. Here Enter keeps it.
            validation.errorStyle, validation.showErrorMessage = "information", True
            validation.errorTitle, validation.error = "HRA Workbench", rule.note or None
        if rule.prompt:
            validation.prompt, validation.showInputMessage = rule.prompt[:255], True
        target.add_data_validation(validation)
    for shading in sheet.shadings:
        fill, colour = look.TONES[shading.tone]
        font = Font(color=colour, strike=shading.tone == "void" or None)
        tone = FormulaRule(
            [shading.when], fill=PatternFill(bgColor=fill), font=font, stopIfTrue=True
        )
        target.conditional_formatting.add(shading.cells, tone)
    for row, column, name, line in (*((*link, 1) for link in sheet.links), *sheet.jumps):
        link = Hyperlink(ref=f"{letter(column)}{row}", location=f"{prefix(name)}A{line}")
        target.cell(row, column).hyperlink = link
    for plot in sheet.plots:
        target.add_chart(chart(plot))
    _page(target, sheet)


def _columns(target: Any, sheet: Sheet) -> None:
    for column in sorted(sheet.widths.keys() | sheet.hidden):
        dimension = target.column_dimensions[letter(column)]
        dimension.width = sheet.widths.get(column, 9)
        dimension.hidden = column in sheet.hidden or column in sheet.folded
        dimension.outlineLevel = int(column in sheet.folded)
        dimension.collapsed = column - 1 in sheet.folded and column not in sheet.folded


def _width(sheet: Sheet) -> float:
    last = max(sheet.widths, default=1)
    return sheet.width(1, CellRange(sheet.print_area).max_col if sheet.print_area else last)


def _page(target: Any, sheet: Sheet) -> None:
    large = sheet.printed and _width(sheet) > _WIDEST_ON_A4
    target.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup = target.page_setup
    setup.fitToWidth, setup.fitToHeight = sheet.pages_wide, sheet.pages_tall
    setup.orientation = "portrait" if sheet.portrait else "landscape"
    setup.paperSize = target.PAPERSIZE_A3 if large else target.PAPERSIZE_A4
    target.page_margins = PageMargins(0.5, 0.5, 0.5, 0.7, 0.3, 0.3)
    target.oddFooter.left.text, target.oddFooter.right.text = "HRA Workbench: &A", "&P / &N"
    target.oddFooter.left.size = target.oddFooter.right.size = 9  # it is scaled with the sheet
    target.print_title_rows = sheet.repeat or None
    target.print_title_cols = sheet.repeat_columns or None
    if sheet.print_area:
        target.print_area = sheet.print_area
    if sheet.printed:
        for row in page_starts(sheet)[:_MOST_BREAKS]:
            target.row_breaks.append(Break(id=row - 1))
    else:
        # Excel and LibreOffice have no switch for a sheet, but both leave blank pages out.
        target.print_area = f"A{max(sheet.rows, default=0) + _FAR_BELOW}"
        setup.fitToWidth = math.ceil(_width(sheet) / _LEGIBLE_ON_A4) or 1  # once that is cleared


def page_starts(sheet: Sheet) -> list[int]:
    """The rows that start a page after the first, such that rows meant to stay together do."""
    if sheet.breaks is not None:
        return sheet.breaks
    width = _width(sheet)
    across, down = sorted(_A3 if width > _WIDEST_ON_A4 else _A4, reverse=not sheet.portrait)
    scale = min(1.0, (across - 72) / max(width * _POINTS_PER_CHARACTER, 1))
    page = 0.97 * (down - 87) / scale
    ends = dict(sheet.together)
    starts, used = [], 0.0
    for row in range(1, max(ends.values(), default=0) + 1):
        block = range(row, ends.get(row, row) + 1)
        needed = sum(sheet.heights.get(member, ROW_HEIGHT) for member in block)
        if used and used + needed > page:
            starts.append(row)
            used = 0
        used += sheet.heights.get(row, ROW_HEIGHT)
    return starts
