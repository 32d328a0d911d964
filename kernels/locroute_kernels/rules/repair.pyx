"""A local search from any set of sites to one that meets the rules, by constraint weighting.

Each step takes a broken row at random, and opens or closes the one of its sites that most lowers

    sum_r penalty_r * violation_r,    violation_r = (1 + excess_r / mean |a_r|) / 2  if r is broken.

Whenever that fails to fall, the penalty of every broken row rises by 1, so that the rows which are
hard to meet come to count most. Among equal flips the sites' costs decide.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t

from ..rng cimport random_below
from ..states cimport FREE
from .rows cimport RuleRows, Term
from .tally cimport Tally

cdef int MOST_CANDIDATES = 60   # of a long row, a step looks at this many sites
cdef int NOISE = 100            # one step in this many takes its first candidate unseen


@cython.final
cdef class Repair:
    def __init__(self, RuleRows rows, uint64_t seed):
        cdef Py_ssize_t t
        cdef double total
        self.rows, self.tally, self.random = rows, Tally(rows), seed
        self.penalty.resize(rows.count)
        self.tabu_until.resize(rows.sites)
        for row in range(rows.count):
            total = 1
            for t in range(rows.row_start[row], rows.row_start[row + 1]):
                total += fabs(<double>rows.by_row[t].weight)
            self.inverse_mean.push_back((rows.row_start[row + 1] - rows.row_start[row]) / total)
        self.forget()

    @property
    def work(self):
        return self.tally.work

    def start_from(self, const signed char[::1] state):
        """Make the OPEN sites of `state` (sites,) the present ones, and reset the penalties."""
        self.tally.load(&state[0])
        self.forget()

    def search(self, const signed char[::1] fixed, const double[::1] cost, long long steps,
               bint trims):
        """Call `run`, and with `trims` then `trim`. Return the open sites, or None on failure.

        After a failure, another call goes on from where this one stopped.
        """
        with nogil:
            if self.run(&fixed[0], &cost[0], steps) and trims:
                self.trim(&fixed[0], &cost[0])
        return None if self.tally.broken else np.array(self.tally.is_open, bool)

    cdef void forget(self) noexcept nogil:
        """Reset the penalties, and lift all tabus."""
        cdef int row
        for row in range(self.rows.count):
            self.penalty[row] = 1
        self.steps += 10
        self.tally.work += self.rows.count // 2

    cdef bint run(self, const signed char* fixed, const double* cost,
                  long long steps) noexcept nogil:
        """Take up to this many steps from the tally's sites. Return whether all rows then hold.

        Input: `fixed` (sites,), of which only the FREE sites may flip, and `cost` (sites,), what it
        costs to open each, which may be negative.
        """
        cdef double change
        cdef int t, row, site
        for _ in range(steps):
            if self.tally.broken == 0:
                break
            self.steps += 1
            row = self.tally.broken_rows[random_below(&self.random, self.tally.broken)]
            site = self._best_flip(row, fixed, cost, &change)
            if change >= 0:
                for t in range(self.tally.broken):
                    self.penalty[self.tally.broken_rows[t]] += 1
            if site >= 0:
                self.tally.flip(site)
                self.tabu_until[site] = self.steps + 2 + random_below(&self.random, 4)
            self.tally.work += 30 + self.tally.broken
        return self.tally.broken == 0

    cdef void trim(self, const signed char* fixed, const double* cost) noexcept nogil:
        """Close the sites with a positive cost that no row needs, the most costly first."""
        cdef int site, chosen = 0
        while chosen >= 0:
            chosen = -1
            for site in range(self.rows.sites):
                if (self.tally.is_open[site] and fixed[site] == FREE
                        and cost[site] > (cost[chosen] if chosen >= 0 else 0)
                        and self.tally.may_flip(site)):
                    chosen = site
            self.tally.work += 3 * self.rows.sites
            if chosen >= 0:
                self.tally.flip(chosen)

    cdef int _best_flip(self, int row, const signed char* fixed, const double* cost,
                        double* change) noexcept nogil:
        """Return the best site whose flip helps this row, or -1. Output: `change` in penalty."""
        cdef Py_ssize_t first = self.rows.row_start[row]
        cdef int size = self.rows.row_start[row + 1] - first
        cdef int t, site, chosen = -1, seen = 0, offset = random_below(&self.random, size)
        cdef int most = MOST_CANDIDATES if random_below(&self.random, NOISE) else 1
        cdef double own_change, own_cost, least_cost = INFINITY
        cdef const Term* term
        change[0] = INFINITY
        for t in range(offset, offset + size):
            term = &self.rows.by_row[first + (t if t < size else t - size)]
            site = term.index
            if (self.tally.is_open[site] != (term.weight > 0) or fixed[site] != FREE
                    or self.tabu_until[site] > self.steps):
                continue
            own_change = self._change_in_penalty(site)
            own_cost = -cost[site] if self.tally.is_open[site] else cost[site]
            if own_change < change[0] - 1e-9 or (own_change < change[0] + 1e-9
                                                 and own_cost < least_cost):
                chosen, change[0], least_cost = site, own_change, own_cost
            seen += 1
            if seen == most:
                break
        self.tally.work += 2 * size
        return chosen

    cdef double _change_in_penalty(self, int site) noexcept nogil:
        cdef int64_t before, after, sign = -1 if self.tally.is_open[site] else 1
        cdef double change = 0
        cdef Py_ssize_t t
        cdef int row
        self.tally.work += 3 * (self.rows.site_start[site + 1] - self.rows.site_start[site])
        for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
            row = self.rows.by_site[t].index
            before = self.tally.excess[row]
            after = before + sign * self.rows.by_site[t].weight
            if before > 0 or after > 0:
                change += self.penalty[row] * (
                    self._violation(row, after) - self._violation(row, before)
                )
        return change

    cdef inline double _violation(self, int row, int64_t excess) noexcept nogil:
        return 0.5 + 0.5 * excess * self.inverse_mean[row] if excess > 0 else 0
