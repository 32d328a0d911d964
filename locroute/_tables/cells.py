"""The cells of one column, stored so that millions of them are read at NumPy's speed."""

import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Mask

from .notation import DECIMAL_MARKS, parse_number

type Cell = str | float | int
"""Text has no spaces around it, and an empty cell is empty text."""

type Codes = NDArray[np.int32]

_NO_VALUE = frozenset(
    ["", "null", "<null>", "none", "nil", "nan", "na", "<na>", "n/a", "#n/a", "#nv", "\\n", "-"]
) | {"--", "\N{EN DASH}", "\N{EM DASH}"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-Z/0]{3,6}!)")


class Uncalculated(str):
    """A formula that was saved without its result, with its cell's address, as in "C2: =5*2"."""


class Cells(ABC):
    """One column below the header, or several end to end."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, row: int) -> Cell: ...

    @abstractmethod
    def take(self, rows: Mask) -> Cells: ...

    @abstractmethod
    def coded(self) -> tuple[list[Cell], Codes]:
        """Return the distinct cells, and for each row the index of its own among them."""

    def numbers(self, mark: str) -> Floats:
        """Return each cell's value with this decimal mark, or NaN where it is no number."""
        distinct, codes = self.coded()
        return np.array([number_of(cell, mark) for cell in distinct], float)[codes]

    def where(self, test: Callable[[Cell], bool]) -> Mask:
        distinct, codes = self.coded()
        return np.array(list(map(test, distinct)), bool)[codes]

    def is_empty(self) -> Mask:
        return self.where(lambda cell: cell == "")

    def has_comma(self) -> bool:
        return any(isinstance(cell, str) and "," in cell for cell in self.coded()[0])

    def joined(self, columns: Sequence[Cells]) -> Sequence[Cells]:
        """Return the same cells in fewer parts, if columns of this kind are read faster so."""
        return columns


class CodedCells(Cells):
    """Any cells, with each distinct one stored once."""

    def __init__(self, distinct: list[Cell], codes: NDArray[Any]) -> None:
        self._distinct, self._codes = distinct, codes.astype(np.int32, copy=False)

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> CodedCells:
        index: dict[Cell, int] = {}
        codes = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(list(index), np.array(codes, np.int32))

    def __len__(self) -> int:
        return len(self._codes)

    def __getitem__(self, row: int) -> Cell:
        return self._distinct[int(self._codes[row])]

    def take(self, rows: Mask) -> Cells:
        codes = self._codes[rows]
        is_kept = np.bincount(codes, minlength=len(self._distinct)) > 0
        kept = [self._distinct[code] for code in np.flatnonzero(is_kept)]
        return CodedCells(kept, (np.cumsum(is_kept) - 1)[codes])

    def coded(self) -> tuple[list[Cell], Codes]:
        return self._distinct, self._codes


class NumberCells(Cells):
    """A frame's column of integers or floats, in which NaN is an empty cell."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values if values.dtype.kind in "iu" else values.astype(float, copy=False)

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, row: int) -> Cell:
        value: float = self._values[row].item()
        return "" if math.isnan(value) else value

    def take(self, rows: Mask) -> Cells:
        return NumberCells(self._values[rows])

    def coded(self) -> tuple[list[Cell], Codes]:
        distinct = np.unique(self._values)
        codes = np.searchsorted(distinct, self._values).astype(np.int32)
        return ["" if math.isnan(value) else value for value in distinct.tolist()], codes

    def numbers(self, mark: str) -> Floats:
        return self._values.astype(float)

    def is_empty(self) -> Mask:
        empty: Mask = np.isnan(self._values)
        return empty

    def has_comma(self) -> bool:
        return False


def text_of(cell: Cell) -> str:
    """Return a cell as text. A whole number has no decimals, and an accent is one character."""
    if isinstance(cell, str):
        if "_x000D_" in cell:  # a workbook's carriage return, which pandas passes on undecoded
            cell = cell.replace("_x000D_", "").strip()
        return unicodedata.normalize("NFC", cell)
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def number_of(cell: Cell, mark: str) -> float:
    if isinstance(cell, str):
        return parse_number(cell, mark)
    return cell if isinstance(cell, float) else float(str(cell))  # a huge integer becomes inf


def is_number(cell: Cell) -> bool:
    return any(not math.isnan(number_of(cell, mark)) for mark in DECIMAL_MARKS)


def is_gap(cell: Cell) -> bool:
    """Return whether the cell is empty, or holds a program's word for that, such as NULL."""
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def why_unusable(cell: Cell) -> str | None:
    """Say why a cell can be neither a name nor a number, if that is so."""
    if cell == "":
        return "the cell is empty"
    if isinstance(cell, Uncalculated):
        return (
            f"the formula in {cell[:100]} was never calculated, so its value is empty or 0; open "
            "the workbook in a spreadsheet program, recalculate and save it, or write the value"
        )
    if isinstance(cell, str) and _SPREADSHEET_ERROR.fullmatch(cell):
        return f"{cell} is a spreadsheet's error value; mend the formula that gave it"
    return None
