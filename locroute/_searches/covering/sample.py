"""Set covers of some of the clients, which bound the whole problem and often solve it.

Most clients are covered along with others. So a search starts with a sample of them, and adds
those that its solutions leave out.
"""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Indices, Mask, States
from locroute_kernels.covering.instance import Instance

from ..._core.rules import Rules
from ..._core.run import Run
from ..classic.distances import Distances, Nearest
from ..classic.solution import Solution
from .cover import Cover
from .reach import spread_evenly

_GROWTH = 8
"""A sample grows by at most about one client for so many that it has."""


class ClientSample:
    """The `clients` that a relaxation has so far, with their `distances`."""

    def __init__(self, distances: Distances, size: int) -> None:
        self.all_distances, self.clients = distances, spread_evenly(distances.shape[0], size)
        self.distances = distances if self.is_whole else distances.subset(self.clients)

    @property
    def is_whole(self) -> bool:
        return len(self.clients) == self.all_distances.shape[0]

    def add(self, is_short: Mask, nearest: Nearest) -> None:
        """Add the farthest of the short clients around each open site, and some of the others."""
        short = np.flatnonzero(is_short)
        farthest = farthest_of_each(nearest, short)
        others = short[spread_evenly(len(short), len(self.clients) // _GROWTH + 100)]
        self.clients = np.unique(np.concatenate([self.clients, farthest, others]))
        self.distances = self.all_distances.subset(self.clients)


def farthest_of_each(nearest: Nearest, clients: Indices) -> Indices:
    """Return for each site the farthest of `clients` that it is nearest to, the farthest first."""
    clients = clients[np.argsort(-nearest.distance[clients], kind="stable")]
    return clients[np.sort(np.unique(nearest.site[clients], return_index=True)[1])]


def inner_cover(instance: Instance, state: States, rules: Rules, inner: Run[Solution]) -> Cover:
    """Return a set cover whose solutions go to the run `inner`, whatever other clients need."""
    cost = instance.costs

    def offer(sites: Indices) -> None:
        if rules.are_met(sites):
            inner.report_solution(cost[sites].sum(), Solution(sites=sites))

    return Cover(instance, state, rules, inner, offer)


def add_stats(run: Run[Any], inner: Run[Any]) -> None:
    """Count what an inner run has done as the run's own."""
    run.iterations_left -= inner.limits.iterations - inner.iterations_left
    for name, amount in inner.stats.items():
        run.count(name, amount)
