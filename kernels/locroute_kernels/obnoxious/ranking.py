"""Each client's sites in order of distance: the form in which every kernel reads an instance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Ints

_BLOCK = 1 << 18


class Ranking(NamedTuple):
    """The matrices L and U of Belotti, Labbé, Maffioli and Ndiaye, section 4."""

    order: Ints
    """(clients, sites) L: each client's sites, nearest first, with ties broken by index."""
    ranked: Floats
    """(clients, sites) weighted distances in that order, capped at the p-th farthest.

    The cap changes no solution's value. Without site rules it makes every entry at most the
    optimum, so a big-M distance such as 1e12 costs the sums in the kernels no precision.
    """
    rank: Ints
    """(sites, clients) U transposed: a site's position in a client's order."""


def empty_ranking(clients: int, sites: int) -> Ranking:
    shape = clients, sites
    return Ranking(np.empty(shape, np.intc), np.empty(shape), np.empty(shape[::-1], np.intc))


def fill_ranking(ranking: Ranking, distance: Floats, weight: Floats, p: int) -> Iterator[slice]:
    """Fill `ranking` by blocks of clients, and yield each, so that a caller can stop between."""
    clients, sites = distance.shape
    step = max(1, _BLOCK // sites)
    for start in range(0, clients, step):
        block = slice(start, start + step)
        order, ranked = _sorted_rows(distance[block])
        ranked[:, sites - p + 1 :] = ranked[:, sites - p, None]
        rank = np.empty(order.shape, np.intc)
        np.put_along_axis(rank, order, np.arange(sites, dtype=np.intc), axis=1)
        ranking.order[block] = order
        ranking.ranked[block] = ranked * weight[block, None]
        ranking.rank[:, block] = rank.T
        yield block


def _sorted_rows(distance: Floats) -> tuple[Indices, Floats]:
    """A stable sort of each row. NumPy's own is several times slower than two that are not."""
    order = np.argsort(distance, axis=1)
    ranked = np.take_along_axis(distance, order, axis=1)
    rises = ranked[:, 1:] > ranked[:, :-1]
    if not rises.all():
        # Sort again, by the number of smaller distances and then by the site.
        order[:, 1:] += np.cumsum(rises, axis=1) << 32
        order = np.sort(order, axis=1) & 0xFFFFFFFF
    return order, ranked


def rank_sites(distance: Floats, weight: Floats, p: int) -> Ranking:
    ranking = empty_ranking(*distance.shape)
    for _ in fill_ranking(ranking, distance, weight, p):
        pass
    return ranking
