"""Large neighbourhood search: a dive and a short tree, below a node or in a region.

A *region* is the sites nearest to a customer who is drawn at random. All others stay as the
incumbent has them. The flows are free everywhere, so a region can trade capacity with the rest.
"""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.diving import DivingSearch
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import FREE, OPEN

from ..._core import matrices
from ..._core.limits import UNLIMITED
from ..._core.matrices import Matrix
from .root import Root
from .siting import Siting

_BRANCHINGS = 15
"""The most in one neighbourhood, after its dive."""
_SMALLEST, _LARGEST = 4, 30
"""The open plants in a region."""
_DIVES = 0.3
"""The part of the neighbourhoods that are below a node."""
_WITH_DISPOSAL = 0.6
"""The part of the regions that take in disposal sites too."""
_CALL_OVERHEAD = 30_000
_STEPS_OUT = 3
"""In a sparse matrix, sites beyond so many steps from customer to site are all as far."""


class Neighbourhoods:
    """One thread's search. Each call of `advance` goes on where the last one stopped."""

    def __init__(self, siting: Siting[Any], root: Root, worker: int, flows: Flows) -> None:
        self._siting, self._root, self._flows = siting, root, flows
        seed = siting.run.limits.seed_of(worker)
        self._kernel = DivingSearch(siting.network, siting.tolled_network(), seed)
        self._rng = np.random.default_rng(seed)
        self.node = root.node, root.price
        """Where the next dive begins."""
        self.searched = 0
        """The neighbourhoods that are done with."""
        self._open_nodes: list[tuple[float, States, Floats]] = []
        self._branchings = self._own_work = 0

    @property
    def work(self) -> int:
        return self._kernel.work + self._own_work

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the nodes."""
        before, end = self._kernel.nodes, self.work + work
        while self.work < end and self._kernel.nodes - before < moves:
            if self._siting.run.stopped:
                break
            self._open_nodes = self._open_nodes or [(0.0, *self._draw())]
            self._step()
            if not self._open_nodes or self._branchings >= _BRANCHINGS:
                self._open_nodes, self._branchings = [], 0
                self.searched += 1
        return self._kernel.nodes - before

    def _step(self) -> None:
        """Process the deepest node. Gains below the run's gap count, since many regions add up."""
        siting, (bound, state, price) = self._siting, self._open_nodes.pop()
        cutoff = min(siting.run.objective * (1 - 1e-7), siting.trivial_upper_bound)
        found, left = self._kernel.search_below(state, price, bound, cutoff, 0, 1)
        self._own_work += _CALL_OVERHEAD
        self._branchings += len(left) != 1
        for node in left:
            if (node[1] == FREE).any():
                self._open_nodes.append(node)
            else:
                siting.solve_flows(node[1], self._flows, exact=False)
        if found is not None:
            siting.solve_flows(found, self._flows, exact=False)

    def _draw(self) -> tuple[States, Floats]:
        siting, rng, at_root = self._siting, self._rng, self._root.node
        if not self.searched or siting.run.solution is None or rng.random() < _DIVES:
            return self.node
        state = siting.best_state
        self._own_work += 10 * _CALL_OVERHEAD + 3 * siting.echelons[0].unit_cost.size
        customer = int(rng.integers(len(siting.demand)))
        distance = distances_from(siting.echelons[0].unit_cost, customer)
        nearest = np.lexsort([rng.random(len(distance)), distance])
        size = _SMALLEST * (_LARGEST / _SMALLEST) ** rng.random()
        region = nearest[: np.searchsorted((state[nearest] == OPEN).cumsum(), size)]
        state[region] = at_root[region]
        if len(siting.echelons) == 2 and rng.random() < _WITH_DISPOSAL:
            near = np.argsort(
                distances_from(siting.echelons[1].unit_cost, nearest[0]), kind="stable"
            )
            near = siting.plants + near[: int(len(near) * rng.uniform(0.2, 1))]
            state[near] = at_root[near]
        return state, self._root.price


def distances_from(cost: Matrix, row: int) -> Floats:
    """Return how far each site is from this row: its cost, or in a sparse matrix that of a path.

    Such a path leads on from a site to any row that allows it, and from there to another site.
    """
    if isinstance(cost, np.ndarray):
        return np.array(cost[row])
    distance = np.full(cost.shape[1], np.inf)
    to_row = np.where(np.arange(cost.shape[0]) == row, 0, np.inf)
    for _ in range(_STEPS_OUT):
        reached = np.flatnonzero(to_row < np.inf)
        pairs = matrices.allowed(cost[reached])
        np.minimum.at(distance, pairs.site, to_row[reached[pairs.row]] + pairs.value)
        to_row = matrices.row_minima(cost, distance)
    return distance
