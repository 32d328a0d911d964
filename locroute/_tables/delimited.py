"""A CSV file as people save it: with any delimiter, and a title above the header."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError
from .cells import Cell
from .grid import FindHeader, Grid, Header, Row, grid_of_rows, head_of, is_filled, split_header

LARGE_BYTES = 1 << 20
"""From this size on, Polars saves more time than it takes to load."""

_BLOCK_BYTES = 1 << 23
_HEAD_BYTES = 1 << 20
_GAPS = (rb"[ \t]{2,}|\t", rb"[ \t]+")
"""What may stand between aligned columns. The first leaves single spaces within a cell."""


class _Layout(NamedTuple):
    delimiter: str
    head: list[Row]
    header: Header
    gap: bytes | None = None
    """For columns that are aligned with spaces: what becomes a tab before they are read."""

    @property
    def width(self) -> int:
        return len(self.head[self.header.at].cells) if self.head else 0

    @property
    def is_even(self) -> bool:
        return all(len(row.cells) == self.width for row in self.head[self.header.at :])


def read(path: Path, data: bytes, find_header: FindHeader) -> Grid:
    """Read UTF-8 text whose lines end in a line feed alone."""
    layout = _layout_of(data, find_header)
    if layout.gap is not None:
        data = _with_tabs(data, layout.gap)
    reader = _Reader(path, data, layout.delimiter)
    above = list(itertools.islice(reader.rows(), layout.header.at + 1))
    header, first = split_header(above, layout.header)
    if len(data) < LARGE_BYTES:
        grid = grid_of_rows(str(path), "line", header, [*first, *_checked(reader, layout)])
    else:
        grid = _read_large(reader, layout, header, list(first))
    if layout.gap is not None and (short := grid.columns[-1].is_empty()).any():
        raise _uneven(path, grid.numbers[short.argmax()])
    return grid._replace(delimiter=layout.delimiter)


class _Reader:
    """Gives the rows that are not empty, from wherever `file` and `line` stand."""

    def __init__(self, path: Path | None, data: bytes, delimiter: str) -> None:
        self.path, self.data, self.delimiter = path, data, delimiter
        self.file, self.line = io.BytesIO(data), 1

    def rows(self, until: float = float("inf")) -> Iterator[Row]:
        """Stop at the first row's end from byte `until` on. Without a path, raise no error."""
        lines = map(bytes.decode, self.file)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        start = self.line
        try:
            for cells in reader:
                line, after = self.line, start + reader.line_num
                if self.path and after > line + 1 and _swallowed_rows(cells, self.delimiter):
                    raise csv.Error("a double quote is opened and not closed")
                self.line = after
                stripped: list[Cell] = [cell.strip() for cell in cells]
                if is_filled(stripped):
                    yield Row(line, stripped)
                if self.file.tell() >= until:
                    return
        except csv.Error as error:
            if self.path:
                raise InputError(f"{self.path}, line {self.line}: {error}") from None


def _layout_of(data: bytes, find_header: FindHeader) -> _Layout:
    """Choose the delimiter that gives the best header. Spaces count only if there is no other."""

    def layout(text: bytes, delimiter: str, gap: bytes | None = None) -> _Layout:
        head = head_of(_Reader(None, text, delimiter).rows())
        return _Layout(delimiter, head, find_header(head), gap)

    best = max(
        (layout(data, delimiter) for delimiter in ",;\t|"),
        key=lambda each: (each.header.score, each.header.score == 0 and each.width),
    )
    if best.width != 1:
        return best
    head = data[: data.find(b"\n", _HEAD_BYTES) + 1 or len(data)]
    aligned = max(
        (layout(_with_tabs(head, gap), "\t", gap) for gap in _GAPS),
        key=lambda each: (each.is_even and each.width > 1, each.header.score),
    )
    is_plain = best.header.score == 0 and aligned.is_even
    is_better = aligned.width > 1 and (aligned.header.score > best.header.score or is_plain)
    return aligned if is_better else best


def _with_tabs(data: bytes, gap: bytes) -> bytes:
    """Put a tab between aligned columns, and empty the rules of dashes that underline them."""
    data = b"\n".join(line.strip() if line.strip(b"-= \t") else b"" for line in data.split(b"\n"))
    if b'"' not in data:
        return re.sub(gap, b"\t", data)
    return re.sub(rb'("[^"\n]*")|' + gap, lambda found: found[1] or b"\t", data)


def _checked(reader: _Reader, layout: _Layout, until: float = float("inf")) -> Iterator[Row]:
    """Refuse a row that is longer than the header, unless the header itself will be refused."""
    width = layout.width
    for row in reader.rows(until):
        if len(row.cells) > width and layout.header.score and is_filled(row.cells[width:]):
            if layout.gap is not None:
                raise _uneven(reader.path, row.number)
            raise InputError(
                f"{reader.path}, line {row.number}: the row has {len(row.cells)} cells and the "
                f"header {width}; put a cell that holds {layout.delimiter!r} in double quotes"
            )
        yield row


def _read_large(reader: _Reader, layout: _Layout, header: Row, first: list[Row]) -> Grid:
    """Give Polars a block of lines at a time.

    A block that Polars might read otherwise than the csv module, as one with a line break inside
    quotes, goes to the csv module. So does one with a fault, which is then named by its line.
    """
    from .columnar import Blocks

    below = layout.head[layout.header.at + 1 :]
    blocks, data = Blocks(str(reader.path), header, below, layout.delimiter), reader.data
    blocks.add_rows(first)
    while (start := reader.file.tell()) < len(data):
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        if count := blocks.add_lines(data[start:end], reader.line):
            reader.file.seek(end)
            reader.line += count
        else:
            blocks.add_rows(list(_checked(reader, layout, end)))
    return blocks.grid()


def _uneven(path: Path | None, line: int) -> InputError:
    return InputError(
        f"{path}, line {line}: no separator was found, and split at its spaces this row has "
        "another number of cells than the header; separate the cells with commas, semicolons or "
        "tabs"
    )


def _swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Detect an unclosed quote: a cell of several lines that runs to the end, or holds rows."""
    later = (line for cell in cells for line in cell.split("\n")[1:])
    return cells[-1].endswith("\n") or any(
        line.count(delimiter) >= max(len(cells) - 1, 2) for line in later
    )
