"""A sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._disk.text import MOST_BYTES
from .grid import MOST_CELLS, Cell, Grid, HeaderScore, Row, find_header, header_key, is_filled

_MOST_ROWS = 1 << 20


def read(path: Path, data: bytes, sheet: str | None, role: str, header_score: HeaderScore) -> Grid:
    """Without `sheet`, it is the only one or else the one that is called `role`."""
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist) > MOST_BYTES:
            raise InputError(f"{path}: unpacks to over {MOST_BYTES:,} bytes, which is the limit")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            title = _title(path, book.sheetnames, sheet, role)
            rows = _rows(path, book[title])
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: is not an xlsx workbook, or is damaged ({error!r})") from None
    _, header = find_header(rows, header_score)
    return Grid(f"{path}, sheet {title!r}", "row", [row for row in rows if row.number >= header])


def _title(path: Path, titles: list[str], sheet: str | None, role: str) -> str:
    if sheet in titles or (sheet is None and len(titles) == 1):
        return sheet or titles[0]
    fitting = [title for title in titles if header_key(title) == header_key(sheet or role)]
    if len(fitting) != 1:
        raise InputError(
            f"{path}: has no sheet {sheet or role!r}, only {', '.join(map(repr, titles))}; choose "
            f'one with {role} = {{table = "{path.name}", sheet = "..."}}'
        )
    return fitting[0]


def _rows(path: Path, sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    rows, count = [], 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        if number > _MOST_ROWS or count > MOST_CELLS:
            raise InputError(f"{path}: has over {_MOST_ROWS:,} rows or {MOST_CELLS:,} cells")
        if is_filled(cells := list(map(_cell, row))):
            rows.append(Row(number, cells))
    return rows


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # an id, shown with leading zeros
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    return "" if value is None else str(value).strip()
