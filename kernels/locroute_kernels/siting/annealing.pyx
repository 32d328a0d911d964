"""Simulated annealing that opens, closes and swaps sites.

The cost that a move may reach is drawn first. Most moves are then refused by ever dearer tests,
the Lagrangian guide, memory, capacity and the forecast, before any flow is computed.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, isnan, log
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..rng cimport random_below, random_unit
from ..states cimport CLOSED, OPEN
from .flows cimport Flows
from .forecast cimport Change, Forecast
from .network cimport Network, Tier

cdef int ROW_DRAWS = 20     # to find a row near a closing site
cdef int SITE_DRAWS = 10    # to find a candidate near that row


@cython.final
cdef class Annealing:
    def __init__(self, Network network, const double[::1] regret, double floor, uint64_t seed,
                 bint is_relaxed):
        """`is_relaxed`: the network leaves rules out, so that no state's flows are exact."""
        self.is_relaxed = is_relaxed
        self.network, self.flows, self.forecast = network, Flows(network), Forecast(network)
        self.regret, self.floor, self.random = regret, floor, seed
        self.value = self.best_value = self.doubtful_least = INFINITY

    @property
    def work(self):
        return self._work()

    @property
    def best_state(self):
        return np.array(self.best, np.int8)

    def take_doubtful(self):
        """Of the states met since the last call whose flows were not exact, the most promising.

        Returns a bound on its cost, infinite if there was none, and the state.
        """
        least, self.doubtful_least = self.doubtful_least, INFINITY
        return least, np.array(self.doubtful, np.int8)

    def start_from(self, const signed char[::1] state):
        self.state.assign(&state[0], &state[0] + state.shape[0])
        with nogil:
            self._settle(self.flows.evaluate(self.state.data()))

    def run(self, double temperature, long long work, long long moves):
        """Try moves for about this much work, or this many if they come first."""
        with nogil:
            work += self._work()
            moves += self.moves
            while self.moves < moves and self._work() < work:
                self._try_move(temperature)
                self.moves += 1

    cdef inline long long _work(self) noexcept nogil:
        return self.own_work + self.flows.work + self.forecast.work

    cdef int _try_move(self, double temperature) except -1 nogil:
        cdef Change change
        self.own_work += 60
        if not self._propose(&change):
            return 0
        cdef double value, limit = self.value - temperature * log(1 - random_unit(&self.random))
        cdef double regrets = self.regrets
        cdef bint is_new
        cdef int t
        for t in range(2):
            regrets += self.regret[change.opening[t]] if change.opening[t] >= 0 else 0
            regrets -= self.regret[change.closing[t]] if change.closing[t] >= 0 else 0
        if self.floor + regrets >= limit:
            return 0
        self._apply(&change, False)
        self.own_work += 4 * self.network.sites + self.opened.size() * self.network.side_rows // 4
        if (not self.flows.recall(self.state.data()) >= limit
                and self.network.allows(self.state.data())
                and (self.value == INFINITY
                     or self.value + self.forecast.change_in_cost(&change) < limit)):
            is_new = isnan(self.flows.recall(self.state.data()))
            value = self.flows.evaluate(self.state.data())
            if (is_new and self.flows.least < self.doubtful_least
                    and (self.is_relaxed or self.flows.least < value)):
                self.doubtful_least, self.doubtful = self.flows.least, self.state
            if value < limit:
                return self._settle(value)
        self._apply(&change, True)
        return 0

    cdef bint _propose(self, Change* change) noexcept nogil:
        """Close none, one or two sites of a tier, and open none, one or two."""
        cdef int kind = random_below(&self.random, 16), t, site = -1
        cdef int closings = 0 if kind == 0 else 1 if kind < 10 else 2
        cdef int openings = 0 if kind == 1 else 2 if 7 <= kind < 10 or kind >= 13 else 1
        change.level = random_below(&self.random, self.network.tiers)
        for t in range(2):
            change.closing[t] = change.opening[t] = -1
        for t in range(closings):
            if self.opened.empty():
                return False
            site = self.opened[random_below(&self.random, self.opened.size())]
            if t == 0:
                change.level = site >= self.network.plants
            elif site == change.closing[0] or change.level != (site >= self.network.plants):
                return False
            change.closing[t] = site
        for t in range(openings):
            if self.candidates[change.level].empty():
                return False
            site = change.closing[t] if t < closings else change.closing[0]
            change.opening[t] = self._draw_closed(change.level, site)
        return openings < 2 or change.opening[0] != change.opening[1]

    cdef int _draw_closed(self, int level, int like) noexcept nogil:
        """A candidate, most likely of low regret; and often one that suits a row of site `like`."""
        cdef vector[int]* candidates = &self.candidates[level]
        cdef Tier tier = self.network.tier[level]
        cdef int site = candidates[0][random_below(&self.random, candidates.size())]
        cdef int other, row = -1
        if like >= 0 and random_below(&self.random, 2):
            for _ in range(ROW_DRAWS):
                other = random_below(&self.random, tier.end_row - tier.first_row)
                if row < 0 or self.network.cost[like, other] < self.network.cost[like, row]:
                    row = other
            self.own_work += 10 * ROW_DRAWS
        for _ in range(SITE_DRAWS if row >= 0 else 1):
            other = candidates[0][random_below(&self.random, candidates.size())]
            if (self.regret[other] < self.regret[site] if row < 0
                    else self.network.cost[other, row] < self.network.cost[site, row]):
                site = other
        return site

    cdef void _apply(self, const Change* change, bint undo) noexcept nogil:
        cdef int t
        for t in range(2):
            if change.closing[t] >= 0:
                self.state[change.closing[t]] = OPEN if undo else CLOSED
            if change.opening[t] >= 0:
                self.state[change.opening[t]] = CLOSED if undo else OPEN

    cdef int _settle(self, double value) except -1 nogil:
        """Make the state that was evaluated last the present one."""
        cdef int site
        self.value, self.regrets = value, 0
        self.flows.keep()
        if value < INFINITY:
            self.forecast.update(self.flows, self.state.data())
        if value < self.best_value * (1 - 1e-12):
            self.best_value, self.best = value, self.state
        self.opened.clear()
        self.candidates[0].clear()
        self.candidates[1].clear()
        for site in range(self.network.sites):
            if self.state[site] == OPEN:
                self.opened.push_back(site)
                self.regrets += self.regret[site]
            elif self.network.capacity[site] > 0:
                self.candidates[site >= self.network.plants].push_back(site)
        return 0
