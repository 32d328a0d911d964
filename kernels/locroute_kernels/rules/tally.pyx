"""The rules that a set of open sites breaks, kept up to date as a local search changes it."""

cimport cython
from libc.stdint cimport int64_t

from ..states cimport OPEN
from .rows cimport RuleRows, Term


@cython.final
cdef class Tally:
    def __init__(self, RuleRows rows):
        """Start with all sites closed."""
        cdef int row
        self.rows = rows
        self.is_open.resize(rows.sites)
        self.excess.resize(rows.count)
        self.broken_rows.resize(rows.count)
        self.position.resize(rows.count)
        for row in range(rows.count):
            self._set_excess(row, -rows.limit[row])

    cdef void load(self, const signed char* state) noexcept nogil:
        """Make the OPEN sites of `state` (sites,) the open ones."""
        cdef int site
        for site in range(self.rows.sites):
            if self.is_open[site] != (state[site] == OPEN):
                self.flip(site)

    cdef void flip(self, int site) noexcept nogil:
        """Open a closed site, or close an open one."""
        cdef int64_t sign = -1 if self.is_open[site] else 1
        cdef const Term* term
        cdef Py_ssize_t t
        self.is_open[site] ^= 1
        self.work += 3 * (self.rows.site_start[site + 1] - self.rows.site_start[site])
        for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
            term = &self.rows.by_site[t]
            self._set_excess(term.index, self.excess[term.index] + sign * term.weight)

    cdef bint may_flip(self, int site) noexcept nogil:
        """Return whether all the site's rows would hold after `flip`."""
        cdef int64_t sign = -1 if self.is_open[site] else 1
        cdef Py_ssize_t t
        for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
            if self.excess[self.rows.by_site[t].index] + sign * self.rows.by_site[t].weight > 0:
                return False
        return True

    cdef inline void _set_excess(self, int row, int64_t excess) noexcept nogil:
        cdef int last
        if excess > 0 and self.excess[row] <= 0:
            self.position[row], self.broken_rows[self.broken] = self.broken, row
            self.broken += 1
        elif excess <= 0 and self.excess[row] > 0:
            self.broken -= 1
            last = self.broken_rows[self.broken]
            self.broken_rows[self.position[row]] = last
            self.position[last] = self.position[row]
        self.excess[row] = excess
