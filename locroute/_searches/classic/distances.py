"""Distances from clients to sites, whether they are stored or worked out when they are needed.

Searches ask for the pairs that they need, so that sparse distances and those from coordinates are
never spread into a whole matrix. A pair that is *too far* to be used has the distance infinity.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices, Ints

if TYPE_CHECKING:
    from scipy import sparse

BLOCK = 1 << 18
"""So many pairs are handled at a time, which keeps the temporary arrays small."""

NO_SITE = -1
"""Stands for the nearest site of a client that no open site reaches."""


class Pairs(NamedTuple):
    """Some sites of each client, as compressed rows: client i has those from start[i] on."""

    start: Indices
    """Shape (clients + 1,)."""
    site: Ints
    """Shape (pairs,), like `distance`."""
    distance: Floats

    @staticmethod
    def of(counts: Indices, site: Indices | Ints, distance: Floats) -> Pairs:
        start = np.concatenate([[0], counts.cumsum()]).astype(np.intp)
        return Pairs(start, site.astype(np.intc, copy=False), distance)

    @staticmethod
    def stacked(blocks: Iterable[Pairs]) -> Pairs:
        parts = [(np.diff(block.start), block.site, block.distance) for block in blocks]
        return Pairs.of(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    @property
    def client(self) -> Indices:
        """Shape (pairs,). The client of each pair."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))


class Nearest(NamedTuple):
    """Each client's nearest site among some, and the distance to it. Both have shape (clients,)."""

    site: Indices
    distance: Floats


class Distances:
    """The operations that the searches need. Threads may share an instance."""

    shape: tuple[int, int]
    """The numbers of clients and of sites."""

    @property
    def pair_count(self) -> int:
        """The number of pairs that may have a distance."""
        return self.shape[0] * self.shape[1]

    def between(self, client: Indices, site: Indices | Ints) -> Floats:
        """Return the distances of these pairs. The two arrays are broadcast together."""
        raise NotImplementedError

    def subset(self, clients: Indices | None = None, sites: Indices | None = None) -> Distances:
        """Return the distances of some clients and sites, numbered in the order given."""
        raise NotImplementedError

    def block(self, rows: slice) -> Floats:
        """Return the rows of a few clients as a dense matrix."""
        return self.between(np.arange(self.shape[0])[rows, None], np.arange(self.shape[1]))

    def row_blocks(self, pairs_a_row: int | None = None) -> Iterator[slice]:
        """Yield the clients in slices of about `BLOCK` pairs. By default a row has all sites."""
        step = max(BLOCK // max(pairs_a_row or self.shape[1], 1), 1)
        for first in range(0, max(self.shape[0], 1), step):
            yield slice(first, min(first + step, self.shape[0]))

    def nearest(self, sites: Indices | Ints) -> Nearest:
        """Return the nearest of `sites` for each client, or `NO_SITE` if all are too far."""
        if not len(sites):
            return Nearest(np.full(self.shape[0], NO_SITE), np.full(self.shape[0], np.inf))
        position, distance = self.subset(sites=sites.astype(np.intp))._nearest_of_all()
        return Nearest(np.where(distance < np.inf, sites[position], NO_SITE), distance)

    def _nearest_of_all(self) -> Nearest:
        site, distance = np.empty(self.shape[0], np.intp), np.empty(self.shape[0])
        for rows in self.row_blocks():
            block = self.block(rows)
            site[rows] = block.argmin(axis=1)
            distance[rows] = block[np.arange(len(block)), site[rows]]
        return Nearest(site, distance)

    def within(self, radius: float) -> Pairs:
        """Return each client's sites within `radius`, the radius included, by rising index."""
        return Pairs.stacked(self.blocks_within(radius))

    def blocks_within(self, radius: float) -> Iterator[Pairs]:
        """Yield the same for one block of clients after another, so that a caller can stop."""
        for rows in self.row_blocks():
            block = self.block(rows)
            # Positions in the flat block are found several times faster than rows and columns.
            near = np.flatnonzero(block <= min(radius, sys.float_info.max))
            row_start = np.arange(len(block) + 1) * self.shape[1]
            start = np.searchsorted(near, row_start)
            site = near - np.repeat(row_start[:-1], np.diff(start))
            yield Pairs(start, site.astype(np.intc), block.take(near))

    def closest(self, count: int) -> tuple[Pairs, Floats]:
        """Return up to `count` nearest sites of each client, by rising distance.

        The second result has shape (clients,). No site that is left out is nearer than that, and
        no listed site is farther. It is infinite where the list has all sites that are in reach.
        """
        return joined(
            closest_in(self.block(rows), np.arange(self.shape[1]), count)
            for rows in self.row_blocks()
        )


def closest_in(distance: Floats, sites: Indices | Ints, count: int) -> tuple[Pairs, Floats]:
    """Do what `Distances.closest` does for a dense block, whose entries are of these `sites`."""
    site: NDArray[Any] = np.broadcast_to(sites, distance.shape)
    if 2 * (count + 1) < distance.shape[1]:
        kept = np.argpartition(distance, count, axis=1)[:, : count + 1]
        site, distance = np.take_along_axis(site, kept, 1), np.take_along_axis(distance, kept, 1)
    order = np.argsort(distance, axis=1)[:, : count + 1]
    site, distance = np.take_along_axis(site, order, 1), np.take_along_axis(distance, order, 1)
    beyond = distance[:, count].copy() if count < order.shape[1] else np.full(len(order), np.inf)
    site, distance = site[:, :count], distance[:, :count]
    is_listed = distance < np.inf
    return Pairs.of(is_listed.sum(axis=1), site[is_listed], distance[is_listed]), beyond


def joined(blocks: Iterable[tuple[Pairs, Floats]]) -> tuple[Pairs, Floats]:
    pairs, beyond = zip(*blocks, strict=True)
    return Pairs.stacked(pairs), np.concatenate(beyond)


class DenseDistances(Distances):
    def __init__(self, matrix: Floats) -> None:
        self._matrix, self.shape = matrix, (matrix.shape[0], matrix.shape[1])

    def between(self, client: Indices, site: Indices | Ints) -> Floats:
        return self._matrix[client, site]

    def subset(self, clients: Indices | None = None, sites: Indices | None = None) -> Distances:
        rows = self._matrix if clients is None else self._matrix[clients]
        return DenseDistances(rows if sites is None else rows.take(sites, axis=1))

    def block(self, rows: slice) -> Floats:
        return self._matrix[rows]


class SparseDistances(Distances):
    """The matrix has sorted indices and finite entries. A stored 0 is a distance like any other."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._matrix, self.shape = matrix, matrix.shape
        self._pairs = Pairs.of(np.diff(matrix.indptr), matrix.indices, matrix.data)

    @property
    def pair_count(self) -> int:
        return len(self._pairs.site)

    def between(self, client: Indices, site: Indices | Ints) -> Floats:
        start, listed, distance = self._pairs
        client, wanted = np.broadcast_arrays(client, site)
        if not len(listed):
            return np.full(client.shape, np.inf)
        # A binary search in all the rows at once.
        low, high, last = start[client], start[client + 1], len(listed) - 1
        while (is_open := low < high).any():
            middle = (low + high) // 2
            is_after = is_open & (listed[middle.clip(max=last)] < wanted)
            low, high = np.where(is_after, middle + 1, low), np.where(is_after, high, middle)
        at = low.clip(max=last)
        return np.where((low < start[client + 1]) & (listed[at] == wanted), distance[at], np.inf)

    def subset(self, clients: Indices | None = None, sites: Indices | None = None) -> Distances:
        rows = self._matrix if clients is None else self._matrix[clients]
        return SparseDistances(rows if sites is None else rows[:, sites].sorted_indices())

    def _nearest_of_all(self) -> Nearest:
        client, (_, listed, distance) = self._pairs.client, self._pairs
        site, least = np.zeros(self.shape[0], np.intp), np.full(self.shape[0], np.inf)
        np.minimum.at(least, client, distance)
        best = np.flatnonzero(distance == least[client])[::-1]
        site[client[best]] = listed[best]
        return Nearest(site, least)

    def blocks_within(self, radius: float) -> Iterator[Pairs]:
        start, site, distance = self._pairs
        near = np.flatnonzero(distance <= radius)
        yield Pairs(np.searchsorted(near, start), site[near], distance[near])

    def closest(self, count: int) -> tuple[Pairs, Floats]:
        longest = max(int(np.diff(self._pairs.start).max(initial=0)), 1)
        return joined(closest_in(*self._padded(rows), count) for rows in self.row_blocks(longest))

    def _padded(self, rows: slice) -> tuple[Floats, Ints]:
        """Return the distances and sites of some rows, filled up with pairs that are too far."""
        start = self._pairs.start[rows.start : rows.stop + 1]
        lengths, entries = np.diff(start), slice(start[0], start[-1])
        is_real = np.arange(lengths.max(initial=1)) < lengths[:, None]
        distance, site = np.full(is_real.shape, np.inf), np.zeros(is_real.shape, np.intc)
        distance[is_real], site[is_real] = self._pairs.distance[entries], self._pairs.site[entries]
        return distance, site
