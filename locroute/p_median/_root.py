"""The root of the search: the Lagrangian bound, the sites that it fixes, and first solutions."""

import threading
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.median.ascent import Ascent
from locroute_kernels.median.lists import CostLists
from locroute_kernels.states import CLOSED, FREE

from ._annealing import Annealer
from ._fixing import fixed_by_reduced_cost, undecided
from ._neighbours import Neighbours
from ._prepare import Prepared

_HEADROOM = 1.15
"""A client's list is extended once its price comes within this factor of the list's end."""
_STALL = 0.01
"""The ascent ends once three rounds have closed less than this part of the gap."""
_MOST_ROUNDS = 300
_FIRST_MOBILITY = 0.1
"""Prices first move by about this part of their size in a step."""


class Start(NamedTuple):
    """What is known before the root is solved."""

    state: States
    discarded: float = np.inf
    """A bound on the solutions that `state` excludes and the problem does not."""
    price: Floats | None = None
    opening: Floats | None = None


class Remainder(NamedTuple):
    """The part of the problem that may still hold a solution below the cutoff."""

    state: States
    lists: CostLists
    discarded: float
    """A bound on all the other solutions."""


class Root:
    """Once it is solved, threads share it: they call `remainder`, and read the rest."""

    def __init__(self, prepared: Prepared, start: Start, *, fixes_sites: bool = True) -> None:
        """Without `fixes_sites`, the prices stay good for all the sites that `start` allows."""
        self._fixes_sites = fixes_sites
        self.prepared, self._run = prepared, prepared.run
        sites = np.flatnonzero((start.state != CLOSED) | prepared.best_sites)
        with self._run.phase("setup"):
            self.neighbours = Neighbours(prepared, prepared.distances, prepared.weight, sites)
        self.annealer = Annealer(prepared, self.neighbours, 0)
        self._ascent = Ascent(len(prepared.weight), prepared.problem.p, prepared.rules.rows)
        self.price_unit = self._run.objective
        """Nodes store their prices in this unit, which keeps them within a float32."""
        self._lock = threading.Lock()
        self._state, self._discarded = start.state, start.discarded
        self._made_from: tuple[CostLists, float] | None = None
        self._remainder: Remainder | None = None
        self.bound, self.reduced_cost = -np.inf, np.zeros(len(start.state))
        """The best bound on the remainder, and the reduced costs that go with it."""
        self.price, self.opening = first_point(prepared, self.neighbours.lists, len(sites))
        if start.price is not None:
            self.price = start.price
        if start.opening is not None:
            self.opening = start.opening
        self.best_price, self._mobility = self.price, _FIRST_MOBILITY

    @property
    def work(self) -> int:
        return self._ascent.work

    def new_annealer(self, worker: int) -> Annealer:
        annealer = Annealer(self.prepared, self.neighbours, worker + 1)
        annealer.reduced_cost = self.annealer.reduced_cost
        return annealer

    def remainder(self) -> Remainder | None:
        """Fix what the incumbent allows. Return None if nothing is left, and the run is proven."""
        with self._lock:
            made_from = self.neighbours.lists, self._run.cutoff
            if self._made_from != made_from:
                self._fix(*made_from)
            return self._remainder

    def _fix(self, lists: CostLists, cutoff: float) -> None:
        reduced = self.reduced_cost * self._fixes_sites
        fixed = fixed_by_reduced_cost(self._state, self.bound, reduced, cutoff)
        self._discarded = min(self._discarded, fixed.discarded)
        if (state := undecided(self.prepared, fixed.state)) is None:
            self._run.report_bound(self._discarded)
            self._remainder = None
        else:
            self._state, most = state, np.full(lists.clients, np.inf)
            restricted = lists.restricted(state, most, self.prepared.penalty)
            self._remainder = Remainder(state, restricted, self._discarded)
        self._made_from = lists, cutoff

    def solve(self) -> None:
        """Raise the bound until it stalls, and round the openings at ever longer intervals."""
        run, bounds, must_restart = self._run, [-np.inf] * 3, True

        def has_stalled() -> bool:
            return bounds[-1] - bounds[-4] < _STALL * (run.cutoff - self.bound)

        for rounds in range(1, _MOST_ROUNDS):
            if run.stopped or (must_restart and not self._restart()):
                return
            self._advance()
            bounds.append(self.bound)
            if not run.stopped and (has_stalled() or (rounds > 1 and rounds.bit_count() == 1)):
                self.annealer.round(self.opening)
            has_grown = not run.stopped and extend_to_prices(self.neighbours, self.price)
            if has_stalled() and not has_grown:
                return
            must_restart = has_grown or (self._fixes_sites and self._can_shrink())

    def _restart(self) -> bool:
        self._made_from = None
        if (remainder := self.remainder()) is not None:
            self._ascent.start(
                remainder.lists, remainder.state, self.price, self.opening, self._mobility
            )
        return remainder is not None

    def _advance(self) -> None:
        with self._run.phase("bound"):
            self._ascent.advance(self._run.cutoff)
        self.price, self.opening = self._ascent.point()
        self._mobility = self._ascent.mobility
        if self._ascent.bound > self.bound:
            self.bound, self.reduced_cost = self._ascent.bound, self._ascent.reduced_costs()
            self.best_price = self._ascent.best_prices()
            is_free = self._state == FREE
            self.annealer.reduced_cost = np.where(
                is_free, self.reduced_cost, self.annealer.reduced_cost
            )
            self._run.report_bound(min(self.bound, self._discarded))

    def _can_shrink(self) -> bool:
        """Return whether so many sites can be fixed that shorter lists would pay for themselves."""
        can_fix = np.abs(self.reduced_cost) >= self._run.cutoff - self.bound
        is_free = self._state == FREE
        return bool(np.count_nonzero(can_fix & is_free) > 0.25 * np.count_nonzero(is_free))


def first_point(prepared: Prepared, lists: CostLists, sites: int) -> tuple[Floats, Floats]:
    """Open so many `sites` alike, and price each client where its list adds up to one open site."""
    start, _, cost, cap = lists.arrays()
    at = start[:-1] + sites // prepared.problem.p
    price = np.minimum(cap, prepared.run.objective / lists.clients)
    is_long = at < start[1:]
    price[is_long] = cost[at[is_long]]
    price = np.append(price, np.zeros(prepared.rules.rows.count))
    return price, np.full(lists.sites, prepared.problem.p / sites)


def extend_to_prices(neighbours: Neighbours, price: Floats) -> bool:
    """Once a price has reached its list's end, extend all those that are nearly reached."""
    cap = neighbours.lists.arrays()[3]
    price = price[: len(cap)]
    is_reached = (price >= cap) & neighbours.is_short
    return bool(is_reached.any()) and neighbours.extend(_HEADROOM * price >= cap)
