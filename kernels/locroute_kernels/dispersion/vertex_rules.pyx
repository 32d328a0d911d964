"""Site rules in a search for an independent set of a given size."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from ..bitsets cimport add, count_common, drop, has
from ..rules.rows cimport RuleRows, Term
from ..states cimport OPEN


@cython.final
cdef class VertexRules:
    def __init__(self, RuleRows rows, const signed char[::1] state, const int[::1] site):
        """Input: each site's `state` (sites,), and each vertex's `site` (vertices,), a free one."""
        cdef int[::1] vertex_of = np.full(rows.sites, -1, np.intc)
        cdef Py_ssize_t t
        cdef int row, vertex
        cdef Term term
        self.rows, self.site = rows, site
        for vertex in range(site.shape[0]):
            vertex_of[site[vertex]] = vertex
        self.start.push_back(0)
        for row in range(rows.count):
            self.limit.push_back(rows.limit[row])
            for t in range(rows.row_start[row], rows.row_start[row + 1]):
                term = rows.by_row[t]
                if state[term.index] == OPEN:
                    self.limit[row] -= term.weight
                elif vertex_of[term.index] >= 0 and term.weight:
                    self.terms.push_back(pair[int64_t, int](term.weight, vertex_of[term.index]))
            sort(self.terms.begin() + self.start[row], self.terms.end())
            self.start.push_back(self.terms.size())
            self.kind.push_back(self._kind_of(row))
            if self.kind[row] == ACTIVE:
                self.active.push_back(row)

    cdef signed char _kind_of(self, int row) noexcept nogil:
        cdef Py_ssize_t t, first = self.start[row], end = self.start[row + 1]
        cdef int64_t most = 0, limit = self.limit[row]
        for t in range(first, end):
            most += max(self.terms[t].first, 0)
        if most <= limit:
            return IDLE
        if limit < 0 or self.terms[end - 1].first > limit:
            return ACTIVE
        # With a weight that rounding took to 0, a site of the row would be no rival of the others.
        for t in range(self.rows.row_start[row], self.rows.row_start[row + 1]):
            if not self.rows.by_row[t].weight:
                return ACTIVE
        return CLIQUE if self.terms[first].first + self.terms[first + 1].first > limit else ACTIVE

    cdef long long add_rivals(self, int vertex, uint64_t* neighbours) noexcept nogil:
        """Add all that share a CLIQUE row with `vertex` to its `neighbours`. Return the work."""
        cdef Py_ssize_t s, t
        cdef long long work = 0
        cdef int row, site = self.site[vertex]
        for s in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
            row = self.rows.by_site[s].index
            if self.kind[row] == CLIQUE:
                work += self.start[row + 1] - self.start[row]
                for t in range(self.start[row], self.start[row + 1]):
                    add(neighbours, self.terms[t].second)
        return work

    cdef bint may_replace(self, int vertex, int other) noexcept nogil:
        """Return whether a_r,vertex <= a_r,other in every ACTIVE row."""
        if self.active.empty():
            return True
        cdef const Term* terms = self.rows.by_site.data()
        cdef const Py_ssize_t* start = self.rows.site_start.data()
        cdef Py_ssize_t s = start[self.site[vertex]], s_end = start[self.site[vertex] + 1]
        cdef Py_ssize_t t = start[self.site[other]], t_end = start[self.site[other] + 1]
        cdef int64_t change
        cdef int row
        while s < s_end or t < t_end:
            row = min(terms[s].index if s < s_end else self.rows.count,
                      terms[t].index if t < t_end else self.rows.count)
            change = 0
            if s < s_end and terms[s].index == row:
                change, s = terms[s].weight, s + 1
            if t < t_end and terms[t].index == row:
                change, t = change - terms[t].weight, t + 1
            if change > 0 and self.kind[row] == ACTIVE:
                return False
        return True

    cdef void find_slack(self, const int* chosen, int count, int64_t* slack) noexcept nogil:
        """Output: `slack` (rows,), what the vertices `chosen` (count,) leave of each limit."""
        cdef Py_ssize_t t
        cdef int at, site
        for at in range(self.rows.count):
            slack[at] = self.limit[at]
        for at in range(count):
            site = self.site[chosen[at]]
            for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
                slack[self.rows.by_site[t].index] -= self.rows.by_site[t].weight

    cdef bint narrow(self, const int64_t* slack, int wanted, uint64_t* candidates,
                     int count) noexcept nogil:
        """Return False if some row cannot hold with `wanted` more of the `count` candidates.

        A row's total is least with its smallest coefficients, among which are the zeros of the
        candidates outside it. A candidate is dropped if it cannot stand in for the last of those.
        """
        cdef Py_ssize_t t, first, end
        cdef int64_t total, last
        cdef int at, row, due
        for at in range(<int>self.active.size()):
            row = self.active[at]
            first, end, due, total, last = self.start[row], self.start[row + 1], wanted, 0, 0
            if self.limit[row] >= 0:
                due -= count
                for t in range(first, end):
                    due += has(candidates, self.terms[t].second)
            t = first
            while due > 0 and t < end:
                if has(candidates, self.terms[t].second):
                    last = self.terms[t].first
                    total, due = total + last, due - 1
                t += 1
            if total > slack[row]:
                return False
            while self.limit[row] >= 0 and end > t:
                end -= 1
                if total - last + self.terms[end].first <= slack[row]:
                    break
                count -= has(candidates, self.terms[end].second)
                drop(candidates, self.terms[end].second)
        return True

    cdef void branch_on_unmet(self, const int64_t* slack, const uint64_t* candidates,
                              uint64_t* branches, int words) noexcept nogil:
        """Replace `branches` by the candidates of an unmet lower limit, if they are fewer."""
        cdef int at, row, count, best = -1, fewest = count_common(branches, branches, words)
        cdef Py_ssize_t t
        for at in range(<int>self.active.size()):
            row, count = self.active[at], 0
            if slack[row] < 0:
                for t in range(self.start[row], self.start[row + 1]):
                    count += has(candidates, self.terms[t].second)
                if count < fewest:
                    best, fewest = row, count
        if best < 0:
            return
        for at in range(words):
            branches[at] = 0
        for t in range(self.start[best], self.start[best + 1]):
            if has(candidates, self.terms[t].second):
                add(branches, self.terms[t].second)
