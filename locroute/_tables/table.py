"""A table's columns by their headers, and its cells as names. Each error says where the cell is."""

import difflib
import itertools
from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Indices, Mask

from .._core.errors import InputError
from .advice import TableKey
from .cells import Cell, Codes, Uncalculated, is_number, text_of, why_unusable
from .columns import Column
from .grid import Grid, Row, header_key

_YES = ("yes", "y", "true", "t", "1", "1.0", "x", "ja", "wahr", "oui", "vrai")
_NO = ("no", "n", "false", "f", "0", "0.0", "nein", "falsch", "non", "faux")
_BLANK = ("", "-")


class Table:
    """A grid with its header understood. Rows and columns count from 0, below the header.

    Args:
        key: The scenario's key for it. Its options give, by a column's key, the user's own header
            for the column or one number for all rows.
        wanted: The columns that it may have.
        decimal: The decimal mark, if the user has stated it.
    """

    def __init__(
        self,
        grid: Grid,
        key: TableKey,
        wanted: Sequence[Column],
        decimal: str | None,
    ) -> None:
        self.key, self.role, self.options, self.decimal = key, key.role, key.options, decimal
        self.ignored: list[str] = []
        """The headers that the option `ignore` has taken out."""
        self.beside: list[str] = []
        """The headers of other tables on the same sheet."""
        self.used: dict[int, str] = {}
        """By position, what each column has been taken for."""
        self.absent: list[Column] = []
        """The optional columns that it lacks."""
        self.remarks: list[str] = []
        """What else has been used, such as a matrix."""
        self._set(grid)
        self._set(self.grid.part(self._own_columns(wanted)))
        if grid.geometry is not None and str(grid.geometry.name).strip() in self.ignored:
            self._set(self.grid._replace(geometry=None))
        if not len(self):
            raise InputError(f"{grid.origin}: the table needs a header and at least one row")

    def __len__(self) -> int:
        return len(self.grid.numbers)

    def _set(self, grid: Grid) -> None:
        self.grid, self.header = grid, list(map(text_of, grid.header.cells))
        self._keys = list(map(header_key, self.header))

    def _own_columns(self, wanted: Sequence[Column]) -> list[int]:
        """Leave out the margin, the ignored columns, and any table that stands beside this one."""
        grid, ignored = self.grid, self._ignored_keys()
        self.ignored = [name for name in self.header if header_key(name) in ignored]
        is_blank = [
            not name and bool(column.is_empty().all())
            for name, column in zip(self.header, grid.columns, strict=True)
        ]
        kept = [at for at, key in enumerate(self._keys) if key not in ignored]
        kept = list(itertools.dropwhile(is_blank.__getitem__, kept))
        runs = itertools.groupby(kept, is_blank.__getitem__)
        blocks = [set(run) for blank, run in runs if not blank]
        found = [set(at) for column in wanted if len(blocks) > 1 and (at := self.matches(column))]
        whole = [block for block in blocks if len(found) > 1 and all(block & at for at in found)]
        if len(whole) != 1:
            return kept
        # An empty column may also be a gap in one table. Two repeat a header, or differ in length.
        own = sorted(whole[0])
        is_apart = any(at - whole[0] for at in found) or bool(
            (grid.filled_rows(own) != grid.filled_rows(kept)).any()
        )
        if is_apart:
            self.beside = [self.header[at] for at in kept if at not in own and self.header[at]]
        return own if is_apart else kept

    def _ignored_keys(self) -> set[str]:
        given = self.options.get("ignore", [])
        names = [given] if isinstance(given, str) else given
        if not isinstance(names, list | tuple) or not all(isinstance(n, str) for n in names):
            raise InputError(f"{self.role}.ignore must be a list of headers, got {given!r}")
        return {header_key(name) for name in names} - {""}

    def adopt_counter(self) -> int:
        """Make a column of the pandas index that `Grid.counter` holds, and return its position."""
        grid = self.grid
        assert grid.counter is not None
        header, columns = Row(-1, [*grid.header.cells, "index"]), [*grid.columns, grid.counter]
        self._set(grid._replace(header=header, columns=columns, counter=None))
        return len(columns) - 1

    def matches(self, column: Column) -> list[int]:
        """Return the positions under the column's best header. There should be one."""
        own = self.options.get(column.key, column.header)
        if isinstance(own, str) and self.header.count(own) == 1:
            return [self.header.index(own)]
        for header in [header_key(own)] if isinstance(own, str) else column.headers:
            found = [at for at, key in enumerate(self._keys) if key == header]
            if found := [at for at in found if own or not column.rejects(self.header[at])]:
                return found
        return []

    def has(self, column: Column) -> bool:
        return column.key in self.options or bool(self.matches(column))

    def position(self, column: Column) -> int:
        own = self.options.get(column.key)
        if own is not None and not isinstance(own, str):
            raise InputError(f"{self.role}.{column.key} must be a header, got {own!r}")
        found = self.matches(column)
        if not found:
            raise self.missing(f"a column {own or column.key}", column)
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found[:9])
            advice, first = "rename or remove those that are not meant", self.header[found[0]]
            if self.header.count(first) == 1 and self.key.language:
                advice += f", or choose one, as in {self.key.spelt_with(**{column.key: first})}"
            raise InputError(
                f"{self.where(-1)}: the header needs only one column {self._keys[found[0]]}, and "
                f"has it as columns {numbers}; {advice}"
            )
        self.used.setdefault(found[0], column.key)
        return found[0]

    def unused(self) -> list[int]:
        """Return the positions of the columns that have a header and have not been used."""
        return [at for at, name in enumerate(self.header) if name and at not in self.used]

    def cell(self, row: int, position: int) -> Cell:
        return self.grid.columns[position][row]

    def has_numbers(self, position: int) -> bool:
        """A formula that was never calculated counts, so that its column is not overlooked."""
        column = self.grid.columns[position]
        return is_number(column[0]) or any(
            is_number(cell) or isinstance(cell, Uncalculated) for cell in column.coded()[0]
        )

    def coded_labels(self, position: int) -> tuple[list[str], Codes]:
        """Return the column's distinct names, and for each row the index of its own."""
        cells, codes = self.grid.columns[position].coded()
        faults = list(map(why_unusable, cells))
        if any(faults):
            row = int(np.array(list(map(bool, faults)))[codes].argmax())
            raise self.error(row, position, str(faults[codes[row]]))
        return list(map(text_of, cells)), codes

    def labels(self, position: int, *, distinct: bool = False) -> list[str]:
        names, codes = self.coded_labels(position)
        labels, first = [names[code] for code in codes.tolist()], dict[str, int]()
        for row, label in enumerate(labels if distinct else []):
            if first.setdefault(label, row) != row:
                raise self.error(row, position, f"{label!r} is also on {self.row(first[label])}")
        return labels

    def references(self, position: int, names: Sequence[str], noun: str) -> Indices:
        """Return the index in `names` of each cell of the column."""
        index, labels = {name: at for at, name in enumerate(names)}, self.labels(position)
        for row, label in enumerate(labels):
            if label not in index:
                raise self.error(row, position, unknown_name(label, names, noun))
        return np.array([index[label] for label in labels], np.intp)

    def has_only_flags(self, position: int) -> bool:
        cells = self.grid.columns[position].coded()[0]
        return all(text_of(cell).lower() in (*_YES, *_NO, *_BLANK) for cell in cells)

    def flags(self, column: Column, *, empty_is_no: bool = False) -> Mask:
        if isinstance(constant := self.options.get(column.key), bool):
            return np.full(len(self), constant)
        position = self.position(column)
        cells, noes = self.grid.columns[position], (*_NO, *_BLANK) if empty_is_no else _NO
        is_yes = cells.where(lambda cell: text_of(cell).lower() in _YES)
        is_wrong = ~is_yes & cells.where(lambda cell: text_of(cell).lower() not in noes)
        if is_wrong.any():
            cell = cells[row := int(is_wrong.argmax())]
            fault = why_unusable(cell) or f"{text_of(cell).lower()!r} is neither yes nor no"
            raise self.error(row, position, fault)
        return is_yes

    def row(self, row: int) -> str:
        return f"{self.grid.unit} {self.grid.numbers[row]}"

    def where(self, row: int, position: int | None = None) -> str:
        """Name a row, or with `position` a cell, for a message. The header is row -1."""
        grid = self.grid
        number = grid.header.number if row < 0 else grid.numbers[row]
        where = f"{grid.origin}, {grid.unit} {number}" if number >= 0 else grid.origin
        return where if position is None else f"{where}, column {self.title(position)}"

    def title(self, position: int) -> str:
        return repr(self.header[position]) if self.header[position] else str(position + 1)

    def error(self, row: int, position: int, message: str) -> InputError:
        return InputError(f"{self.where(row, position)}: {message}")

    def missing(self, what: str, *columns: Column) -> InputError:
        shown = ", ".join(repr(header[:40]) for header in self.header[:20])
        example = self.key.spelt_with(**{column.key: "its header" for column in columns})
        is_option = self.key.language and not any(column.header for column in columns)
        advice = f"; a column can be named as in {example}" if is_option else ""
        return InputError(f"{self.where(-1)}: the header needs {what}, and has {shown}{advice}")


def unknown_name(label: str, names: Sequence[str], noun: str) -> str:
    folded = {name.casefold(): name for name in names}
    close = difflib.get_close_matches(label.casefold()[:100], folded, 1)
    hint = f" (did you mean {folded[close[0]]!r}?)" if close else ""
    return f"{label[:100]!r} is not among the {noun}{hint}"
