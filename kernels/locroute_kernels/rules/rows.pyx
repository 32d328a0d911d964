"""Site rules as sparse rows in whole numbers."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from ..containers cimport refill
from ..states cimport OPEN


@cython.final
cdef class RuleRows:
    def __init__(self, int sites, const Py_ssize_t[::1] row, const Py_ssize_t[::1] site,
                 const int64_t[::1] weight, const int64_t[::1] limit):
        """Input: `row`, `site` and `weight` (entries,), by rising row, and `limit` (count,)."""
        cdef Py_ssize_t t, r
        cdef double scaled
        self.count, self.sites = limit.shape[0], sites
        refill(&self.largest, self.count, 1)
        self.row_start.resize(self.count + 1)
        self.site_start.resize(sites + 1)
        for t in range(row.shape[0]):
            self.largest[row[t]] = max(self.largest[row[t]], weight[t], -weight[t])
            self.row_start[row[t] + 1] += 1
            self.site_start[site[t] + 1] += 1
        for r in range(self.count):
            self.row_start[r + 1] += self.row_start[r]
            self.limit.push_back(limit[r])
            self.scaled_limit.push_back(limit[r] / <double>self.largest[r])
        for t in range(sites):
            self.site_start[t + 1] += self.site_start[t]
        cdef Py_ssize_t[::1] position = np.array(self.site_start, np.intp)
        self.by_site.resize(row.shape[0])
        for t in range(row.shape[0]):
            scaled = weight[t] / <double>self.largest[row[t]]
            self.by_row.push_back(Term(weight[t], scaled, site[t]))
            self.by_site[position[site[t]]] = Term(weight[t], scaled, row[t])
            position[site[t]] += 1

    def scaled(self):
        """Return the row, site and scaled coefficient of each entry, and the scaled limits."""
        cdef Py_ssize_t t, entries = self.by_row.size()
        site, coefficient = np.empty(entries, np.intp), np.empty(entries)
        cdef Py_ssize_t[::1] sites = site
        cdef double[::1] coefficients = coefficient
        for t in range(entries):
            sites[t], coefficients[t] = self.by_row[t].index, self.by_row[t].scaled
        row = np.repeat(np.arange(self.count), np.diff(self.row_start))
        return row, site, coefficient, np.array(self.scaled_limit)

    cdef bint are_met(self, const signed char* state) noexcept nogil:
        """Return whether the OPEN sites of `state` (sites,) meet every row."""
        cdef Py_ssize_t t
        cdef int64_t total
        cdef int row
        for row in range(self.count):
            total = 0
            for t in range(self.row_start[row], self.row_start[row + 1]):
                total += self.by_row[t].weight * (state[self.by_row[t].index] == OPEN)
            if total > self.limit[row]:
                return False
        return True
