"""Simulated annealing that opens, closes and swaps sites.

A move is accepted if the new cost is below a threshold, which is drawn first:

    threshold = present cost - temperature * log(U),  with U uniform on (0, 1].

This is the Metropolis rule. Knowing the threshold lets four tests reject most moves before any
flow is computed. From the quickest, they are the Lagrangian bound of annealing.pxd, the cache of
costs, the rules, capacities and side constraints, and the estimate of move_estimate.pyx.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, isnan, log
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..rng cimport random_below, random_unit
from ..rules.repair cimport Repair
from ..states cimport CLOSED, FREE, OPEN
from .costs cimport Line
from .flows cimport Flows
from .move_estimate cimport Move, MoveEstimator
from .network cimport Network

cdef int ROW_DRAWS = 20     # the size of the tournament for a row near a closing site
cdef int SITE_DRAWS = 10    # the size of the tournament for a candidate near that row
cdef int REPAIR_ODDS = 8    # of this many moves that break a rule, one is repaired
cdef int REPAIR_STEPS = 8   # by at most this many further changes


@cython.final
cdef class Annealing:
    def __init__(self, Network network, const double[::1] reduced_cost, double dual_constant,
                 uint64_t seed, bint is_relaxed):
        """Input: `reduced_cost` (sites,) and `dual_constant` are as in annealing.pxd.

        `is_relaxed` says that the network leaves constraints out, so that no cost is exact.
        """
        self.is_relaxed = is_relaxed
        self.network, self.flows, self.estimator = network, Flows(network), MoveEstimator(network)
        self.reduced_cost, self.dual_constant, self.random = reduced_cost, dual_constant, seed
        self.repair = Repair(network.rules, ~seed)
        self.value = self.best_value = self.inexact_bound = INFINITY

    @property
    def work(self):
        return self._work()

    @property
    def best_state(self):
        return np.array(self.best, np.int8)

    def take_inexact(self):
        """Return the most promising new state, since the last call, whose cost was not exact.

        Returns a lower bound on its cost, which is infinite if there was none, and the state.
        """
        bound, self.inexact_bound = self.inexact_bound, INFINITY
        return bound, np.array(self.inexact, np.int8)

    def start_from(self, const signed char[::1] state):
        """Make `state` (sites,), which has no free site, the present one."""
        self.state.assign(&state[0], &state[0] + state.shape[0])
        with nogil:
            self.repair.tally.load(self.state.data())
            self._accept(self.flows.evaluate(self.state.data()))

    def run(self, double temperature, long long work, long long moves):
        """Try moves for about this much work, or this many if they come first."""
        with nogil:
            work += self._work()
            moves += self.moves
            while self.moves < moves and self._work() < work:
                self._try_move(temperature)
                self.moves += 1

    cdef inline long long _work(self) noexcept nogil:
        return self.own_work + self.flows.work + self.estimator.work + self.repair.tally.work

    cdef int _try_move(self, double temperature) except -1 nogil:
        cdef Move move
        self.own_work += 60
        if not self._propose(&move):
            return 0
        cdef double threshold = self.value - temperature * log(1 - random_unit(&self.random))
        cdef double reduced_sum = self.open_reduced_cost
        cdef int t
        for t in range(2):
            reduced_sum += self.reduced_cost[move.opening[t]] if move.opening[t] >= 0 else 0
            reduced_sum -= self.reduced_cost[move.closing[t]] if move.closing[t] >= 0 else 0
        if self.dual_constant + reduced_sum >= threshold:
            return 0
        self._apply(&move, False)
        self.own_work += 4 * self.network.sites + self.opened.size() * self.network.side_rows // 4
        if self.repair.tally.broken:
            return self._try_repair(&move, threshold)
        if not (self._may_be_below(threshold)
                and (self.value == INFINITY
                     or self.value + self.estimator.change_in_cost(&move) < threshold)
                and self._try_state(threshold)):
            self._apply(&move, True)
        return 0

    cdef int _try_repair(self, const Move* move, double threshold) except -1 nogil:
        """Follow a move that breaks a rule with a few more changes, and try the state they reach.

        Under tight rules, few solutions are one plain move apart.
        """
        cdef double reduced_sum = 0
        cdef int t, site
        self._apply(move, True)
        if random_below(&self.random, REPAIR_ODDS):
            return 0
        self.repair.forget()
        for t in range(4):
            site = move.closing[t] if t < 2 else move.opening[t - 2]
            if site >= 0:
                self.repair.tally.flip(site)
                self.repair.tabu_until[site] = self.repair.steps + REPAIR_STEPS + 1
        if self.repair.run(&self.network.root_state[0], &self.reduced_cost[0], REPAIR_STEPS):
            copy_into(&self.before, &self.state)
            for site in range(self.network.sites):
                self.state[site] = OPEN if self.repair.tally.is_open[site] else CLOSED
                reduced_sum += self.reduced_cost[site] if self.state[site] == OPEN else 0
            if (self.dual_constant + reduced_sum < threshold
                    and self._may_be_below(threshold) and self._try_state(threshold)):
                return 0
            self.state.swap(self.before)
        self.repair.tally.load(self.state.data())
        return 0

    cdef inline bint _may_be_below(self, double threshold) noexcept nogil:
        """Test `state` by the cache, in which an unknown cost is NaN, and by the capacities."""
        return (not self.flows.cache.cost(self.state.data()) >= threshold
                and self.network.may_be_feasible(self.state.data()))

    cdef bint _try_state(self, double threshold) except -1 nogil:
        """Compute the flows of `state`, and accept it if its cost is below the threshold."""
        cdef bint is_new = isnan(self.flows.cache.cost(self.state.data()))
        cdef double value = self.flows.evaluate(self.state.data())
        if (is_new and self.flows.lower_bound < self.inexact_bound
                and (self.is_relaxed or self.flows.lower_bound < value)):
            self.inexact_bound = self.flows.lower_bound
            copy_into(&self.inexact, &self.state)
        if not value < threshold:
            return False
        self._accept(value)
        return True

    cdef bint _propose(self, Move* move) noexcept nogil:
        """Draw a move into `move`, and return False if the draw is not a valid one.

        Of 16 draws, 1 opens a site, 1 closes one, 5 swap one for one, and 3 each swap one for two,
        two for one, and two for two.
        """
        cdef int kind = random_below(&self.random, 16), t, site = -1
        cdef int closings = 0 if kind == 0 else 1 if kind < 10 else 2
        cdef int openings = 0 if kind == 1 else 2 if 7 <= kind < 10 or kind >= 13 else 1
        move.echelon = random_below(&self.random, self.network.echelons)
        for t in range(2):
            move.closing[t] = move.opening[t] = -1
        for t in range(closings):
            if self.opened.empty():
                return False
            site = self.opened[random_below(&self.random, self.opened.size())]
            if t == 0:
                move.echelon = site >= self.network.plants
            elif site == move.closing[0] or move.echelon != (site >= self.network.plants):
                return False
            move.closing[t] = site
        for t in range(openings):
            if self.candidates[move.echelon].empty():
                return False
            site = move.closing[t] if t < closings else move.closing[0]
            move.opening[t] = self._draw_closed(move.echelon, site)
        return openings < 2 or move.opening[0] != move.opening[1]

    cdef int _draw_closed(self, int echelon, int replaced) noexcept nogil:
        """Draw a site to open, by a tournament among the echelon's candidates.

        The lower reduced cost wins. But if a site is `replaced`, then in half of all cases a row
        near it is drawn, and the candidate that serves that row most cheaply wins.
        """
        cdef vector[int]* candidates = &self.candidates[echelon]
        cdef Line line
        cdef int site = candidates[0][random_below(&self.random, candidates.size())]
        cdef int other, at = -1, row = -1
        if replaced >= 0 and random_below(&self.random, 2):
            line = self.network.costs_at(replaced)
            for _ in range(ROW_DRAWS if line.count else 0):
                other = random_below(&self.random, line.count)
                if at < 0 or line.cost[other] < line.cost[at]:
                    at, row = other, line.index[other]
            self.own_work += 10 * ROW_DRAWS
        for _ in range(SITE_DRAWS if row >= 0 else 1):
            other = candidates[0][random_below(&self.random, candidates.size())]
            if (self.reduced_cost[other] < self.reduced_cost[site] if row < 0
                    else self.network.cost(row, other) < self.network.cost(row, site)):
                site = other
        return site

    cdef void _apply(self, const Move* move, bint undo) noexcept nogil:
        cdef int t
        for t in range(2):
            if move.closing[t] >= 0:
                self.state[move.closing[t]] = OPEN if undo else CLOSED
                self.repair.tally.flip(move.closing[t])
            if move.opening[t] >= 0:
                self.state[move.opening[t]] = CLOSED if undo else OPEN
                self.repair.tally.flip(move.opening[t])

    cdef int _accept(self, double value) except -1 nogil:
        """Make the state that was evaluated last the present one."""
        cdef int site
        self.value, self.open_reduced_cost = value, 0
        self.flows.save_basis()
        if value < INFINITY:
            self.estimator.update(self.flows, self.state.data())
        if value < self.best_value * (1 - 1e-12):
            self.best_value = value
            copy_into(&self.best, &self.state)
        self.opened.clear()
        self.candidates[0].clear()
        self.candidates[1].clear()
        for site in range(self.network.sites):
            self.open_reduced_cost += self.reduced_cost[site] if self.state[site] == OPEN else 0
            if self.network.root_state[site] != FREE:
                continue
            if self.state[site] == OPEN:
                self.opened.push_back(site)
            elif self.network.capacity[site] > 0 or (
                self.network.rules.site_start[site + 1] > self.network.rules.site_start[site]
            ):
                self.candidates[site >= self.network.plants].push_back(site)
        return 0
