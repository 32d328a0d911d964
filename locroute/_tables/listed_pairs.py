"""A from-to table as a sparse matrix, in which a pair that it does not list is too far."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.limits import require_pairs
from .._core.matrices import Entries, allowed
from .._core.warn import warn_of_input
from .cells import is_number
from .costs import has_no_pair, of_table
from .pairs import Pairs
from .place_table import PlaceTable

if TYPE_CHECKING:
    from scipy import sparse


class _Reading(NamedTuple):
    """Entries of the table as cells of a matrix."""

    cell: Indices
    """Rising and distinct. Each is row * columns + column."""
    value: Floats

    def joined(self, other: _Reading) -> _Reading:
        """Where both have a cell, this one's counts."""
        cell, first = np.unique(np.concatenate([self.cell, other.cell]), return_index=True)
        return _Reading(cell, np.concatenate([self.value, other.value])[first])

    def without_gaps(self) -> _Reading:
        is_given = ~np.isnan(self.value)
        return _Reading(self.cell[is_given], self.value[is_given])


class ListedPairs(Pairs):
    """Reads the table as `between` and `among` do, but makes no dense matrix of a short list."""

    def distances(self, clients: PlaceTable, sites: PlaceTable) -> Floats | sparse.sparray:
        """Return shape (clients, sites). If both come from one table, give `is_square`."""
        shape = len(clients.names), len(sites.names)
        are_one = clients.table is sites.table
        is_turned = are_one and self._stated_rows(clients, sites) != clients.role
        if self._entries.is_list and self.missing in (None, math.inf):
            reading = self._listed_among(sites) if are_one else self._listed_between(clients, sites)
            matrix = self._matrix(reading, clients, sites)
        else:
            require_pairs(*shape)
            read = self.among(sites.names) if are_one else self.between(clients, sites)
            costs = of_table(self, read, 1)
            matrix = costs.settled(
                costs.row_maxima().max(), clients, has_no_pair(np.ones(shape[0]))
            )
        return matrix.T if is_turned else matrix

    def allowed_between(self, served: PlaceTable, serving: PlaceTable) -> Entries:
        """Return the finite values of `between`, for a table that has `missing = inf`."""
        if not self._entries.is_list:
            require_pairs(len(served.names), len(serving.names))
            return allowed(self.between(served, serving).values)
        reading = self._listed_between(served, serving, as_dense=True)
        row, site = np.divmod(reading.cell, len(serving.names))
        return Entries(row, site, reading.value).where(np.isfinite(reading.value))

    def _stated_rows(self, clients: PlaceTable, sites: PlaceTable) -> str:
        rows = clients.role if self._layout.is_by_roles else self._options.get("rows", clients.role)
        return validate.choice(f"{self.table.role}.rows", rows, (clients.role, sites.role))

    def _reading(self, clients: PlaceTable, sites: PlaceTable, *, is_turned: bool) -> _Reading:
        return self._with_gaps(clients, sites, is_turned=is_turned).without_gaps()

    def _with_gaps(self, clients: PlaceTable, sites: PlaceTable, *, is_turned: bool) -> _Reading:
        """Take each entry's origin for its client, or if `is_turned` for its site."""
        ends, indices = [self._entries.origin, self._entries.destination], []
        for places, end in zip((clients, sites), ends[:: -1 if is_turned else 1], strict=True):
            index = np.full(len(self._names.index) + 1, -1)  # the last is for unknown names
            index[self._positions(places.names)] = np.arange(len(places.names))
            indices.append(index[end])
        row, column = indices
        entry = np.flatnonzero((row >= 0) & (column >= 0))
        if self.missing is None:
            is_gap = np.isnan(self._entries.value[entry])
            is_own = (clients.table is sites.table) & (row == column)[entry]
            for empty in entry[is_gap & ~is_own]:
                raise self._gap_error(empty)
        cell, order = np.unique(row[entry] * len(sites.names) + column[entry], return_index=True)
        return _Reading(cell, self._entries.value[entry[order]])

    def _listed_between(
        self, clients: PlaceTable, sites: PlaceTable, *, as_dense: bool = False
    ) -> _Reading:
        """Return the reading with more pairs; or both, if each pair is given one way.

        With `as_dense` it chooses as `_likelier` does, so that a table means the same at any size:
        an empty cell counts as a pair, and no pair may be given both ways if both are to count.
        """
        read = self._with_gaps if as_dense else self._reading
        if self._layout.is_by_roles or "rows" in self._options:
            is_turned = self._stated_rows(clients, sites) != clients.role
            return read(clients, sites, is_turned=is_turned)
        one, other = (read(clients, sites, is_turned=each) for each in (False, True))
        are_names_apart = set(clients.names).isdisjoint(sites.names)
        clash = np.isin(one.cell, other.cell).any() if as_dense else _differ(one, other)
        if are_names_apart and not clash:
            return one.joined(other)
        are_equal = all(map(np.array_equal, one.without_gaps(), other.without_gaps(), strict=True))
        if len(one.cell) == len(other.cell) and not are_equal:
            raise self._unclear_rows(clients.role, sites.role, are_names_apart)
        return one if len(one.cell) >= len(other.cell) else other

    def _listed_among(self, sites: PlaceTable) -> _Reading:
        """A place is at 0 from itself. A table that never differs by direction need give only one.

        But where most pairs are given both ways, one that is not is a one-way road.
        """
        count = len(sites.names)
        one, other = (self._reading(sites, sites, is_turned=each) for each in (False, True))
        is_pair = one.cell % (count + 1) != 0
        both_ways = np.isin(one.cell[is_pair], other.cell).sum()
        if not _differ(one, other) and both_ways <= 2 * (is_pair.sum() - both_ways):
            one = one.joined(other)
        return one.joined(_Reading(np.arange(count) * (count + 1), np.zeros(count)))

    def _matrix(
        self, reading: _Reading, clients: PlaceTable, sites: PlaceTable
    ) -> Floats | sparse.csr_array:
        shape = len(clients.names), len(sites.names)
        if not (absent := math.prod(shape) - len(reading.cell)):
            return reading.value.reshape(shape)
        from scipy import sparse

        self._warn_of_namesakes(reading, clients, sites)
        if self.missing is None:
            first = np.count_nonzero(reading.cell == np.arange(len(reading.cell)))
            row, column = divmod(first, shape[1])
            more = f" and for {absent - 1:,} more pairs" * (absent > 1)
            warn_of_input(
                f"{self.table.grid.origin}: lacks a value for {clients.names[row]!r} and "
                f"{sites.names[column]!r}{more}, and such pairs count as too far; if that is "
                f"meant, say {self.table.key.spelt_with(missing=math.inf)}"
            )
        return sparse.csr_array((reading.value, np.divmod(reading.cell, shape[1])), shape)

    def _warn_of_namesakes(self, reading: _Reading, clients: PlaceTable, sites: PlaceTable) -> None:
        """Lists often leave out a town's distance from itself. Numbers may match by chance."""
        column_of = {name: at for at, name in enumerate(sites.names) if not is_number(name)}
        shared = [(row, name) for row, name in enumerate(clients.names) if name in column_of]
        cells = [row * len(sites.names) + column_of[name] for row, name in shared]
        if shared and not np.isin(cells, reading.cell).any():
            warn_of_input(
                f"{self.table.grid.origin}: no client has a distance to the site of its own name, "
                f"such as {shared[0][1]!r}, so that site cannot serve it; if they are one place, "
                "list the pair with 0"
            )


def _differ(one: _Reading, other: _Reading) -> bool:
    """Return whether they have different values for some cell."""
    _, mine, theirs = np.intersect1d(one.cell, other.cell, assume_unique=True, return_indices=True)
    return bool((one.value[mine] != other.value[theirs]).any())
