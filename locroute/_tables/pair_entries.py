"""The numbers of a matrix or a from-to table, each with its two places."""

import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .amounts import read_block
from .cells import Codes, is_number, text_of
from .columns import Column
from .pair_layout import KnownNames, PairLayout
from .table import Table, unknown_name

_ANY_NUMBER = Column("value", least=-math.inf, most=math.inf)


class Entries(NamedTuple):
    """The table's numbers, row after row. A place is an index among the known names, or -1."""

    origin: Codes
    destination: Codes
    value: Floats
    """NaN for a cell without a value."""
    positions: list[int]
    """The columns that hold the numbers."""
    is_list: bool = False
    """Whether the table is a from-to table, and not a matrix."""

    def cell_of(self, entry: int | np.integer) -> tuple[int, int]:
        """Return an entry's row and position."""
        row, column = divmod(int(entry), len(self.positions))
        return row, self.positions[column]


class EntryReader:
    """Reads a table of pairs. With `is_square`, its diagonal may hold anything."""

    def __init__(
        self, table: Table, names: KnownNames, layout: PairLayout, *, is_square: bool
    ) -> None:
        self._table, self._names, self._layout, self._is_square = table, names, layout, is_square
        unknown = table.options.get("unknown", "refuse")
        choice = validate.choice(f"{table.role}.unknown", unknown, ("refuse", "skip"))
        self._skips = choice == "skip"

    def read(self) -> Entries:
        ends = self._layout.ends(self._table)
        return self._of_matrix() if ends is None else self._of_list(*ends)

    def _of_list(self, origins: int, destinations: int) -> Entries:
        position = self._layout.value(self._table)
        origin, destination = self._places_in(origins), self._places_in(destinations)
        self._require_distinct(origins, "this pair", origin, destination)
        return self._entries(origin, destination, [position])._replace(is_list=True)

    def _of_matrix(self) -> Entries:
        table = self._table
        if self._layout.is_bare(table):
            raise self._layout.lacks_names(table, "along its first row")
        others = [at for at, name in enumerate(table.header) if name not in self._names]
        names, across = self._column_of_names(others), dict[int, int]()
        for at, name in enumerate(table.header):
            index = self._names.index_of(name)
            if at == names or (index < 0 and not (name and table.has_numbers(at))):
                continue
            if index < 0 and not self._skips:
                raise self._unknown(name, -1, at)
            if index >= 0 and across.setdefault(index, at) != at:
                raise table.error(-1, at, "two columns have this name")
        down = self._places_in(names)
        self._require_distinct(names, "{!r}", down, down)
        table.used |= dict.fromkeys([names, *across.values()], "")
        table.remarks.append(f"a matrix of {len(down):,} by {len(across):,}")
        destination = np.tile(np.array(list(across), np.int32), len(down))
        return self._entries(np.repeat(down, len(across)), destination, list(across.values()))

    def _column_of_names(self, others: list[int]) -> int:
        """Return the position of a matrix's names for its rows. `others` have none as a header."""
        table = self._table
        if table.header[0] in table.header[1:] and self._names.share_of(table, 0) == 1:
            return 0  # the corner repeats a name, as 0 does among names that count from 0
        shares = {at: self._names.share_of(table, at) for at in others}
        is_counted = table.header[0] in self._names or not any(shares.values())
        if table.grid.counter is not None and is_counted:
            at = table.adopt_counter()
            shares = {at: self._names.share_of(table, at)} | shares
        shares = shares or {0: self._names.share_of(table, 0)}
        names = max(shares, key=lambda at: shares[at])
        has_header = table.header[names] in self._names or names == len(table.header) - 1
        if not shares[names] and has_header and is_number(table.cell(0, names)):
            raise self._layout.lacks_names(table, "down its first column")
        return names

    def _entries(self, origin: Codes, destination: Codes, positions: list[int]) -> Entries:
        is_skipped = (origin < 0) | (destination < 0)
        unneeded = is_skipped | (origin == destination) if self._is_square else is_skipped
        values = read_block(
            self._table,
            positions,
            [_ANY_NUMBER] * len(positions),
            gaps=True,
            unneeded=unneeded.reshape(len(self._table), len(positions)),
        ).ravel()
        values[is_skipped] = np.nan
        return Entries(origin, destination, values, positions)

    def _places_in(self, position: int) -> Codes:
        labels, codes = self._table.coded_labels(position)
        places: Codes = np.array(list(map(self._names.index_of, labels)), np.int32)[codes]
        if not self._skips and places.min() < 0:
            row = int(np.argmax(places < 0))
            raise self._unknown(labels[codes[row]], row, position)
        return places

    def _require_distinct(self, position: int, what: str, one: Codes, other: Codes) -> None:
        is_known = (one >= 0) & (other >= 0)
        keys = (one.astype(np.int64) * len(self._names.index) + other)[is_known]
        ordered = np.sort(keys)
        if (ordered[1:] != ordered[:-1]).all():
            return
        order = np.argsort(keys, kind="stable")
        second = order[1:][ordered[1:] == ordered[:-1]].min()
        first, row = np.flatnonzero(is_known)[[np.argmax(keys == keys[second]), second]].tolist()
        table = self._table
        repeated = what.format(text_of(table.cell(row, position)))
        raise table.error(row, position, f"{repeated} is also on {table.row(first)}")

    def _unknown(self, label: str, row: int, position: int) -> InputError:
        """Skipping is no help if the places are listed here under another of their columns."""
        fault = unknown_name(label, list(self._names.index), self._names.roles)
        advice = f"to pass over such names, say {self._table.key.spelt_with(unknown='skip')}"
        listed = {*self._table.header}
        if row >= 0:
            listed = {*self._table.coded_labels(position)[0]}
        for places in self._names.place_tables:
            own = places.table
            for at in own.unused() if listed.isdisjoint(places.names) else []:
                cells = {*map(text_of, own.grid.columns[at].coded()[0])}
                if label in cells and len(cells) == len(own):
                    advice = f"to match that name, say {own.key.spelt_with(name=own.header[at])}"
        return self._table.error(row, position, f"{fault}; {advice}")
