"""A header and the columns below it, as every kind of table gives them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Indices, Mask

from .._core.errors import InputError
from .cells import Cell, Cells, CodedCells, text_of

MOST_CELLS = 50_000_000
HEAD_ROWS = 30
"""The header is looked for in so many rows, not counting empty ones."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]


class Header(NamedTuple):
    """Where a table begins among a file's first rows, since it may stand below a title."""

    score: int
    """How much it looks like the table that is wanted. It decides between delimiters."""
    at: int
    is_absent: bool = False
    """Whether that row already holds data."""


FindHeader = Callable[[Sequence[Row]], Header]


class Grid(NamedTuple):
    origin: str
    """The file, the sheet or the argument, for messages."""
    unit: str
    """What messages call a row: "line" or "row"."""
    header: Row
    """Its number is -1 if it stands in no row."""
    columns: list[Cells]
    numbers: Indices
    """The number by which messages call each row."""
    delimiter: str | None = None
    levels: tuple[int, ...] = ()
    """The positions of the columns that are the levels of a pandas index."""
    counter: Cells | None = None
    """A pandas index of whole numbers without a name, which may do no more than count the rows."""
    geometry: Any = None
    """A GeoPandas series. Its row `numbers[i]` belongs to row i."""
    merged: tuple[tuple[int, int], ...] = ()
    """The row's number and the position of each cell that repeats a merged one."""

    def filled_rows(self, positions: Sequence[int]) -> Mask:
        is_filled = np.zeros(len(self.numbers), bool)
        for position in positions:
            is_filled |= ~self.columns[position].is_empty()
            if is_filled.all():
                break
        return is_filled

    def part(self, positions: Sequence[int]) -> Grid:
        """Return these columns, without the rows in which all of them are empty."""
        rows, columns = self.filled_rows(positions), [self.columns[at] for at in positions]
        moved = {old: new for new, old in enumerate(positions)}
        part = self._replace(
            header=Row(self.header.number, [self.header.cells[at] for at in positions]),
            columns=columns,
            levels=tuple(moved[at] for at in self.levels if at in moved),
            merged=tuple((number, moved[at]) for number, at in self.merged if at in moved),
        )
        if rows.all():
            return part
        return part._replace(
            columns=[column.take(rows) for column in columns],
            numbers=self.numbers[rows],
            counter=None if self.counter is None else self.counter.take(rows),
        )


def split_header(rows: Sequence[Row], header: Header) -> tuple[Row, Sequence[Row]]:
    """Return the header, and the rows below it."""
    if not rows:
        return Row(-1, []), []
    if header.is_absent:
        return Row(-1, [""] * len(rows[header.at].cells)), rows[header.at :]
    return rows[header.at], rows[header.at + 1 :]


def grid_of_rows(origin: str, unit: str, header: Row, rows: Sequence[Row]) -> Grid:
    """Cells beyond the header's width are left out."""
    require_size(origin, len(rows), len(header.cells))
    columns: list[Cells] = [
        CodedCells.of(cells[at] if at < len(cells) else "" for _, cells in rows)
        for at in range(len(header.cells))
    ]
    return Grid(origin, unit, header, columns, np.array([row.number for row in rows], np.intp))


def require_size(origin: str, rows: int, width: int) -> None:
    if (rows + 1) * width > MOST_CELLS:
        raise InputError(f"{origin}: has over {MOST_CELLS:,} cells, which is the limit")


def best_row(rows: Sequence[Row], score: Callable[[list[Cell]], int]) -> Header:
    """Return the first of the rows that score highest."""
    scored = [Header(score(row.cells), at) for at, row in enumerate(rows)]
    return max(scored, key=lambda header: header.score, default=Header(0, 0))


def is_filled(cells: list[Cell]) -> bool:
    return cells.count("") < len(cells)


def header_key(header: Cell) -> str:
    """Return a header without its case, its spaces, or a unit in brackets."""
    return re.sub(r"[(\[].*|[\s_.:-]", "", text_of(header).casefold(), flags=re.DOTALL)


def header_words(header: str) -> list[str]:
    """Return the words of a header in lower case: "InputID_2" gives input and id."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
