"""Lists of each client's nearest sites, which grow where they prove too short."""

import threading

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.median.lists import CostLists

from .._searches.classic.distances import Distances
from ._prepare import Prepared

_SMALL = 20_000
"""Up to so many pairs, the lists have all sites from the start."""
_MOST_ENTRIES = 28_000_000
"""With so many entries, a search takes about 2 GB."""


def most_entries(clients: int) -> int:
    """Return the size at which lists from coordinates stop growing."""
    return max(_MOST_ENTRIES, 100 * clients)


def first_length(sites: int, p: int) -> int:
    """Return the length that suits most clients: that of a few times an open site's share."""
    return min(2 * sites // p + 10, sites)


class Neighbours:
    """A client with no open site on its list pays the cost of the first site that is left out.

    So the lists are a relaxation of the problem. They also cap every cost at `Prepared.penalty`,
    which keeps big-M distances out of the sums.
    """

    def __init__(
        self, prepared: Prepared, distances: Distances, weight: Floats, sites: Indices
    ) -> None:
        """List only `sites`. The clients may stand for groups of the problem's."""
        self._prepared, self._weight, self._sites = prepared, weight, sites
        is_all = len(sites) == distances.shape[1]
        self._distances = distances if is_all else distances.subset(sites=sites)
        self._lock = threading.Lock()
        clients, self._most = len(weight), np.inf
        if prepared.problem.distance is None:
            self._most = most_entries(clients)
        length = first_length(len(sites), prepared.problem.p)
        length = len(sites) if clients * len(sites) <= _SMALL else length
        self._length = np.full(clients, max(int(min(length, self._most / clients)), 1))
        self.is_short = np.zeros(clients, bool)
        """Whether a client has a site of use that its list leaves out."""
        self.lists = self._listed(np.arange(clients))

    def extend(self, is_wanted: Mask) -> bool:
        """Double the lists of these clients where that is possible. Return whether any grew."""
        if not (is_wanted & self.is_short).any():
            return False
        with self._lock, self._prepared.run.phase("setup"):
            clients = np.flatnonzero(is_wanted & self.is_short)
            if not 0 < self._length[clients].sum() <= self._most - self.lists.entries:
                return False
            self._length[clients] *= 2
            for length in np.unique(self._length[clients]):
                group = clients[self._length[clients] == length]
                self.lists = self.lists.with_rows(group, self._listed(group))
        return True

    def _listed(self, clients: Indices) -> CostLists:
        """Return the lists of these clients, which have the same length."""
        is_all = len(clients) == len(self._weight)
        distances = self._distances if is_all else self._distances.subset(clients)
        (start, site, cost), beyond = distances.closest(int(self._length[clients[0]]))
        weight, penalty = self._weight[clients], self._prepared.penalty
        cost *= np.repeat(weight, np.diff(start))
        self.is_short[clients] = beyond * weight < penalty
        if len(self._sites) < len(self._prepared.state):
            site = self._sites.astype(np.intc)[site]
        cap = np.minimum(beyond * weight, penalty)
        return CostLists(
            len(self._prepared.state), start, site, cost.clip(max=penalty, out=cost), cap
        )
