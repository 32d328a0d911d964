"""A header and the columns below it, as every kind of table gives them."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Indices, Mask

from .._core.errors import InputError
from .cells import Cell, Cells, CodedCells, text_of

MOST_CELLS = 50_000_000
_HEAD_ROWS = 30
_FEW_ROWS = 10
_WIDE = 100
_HEAD_ROWS_IF_WIDE = 5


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


type FindHeader = Callable[[Sequence[Row]], Header]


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
        columns = [self.columns[position] for position in positions]
        for column in columns:
            if np.count_nonzero(~is_filled) <= _FEW_ROWS:
                break
            is_filled |= ~column.is_empty()
        else:
            return is_filled
        for row in np.flatnonzero(~is_filled).tolist():  # faster than a pass over each column
            is_filled[row] = any(column[row] != "" for column in columns)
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


def head_of(rows: Iterable[Row]) -> list[Row]:
    """Return the rows among which the header is looked for. Titles are not wide, so few are."""
    head, wide = [], 0
    for row in itertools.islice(rows, _HEAD_ROWS):
        head.append(row)
        wide += len(row.cells) - row.cells.count("") > _WIDE
        if wide == _HEAD_ROWS_IF_WIDE:
            break
    return head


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
    return re.sub(r"[(\[].*|[\s_.:-]", "", text_of(header)[:500].casefold(), flags=re.DOTALL)


def header_words(header: str) -> list[str]:
    """Return the words of a header in lower case: "InputID_2" gives input and id."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
