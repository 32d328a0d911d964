"""A CSV file as people save it: with any delimiter, and a title above the header."""

import csv
import io
from collections.abc import Iterator

from .._core.errors import InputError
from .._disk.text import TextFile
from .grid import Cell, Grid, HeaderScore, Row, find_header, is_filled


def read(file: TextFile, header_score: HeaderScore) -> Grid:
    headers = {
        mark: find_header(_split(file, mark, strict=False), header_score) for mark in ",;\t|"
    }
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    rows = [
        row for row in _split(file, delimiter, strict=True) if row.number >= headers[delimiter][1]
    ]
    for line, cells in rows:
        width = len(rows[0].cells)
        if headers[delimiter][0] and is_filled(cells[width:]):
            raise InputError(
                f"{file.path}, line {line}: the row has {len(cells)} cells and the header "
                f"{width}; put a cell that holds {delimiter!r} in double quotes"
            )
    return Grid(str(file.path), "line", rows, delimiter)


def _split(file: TextFile, delimiter: str, *, strict: bool) -> Iterator[Row]:
    line = 1
    reader = csv.reader(io.StringIO(file.text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if strict and reader.line_num > line and _swallowed_rows(cells, delimiter):
                raise csv.Error("a double quote is opened and not closed")
            stripped: list[Cell] = [cell.strip() for cell in cells]
            if is_filled(stripped):
                yield Row(line, stripped)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"{file.path}, line {line}: {error}") from None


def _swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Detect an unclosed quote: a cell of several lines that runs to the end, or holds rows."""
    later = (line for cell in cells for line in cell.split("\n")[1:])
    return cells[-1].endswith("\n") or any(
        line.count(delimiter) >= max(len(cells) - 1, 2) for line in later
    )
