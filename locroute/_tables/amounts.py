"""A table's cells as numbers, read with the one decimal mark that fits them all."""

import math
from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core import validate
from .cells import Cell, Cells, is_gap, is_number, number_of, text_of, why_unusable
from .columns import Column
from .notation import DECIMAL_MARKS, OTHER_MARK
from .table import Table

_SAMPLE_CELLS = 200


def read_columns(table: Table, *columns: Column, gaps: Sequence[Column] = ()) -> list[Floats]:
    """Read these columns. Ask for all at once, since one decimal mark must fit them all.

    Those among `gaps` may have empty cells, which are NaN.
    """
    stated = {
        column: validate.number(
            f"{table.role}.{column.key}", value, column.least, column.most, infinite=True
        )
        for column in columns
        if not isinstance(value := table.options.get(column.key, ""), str)
    }
    others = [column for column in columns if column not in stated]
    positions = [table.position(column) for column in others]
    for number, position in table.grid.merged:
        if position in positions and others[positions.index(position)].is_additive:
            raise table.error(
                int(np.searchsorted(table.grid.numbers, number)),
                position,
                "the cell is merged with another, so its number may be for each or for both "
                "together; give each cell its own",
            )
    is_empty = None
    if gaps and positions:
        is_empty = np.column_stack([table.grid.columns[at].where(is_gap) for at in positions])
        is_empty &= [column in gaps for column in others]
    read = iter(read_block(table, positions, others, unneeded=is_empty).T)
    return [np.full(len(table), stated[c]) if c in stated else next(read) for c in columns]


def read_block(
    table: Table,
    positions: Sequence[int],
    kinds: Sequence[Column],
    *,
    gaps: bool = False,
    unneeded: Mask | None = None,
) -> Floats:
    """Read numbers in shape (rows, positions).

    Args:
        gaps: Whether a cell may be empty or hold a word such as NULL. It is then NaN.
        unneeded: Shape (rows, positions). The cells that are NaN if they hold no fitting number.
    """
    if not positions:
        return np.empty((len(table), 0))
    columns = [table.grid.columns[position] for position in positions]
    parts = columns[0].joined(columns)
    least, most = np.array([(kind.least, kind.most) for kind in kinds]).T

    def fault(is_wrong: Mask) -> tuple[int, int, Cell]:
        row, column = divmod(int(is_wrong.argmax()), len(positions))
        return row, column, columns[column][row]

    readings = {}
    for mark in _likely_marks(columns) if table.decimal is None else [table.decimal]:
        values, is_absent = (
            np.concatenate(each).reshape(len(positions), -1).T
            for each in zip(*(_read(part, mark, gaps) for part in parts), strict=True)
        )
        fits = is_absent | ((least <= values) & (values <= most))
        if unneeded is not None:
            values[unneeded & ~fits] = np.nan
            fits |= unneeded
        readings[mark] = values, fits
        # Where commas separate the cells, a point is the mark.
        is_sure = mark == "." and table.grid.delimiter == "," and fits.all()
        if is_sure and not any(part.has_comma() for part in parts):
            return values
    values, fits = max(readings.values(), key=lambda reading: np.count_nonzero(reading[1]))
    if not fits.all():
        row, column, cell = fault(~fits)
        why = why_refused(cell, values[row, column], kinds[column])
        raise table.error(row, positions[column], why)
    if len(readings) == 2 and all(fits.all() for _, fits in readings.values()):
        other = readings[","][0]
        if (differs := (values < other) | (values > other)).any():
            row, column, cell = fault(differs)
            raise table.error(
                row,
                positions[column],
                f"{cell!r} may be {values[row, column]:g} or {other[row, column]:g}; "
                'add decimal = "." or decimal = "," to the scenario',
            )
    return values


def try_columns(table: Table, *columns: Column) -> list[Floats] | None:
    """Read columns that only serve as a check, with NaN for a cell that is no fitting number."""
    found = [table.matches(column) for column in columns]
    if any(len(positions) != 1 for positions in found):
        return None
    least, most = np.array([(column.least, column.most) for column in columns]).T
    readings = []
    for mark in DECIMAL_MARKS:
        values = np.column_stack([table.grid.columns[at].numbers(mark) for [at] in found])
        readings.append(np.where((least <= values) & (values <= most), values, np.nan))
    return list(min(readings, key=lambda values: np.isnan(values).sum()).T)


def _likely_marks(columns: Sequence[Cells]) -> Sequence[str]:
    """Rule out a mark by the first cells, which saves reading a large table twice."""
    count = min(len(columns[0]) * len(columns), _SAMPLE_CELLS)
    sample = [columns[at % len(columns)][at // len(columns)] for at in range(count)]
    fails = {mark: [math.isnan(number_of(cell, mark)) for cell in sample] for mark in DECIMAL_MARKS}
    likely = [
        mark
        for mark in DECIMAL_MARKS
        if not (np.array(fails[mark]) & ~np.array(fails[OTHER_MARK[mark]])).any()
    ]
    return likely or DECIMAL_MARKS


def _read(cells: Cells, mark: str, gaps: bool) -> tuple[Floats, Mask]:
    """Return the numbers, and which cells are gaps."""
    values = cells.numbers(mark)
    is_absent = np.isnan(values) & gaps
    if is_absent.any():
        is_absent[is_absent.copy()] = cells.take(is_absent).where(is_gap)
    return values, is_absent


def why_refused(cell: Cell, value: float, kind: Column) -> str:
    text = text_of(cell)
    if not math.isnan(value):
        if value < kind.least:
            return f"{text} is below {kind.least:g}{kind.hint}"
        return f"{text} is above {kind.most:g}{kind.hint}"
    if is_number(cell):
        return f"{text!r} has another decimal mark than the rest of the table"
    return why_unusable(cell) or f"{text[:100]!r} is not a number"
