"""Simulated annealing over the open sites, in cycles from hot to cold.

When a cycle has done the part t of its work,

    temperature = T * reheat * (_COOLING / reheat)^t,
    T = _FIRST_TEMPERATURE * gap / sqrt(the number of open sites),

where the gap lies between the incumbent and the root's bound, and is at most 5 % of that bound.
"""

import functools
import itertools
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from locroute_kernels.arrays import Floats, States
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
"""This much work without a gain, for each entry of the cost matrices, counts as a stall."""
_LARGE = 100_000
"""Beyond this many entries in the cost matrices, an LP for the flows is slow."""
_FIRST_TEMPERATURE = 0.3
_REHEAT_FACTORS = (1, 1, 5, 1, 30)
"""Some cycles start hotter by these factors, to escape a deep local optimum."""
_COOLING = 0.1
"""A cycle's last temperature, as a part of T."""


class Heuristic(Protocol):
    """One thread's search for better solutions."""

    flows: Flows

    @property
    def work(self) -> int: ...

    @property
    def stalled(self) -> bool: ...

    def suggest(self, state: States, price: Floats) -> None:
        """Take note of a promising node of the tree."""

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the moves tried."""


def is_stalled(work: int, gained_at: int, size: int) -> bool:
    """Return whether a search on cost matrices of this size has long gone without a gain."""
    return work > 3 * gained_at + min(_PATIENCE * size, _LONGEST_CYCLE)


def search(
    siting: Siting[Any], root: Root, heuristic: Callable[[Any, Root, int], Heuristic]
) -> None:
    """Run a search on each thread, until the run stops or, if it has no limit, they stall."""
    run = siting.run

    def work(worker: int) -> None:
        local = heuristic(siting, root, worker)
        while not (run.stopped or (run.limits.until_stalled and local.stalled)):
            run.count_iterations(
                "moves", local.advance(WORK_SLICE, run.iterations_left // run.limits.threads or 1)
            )

    in_parallel(run, [functools.partial(work, worker) for worker in range(run.limits.threads)])


class LocalSearch:
    """One thread's annealing. Each cycle starts from the incumbent, and they grow longer."""

    def __init__(self, siting: Siting[Any], root: Root, worker: int) -> None:
        self._siting, self._root = siting, root
        seed, network = siting.run.limits.seed_of(worker), siting.tolled_network(root.toll)
        self._kernel = Annealing(
            network, root.reduced_cost, root.dual_constant, seed, siting.is_relaxed
        )
        self.flows = Flows(siting.network)
        self._size = sum(echelon.unit_cost.size for echelon in siting.echelons)
        self._has_exact_flows = self._size <= _LARGE or siting.is_relaxed
        self._cycle_start = self._cycle_length = self._gained_at = 0
        self._reheat_factors, self._reheat = itertools.cycle(_REHEAT_FACTORS), 1
        self._temperature, self._last_solved = 0.0, np.empty(0, np.int8)

    @property
    def work(self) -> int:
        return self._kernel.work

    @property
    def stalled(self) -> bool:
        return is_stalled(self.work, self._gained_at, self._size)

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the moves tried."""
        siting, kernel = self._siting, self._kernel
        value, objective, before = kernel.best_value, siting.run.objective, kernel.moves
        if self.work >= self._cycle_start + self._cycle_length:
            self._begin_cycle()
        done = (self.work - self._cycle_start) / self._cycle_length
        kernel.run(
            self._temperature * self._reheat * (_COOLING / self._reheat) ** done,
            min(work, self._cycle_length // 8),
            moves,
        )
        if siting.is_relaxed:
            self._solve_inexact_state()
        elif kernel.best_value < value and siting.run.improves(kernel.best_value):
            siting.solve_flows(kernel.best_state, self.flows, exact=False)
        if siting.run.objective < objective:
            self._gained_at = self.work
        return kernel.moves - before

    def _solve_inexact_state(self) -> None:
        """Solve the most promising state whose cost the kernel could only bound.

        The kernel's unit costs include the tolls t, so true cost >= its bound - sum_l t_l.
        """
        bound, state = self._kernel.take_inexact()
        if self._siting.run.improves(bound - self._root.toll.sum()):
            self._siting.solve_flows(state, self.flows, exact=self._has_exact_flows)

    def _begin_cycle(self) -> None:
        self._solve_inexact_state()
        siting = self._siting
        best = siting.state_to_anneal if siting.run.solution else self._root.start
        # A poor solution may have every site open, and an LP on those would be slow and useless.
        is_poor = siting.run.objective > 1.1 * self._root.bound and self._size > _LARGE
        if not (is_poor or np.array_equal(best, self._last_solved)):
            siting.solve_flows(best, self.flows, exact=self._has_exact_flows)
            self._last_solved = best
        self._kernel.start_from(best)
        self._reheat = next(self._reheat_factors)
        self._cycle_start, shortest = self.work, 100 * self._size + 100_000
        self._cycle_length = min(max(self._cycle_length * 3 // 2, shortest), _LONGEST_CYCLE)
        gap = min(siting.run.objective - self._root.bound, 0.05 * self._root.bound)
        self._temperature = _FIRST_TEMPERATURE * gap / np.sqrt(max(np.sum(best == OPEN), 1))
