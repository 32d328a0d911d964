"""The site rules at a node of the search tree: the sites that they fix, and what is left."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from ..rules.propagation cimport Propagator
from ..rules.rows cimport RuleRows, Term
from ..states cimport CLOSED, FREE, OPEN
from .conflicts cimport Conflicts
from .path cimport Counters, Path

cdef int INFEASIBLE = -1


@cython.final
cdef class NodeRules:
    def __init__(self, Path path, RuleRows rows):
        cdef Py_ssize_t t
        cdef int row
        self.path, self.rows = path, rows
        self.conflicts, self.propagator = Conflicts(rows), Propagator(rows)
        cdef signed char[::1] all_free = np.full(rows.sites, FREE, np.int8)
        if not self.propagator.load(&all_free[0]):
            raise ValueError("propagation shows that no sites meet the rows")
        self.mark = np.full(path.max_depth, self.propagator.fixed, np.intc)
        self.group = np.zeros((path.max_depth, rows.sites), np.int8)
        for row in range(rows.count):
            if not self.conflicts.is_clique[row]:
                self.other_rows.push_back(row)
            self.is_plain.push_back(rows.limit[row] < 0)
            for t in range(rows.row_start[row], rows.row_start[row + 1]):
                self.is_plain[row] &= rows.by_row[t].weight <= rows.limit[row]
        self.live.resize(self.other_rows.size() + MOST_GROUPS)
        self.covers.resize(self.live.size())
        self.site.resize(rows.by_row.size() + rows.sites + 1)
        self.weight.resize(self.site.size())
        self.remaining.resize(rows.count)
        self.hits.resize(rows.sites)

    cdef void restart(self) noexcept nogil:
        """Prepare for any new node at depth 1."""
        self.mark[1] = self.mark[0]

    cdef void copy_to_child(self, int depth) noexcept nogil:
        cdef int j
        self.mark[depth + 1] = self.mark[depth]
        for j in range(self.rows.sites):
            self.group[depth + 1, j] = self.group[depth, j]

    cdef int unused_group(self, int depth) noexcept nogil:
        """Return a number that none of the node's groups has, or 0 if there is none."""
        cdef int j, last = 0
        for j in range(self.rows.sites):
            last = max(last, self.group[depth, j])
        return last + 1 if last < MOST_GROUPS else 0

    cdef bint propagate(self, int depth) noexcept nogil:
        """Fix what the rules imply in the path's node, list its live rows, and give the path its
        covers. False if the node has no solution.
        """
        cdef int* state = &self.path.state[depth, 0]
        cdef signed char* group = &self.group[depth, 0]
        cdef long long work = self.propagator.work
        cdef int fixed = 1
        while fixed > 0:
            fixed = INFEASIBLE
            if self._propagate_rows(state, depth) and self._list_groups(state, group):
                self._list_rows(state)
                self.has_conflicts = self.conflicts.load(state, self.rows.sites)
                fixed = self._fix_by_covers(state)
            self.path.work += 6 * self.rows.sites
        self.path.work += (self.propagator.work - work) // 2
        if fixed == INFEASIBLE:
            return False
        self._set_counters()
        return True

    cdef bint _propagate_rows(self, int* state, int depth) noexcept nogil:
        """Tell the propagator the sites that were fixed since the node's mark, and read it back."""
        cdef int j
        self.propagator.undo(self.mark[depth])
        for j in range(self.rows.sites):
            if state[j] != FREE and state[j] != self.propagator.state[j]:
                if not self.propagator.fix(j, state[j]):
                    return False
        self.to_open = self.path.p
        for j in range(self.rows.sites):
            state[j] = self.propagator.state[j]
            self.to_open -= state[j] == OPEN
        self.mark[depth] = self.propagator.fixed
        return self.to_open >= 0

    cdef bint _list_groups(self, const int* state, signed char* group) noexcept nogil:
        """Begin the list of live rows with the groups. False if all sites of one are closed.

        In and out: `group` (sites,), which loses the closed sites and the groups that are met.
        """
        cdef int[MOST_GROUPS + 1] size, position
        cdef bint[MOST_GROUPS + 1] is_met, is_used
        cdef int j, g, last = 0
        self.live_count = self.cover_count = 0
        for j in range(self.rows.sites):
            last = max(last, group[j])
        if last == 0:
            return True
        for g in range(last + 1):
            size[g] = is_met[g] = is_used[g] = 0
        for j in range(self.rows.sites):
            if group[j]:
                is_used[group[j]] = True
                is_met[group[j]] |= state[j] == OPEN
                size[group[j]] += state[j] == FREE
        for g in range(1, last + 1):
            if is_used[g] and not is_met[g]:
                if size[g] == 0:
                    return False
                position[g] = self._end()
                self._add(LiveRow(position[g], size[g], 1, True, 0))
        for j in range(self.rows.sites):
            if group[j] and state[j] == FREE and not is_met[group[j]]:
                self.site[position[group[j]]] = j
                position[group[j]] += 1
            else:
                group[j] = 0
        return True

    cdef void _list_rows(self, const int* state) noexcept nogil:
        cdef Py_ssize_t t
        cdef int j, row
        for row in self.other_rows:
            self.remaining[row] = self.rows.limit[row]
        for j in range(self.rows.sites):
            if state[j] == OPEN:
                for t in range(self.rows.site_start[j], self.rows.site_start[j + 1]):
                    row = self.rows.by_site[t].index
                    if not self.conflicts.is_clique[row]:
                        self.remaining[row] -= self.rows.by_site[t].weight
        for row in self.other_rows:  # a lower limit is negative, and an upper one is not
            if self.remaining[row] < 0 or (
                self.to_open > 0 and self.rows.limit[row] >= 0
                and self.rows.largest[row] > self.remaining[row] // self.to_open
            ):
                if self.is_plain[row]:
                    self._list_plain_cover(state, row)
                else:
                    self._list_row(state, row)
        sort(self.covers.begin(), self.covers.begin() + self.cover_count)
        self.path.work += 3 * self.other_rows.size() + 30 * self.cover_count

    cdef void _list_plain_cover(self, const int* state, int row) noexcept nogil:
        cdef const Term* terms = &self.rows.by_row[self.rows.row_start[row]]
        cdef Py_ssize_t t, begin = self._end()
        cdef int* site = &self.site[begin]
        cdef int size = 0, length = self.rows.row_start[row + 1] - self.rows.row_start[row]
        for t in range(length):
            site[size] = terms[t].index
            size += state[terms[t].index] == FREE
        self.path.work += length
        self._add(LiveRow(begin, size, 1, True, 0))

    cdef void _list_row(self, const int* state, int row) noexcept nogil:
        """Add an unmet lower limit, or an upper limit unless all its free sites would fit."""
        cdef Py_ssize_t t, begin = self._end(), end = begin
        cdef int64_t total = 0, remaining = self.remaining[row], largest = self.rows.largest[row]
        cdef const Term* term
        cdef bint is_free, any_one_is_enough = True
        for t in range(self.rows.row_start[row], self.rows.row_start[row + 1]):
            term = &self.rows.by_row[t]
            is_free = state[term.index] == FREE
            self.site[end], self.weight[end] = term.index, term.scaled
            end += is_free
            total += is_free * term.weight
            any_one_is_enough &= term.weight <= remaining
        self.path.work += 2 * (self.rows.row_start[row + 1] - self.rows.row_start[row])
        cdef LiveRow live = LiveRow(begin, end - begin, 0, False, remaining / <double>largest)
        if remaining < 0:
            live.needs_any_one = any_one_is_enough
            live.needed = 1 if any_one_is_enough else (largest - 1 - remaining) // largest
        if remaining < 0 or total > remaining:
            self._add(live)

    cdef inline Py_ssize_t _end(self) noexcept nogil:
        """Return where the next live row begins."""
        if self.live_count == 0:
            return 0
        return self.live[self.live_count - 1].begin + self.live[self.live_count - 1].size

    cdef inline void _add(self, LiveRow row) noexcept nogil:
        if row.needed:
            self.covers[self.cover_count].first = row.size - row.needed
            self.covers[self.cover_count].second = self.live_count
            self.cover_count += 1
        self.live[self.live_count] = row
        self.live_count += 1

    cdef int _fix_by_covers(self, int* state) noexcept nogil:
        """Return how many sites the covers fix beyond row propagation, or INFEASIBLE."""
        cdef const LiveRow* cover
        cdef int c, fixed = self._fix_by_counting(state)
        if fixed:
            return fixed
        for c in range(self.cover_count):
            cover = &self.live[self.covers[c].second]
            if cover.size == 1:
                state[self.site[cover.begin]] = OPEN
                return 1
            if self.has_conflicts:
                fixed += self.conflicts.close_common_neighbours(
                    &self.site[cover.begin], cover.size, state
                )
        return fixed

    cdef int _fix_by_counting(self, int* state) noexcept nogil:
        """Pick disjoint covers, the tightest first. If they need all k sites, close the others.

        Returns how many it closed, or INFEASIBLE if they need more than k.
        """
        cdef const LiveRow* cover
        cdef Py_ssize_t t
        cdef int c, j, closed = 0
        self.disjoint_need = 0
        if self.cover_count == 0:
            return 0
        for j in range(self.rows.sites):
            self.hits[j] = 0
        for c in range(self.cover_count):
            cover = &self.live[self.covers[c].second]
            if cover.needed > self.to_open:
                return INFEASIBLE
            for t in range(cover.begin, cover.begin + cover.size):
                if self.hits[self.site[t]] and self.to_open > 1:
                    break
            else:
                self.disjoint_need += cover.needed
                for t in range(cover.begin, cover.begin + cover.size):
                    self.hits[self.site[t]] += 1
        cdef int least_hits = 1
        if self.to_open == 1:  # the last site must be in every cover
            self.disjoint_need, least_hits = 1, self.cover_count
        if self.disjoint_need != self.to_open:
            return INFEASIBLE if self.disjoint_need > self.to_open else 0
        for j in range(self.rows.sites):
            if state[j] == FREE and self.hits[j] < least_hits:
                state[j] = CLOSED
                closed += 1
        return closed

    cdef void _set_counters(self) noexcept nogil:
        """Give the path a counter for as many of the tightest covers as its two words hold."""
        cdef Counters one, none = Counters(0, 0)
        cdef const LiveRow* cover
        cdef Py_ssize_t t
        cdef int c, bits, skippable, used = 0
        self.path.has_covers = self.cover_count > 0
        if not self.path.has_covers:
            return
        self.path.first_count = self.path.top_bits = none
        for t in range(self.rows.sites):
            self.path.increment[t] = none
        for c in range(self.cover_count):
            cover, skippable, bits = &self.live[self.covers[c].second], self.covers[c].first, 1
            while skippable >> (bits - 1):
                bits += 1
            if used < 64 < used + bits:
                used = 64
            if used + bits > 128:
                break
            one.low = <uint64_t>(used < 64) << (used & 63)
            one.high = <uint64_t>(used >= 64) << (used & 63)
            used += bits
            _add_times(&self.path.top_bits, one, 1 << (bits - 1))
            _add_times(&self.path.first_count, one, (1 << (bits - 1)) - 1 - skippable)
            for t in range(cover.begin, cover.begin + cover.size):
                _add_times(&self.path.increment[self.site[t]], one, 1)


cdef inline void _add_times(Counters* counters, Counters one, uint64_t times) noexcept nogil:
    counters.low += times * one.low
    counters.high += times * one.high
