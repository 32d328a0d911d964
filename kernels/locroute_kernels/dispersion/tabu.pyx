"""Tabu search for p sites that are all farther apart than a target, which rises as it is met.

Two sites at a separation s within the target t *overlap* by  floor + (1 - s / t),  and others by 0.
A site's *pressure* is the sum of its overlaps with the open sites. A move closes an open site that
is under pressure, and opens the site with the least. Every set on the way meets the rules.

On a map the depth of an overlap shows which way to go, and in a random matrix only the number of
overlaps counts. So each round of the search draws its own floor.
"""

import numpy as np

cimport cython
from libc.limits cimport INT_MAX, LLONG_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..control cimport cloned_int
from ..rng cimport random_below
from ..rules.rows cimport RuleRows
from ..rules.tally cimport Tally
from ..states cimport CLOSED, FREE, OPEN
from .separations cimport Separations

cdef int UNIT = 256                 # overlaps are whole numbers of this part, so sums stay exact
cdef int TENURE = 10                # a closed site stays so for up to this many moves
cdef int ANY_SITE = 10              # one move in so many closes any site, under pressure or not
cdef int JUMP = 300                 # and one in so many opens a site by chance
cdef int ROUND = 40                 # a round lasts so many moves for each open site
cdef double LARGEST_STEP = 0.25     # the target is at most this part above the best separation
cdef double LEAST_STEP = 0.002      # a smaller step counts as none


@cython.final
cdef class TabuSearch:
    cdef readonly long long work, moves
    cdef readonly double best_value         # the least separation among `best_sites`
    cdef Separations separations
    cdef Tally tally
    cdef const signed char[::1] state       # (sites,) only the FREE ones may change
    cdef int[::1] opened, best              # (p,)
    cdef int[::1] pressure                  # (sites,)
    cdef long long[::1] tabu_until          # (sites,) the move from which each may open
    cdef double[::1] buffer                 # (sites,)
    cdef vector[int] movable                # (p,) workspace for positions in `opened`
    cdef int p, floor
    cdef double target, step, value
    cdef long long round_ends
    cdef uint64_t random
    # Passes over all the open sites are made a site at a time, so that they can be interrupted.
    cdef int measured                       # how many are included in `value`
    cdef int loaded                         # how many are included in `pressure`

    def __init__(self, Separations separations, RuleRows rows, const signed char[::1] state,
                 int p, uint64_t seed):
        """Input: `state` (sites,), with fewer than `p` OPEN. Call `start_from` next."""
        self.separations, self.tally, self.state = separations, Tally(rows), state
        self.p, self.random, self.step = p, seed, LARGEST_STEP / 4
        self.pressure = np.zeros(separations.sites, np.intc)
        self.buffer = np.empty(separations.sites)
        self.movable.resize(p)

    @property
    def best_sites(self):
        return np.array(self.best)

    def start_from(self, sites):
        """Forget all else, and go on from `sites` (p,), which must be feasible."""
        self.opened, self.best = np.array(sites, np.intc), np.array(sites, np.intc)
        is_open = np.zeros(self.separations.sites, bool)
        is_open[sites] = True
        cdef signed char[::1] present = np.where(is_open, OPEN, CLOSED).astype(np.int8)
        self.tally.load(&present[0])
        self.tabu_until = np.where(is_open | (np.asarray(self.state) != FREE), LLONG_MAX, 0).astype(
            np.longlong
        )
        self.measured, self.value, self.best_value = 0, INFINITY, -INFINITY

    def run(self, long long work, long long moves):
        """Search until this much more work is done, or so many more moves are made."""
        work, moves = self.work + work, self.moves + moves
        with nogil:
            while self.work < work and self.best_value < INFINITY:
                if self.measured < self.p:
                    self._measure_next()
                elif self.loaded < self.p:
                    self._press(self.opened[self.loaded], 1)
                    self.loaded += 1
                elif self.moves < moves:
                    self._move()
                else:
                    break

    cdef void _measure_next(self) noexcept nogil:
        cdef const double* row = self.separations.row(self.opened[self.measured], &self.buffer[0])
        cdef int at
        for at in range(self.measured):
            self.value = min(self.value, row[self.opened[at]])
        self.measured += 1
        self.work += 20 + self.separations.sites // 2 + self.measured
        if self.measured == self.p:
            self.best_value = self.value
            for at in range(self.p):
                self.best[at] = self.opened[at]
            self._start_round()

    cdef void _start_round(self) noexcept nogil:
        cdef int site
        self.target = self.best_value * (1 + self.step * (self.step >= LEAST_STEP))
        self.floor = 2 + (UNIT // 16 << 3 * random_below(&self.random, 3))
        self.loaded, self.round_ends = 0, self.moves + <long long>ROUND * self.p
        for site in range(self.separations.sites):
            self.pressure[site] = 0

    cdef void _press(self, int site, int sign) noexcept nogil:
        """Add a site's overlaps to the pressure of all others, or with `sign` -1 take them off."""
        cdef const double* row = self.separations.row(site, &self.buffer[0])
        cdef int own = self.pressure[site]
        _add_overlaps(row, self.separations.sites, self.target, self.floor, sign, &self.pressure[0])
        self.pressure[site] = own
        self.work += 20 + self.separations.sites

    cdef void _move(self) noexcept nogil:
        cdef bint takes_any = random_below(&self.random, ANY_SITE) == 0, has_overlap = False
        cdef int at, old, new, count = 0
        for at in range(self.p):
            old = self.opened[at]
            has_overlap |= self.pressure[old] > 0
            self.movable[count] = at
            count += self.state[old] == FREE and (takes_any or self.pressure[old] > 0)
        self.work += 40 + 2 * self.p
        if not has_overlap:
            self.measured, self.value = 0, INFINITY
            self.step = min(2 * self.step, LARGEST_STEP)
            return
        self.moves += 1
        if count:
            at = self.movable[random_below(&self.random, count)]
            old = self.opened[at]
            self._press(old, -1)
            self.tally.flip(old)
            new = self._best_to_open(old)
            self.tally.flip(new)
            self._press(new, 1)
            self.tabu_until[old] = self.moves + 2 + random_below(&self.random, TENURE)
            self.opened[at], self.tabu_until[new] = new, LLONG_MAX
        if self.moves >= self.round_ends:
            self.step = max(self.step / 4, LEAST_STEP / 4)
            self._start_round()

    cdef int _best_to_open(self, int old) noexcept nogil:
        """Return the site under the least pressure that is not tabu and meets the rules, or `old`.

        The scan begins at a random site, which breaks ties.
        """
        cdef int site, half, best = old, least = INT_MAX, sites = self.separations.sites
        cdef int first = random_below(&self.random, sites)
        cdef int enough = INT_MAX if random_below(&self.random, JUMP) == 0 else 0
        cdef const int* pressure = &self.pressure[0]
        self.work += sites // 2
        for half in range(2):
            for site in range(0 if half else first, first if half else sites):
                if pressure[site] < least and self.tabu_until[site] <= self.moves:
                    if self._meets_rules_with(site):
                        best, least = site, pressure[site]
                        if least <= enough:
                            return best
        return best

    cdef bint _meets_rules_with(self, int site) noexcept nogil:
        cdef long long before = self.tally.work
        cdef bint are_met = self.tally.may_flip(site)
        if are_met and self.tally.broken:
            self.tally.flip(site)
            are_met = self.tally.broken == 0
            self.tally.flip(site)
        self.work += 8 + self.tally.work - before
        return are_met


cdef cloned_int _add_overlaps(const double* separation, int sites, double target, int floor,
                              int sign, int* pressure) noexcept nogil:
    cdef double slope = sign * UNIT / max(target, 1e-300), most = sign * (floor + UNIT), overlap
    cdef int site
    for site in range(sites):
        overlap = most - slope * separation[site]
        pressure[site] += <int>(overlap if separation[site] <= target else 0.0)
    return 0
