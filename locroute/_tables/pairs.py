"""A number for each pair of places, from a matrix or a from-to table, matched by name."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .columns import DESTINATION, ORIGIN, Column
from .grid import Cell, text_of
from .place_table import PlaceTable
from .scenario import Scenario, columns_named, split_options
from .table import unknown_name

_SETTINGS = ("rows", "missing", "unknown")
_CERTAIN = 10**9


class _Entries(NamedTuple):
    """The table's numbers, each with its two names as positions among all known names."""

    origin: Indices
    destination: Indices
    value: Floats
    """NaN for an empty cell."""
    row: Indices
    position: Indices


class Pairs:
    """The table `role`, whose names are those of the `place_tables`."""

    def __init__(
        self, scenario: Scenario, role: str, value: Column, place_tables: Sequence[PlaceTable]
    ) -> None:
        self._place_tables, self._kind = place_tables, value
        names = dict.fromkeys(name for places in place_tables for name in places.names)
        self._index = {name: at for at, name in enumerate(names)}
        spellings = Counter(name.casefold() for name in names)
        self._folded = {
            name.casefold(): at
            for name, at in self._index.items()
            if spellings[name.casefold()] == 1
        }
        self._options = split_options(scenario.given[role])[1]
        self._ends = [[ORIGIN, DESTINATION]]
        if len(place_tables) == 2 and not {"origin", "destination"} & set(self._options):
            self._ends.append(_by_roles(*place_tables))
        self._table = scenario.table(
            role, [ORIGIN, DESTINATION, value], settings=_SETTINGS, header_score=self._header_score
        )
        unknown = self._options.get("unknown", "refuse")
        self._skips = validate.choice(f"{role}.unknown", unknown, ("refuse", "skip")) == "skip"
        self._missing = self._options.get("missing")
        if self._missing is not None:
            validate.number(f"{role}.missing", self._missing, 0, value.most, infinite=True)
        ends = next((ends for ends in self._ends if all(map(self._table.has, ends))), None)
        self._has_roles = ends is not None and ends is not self._ends[0]
        self._entries = self._of_matrix() if ends is None else self._of_list(ends)

    def between(self, served: PlaceTable, serving: PlaceTable) -> Floats:
        """Return shape (served, serving). The names show which of the two the table's rows are."""
        readings = {
            served.role: self._find(served.names, serving.names),
            serving.role: self._find(serving.names, served.names).T,
        }
        rows = served.role if self._has_roles else self._options.get("rows")
        if rows is None:
            rows, other = sorted(readings, key=lambda role: np.sum(readings[role] < 0))
            is_tied = np.sum(readings[rows] < 0) == np.sum(readings[other] < 0)
            one_way, other_way = map(self._values, readings.values())
            if is_tied and not np.array_equal(one_way, other_way, equal_nan=True):
                raise InputError(
                    f"{self._table.grid.origin}: its rows may be the {rows} or the {other}, which "
                    f"have the same names; say which, as in {self._table.role} = "
                    f'{{table = ..., rows = "{rows}"}}'
                )
        found = readings[validate.choice(f"{self._table.role}.rows", rows, tuple(readings))]
        return self._completed(self._values(found), found, served.names, serving.names)

    def among(self, names: Sequence[str]) -> Floats:
        """Return a square matrix. A table that never differs by direction need give only one."""
        found = self._find(names, names)
        values = self._values(found)
        if not (np.abs(values - values.T) > 0).any():
            values = np.where(np.isnan(values), values.T, values)
        at = self._positions(names)
        values[(at[:, None] == at) & np.isnan(values)] = 0
        return self._completed(values, found, names, names)

    def _header_score(self, cells: list[Cell]) -> int:
        if any(columns_named(ends, self._options)(cells) == 2 for ends in self._ends):
            return _CERTAIN
        return len(set(map(self._index_of, cells[1:])) - {-1})

    def _of_list(self, ends: list[Column]) -> _Entries:
        table = self._table
        origins, destinations = (table.position(end) for end in ends)
        left = [at for at, name in enumerate(table.header) if name]
        left = [at for at in left if at not in (origins, destinations)]
        is_only = len(left) == 1 and not table.has(self._kind)
        position = left[0] if is_only else table.position(self._kind)
        origin, destination = self._names_in_column(origins), self._names_in_column(destinations)
        self._require_distinct(origins, "this pair", origin, destination)
        values = table.block([position], [self._kind], gaps=self._missing is not None)[:, 0]
        rows = np.arange(len(values))
        return _Entries(origin, destination, values, rows, np.full(len(rows), position))

    def _of_matrix(self) -> _Entries:
        table = self._table
        if max(map(self._index_of, table.header)) < 0:
            roles = " or ".join(places.role for places in self._place_tables)
            raise table.missing(f"the columns from and to, or the names of the {roles}", ORIGIN)
        others = [at for at, name in enumerate(table.header) if self._index_of(name) < 0] or [0]
        names = max(
            others, key=lambda at: sum(self._index_of(cells[at]) >= 0 for cells in table.rows)
        )
        across = dict[int, int]()
        for at, name in enumerate(table.header):
            is_note = at in others and not (name and table.has_numbers(at))
            if at == names or is_note or (index := self._require_known(name, -1, at)) < 0:
                continue
            if across.setdefault(index, at) != at:
                raise table.error(-1, at, "two columns have this name")
        positions, down = np.array(list(across.values()), np.intp), self._names_in_column(names)
        self._require_distinct(names, "{!r}", down, down)
        values = table.block(positions.tolist(), [self._kind] * len(positions), gaps=True)
        row, column = np.indices(values.shape).reshape(2, -1)
        destination = np.array(list(across), np.intp)[column]
        return _Entries(down[row], destination, values.ravel(), row, positions[column])

    def _names_in_column(self, position: int) -> Indices:
        labels = self._table.labels(position)
        return np.array(
            [self._require_known(label, row, position) for row, label in enumerate(labels)]
        )

    def _require_distinct(self, position: int, what: str, one: Indices, other: Indices) -> None:
        table, first = self._table, dict[tuple[int, int], int]()
        for row, pair in enumerate(zip(one.tolist(), other.tolist(), strict=True)):
            if min(pair) >= 0 and first.setdefault(pair, row) != row:
                repeated = what.format(text_of(table.rows[row][position]))
                raise table.error(row, position, f"{repeated} is also on {table.row(first[pair])}")

    def _index_of(self, cell: Cell) -> int:
        """Return a name's index, or -1. Case matters only between names that differ by no more."""
        label = text_of(cell)
        return (
            self._index[label] if label in self._index else self._folded.get(label.casefold(), -1)
        )

    def _require_known(self, label: str, row: int, position: int) -> int:
        if (index := self._index_of(label)) >= 0 or self._skips:
            return index
        roles = " or ".join(places.role for places in self._place_tables)
        fault = unknown_name(label, list(self._index), roles)
        advice = f'to pass over such names, say {self._table.role}.unknown = "skip"'
        raise self._table.error(row, position, f"{fault}; {advice}")

    def _positions(self, names: Sequence[str]) -> Indices:
        return np.array([self._index[name] for name in names], np.intp)

    def _find(self, origins: Sequence[str], destinations: Sequence[str]) -> Indices:
        """Return shape (origins, destinations): the index of each pair's entry, or -1."""
        slots, spreads = [], []
        ends = (origins, self._entries.origin), (destinations, self._entries.destination)
        for names, given in ends:
            distinct, spread = np.unique(self._positions(names), return_inverse=True)
            slot = np.full(len(self._index) + 1, -1)  # other names go to a spare last slot
            slot[distinct] = np.arange(len(distinct))
            slots.append(slot[given])
            spreads.append(spread)
        found = np.full((len(origins) + 1, len(destinations) + 1), -1)
        found[*slots] = np.arange(len(self._entries.value))
        return found[np.ix_(*spreads)]

    def _values(self, found: Indices) -> Floats:
        return np.append(self._entries.value, np.nan)[found]

    def _completed(
        self, values: Floats, found: Indices, rows: Sequence[str], columns: Sequence[str]
    ) -> Floats:
        table, gaps = self._table, np.isnan(values)
        if self._missing is not None or not gaps.any():
            return np.where(gaps, self._missing or 0, values)
        row, column = np.argwhere(gaps)[0]
        advice = f"to give all such pairs one value, set {table.role}.missing"
        if (entry := found[row, column]) >= 0:
            at = self._entries.row[entry], self._entries.position[entry]
            raise table.error(*at, f"the cell is empty; {advice}")
        more = f" and for {gaps.sum() - 1:,} more pairs" if gaps.sum() > 1 else ""
        raise InputError(
            f"{table.grid.origin}: lacks a value for {rows[row]!r} and {columns[column]!r}{more}; "
            + advice
        )


def _by_roles(served: PlaceTable, serving: PlaceTable) -> list[Column]:
    """Return the two columns of a from-to table that is headed by roles, such as "customer"."""
    nouns = [[noun for noun in served.nouns if noun not in serving.nouns], list(serving.nouns)]
    synonyms = [" ".join(noun + end for noun in own for end in ("", "name", "id")) for own in nouns]
    return [Column(served.role, synonyms[0]), Column(serving.role, synonyms[1])]
