"""Rows of cells, as every kind of table gives them."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

Cell = str | float | int
"""Text has no spaces around it, and an empty cell is empty text."""

HeaderScore = Callable[[list[Cell]], int]
"""Says how much a row looks like the header, which may stand below a title."""

MOST_CELLS = 50_000_000
_ROWS_ABOVE_HEADER = 30


class Row(NamedTuple):
    number: int
    cells: list[Cell]


class Grid(NamedTuple):
    origin: str
    """The file, the sheet or the argument, for messages."""
    unit: str
    """What messages call a row: "line" or "row"."""
    rows: list[Row]
    """The header, and below it the rows that are not empty."""
    delimiter: str | None = None
    crs: str | None = None


def find_header(rows: Iterable[Row], header_score: HeaderScore) -> tuple[int, int]:
    """Return the score and the number of the first row that looks most like the header."""
    scored = [
        (header_score(row.cells), row.number) for row in itertools.islice(rows, _ROWS_ABOVE_HEADER)
    ]
    return max(scored, key=lambda found: found[0], default=(0, 0))


def is_filled(cells: list[Cell]) -> bool:
    return cells.count("") < len(cells)


def text_of(cell: Cell) -> str:
    """Return a cell as text. A whole number has no decimals, and an accent is one character."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell)
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def header_key(header: Cell) -> str:
    """Return a header without its case, its spaces, or a unit in brackets."""
    return re.sub(r"[(\[].*|[\s_.:-]", "", text_of(header).casefold(), flags=re.DOTALL)
