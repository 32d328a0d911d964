"""A stronger bound for the root on two echelons, from the kernel paths.pyx.

It has a price for each customer and promising disposal site, so its steps are too slow for the
tree. It pays on large problems, where the tree hardly raises the bound.
"""

from typing import Any

import numpy as np

from locroute_kernels.siting.paths import Paths
from locroute_kernels.siting.volume import VolumeAlgorithm
from locroute_kernels.states import CLOSED

from .root import Root
from .siting import Siting

_LEAST_CUSTOMERS = 800
_MOST_PRICES = 1_500_000
_LINKED = 3.5, 12
"""The disposal sites that get links, for each that the root opens: in one ascent, and the next."""
_FIRST_PRICE = 0.9
"""Of a linked site's capacity, as a part of its fixed cost for a unit."""
_PATIENCE = 16
_HOPE = 0.015
"""The steps aim at no more than this part above the root's bound."""
_LAST_STEP_SIZE = 1e-4


class PathBound:
    """Two ascents that can pause. The second is slower, and is left out if the tree is ahead."""

    def __init__(self, siting: Siting[Any], root: Root) -> None:
        self._siting, self._root = siting, root
        self._volume: VolumeAlgorithm | None = None
        sites = siting.plants + np.flatnonzero(
            ((siting.capacity > 0) & (siting.rules.root_state != CLOSED))[siting.plants :]
        )
        self._sites = sites[np.argsort(root.excess[sites], kind="stable")]
        most = min(len(sites), _MOST_PRICES // max(len(siting.demand), 1))
        wanted = (int(links * root.opening[sites].sum()) // 8 * 8 + 8 for links in _LINKED)
        self._counts = sorted({min(count, most) for count in wanted})
        """The links of the ascents that are still to end."""
        self.is_finished = len(siting.demand) < _LEAST_CUSTOMERS or not most
        self.work = 0

    def advance(self, work: int) -> None:
        run, until = self._siting.run, self.work + work
        with run.phase("paths"):
            while self.work < until and not (self.is_finished or run.stopped):
                volume = self._volume = self._volume or self._started()
                target = min(self._siting.cutoff, (1 + _HOPE) * self._root.bound)
                before = volume.work
                volume.advance(1, target)
                self.work += volume.work - before
                run.report_bound(volume.bound)
                if volume.step_size < _LAST_STEP_SIZE or volume.bound >= target:
                    self._volume, self._counts = None, self._counts[1:]
                    self.is_finished = not self._counts or volume.bound < run.bound

    def _started(self) -> VolumeAlgorithm:
        siting, linked = self._siting, self._sites[: self._counts[0]]
        volume = VolumeAlgorithm(
            siting.network, None, Paths(siting.network, linked.astype(np.intc))
        )
        on_counts = np.zeros(2 * len(siting.echelons))
        on_capacity = _FIRST_PRICE * siting.fixed_cost[linked] / siting.capacity[linked]
        price = np.concatenate([self._root.price, on_counts, on_capacity.clip(max=1e60)])
        volume.start(self._root.node, price, _PATIENCE)
        return volume
