"""Bound propagation on site rules: the sites that must open or close once others are fixed."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from ..states cimport CLOSED, FREE, OPEN
from .rows cimport RuleRows, Term


def implied_state(RuleRows rows, const signed char[::1] state):
    """Return `state` (sites,) with all that the rows imply, or None if it cannot meet them."""
    cdef Propagator propagator = Propagator(rows)
    return np.array(propagator.state, np.int8) if propagator.load(&state[0]) else None


@cython.final
cdef class Propagator:
    def __init__(self, RuleRows rows):
        self.rows = rows
        self.state.resize(rows.sites)
        self.trail.resize(rows.sites)
        self.slack.resize(rows.count)

    cdef bint load(self, const signed char* state) noexcept nogil:
        """Start anew from `state` (sites,), and propagate. Return False on a conflict."""
        cdef const Term* term
        cdef Py_ssize_t t
        cdef int row, site
        for site in range(self.rows.sites):
            self.state[site] = state[site]
        self.fixed = self.applied = 0
        self.work += self.rows.sites + 2 * self.rows.by_row.size()
        for row in range(self.rows.count):
            self.slack[row] = self.rows.limit[row]
            for t in range(self.rows.row_start[row], self.rows.row_start[row + 1]):
                term = &self.rows.by_row[t]
                if state[term.index] == OPEN or (state[term.index] == FREE and term.weight < 0):
                    self.slack[row] -= term.weight
            if self.slack[row] < 0:
                return False
        for row in range(self.rows.count):
            if self.slack[row] < self.rows.largest[row]:
                self._fix_implied(row)
        return self._apply_trail()

    cdef bint propagate(self, signed char* state) noexcept nogil:
        """Do what `load` does, and write the implied sites back. In and out: `state` (sites,)."""
        cdef int t
        if self.rows.count == 0:
            return True
        if not self.load(state):
            return False
        for t in range(self.fixed):
            state[self.trail[t]] = self.state[self.trail[t]]
        return True

    cdef bint fix(self, int site, signed char value) noexcept nogil:
        """Make a site OPEN or CLOSED, and propagate. Return False on a conflict."""
        if self.state[site] != FREE:
            return self.state[site] == value
        self._push(site, value)
        return self._apply_trail()

    cdef void undo(self, int mark) noexcept nogil:
        """Go back to where `fixed` was `mark`."""
        cdef Py_ssize_t t
        cdef int site
        while self.fixed > mark:
            self.fixed -= 1
            site = self.trail[self.fixed]
            if self.fixed < self.applied:
                for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
                    self.slack[self.rows.by_site[t].index] += _slack_used(
                        self.rows.by_site[t].weight, self.state[site]
                    )
            self.state[site] = FREE
        self.applied = min(self.applied, mark)

    cdef bint _apply_trail(self) noexcept nogil:
        """Take each newly fixed site off its rows' slacks, which may fix further sites."""
        cdef bint has_conflict = False
        cdef Py_ssize_t t
        cdef int64_t used
        cdef int site, row
        while self.applied < self.fixed and not has_conflict:
            site = self.trail[self.applied]
            self.applied += 1
            self.work += 4 * (self.rows.site_start[site + 1] - self.rows.site_start[site])
            for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
                row = self.rows.by_site[t].index
                used = _slack_used(self.rows.by_site[t].weight, self.state[site])
                self.slack[row] -= used
                if self.slack[row] < 0:
                    has_conflict = True
                elif used and self.slack[row] < self.rows.largest[row] and not has_conflict:
                    self._fix_implied(row)
        return not has_conflict

    cdef void _fix_implied(self, int row) noexcept nogil:
        """Fix each free site that could not go against this row within its slack."""
        cdef const Term* term
        cdef Py_ssize_t t
        self.work += self.rows.row_start[row + 1] - self.rows.row_start[row]
        for t in range(self.rows.row_start[row], self.rows.row_start[row + 1]):
            term = &self.rows.by_row[t]
            if self.state[term.index] == FREE and max(term.weight, -term.weight) > self.slack[row]:
                self._push(term.index, CLOSED if term.weight > 0 else OPEN)

    cdef inline void _push(self, int site, signed char value) noexcept nogil:
        self.state[site], self.trail[self.fixed] = value, site
        self.fixed += 1


cdef inline int64_t _slack_used(int64_t weight, signed char value) noexcept nogil:
    """Return what a row loses of its slack when a free site with this coefficient is fixed."""
    return max(weight if value == OPEN else -weight, 0)
