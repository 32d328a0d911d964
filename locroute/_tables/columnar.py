"""Large tables of text, parsed by Polars. Only they import this file, and Polars with it."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from locroute_kernels.arrays import Floats, Indices, Mask

from .cells import Cell, Cells, CodedCells, Codes, is_gap, is_number
from .grid import Grid, Row, grid_of_rows, require_size
from .notation import OTHER_MARK, number_pattern


class TextCells(Cells):
    """A Polars series of strings or categories, in which a null is an empty cell.

    Spaces around a cell are taken off only as it is used, which saves a pass over all of them.
    """

    def __init__(self, series: pl.Series) -> None:
        self._series = series

    def __len__(self) -> int:
        return len(self._series)

    def __getitem__(self, row: int) -> Cell:
        return str(self._series[int(row)] or "").strip()

    def take(self, rows: Mask) -> Cells:
        return TextCells(self._series.filter(pl.Series(rows)))

    def coded(self) -> tuple[list[Cell], Codes]:
        self._series = series = _without_nulls(self._series).cast(pl.Categorical)
        distinct = series.unique()
        own = distinct.to_physical().to_numpy()
        code_of = np.zeros(own.max(initial=0) + 1, np.int32)
        cells, code_of[own] = CodedCells.of(map(str.strip, distinct.to_list())).coded()
        return cells, code_of[series.to_physical().to_numpy()]

    def numbers(self, mark: str) -> Floats:
        """Read plain numbers, then those with thousands separators, then the rest one by one."""
        text, other = _without_nulls(self._series).cast(pl.String), OTHER_MARK[mark]
        if mark == ".":
            values = _floats(text)
        else:
            values = _floats(text.str.replace(",", ".", literal=True))
            values[text.str.contains(".", literal=True).to_numpy()] = np.nan
        if (is_left := ~np.isfinite(values)).any():
            text = text.filter(pl.Series(is_left)).str.strip_chars()
            digits = text.str.replace_many([" ", other, mark], ["", "", "."])
            is_read = text.str.contains(f"^{number_pattern(mark)}$").to_numpy()
            rest = np.where(is_read, _floats(digits), np.nan)
            is_odd = ~is_read & text.str.contains("[^0-9.,]").to_numpy()
            rest[is_odd] = Cells.numbers(TextCells(text).take(is_odd), mark)
            values[is_left] = rest
        return values

    def is_empty(self) -> Mask:
        if self._series.dtype != pl.String:
            return super().is_empty()
        return (_without_nulls(self._series).str.strip_chars() == "").to_numpy()

    def has_comma(self) -> bool:
        return self._series.cast(pl.String).str.contains(",", literal=True).any()

    def joined(self, columns: Sequence[Cells]) -> Sequence[Cells]:
        own = (each._series for each in columns if isinstance(each, TextCells))
        series = [each if each.dtype == pl.String else each.cast(pl.String) for each in own]
        return (
            [TextCells(pl.concat(series, rechunk=False))]
            if len(series) == len(columns) > 1
            else columns
        )


def of_polars(series: pl.Series) -> Cells:
    """Return the cells of a user's column of strings or categories."""
    return TextCells(series.cast(pl.String))


def _without_nulls(series: pl.Series) -> pl.Series:
    return series.cast(pl.String).fill_null("") if series.null_count() else series


def _floats(text: pl.Series) -> Floats:
    return text.cast(pl.Float64, strict=False).to_numpy(writable=True)


class Blocks:
    """Gathers the rows of a CSV file, a block at a time.

    Args:
        sample: The first rows. A column that holds words there is stored as categories.
    """

    def __init__(self, origin: str, header: Row, sample: Sequence[Row], delimiter: str) -> None:
        self._origin, self._header, self._delimiter = origin, header, delimiter
        self._names = [str(at) for at in range(len(header.cells))]
        longest = max([len(self._names), *(len(row.cells) for row in sample)])
        self._spare = [str(at) for at in range(len(self._names), longest)]
        """The columns beyond the header, which trailing delimiters make."""
        self._of_words = [
            at
            for at, cell in enumerate(sample[0].cells[: len(self._names)] if sample else [])
            if not (is_gap(cell) or is_number(cell))
        ]
        mark = re.escape(delimiter) if delimiter == "|" else delimiter
        cell = f'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
        self._well_quoted = rf"\A{cell}(?:[\n{mark}]{cell})*\z"
        self._frames: list[pl.DataFrame] = []
        self._numbers: list[Indices] = []

    def add_lines(self, lines: bytes, first: int) -> int:
        """Add whole lines, and return their number; or 0 if they are not a plain row each."""
        is_quoted = b'"' in lines
        if is_quoted and not pl.Series([lines]).cast(pl.String).str.contains(self._well_quoted)[0]:
            return 0
        names = self._names + self._spare
        ending = b"" if lines.endswith(b"\n") else b"\n"
        text = b"".join([self._delimiter.join(names).encode(), b"\n", lines, ending])
        try:
            frame = pl.read_csv(
                text,
                separator=self._delimiter,
                quote_char='"' if is_quoted else None,
                schema=dict.fromkeys(names, pl.String),
            )
        except pl.exceptions.PolarsError:
            return 0
        count = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n"))) - 1
        if frame.height != count or not all(
            TextCells(frame[name]).is_empty().all() for name in self._spare
        ):
            return 0
        self._add(
            frame.drop(self._spare) if self._spare else frame, np.arange(first, first + count)
        )
        return count

    def add_rows(self, rows: Sequence[Row]) -> None:
        if not rows:
            return
        columns = {
            name: [cells[at] if at < len(cells) else "" for _, cells in rows]
            for at, name in enumerate(self._names)
        }
        frame = pl.DataFrame(columns, schema=dict.fromkeys(self._names, pl.String))
        self._add(frame, np.array([row.number for row in rows], np.intp))

    def grid(self) -> Grid:
        if not self._frames:
            return grid_of_rows(self._origin, "line", self._header, [])
        frame = pl.concat(self._frames, rechunk=False)
        columns: list[Cells] = [TextCells(series) for series in frame.get_columns()]
        return Grid(self._origin, "line", self._header, columns, np.concatenate(self._numbers))

    def _add(self, frame: pl.DataFrame, numbers: Indices) -> None:
        for at in self._of_words:
            frame.replace_column(at, frame.to_series(at).cast(pl.Categorical))
        self._frames.append(frame)
        self._numbers.append(numbers)
        require_size(self._origin, sum(map(len, self._numbers)), len(self._names))
