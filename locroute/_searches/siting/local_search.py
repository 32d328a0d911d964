"""Simulated annealing over the open sites, in cycles from hot to cold."""

import functools
import itertools
from typing import Any

import numpy as np

from locroute_kernels.siting.annealing import Annealing
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core.limits import UNLIMITED
from ..._core.scheduler import WORK_SLICE
from ..._core.threads import in_parallel
from .root import Root
from .siting import Siting

_LONGEST_CYCLE = 1000 * WORK_SLICE
_PATIENCE = 3000
"""Work without a gain, for each entry of the cost matrices, that counts as a stall."""
_LARGE = 100_000
_HEAT = 0.3
_BOOSTS = (1, 1, 5, 1, 30)
"""Some cycles start hotter by these factors, to leave a deep valley."""
_COOLING = 0.1
"""The last temperature of a cycle over the first, without its boost."""


def search(siting: Siting[Any], root: Root) -> None:
    """Run a search on each thread, until the run stops or, if it has no limit, they stall."""
    run = siting.run

    def work(worker: int) -> None:
        local = LocalSearch(siting, root, worker)
        while not (run.stopped or (run.limits.until_stalled and local.stalled)):
            run.count_iterations(
                "moves", local.advance(WORK_SLICE, run.iterations_left // run.limits.threads or 1)
            )

    in_parallel(run, [functools.partial(work, worker) for worker in range(run.limits.threads)])


class LocalSearch:
    """One thread's search. Each cycle starts from the best solution, and outlasts the last."""

    def __init__(self, siting: Siting[Any], root: Root, worker: int) -> None:
        self._siting, self._root = siting, root
        seed, network = siting.run.limits.seed_of(worker), siting.tolled_network(root.toll)
        self._kernel = Annealing(network, root.regret, root.floor, seed, siting.is_relaxed)
        self.flows = Flows(siting.network)
        self._size = sum(level.unit_cost.size for level in siting.levels)
        self._cycle_start = self._cycle_length = self._gained_at = 0
        self._boosts, self._boost = itertools.cycle(_BOOSTS), 1
        self._heat, self._polished = 0.0, np.empty(0, np.int8)

    @property
    def work(self) -> int:
        return self._kernel.work

    @property
    def stalled(self) -> bool:
        return self.work > 3 * self._gained_at + min(_PATIENCE * self._size, _LONGEST_CYCLE)

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the moves tried."""
        siting, kernel = self._siting, self._kernel
        value, objective, before = kernel.best_value, siting.run.objective, kernel.moves
        with siting.run.phase("heuristic"):
            if self.work >= self._cycle_start + self._cycle_length:
                self._begin_cycle()
            done = (self.work - self._cycle_start) / self._cycle_length
            kernel.run(
                self._heat * self._boost * (_COOLING / self._boost) ** done,
                min(work, self._cycle_length // 8),
                moves,
            )
            if siting.is_relaxed:
                self._settle_doubt()
            elif kernel.best_value < value and siting.run.improves(kernel.best_value):
                siting.settle(kernel.best_state, self.flows, thorough=False)
        if siting.run.objective < objective:
            self._gained_at = self.work
        return kernel.moves - before

    def _settle_doubt(self) -> None:
        least, doubtful = self._kernel.take_doubtful()
        if self._siting.run.improves(least - self._root.toll.sum()):
            self._siting.settle(doubtful, self.flows)

    def _begin_cycle(self) -> None:
        self._settle_doubt()
        siting, best = (
            self._siting,
            self._siting.best if self._siting.run.solution else self._root.guess,
        )
        # An LP on the sites of a poor solution, which may be all, would be long and in vain.
        is_poor = siting.run.objective > 1.1 * self._root.bound and self._size > _LARGE
        if not (is_poor or np.array_equal(best, self._polished)):
            siting.settle(best, self.flows)
            self._polished = best
        self._kernel.start_from(best)
        self._boost = next(self._boosts)
        self._cycle_start, shortest = self.work, 100 * self._size + 100_000
        self._cycle_length = min(max(self._cycle_length * 3 // 2, shortest), _LONGEST_CYCLE)
        # A move's worth: the gap to the bound, shared among the open sites.
        gap = min(siting.run.objective - self._root.bound, 0.05 * self._root.bound)
        self._heat = _HEAT * gap / np.sqrt(max(np.sum(best == OPEN), 1))
