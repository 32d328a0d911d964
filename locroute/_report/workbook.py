"""Tables as the sheets of one xlsx workbook. Import it late: it loads openpyxl."""

import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from .._core.warn import warn_of_input
from .overview import Block, Share
from .tables import Table, looks_like_a_formula

_MOST_ROWS, _MOST_CHARACTERS = 1_048_576, 32_767
"""Excel's limits on a sheet and on a cell."""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDTHS, _ROWS_FOR_WIDTH = (10, 40), 200
_HEADER, _TITLE = Font(bold=True), Font(bold=True, size=13)


def as_workbook(tables: dict[str, Table], overview: Sequence[Block] = ()) -> bytes:
    """Make a sheet of the `overview`, if there is one, and then one of each table."""
    book = Workbook(write_only=True)
    if overview:
        _write_overview(book.create_sheet("summary"), overview)
    for name, table in tables.items():
        rows = list(zip(*table.values(), strict=True))
        for part, first in enumerate(range(0, len(rows) or 1, _MOST_ROWS - 1), start=1):
            sheet = book.create_sheet(name if part == 1 else f"{name} {part}")
            _write_table(sheet, tuple(table), rows[first : first + _MOST_ROWS - 1])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write_overview(sheet: Any, blocks: Sequence[Block]) -> None:
    _fit_columns(sheet, [row for block in blocks for row in block.rows if len(row) > 1])
    for block in blocks:
        sheet.append([_text(sheet, block.title, _TITLE)])
        if block.header:
            sheet.append([_text(sheet, header, _HEADER) for header in block.header])
        for row in block.rows:
            sheet.append([_rounded_cell(sheet, value) for value in row])
        sheet.append([])


def _write_table(sheet: Any, header: tuple[str, ...], rows: Sequence[Sequence[object]]) -> None:
    _fit_columns(sheet, [header, *rows[:_ROWS_FOR_WIDTH]])
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
    sheet.append([_text(sheet, text, _HEADER) for text in header])
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _fit_columns(sheet: Any, rows: Iterable[Sequence[object]]) -> None:
    for number, column in enumerate(itertools.zip_longest(*rows), start=1):
        longest = max(len(value) if isinstance(value, str) else 12 for value in column)
        width = min(max(longest + 4, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[get_column_letter(number)].width = width


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        value = str(value)  # a workbook has no such numbers
    return _text(sheet, value) if isinstance(value, str) else value


def _rounded_cell(sheet: Any, value: object) -> object:
    """Only the display is rounded."""
    if not (isinstance(value, float) and math.isfinite(value)):
        return _cell(sheet, value)
    cell = WriteOnlyCell(sheet, float(value))
    if isinstance(value, Share):
        cell.number_format = "0.0000%" if 0 < value < 0.001 else "0.0%"
    elif abs(value) >= 1:
        cell.number_format = "#,##0" if abs(value) >= 1000 or value.is_integer() else "0.00"
    return cell


def _text(sheet: Any, text: str, font: Font | None = None) -> object:
    """Make a cell that stays text, even if it reads like a formula and someone edits it."""
    if len(text) > _MOST_CHARACTERS:
        warn_of_input(
            f"the sheet {sheet.title!r} has a text that is too long for a cell, so it is cut "
            "short; a CSV file holds it whole"
        )
        text = text[: _MOST_CHARACTERS - 1] + "…"
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", text))
    cell.data_type = "s"
    if looks_like_a_formula(text):
        cell.quotePrefix = True
    if font is not None:
        cell.font = font
    return cell
