"""Large neighbourhood search: the exact search, on one region of the incumbent at a time.

A *region* is a few open sites near a customer drawn at random. Their customers are set free, and so
are they and the closed sites that suit those customers best. Everything else stays as it is. The
regions grow while their searches finish, and shrink when they do not.
"""

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.single_source.assignment_search import AssignmentSearch
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.limits import UNLIMITED
from ..._searches.siting.neighbourhoods import distances_from
from ..._searches.siting.root import Root
from .siting import WholeSiting

_WORK = 10_000_000
"""The most work for one region."""
_ROUNDING_SHARE = 0.1
"""The part of it that goes to ejection chains at the nodes."""
_FIRST_SIZE = 30.0
"""A region's first number of customers."""
_GROWTH, _SHRINKAGE = 1.03, 0.93
_CANDIDATES = 3
"""The closed sites that are set free, for each open one."""
_CALL_OVERHEAD, _PLACE_OVERHEAD = 20_000, 300
"""The work that Python takes around a call of the kernel, and to draw a region, for each place."""


class Regions:
    """One thread's search. Each call of `advance` goes on where the last one stopped."""

    def __init__(self, siting: WholeSiting, root: Root, worker: int) -> None:
        self._siting, self._root = siting, root
        seed = siting.run.limits.seed_of(worker)
        self._kernel = AssignmentSearch(siting.network, seed, _ROUNDING_SHARE)
        self._rng, self._size = np.random.default_rng(seed), _FIRST_SIZE
        self._open_nodes: list[tuple[float, States, Floats]] = []
        self._work_limit = self._own_work = 0

    @property
    def work(self) -> int:
        return self._kernel.work + self._own_work

    def advance(self, work: int) -> int:
        """Search for about this much work, and return the nodes. There must be an incumbent."""
        siting, kernel, before = self._siting, self._kernel, self._kernel.nodes
        end = self.work + work
        while self.work < end and not siting.run.stopped:
            if not self._open_nodes or kernel.work > self._work_limit:
                self._size *= _SHRINKAGE if self._open_nodes else _GROWTH
                self._size = min(max(self._size, 2), 2 * len(siting.demand))
                self._open_nodes = [(0.0, self._draw_region(), self._root.price)]
                self._work_limit = kernel.work + _WORK
                siting.run.count("regions")
            bound, node, price = self._open_nodes.pop()
            found, left = kernel.search_below(
                node, price, bound, self._cutoff, end - self.work, UNLIMITED
            )
            self._open_nodes += left
            self._own_work += _CALL_OVERHEAD
            if found is not None:
                siting.offer_assignment(kernel.found_assignment, found == OPEN)
        return kernel.nodes - before

    @property
    def _cutoff(self) -> float:
        """Gains below the run's gap are worth having here, since many regions add up."""
        run = self._siting.run
        return run.objective - 0.99 if run.has_integer_objective else run.objective * (1 - 1e-7)

    def _draw_region(self) -> States:
        siting, rng = self._siting, self._rng
        state, site_of = siting.best_state, siting.best_assignment
        unit_cost, is_free = siting.echelons[0].unit_cost, siting.rules.root_state == FREE
        self._own_work += (
            _PLACE_OVERHEAD * sum(unit_cost.shape) + 2 * unit_cost.size + 5 * _CALL_OVERHEAD
        )

        opened = np.flatnonzero(state == OPEN)
        distance = distances_from(unit_cost, int(rng.integers(len(site_of))))[opened]
        distance *= rng.uniform(1, 1.5, len(opened))
        nearest = opened[np.lexsort([rng.random(len(opened)), distance])]
        served = np.bincount(site_of[site_of >= 0], minlength=len(state))[nearest]
        region = nearest[: max(np.searchsorted(served.cumsum(), self._size) + 1, 2)]
        is_inside = np.isin(site_of, region)

        # A closed site is ranked by what it would gain from the region at the root's prices.
        closed = np.flatnonzero((state == CLOSED) & is_free)
        inside = np.flatnonzero(is_inside)
        profit = siting.profits(closed, inside, self._root.price[inside])
        score = profit / (siting.fixed_cost[closed] + 1e-100) * rng.uniform(0.7, 1, len(closed))
        candidates = closed[np.argsort(-score)[: _CANDIDATES * len(region)]]

        state[candidates] = state[region[is_free[region]]] = FREE
        return self._kernel.pairs.node(state, np.where(is_inside, -1, site_of).astype(np.intc))
