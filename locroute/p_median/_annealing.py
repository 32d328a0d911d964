"""The primal side: rounding, annealing on a core of likely sites, and crossover."""

import math
from collections.abc import Iterator

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.median.crossover import regions
from locroute_kernels.median.lists import CostLists
from locroute_kernels.median.swaps import Swaps
from locroute_kernels.states import CLOSED, FREE

from .._core.limits import UNLIMITED
from .._core.scheduler import WORK_SLICE
from .._searches.rule_search import repaired_sites
from ._neighbours import Neighbours
from ._prepare import Prepared

_CORE = 3, 12
"""A core has between so many sites for each one that opens."""
_HEAT = 0.008, 0.15
"""A burst's first temperature lies between these parts of the mean cost of a site's clients."""
_COOLING = 0.1
"""Its last temperature is this part of the first."""
_SWEEPS = 100
"""Its typical length. Later bursts are longer."""
_MOST_DESCENT = 50
"""A descent ends after so many sweeps, should rounding errors make it cycle."""
_CALL_WORK, _BURST_WORK = 3000, 200_000
"""The work of the Python around a sweep, and around a burst."""
_REAL_GAIN = 0.03
"""A gain of less than this part of the gap does not keep a search from stalling."""


class Annealer:
    """One thread's search for better solutions. It runs in bursts, each on a core of its own."""

    def __init__(self, prepared: Prepared, neighbours: Neighbours, worker: int) -> None:
        self._prepared, self._neighbours, self._run = prepared, neighbours, prepared.run
        self._rng = np.random.default_rng(prepared.run.limits.seed_of(worker))
        self.work = self.gained_at = 0
        self.reduced_cost = np.zeros(len(prepared.state))
        """Of each site. A core consists of the sites for which it is least."""
        self._bursts = self._endless_bursts()

    def advance(self, work: int, most_sweeps: int = UNLIMITED) -> int:
        """Search for about this much work, and return the number of sweeps made."""
        end, sweeps = self.work + work, 0
        with self._run.phase("heuristic"):
            while self.work < end and sweeps < most_sweeps and not self._run.stopped:
                sweeps += next(self._bursts)
        return sweeps

    def has_stalled(self, patience: int) -> bool:
        """Return whether the work since the last gain exceeds all that before it by `patience`."""
        return self.work > 2 * self.gained_at + patience

    def descend(self) -> None:
        """Improve the incumbent by swaps with any site."""
        with self._run.phase("heuristic"):
            everywhere = len(self._prepared.state)
            self._run.count(
                "moves", sum(self._burst(self._prepared.best_sites, everywhere, np.empty(0)))
            )

    def round(self, opening: Floats) -> None:
        """Open the sites that are most open in a relaxation, and improve them by swaps."""
        prepared = self._prepared
        rounded = prepared.best_p(opening, prepared.state)
        is_open: Mask | None = rounded
        with self._run.phase("heuristic"):
            if len(prepared.rules):
                seed = int(self._rng.integers(2**62))
                is_open = repaired_sites(
                    prepared.rules_with_p, rounded, prepared.state, -opening, trims=False, seed=seed
                )
            start = prepared.best_sites if is_open is None else is_open
            self._run.count("moves", sum(self._burst(start, _CORE[0], np.empty(0))))

    def _endless_bursts(self) -> Iterator[int]:
        prepared, count = self._prepared, 0
        while True:
            count += 1
            site_value = (self._run.objective - prepared.least) / prepared.problem.p
            heat = site_value * self._between(*_HEAT)
            sweeps = int(_SWEEPS * self._between(0.2, math.sqrt(count)))
            temperatures = heat * _COOLING ** np.linspace(0, 1, sweeps)
            yield from self._burst(prepared.best_sites, self._between(*_CORE), temperatures)

    def _between(self, least: float, most: float) -> float:
        """Return a random number whose logarithm is uniform."""
        return float(least * (most / least) ** self._rng.random())

    def _burst(self, start: Mask, core_size: float, temperatures: Floats) -> Iterator[int]:
        """Anneal with a sweep at each temperature, and then descend. Yield 1 after each sweep."""
        swaps = self._swaps_on_core(start, core_size)
        done, is_stuck = 0, False
        while not (is_stuck or self._run.stopped):
            before, is_descent = swaps.work, done >= len(temperatures)
            moves = swaps.sweep(0 if is_descent else temperatures[done], WORK_SLICE)
            self.work += swaps.work - before + _CALL_WORK
            if moves is not None:
                done += 1
                is_stuck = is_descent and (not moves or done > len(temperatures) + _MOST_DESCENT)
            yield moves is not None
        self._submit(swaps.open_sites())
        yield 0

    def _swaps_on_core(self, start: Mask, size: float) -> Swaps:
        prepared, lists = self._prepared, self._neighbours.lists
        count = min(int(size * prepared.problem.p) + 30, len(start))
        noisy = self.reduced_cost * self._rng.uniform(0.5, 1, len(start))
        is_core = start.copy()
        is_core[np.argpartition(noisy, count - 1)[:count]] = True
        state = prepared.state.copy()
        state[(state == FREE) & ~is_core] = CLOSED
        lists = lists.restricted(state, np.full(lists.clients, np.inf), prepared.penalty)
        swaps = Swaps(lists, state, prepared.rules.rows, int(self._rng.integers(2**62)))
        swaps.start_from(start)
        self.work += swaps.work + self._neighbours.lists.entries + _BURST_WORK
        return swaps

    def _submit(self, is_open: Mask) -> None:
        """Offer these sites, which meet the rules, or better their crossover with the incumbent."""
        prepared, lists, before = self._prepared, self._neighbours.lists, self._run.objective
        child = _crossover(lists, prepared.best_sites, is_open)
        for sites in (child, is_open):
            offer_if_better(prepared, self._neighbours, sites)
        if before - self._run.objective > _REAL_GAIN * (before - self._run.bound):
            self.gained_at = self.work


def offer_if_better(prepared: Prepared, neighbours: Neighbours, is_open: Mask) -> None:
    """Offer sites that are better by the lists. Extend the lists that make them look so."""
    nearest, paid = neighbours.lists.served(is_open)
    if paid.sum() < prepared.run.objective * (1 - 1e-12) and prepared.rules.are_met(is_open):
        prepared.offer(is_open)
        neighbours.extend(nearest < 0)


def _crossover(lists: CostLists, base: Mask, other: Mask) -> Mask:
    """Return `base` with the regions in which `other` is better, as far as p allows.

    A region in which `other` has one more site is taken together with one that has one fewer.
    """
    (first, paid), (second, other_paid) = lists.served(base), lists.served(other)
    differs, count = base != other, len(base) + 1
    of_site, of_client = regions(differs, first, second)
    change = np.bincount(of_client, other_paid - paid, count)
    surplus = np.bincount(of_site[differs], np.where(other, 1, -1)[differs], count)
    is_taken = (surplus == 0) & (change <= 0)
    more, fewer = (np.flatnonzero(surplus == sign) for sign in (1, -1))
    pairs = min(len(more), len(fewer))
    more, fewer = (each[np.argsort(change[each])[:pairs]] for each in (more, fewer))
    gains = change[more] + change[fewer] <= 0
    is_taken[more[gains]] = is_taken[fewer[gains]] = True
    return np.where(is_taken[of_site], other, base)
