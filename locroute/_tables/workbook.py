"""A sheet of an xlsx workbook."""

import bisect
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._core.warn import warn_of_input
from .._disk.text import MOST_BYTES
from .advice import TableKey
from .cells import Cell, Uncalculated
from .grid import (
    MOST_CELLS,
    FindHeader,
    Grid,
    Row,
    grid_of_rows,
    head_of,
    header_key,
    is_filled,
    split_header,
)

_MOST_ROWS = 1 << 20
_MOST_MERGED = 1_000_000

_Range = tuple[int, int, int, int]
"""The first column and row, and the last column and row, which count from 1."""


def read(path: Path, data: bytes, key: TableKey, find_header: FindHeader) -> Grid:
    """Without the option `sheet`, read the one named like the key, or the only visible one."""
    doubts: list[str] = []
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            title, rows, ranges = _load(path, data, key, doubts)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: is not an xlsx workbook, or is damaged ({error!r})") from None
    origin = f"{path}, sheet {title!r}"
    for doubt in doubts:
        warn_of_input(f"{origin}: {doubt}")
    # A header may span two rows. One that spans two columns names only the first.
    merged = _fill(origin, rows, [(left, top, left, bottom) for left, top, _, bottom in ranges])
    header, body = split_header(rows, find_header(head_of(rows)))
    merged += _fill(origin, rows, [each for each in ranges if each[1] > header.number])
    merged = [(number, at) for number, at in merged if number > header.number]
    return grid_of_rows(origin, "row", header, body)._replace(merged=tuple(merged))


def _load(
    path: Path, data: bytes, key: TableKey, doubts: list[str]
) -> tuple[str, list[Row], list[_Range]]:
    """Return the sheet's title, its rows that are not empty, and its merged ranges."""
    import openpyxl
    from openpyxl.utils.cell import range_boundaries

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.filelist) > MOST_BYTES:
        raise InputError(f"{path}: unpacks to over {MOST_BYTES:,} bytes, which is the limit")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    values = _choose(path, book.worksheets, key)
    if key.options.get("sheet") is None and values.sheet_state != "visible":
        advice = f"say {key.spelt_with(sheet=values.title)}" if key.language else "unhide it"
        doubts.append(f"the sheet is hidden; if it is meant, {advice}")
    # In its read-only mode, openpyxl tells of neither merged cells nor formulas beside values.
    xml = archive.read(values._worksheet_path)
    formulas = {}
    if re.search(rb"<(?:\w+:)?f[ >/]", xml):
        formulas = _formulas(path, openpyxl.load_workbook(io.BytesIO(data), True)[values.title])
    if formulas:
        formulas = _uncalculated(path, values, formulas, _awaits_calculation(archive), doubts)
    rows = []
    for number, row in _rows(path, values):
        cells = [formulas.get((number, at)) or _cell(cell) for at, cell in enumerate(row)]
        if is_filled(cells):
            rows.append(Row(number, cells))
    merged = re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
    ranges: list[Any] = [range_boundaries(each.decode()) for each in merged]
    return values.title, rows, ranges


def _choose(path: Path, sheets: list[Any], key: TableKey) -> Any:
    wanted = None if (given := key.options.get("sheet")) is None else str(given)
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    title = header_key(wanted or key.role)
    for fitting in [
        [sheet for sheet in sheets if sheet.title == wanted],
        [sheet for sheet in visible if header_key(sheet.title) == title],
        [sheet for sheet in sheets if header_key(sheet.title) == title],
        (visible or sheets) if wanted is None else [],
    ]:
        if len(fitting) == 1:
            return fitting[0]
    titles = (repr(sheet.title) + ("" if sheet in visible else " (hidden)") for sheet in sheets)
    advice = (
        f"choose one, as in {key.spelt_with(sheet='its title')}" if key.language else "rename one"
    )
    raise InputError(
        f"{path}: has no sheet {wanted or key.role!r}, only {', '.join(titles)}; {advice}"
    )


def _rows(path: Path, sheet: Any) -> Any:
    """Yield each row's number and openpyxl's cells."""
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        if number > _MOST_ROWS or count > MOST_CELLS:
            raise InputError(f"{path}: has over {_MOST_ROWS:,} rows or {MOST_CELLS:,} cells")
        yield number, row


def _formulas(path: Path, sheet: Any) -> dict[tuple[int, int], Uncalculated]:
    """Return each formula by its row's number and its position."""
    from openpyxl.utils.cell import range_boundaries

    formulas = {}
    arrays: list[tuple[Any, Uncalculated]] = []
    for number, row in _rows(path, sheet):
        for at, cell in enumerate(row):
            if cell.data_type == "f":
                text = getattr(cell.value, "text", cell.value)
                formulas[number, at] = formula = Uncalculated(f"{cell.coordinate} ({text})")
                if ":" in (span := getattr(cell.value, "ref", None) or ""):
                    arrays.append((range_boundaries(span), formula))
        # An array formula is stored in its first cell alone, and fills a range.
        arrays = [(span, formula) for span, formula in arrays if number <= span[3]]
        for (left, _, right, _), formula in arrays:
            formulas |= {(number, at): formula for at in range(left - 1, min(right, len(row)))}
    return formulas


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """A program that cannot calculate asks for that on loading. One that can, clears the flag.

    A workbook that is calculated only by hand says instead that saving did not calculate it.
    """
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    flags = rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"'
    return any(re.search(flags, archive.read(name)) for name in books)


def _uncalculated(
    path: Path,
    sheet: Any,
    formulas: dict[tuple[int, int], Uncalculated],
    awaits_calculation: bool,
    doubts: list[str],
) -> dict[tuple[int, int], Uncalculated]:
    """Keep the formulas without a result: openpyxl stores nothing for them, and XlsxWriter 0."""
    results = {
        (number, at): "" if cell.value is None and cell.data_type != "n" else cell.value
        for number, row in _rows(path, sheet)
        for at, cell in enumerate(row)
        if (number, at) in formulas
    }
    is_zero_unknown = awaits_calculation and not any(results.values())
    zeros = [place for place, value in results.items() if value == 0]
    if awaits_calculation and zeros and not is_zero_unknown:
        doubts.append(
            f"the formula in {formulas[zeros[0]][:100]} gives 0, and may never have been "
            "calculated; open the workbook in a spreadsheet program, recalculate and save it"
        )
    return {
        place: formulas[place]
        for place, value in results.items()
        if value is None or (value == 0 and is_zero_unknown)
    }


def _fill(origin: str, rows: list[Row], ranges: list[_Range]) -> list[tuple[int, int]]:
    """Repeat each merged range's value in its other cells, and return where those are."""
    numbers, filled, count = [row.number for row in rows], [], 0
    for left, top, right, bottom in ranges:
        spanned = rows[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]
        if (
            not spanned
            or spanned[0].number != top
            or not is_filled(spanned[0].cells[left - 1 : left])
        ):
            continue
        if (count := count + len(spanned) * (right - left + 1)) > _MOST_MERGED:
            raise InputError(f"{origin}: has over {_MOST_MERGED:,} merged cells")
        for number, cells in spanned:
            cells += [""] * (right - len(cells))
            for at in range(left - 1, right):
                if cells[at] == "":
                    cells[at] = spanned[0].cells[left - 1]
                    filled.append((number, at))
    return filled


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # an id, shown with leading zeros
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    text = "" if value is None else str(value)
    if "_x00" in text:  # a control character, as the format escapes it
        text = re.sub("_x00([012][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), text)
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()
