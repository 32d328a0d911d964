"""A table's cells as names and numbers. Each error says where the cell is."""

import difflib
import math
from collections.abc import Mapping, Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core import validate
from .._core.errors import InputError
from .columns import Column
from .grid import MOST_CELLS, Cell, Grid, header_key, text_of
from .notation import DECIMAL_MARKS, parse_number

_FLAGS = dict.fromkeys(["yes", "y", "true", "1"], True) | dict.fromkeys(
    ["no", "n", "false", "0"], False
)


class Table:
    """A grid with its header understood. Rows and columns count from 0, below the header.

    Args:
        role: The scenario's key for it.
        options: By a column's key: the user's own header for it, or one number for all rows.
        decimal: The decimal mark, if the user has stated it.
    """

    def __init__(
        self, grid: Grid, role: str, options: Mapping[str, object], decimal: str | None
    ) -> None:
        if len(grid.rows) < 2:
            raise InputError(f"{grid.origin}: the table needs a header and at least one row")
        self.grid, self.role, self.options, self._decimal = grid, role, options, decimal
        margin = min(
            next((at for at, cell in enumerate(cells) if cell != ""), 0) for _, cells in grid.rows
        )
        width = len(grid.rows[0].cells)
        if width * len(grid.rows) > MOST_CELLS:
            raise InputError(f"{grid.origin}: has over {MOST_CELLS:,} cells, which is the limit")
        header, *self.rows = (
            (cells + [""] * (width - len(cells)))[margin:width] for _, cells in grid.rows
        )
        self.header = list(map(text_of, header))
        self._keys = list(map(header_key, header))

    def has(self, column: Column) -> bool:
        return column.key in self.options or not set(column.headers).isdisjoint(self._keys)

    def has_optional(self, column: Column) -> bool:
        """Like `has`, but refuse a header that is nearly right, lest a typo drop the column."""
        if self.has(column):
            return True
        for header, key in zip(self.header, self._keys, strict=True):
            long = [name for name in column.headers if len(name) > 4]
            if key.startswith(tuple(long)) or difflib.get_close_matches(key, long, 1, 0.82):
                raise InputError(
                    f"{self._where(-1)}, column {header!r}: this may mean {column.key}. If so, "
                    f"say {self.role}.{column.key} = {header!r}; if not, rename it"
                )
        return False

    def has_numbers(self, position: int) -> bool:
        cells = (row[position] for row in self.rows)
        return any(not math.isnan(_number(cell, mark)) for cell in cells for mark in DECIMAL_MARKS)

    def position(self, column: Column) -> int:
        own = self.options.get(column.key)
        if own is not None and not isinstance(own, str):
            raise InputError(f"{self.role}.{column.key} must be a header, got {own!r}")
        if own is not None and self.header.count(own) == 1:
            return self.header.index(own)
        for header in column.headers if own is None else [header_key(own)]:
            if self._keys.count(header) > 1:
                raise self.missing(f"only one column {header}", column)
            if header in self._keys:
                return self._keys.index(header)
        raise self.missing(f"a column {own or column.key}", column)

    def labels(self, position: int, *, distinct: bool = False) -> list[str]:
        labels, first = [text_of(cells[position]) for cells in self.rows], dict[str, int]()
        for row, label in enumerate(labels):
            if not label:
                raise self.error(row, position, "the cell is empty")
            if distinct and first.setdefault(label, row) != row:
                raise self.error(row, position, f"{label!r} is also on {self.row(first[label])}")
        return labels

    def references(self, position: int, names: Sequence[str], noun: str) -> Indices:
        """Return the index in `names` of each cell of the column."""
        index, labels = {name: at for at, name in enumerate(names)}, self.labels(position)
        for row, label in enumerate(labels):
            if label not in index:
                raise self.error(row, position, unknown_name(label, names, noun))
        return np.array([index[label] for label in labels], np.intp)

    def flags(self, column: Column) -> Mask:
        if isinstance(constant := self.options.get(column.key), bool):
            return np.full(len(self.rows), constant)
        position = self.position(column)
        labels = [label.lower() for label in self.labels(position)]
        for row, label in enumerate(labels):
            if label not in _FLAGS:
                raise self.error(row, position, f"{label!r} is neither yes nor no")
        return np.array([_FLAGS[label] for label in labels])

    def numbers(self, *columns: Column) -> list[Floats]:
        """Read these columns. Ask for all at once, since one decimal mark must fit them all."""
        stated = {
            column: validate.number(
                f"{self.role}.{column.key}", value, column.least, column.most, infinite=True
            )
            for column in columns
            if not isinstance(value := self.options.get(column.key, ""), str)
        }
        others = [column for column in columns if column not in stated]
        read = iter(self.block([self.position(column) for column in others], others).T)
        return [np.full(len(self.rows), stated[c]) if c in stated else next(read) for c in columns]

    def block(
        self, positions: Sequence[int], kinds: Sequence[Column], *, gaps: bool = False
    ) -> Floats:
        """Read numbers in shape (rows, positions). With `gaps`, an empty cell is NaN."""
        cells = [row[position] for row in self.rows for position in positions]
        least, most = (np.tile([kind[end] for kind in kinds], len(self.rows)) for end in (2, 3))
        is_gap = np.array([gaps and cell == "" for cell in cells], bool)

        def fault(at: int, message: str) -> InputError:
            row, column = divmod(at, len(positions))
            return self.error(row, positions[column], message)

        readings = {}
        for mark in DECIMAL_MARKS if self._decimal is None else [self._decimal]:
            values = np.array([_number(cell, mark) for cell in cells], float)
            readings[mark] = values, is_gap | ((least <= values) & (values <= most))
            if readings[mark][1].all() and self._is_unambiguous(mark, cells):
                return values.reshape(len(self.rows), -1)
        values, fits = max(readings.values(), key=lambda reading: reading[1].sum())
        if not fits.all():
            at = int(np.argmin(fits))
            raise fault(at, _why_refused(text_of(cells[at]), values[at], least[at], most[at]))
        if all(fits.all() for _, fits in readings.values()) and len(readings) == 2:
            other = readings[","][0]
            for at in np.flatnonzero((values != other) & ~is_gap).tolist():
                raise fault(
                    at,
                    f"{cells[at]!r} may be {values[at]:g} or {other[at]:g}; "
                    'add decimal = "." or decimal = "," to the scenario',
                )
        return values.reshape(len(self.rows), -1)

    def _is_unambiguous(self, mark: str, cells: list[Cell]) -> bool:
        """Return whether the other mark need not be tried, given that this one fits."""
        texts = (cell for cell in cells if isinstance(cell, str) and cell)
        if self.grid.delimiter == ",":  # where commas separate the cells, a point is the mark
            return mark == "." and not any("," in text for text in texts)
        return mark == "." and any(math.isnan(parse_number(text, ",")) for text in texts)

    def row(self, row: int) -> str:
        return f"{self.grid.unit} {self.grid.rows[row + 1].number}"

    def error(self, row: int, position: int, message: str) -> InputError:
        """Make an error that names a cell. The header is row -1."""
        column = self.header[position]
        return InputError(
            f"{self._where(row)}, column {repr(column) if column else position + 1}: {message}"
        )

    def missing(self, what: str, column: Column) -> InputError:
        shown = ", ".join(repr(header[:40]) for header in self.header[:20])
        return InputError(
            f"{self._where(-1)}: the header needs {what}, and has {shown}; a column can be "
            f'named as in {self.role} = {{table = ..., {column.key} = "its header"}}'
        )

    def _where(self, row: int) -> str:
        has_number = self.grid.rows[row + 1].number >= 0
        return f"{self.grid.origin}, {self.row(row)}" if has_number else self.grid.origin


def unknown_name(label: str, names: Sequence[str], noun: str) -> str:
    folded = {name.casefold(): name for name in names}
    close = difflib.get_close_matches(label.casefold()[:100], folded, 1)
    hint = f" (did you mean {folded[close[0]]!r}?)" if close else ""
    return f"{label[:100]!r} is not among the {noun}{hint}"


def _number(cell: Cell, mark: str) -> float:
    if isinstance(cell, str):
        return parse_number(cell, mark)
    return cell if isinstance(cell, float) else float(str(cell))  # a huge integer becomes inf


def _why_refused(text: str, value: float, least: float, most: float) -> str:
    if not text:
        return "the cell is empty"
    if not math.isnan(value):
        return f"{text} is below {least:g}" if value < least else f"{text} is above {most:g}"
    if not all(math.isnan(parse_number(text, mark)) for mark in DECIMAL_MARKS):
        return f"{text!r} has another decimal mark than the rest of the table"
    return f"{text[:100]!r} is not a number"
