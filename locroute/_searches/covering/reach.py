"""Which sites cover which clients, as the kernels' lists. Distances are not kept."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.covering.instance import ANY_COUNT, Instance
from locroute_kernels.covering.sweep import near_sites

from ..._core.errors import InputError
from ..._core.run import Run
from ..classic.coordinates import CoordinateDistances
from ..classic.distances import BLOCK, Distances

MOST_PAIRS = 250_000_000
"""The most pairs of a client and a site within the radius. They take 2 GB."""
_SAMPLE = 500
_MANY_CLIENTS, _CELL_BITS = 5000, 10
_DOUBT = 1e-9
"""A straight line that is within this part of the radius is measured again, as the check does."""

type Block = tuple[Indices, Ints]
"""For some clients in a row: how many sites cover each, and all those sites."""


def reach_blocks(distances: Distances, radius: float) -> Iterator[Block]:
    """Yield the sites within `radius`, for one block of clients after another."""
    if isinstance(distances, CoordinateDistances):
        yield from _swept(distances, radius)
    else:
        for pairs in distances.blocks_within(radius):
            yield np.diff(pairs.start), np.ascontiguousarray(pairs.site)


def reach_counts(distances: Distances, radius: float, sites: Indices) -> Indices:
    """Return shape (clients,): how many of these sites cover each client."""
    if not len(sites):
        return np.zeros(distances.shape[0], np.intp)
    blocks = reach_blocks(distances.subset(sites=sites), radius)
    return np.concatenate([counts for counts, _ in blocks])


def has_more_pairs(distances: Distances, radius: float, limit: int) -> bool:
    """Estimate from a sample of the clients whether over `limit` pairs are within `radius`."""
    if distances.pair_count <= limit:
        return False
    clients = distances.shape[0]
    sample = spread_evenly(clients, _SAMPLE)
    found = sum(len(site) for _, site in reach_blocks(distances.subset(sample), radius))
    return found * clients > limit * len(sample)


def spread_evenly(count: int, size: int) -> Indices:
    """Return up to `size` of the indices below `count`, at even steps."""
    size = min(size, count)
    return np.arange(size) * count // max(size, 1)


def set_cover_instance(
    distances: Distances, radius: float, run: Run[Any], cost: Floats, need: Ints, p: int = ANY_COUNT
) -> Instance | None:
    """Return the instance, or None if the run's time ends first."""
    distances, order = in_spatial_order(distances)
    blocks = _GuardedBlocks(distances, radius, run)
    instance = Instance(blocks, need[order], np.zeros(len(need)), cost, p, False)
    return instance if blocks.is_complete else None


def maximal_cover_instance(
    distances: Distances, radius: float, run: Run[Any], weight: Floats, p: int
) -> Instance | None:
    """Return the instance, or None if the run's time ends first."""
    distances, order = in_spatial_order(distances)
    blocks, weight = _GuardedBlocks(distances, radius, run), weight[order]
    need = (weight > 0).astype(np.intc)
    instance = Instance(blocks, need, weight, np.zeros(distances.shape[1]), p, True)
    return instance if blocks.is_complete else None


def in_spatial_order(distances: Distances) -> tuple[Distances, Indices | slice]:
    """Sort many clients along a Z-shaped curve, so that those of a site are near in memory too.

    Return their distances and the order. Clients without coordinates stay as they are.
    """
    if not isinstance(distances, CoordinateDistances) or distances.shape[0] < _MANY_CLIENTS:
        return distances, slice(None)
    points = distances.clients - distances.clients.min(axis=0)
    cell = (points / (points.max() or 1) * (2**_CELL_BITS - 1)).astype(np.intp)
    numbers, axes = np.arange(2**_CELL_BITS), cell.shape[1]
    spaced = sum((numbers >> bit & 1) << (axes * bit) for bit in range(_CELL_BITS))
    key = np.asarray(spaced)[cell] @ (1 << np.arange(axes))
    order = np.argsort(key, kind="stable")
    return distances.subset(order), order


class _GuardedBlocks:
    """The blocks of `reach_blocks`, for as long as there are time and memory."""

    def __init__(self, distances: Distances, radius: float, run: Run[Any]) -> None:
        self._distances, self._radius, self._run = distances, radius, run
        self.is_complete = False

    def __iter__(self) -> Iterator[Block]:
        if has_more_pairs(self._distances, self._radius, MOST_PAIRS):
            raise self._too_many()
        pairs = 0
        for index, block in enumerate(reach_blocks(self._distances, self._radius)):
            if index and is_out_of_time(self._run):
                return
            if (pairs := pairs + len(block[1])) > MOST_PAIRS:
                raise self._too_many()
            yield block
        self.is_complete = True

    def _too_many(self) -> InputError:
        return InputError(
            f"more than {MOST_PAIRS:,} pairs of a client and a site are within {self._radius:g} of "
            "each other, which would take too much memory: merge near clients, or offer fewer sites"
        )


def is_out_of_time(run: Run[Any]) -> bool:
    """Whether the time limit or the user has ended the run. Setting up counts no iterations."""
    return run.stopped and run.subproblem(0).stopped


def _swept(distances: CoordinateDistances, radius: float) -> Iterator[Block]:
    """Sweep along the axis on which the sites spread most."""
    axes = np.argsort(-np.ptp(distances.sites, axis=0))
    order = np.argsort(distances.sites[:, axes[0]], kind="stable").astype(np.intc)
    clients, sites = np.zeros((distances.shape[0], 3)), np.zeros((3, len(order)))
    clients[:, : len(axes)] = distances.clients[:, axes]
    sites[: len(axes)] = distances.sites[order][:, axes].T
    line, first = float(distances.longest_line(np.array(min(radius, 1e150)))), 0
    room = min(BLOCK, len(clients) * len(order))
    while first < len(clients):
        counts, site, doubtful = near_sites(
            clients[first:], sites, order, line * (1 - _DOUBT), line, room
        )
        if len(doubtful):
            client = np.searchsorted(counts.cumsum(), doubtful, side="right")
            is_far = distances.between(first + client, site[doubtful]) > radius
            counts = counts - np.bincount(client[is_far], minlength=len(counts))
            site = np.delete(site, doubtful[is_far])
        first += len(counts)
        yield counts, site
