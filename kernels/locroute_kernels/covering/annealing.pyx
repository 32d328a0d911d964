"""Simulated annealing for a maximal cover.

A move draws a site to open, and swaps it for the best open one by Metropolis's rule. Rules may be
broken on the way, at a penalty. The search cools again and again, each time more slowly.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.vector cimport vector

from ..rng cimport random_below, random_unit
from ..rules.rows cimport RuleRows
from .instance cimport Instance
from .local_search cimport LocalSearch

cdef double HOT = 0.04          # a cooling's first and last temperatures, as parts of `unit`
cdef double COLD = 0.001
cdef double MANY_SWEEPS = 40    # each cooling is twice as long as the last, up to about this
cdef double SLOW_GROWTH = 1.03  # and then this many times as long
cdef int STAGES = 30            # the temperatures of one cooling
cdef int PENALTY_PERIOD = 20    # the moves between two changes of the penalties


@cython.final
cdef class Annealing(LocalSearch):
    cdef int64_t least_short        # the weight that the best solution leaves uncovered
    cdef double unit                # the mean loss of an open site, by which temperatures go
    cdef double temperature
    cdef double sweeps              # the moves of a cooling, for each site
    cdef long long stage_ends
    cdef int stage
    cdef int cheapest               # an open site of little loss, or -1 if none is known
    cdef vector[int] ranked         # (sites,) the most promising come first
    cdef readonly int coolings      # how many have begun
    cdef vector[int] last_used      # (sites,) the last cooling that began with each site open

    def __init__(self, Instance instance, RuleRows rows, uint64_t seed):
        cdef int site
        LocalSearch.__init__(self, instance, rows, seed)
        self.least_short, self.cheapest, self.stage = INT64_MAX, -1, STAGES - 1
        self.sweeps = 3
        self.last_used.resize(instance.sites)
        for site in range(instance.sites):
            self.ranked.push_back(site)

    def recent_sites(self, int coolings):
        """Return the sites that were open at the end of any of the last so many coolings."""
        return np.flatnonzero(np.array(self.last_used) > max(self.coolings - coolings, 0))

    def prefer(self, const int[::1] ranked):
        """Draw the first of `ranked` (sites,) most often."""
        cdef int t
        for t in range(self.instance.sites):
            self.ranked[t] = ranked[t]

    cdef void record(self) noexcept nogil:
        if self.short_weight < self.least_short and self.is_feasible():
            self.least_short = self.short_weight
            self.keep(-(self.total_weight - self.short_weight) * self.weight_unit)

    cdef void move(self) noexcept nogil:
        if self.moves >= self.stage_ends:
            self._next_stage()
        if self.rows.count and self.moves % PENALTY_PERIOD == 0:
            self._adapt_penalties()
        cdef double change, drawn = random_unit(&self.random)
        cdef int site = self.ranked[<int>(drawn * drawn * self.instance.sites)]
        if self.tally.is_open[site]:
            return
        cdef int closing = self._best_to_close(site, &change)
        if change < 15 * self.temperature and (
            change <= 0 or change < -self.temperature * log(1 - random_unit(&self.random))
        ):
            self.open(site)
            self.close(closing)
            self.cheapest = -1
            self.record()

    cdef int _best_to_close(self, int site, double* least) noexcept nogil:
        """Return the open site k with the least  change = loss_k - shared_k - gain_site.

        It is sought among those that share a client with `site`, the one of the least loss, and
        under rules a random one. Output: `least`, that change with the penalties.
        """
        cdef int t, k, chosen = -1, count = self.find_shared(site)
        cdef double change, opening = -self.gain[site]
        cdef int* sharing = self.sharing.data()
        if self.cheapest < 0:
            self.cheapest = self.cheapest_to_close(self.moves + 1)
        sharing[count] = self.cheapest
        if self.rows.count:
            if random_below(&self.random, 2):
                sharing[count] = self.open_sites.member[
                    random_below(&self.random, self.open_sites.size)
                ]
            opening += self.penalty_change(site)
            self.tally.flip(site)
        least[0] = INFINITY
        for t in range(count + 1):
            k = sharing[t]
            change = opening + (self.loss[k] - self.shared[k])
            if self.rows.count:
                change += self.penalty_change(k)
            if change < least[0]:
                chosen, least[0] = k, change
            self.shared[k] = 0
        if self.rows.count:
            self.tally.flip(site)
        return chosen

    cdef void _next_stage(self) noexcept nogil:
        self.stage = (self.stage + 1) % STAGES
        if self.stage == 0:
            self._begin_cooling()
        self.temperature = self.unit * HOT * pow(COLD / HOT, self.stage / (STAGES - 1.0))
        self.stage_ends = self.moves + <long long>(self.sweeps * self.instance.sites / STAGES)

    cdef void _begin_cooling(self) noexcept nogil:
        cdef int t, site
        self.coolings += 1
        self.unit = 1
        for t in range(self.open_sites.size):
            site = self.open_sites.member[t]
            self.unit += self.loss[site] / <double>self.open_sites.size
            self.last_used[site] = self.coolings
        self.sweeps *= 2 if self.sweeps < MANY_SWEEPS else SLOW_GROWTH

    cdef void _adapt_penalties(self) noexcept nogil:
        """Raise the penalty of each broken rule, and lower the others slowly."""
        cdef double factor
        cdef int row
        for row in range(self.rows.count):
            factor = 1.1 if self.tally.excess[row] > 0 else 0.995
            self.penalty[row] = min(max(factor * self.penalty[row], 0.1 * self.unit), 1e30)
        self.work += 2 * self.rows.count
