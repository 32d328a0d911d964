"""A CSV table as people save it: any delimiter, a title above the header, usual synonyms."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.errors import InputError
from .notation import DECIMAL_MARKS, parse_number
from .source import Source

_LINES_ABOVE_HEADER = 30


class Column(NamedTuple):
    headers: tuple[str, ...]
    """What it may be called, in lower case. Of several in one table the earliest here counts."""
    least: float = -1e100
    most: float = 1e100


class _Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """The header is the first row that names the most of the `expected` columns."""

    def __init__(self, source: Source, expected: Sequence[Column]) -> None:
        self._source = source
        _, self._delimiter, line = max(
            (self._find_header(delimiter, expected) for delimiter in ",;\t|"),
            key=lambda found: found[0],
        )
        rows = [row for row in self._split(self._delimiter, strict=True) if row.line >= line]
        if len(rows) < 2:
            raise source.error("the table needs a header and at least one row")
        self._header, self._rows = rows[0], rows[1:]
        self._keys = [_key(cell) for cell in self._header.cells]
        width = len(self._keys)
        for row in self._rows:
            if any(row.cells[width:]):
                raise InputError(
                    f"{source.path}, line {row.line}: the row has {len(row.cells)} cells and the "
                    f"header {width}; put a cell that holds {self._delimiter!r} in double quotes"
                )
            row.cells.extend([""] * (width - len(row.cells)))

    def has(self, *columns: Column) -> bool:
        return all(set(column.headers) & set(self._keys) for column in columns)

    def missing(self, what: str) -> InputError:
        return InputError(
            f"{self._source.path}, line {self._header.line}: the header needs {what}, "
            f"and has {', '.join(map(repr, self._header.cells))}"
        )

    def labels(self, column: Column) -> list[str]:
        """Cells that are all filled, and all different."""
        index, lines = self._index(column), dict[str, int]()
        for row in self._rows:
            label = row.cells[index]
            if not label:
                raise self._error(row, index, "the cell is empty")
            if label in lines:
                raise self._error(row, index, f"{label!r} is also on line {lines[label]}")
            lines[label] = row.line
        return list(lines)

    def numbers(self, columns: Sequence[Column], decimal: str | None) -> list[Floats]:
        """These columns, read with the one decimal mark that makes sense of them all."""
        cells = [(row, self._index(column)) for column in columns for row in self._rows]
        texts = [row.cells[index] for row, index in cells]
        least, most = np.repeat([column[1:] for column in columns], len(self._rows), axis=0).T
        values, fits = {}, {}
        for mark in DECIMAL_MARKS if decimal is None else [decimal]:
            values[mark] = np.array([parse_number(text, mark) for text in texts], float)
            fits[mark] = (least <= values[mark]) & (values[mark] <= most)
        mark = max(fits, key=lambda mark: fits[mark].sum())
        if not fits[mark].all():
            at = int(np.argmin(fits[mark]))
            raise self._error(*cells[at], _fault(texts[at], values[mark][at], least[at], most[at]))
        if sum(fit.all() for fit in fits.values()) > 1:
            for at in np.flatnonzero(values["."] != values[","]).tolist():
                # Where commas separate the cells, a point is the decimal mark.
                if self._delimiter != "," or "," in texts[at]:
                    raise self._error(
                        *cells[at],
                        f"{texts[at]!r} may be {values['.'][at]:g} or {values[','][at]:g}; "
                        'add decimal = "." or decimal = "," to the scenario',
                    )
        return list(values[mark].reshape(len(columns), -1))

    def _split(self, delimiter: str, *, strict: bool) -> Iterator[_Row]:
        text, line = io.StringIO(self._source.text), 1
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if strict and reader.line_num > line and self._swallowed_rows(cells):
                    raise csv.Error("a double quote is opened and not closed")
                if any(stripped := [cell.strip() for cell in cells]):
                    yield _Row(line, stripped)
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                raise InputError(f"{self._source.path}, line {line}: {error}") from None

    def _swallowed_rows(self, cells: list[str]) -> bool:
        """Whether a cell of several lines holds what looks like rows of the table."""
        later = (line for cell in cells for line in cell.split("\n")[1:])
        return any(line.count(self._delimiter) >= max(len(cells) - 1, 2) for line in later)

    def _find_header(self, delimiter: str, expected: Sequence[Column]) -> tuple[int, str, int]:
        best = 0, delimiter, 1
        for row in itertools.islice(self._split(delimiter, strict=False), _LINES_ABOVE_HEADER):
            keys = {_key(cell) for cell in row.cells}
            named = sum(not keys.isdisjoint(column.headers) for column in expected)
            if named > best[0]:
                best = named, delimiter, row.line
        return best

    def _index(self, column: Column) -> int:
        for header in column.headers:
            if self._keys.count(header) > 1:
                raise self.missing(f"only one column {header}")
            if header in self._keys:
                return self._keys.index(header)
        raise self.missing(f"a column {column.headers[0]}")

    def _error(self, row: _Row, index: int, message: str) -> InputError:
        column = self._header.cells[index]
        return InputError(f"{self._source.path}, line {row.line}, column {column!r}: {message}")


def _key(header: str) -> str:
    """A header without its case, its spaces, or a unit in brackets."""
    return re.sub(r"[(\[].*|[\s_-]", "", header.casefold(), flags=re.DOTALL)


def _fault(text: str, value: float, least: float, most: float) -> str:
    if not text:
        return "the cell is empty"
    if not math.isnan(value):
        return f"{text} is below {least:g}" if value < least else f"{text} is above {most:g}"
    if any(parse_number(text, mark) is not None for mark in DECIMAL_MARKS):
        return f"{text!r} has another decimal mark than the rest of the table"
    return f"{text!r} is not a number"
