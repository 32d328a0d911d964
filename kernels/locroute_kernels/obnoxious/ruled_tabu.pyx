"""The tabu search of tabu.pyx under site rules, which it may break on its way at a penalty.

Under tight rules few swaps lead from one solution to another. So a move is the best swap by

    value - sum_r penalty_r * violation_r,    violation_r = (1 + excess_r / largest |a_r|) / 2,

summed over the broken rows. A row's penalty grows while it is broken, and all penalties shrink
while none is. The search thus keeps crossing the edge of what is feasible, where the best lie.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from ..containers cimport refill
from ..rng cimport random_below
from ..rules.rows cimport RuleRows, Term
from ..rules.tally cimport Tally
from .swaps cimport Swap
from .tabu cimport TabuSearch

cdef double FIRST_PENALTY = 0.2
cdef double LEAST_PENALTY = 0.03
cdef double MOST_PENALTY = 1e15
cdef double GROWTH = 1.4    # of a broken row's penalty, at each move
cdef double DECAY = 0.93    # of all penalties, at each move that breaks none
cdef int SHORT_ROUNDS = 8


@cython.final
cdef class RuledTabuSearch(TabuSearch):
    def __init__(self, order, ranked, rank, by_remoteness, int p, uint64_t seed, RuleRows rows):
        """Before `run`, call `start_from` with sites that meet the rows."""
        TabuSearch.__init__(self, order, ranked, rank, by_remoteness, p, seed)
        self.rows, self.tally = rows, Tally(rows)
        refill(&self.penalty, rows.count, FIRST_PENALTY)
        self.opening.resize(rows.sites)
        self.swapping.resize(rows.sites)

    cdef void _best_swaps(self, Swap* best, Swap* runner_up) noexcept nogil:
        """Find the two best swaps that are not tabu. Their deltas include the penalties."""
        cdef int s, t, j, shift = random_below(&self.random, self.p)    # ties fall at random
        cdef double delta, gain, unit = (self.best_value or self.table.value or 1) / self.p
        best[0] = runner_up[0] = Swap(-1, -1, -INFINITY)
        self._compute_opening()
        for t in range(self.p):
            s = (t + shift) % self.p
            if self.tabu_until[self.table.sites[s]] > self.moves:
                continue
            gain = self.table.gain[s] - unit * self._compute_swapping(self.table.sites[s])
            for j in range(self.site_count):
                delta = (gain - self.table.loss[j] - self.table.overlap[s, j]
                         - unit * self.swapping[j])
                if (delta < runner_up.delta or self.table.slot[j] >= 0
                        or self.tabu_until[j] > self.moves):
                    continue
                if delta > best.delta or (delta == best.delta and random_below(&self.random, 2)):
                    runner_up[0] = best[0]
                    best[0] = Swap(s, j, delta)
                else:
                    runner_up[0] = Swap(s, j, delta)
            self.table.work += 2 * self.site_count

    cdef void _compute_opening(self) noexcept nogil:
        cdef int j, row
        for j in range(self.site_count):
            self.opening[j] = 0
        for row in range(self.rows.count):
            self._add_row(self.opening.data(), row, self.tally.excess[row], 1)

    cdef double _compute_swapping(self, int closing) noexcept nogil:
        """Set `swapping`, and return the change in the penalties if this site just closes."""
        cdef int64_t before, after
        cdef double change = 0
        cdef Py_ssize_t t
        cdef int row
        for t in range(self.site_count):
            self.swapping[t] = self.opening[t]
        for t in range(self.rows.site_start[closing], self.rows.site_start[closing + 1]):
            row = self.rows.by_site[t].index
            before = self.tally.excess[row]
            after = before - self.rows.by_site[t].weight
            change += self.penalty[row] * (
                _violation(after, 1.0 / self.rows.largest[row])
                - _violation(before, 1.0 / self.rows.largest[row])
            )
            self._add_row(self.swapping.data(), row, before, -1)
            self._add_row(self.swapping.data(), row, after, 1)
        return change

    cdef inline void _add_row(self, double* change, int row, long long excess,
                              double sign) noexcept nogil:
        """Add to `change` (sites,) what opening each site does to a row's penalty, times `sign`."""
        cdef Py_ssize_t t, begin = self.rows.row_start[row], end = self.rows.row_start[row + 1]
        self.table.work += 2
        if excess <= 0 and (excess + self.rows.largest[row] <= 0 or begin == end
                            or self.rows.by_row[begin].weight < 0):
            return
        cdef double scale = 1.0 / self.rows.largest[row], factor = sign * self.penalty[row]
        cdef double before = _violation(excess, scale)
        cdef const Term* term
        for t in range(begin, end):
            term = &self.rows.by_row[t]
            change[term.index] += factor * (_violation(excess + term.weight, scale) - before)
        self.table.work += 2 * (end - begin) + 5

    cdef void _apply(self, Swap swap) noexcept nogil:
        self.tally.flip(self.table.sites[swap.slot])
        self.tally.flip(swap.site)
        self.table.swap(swap.slot, swap.site)
        self._adapt_penalties()

    cdef void _adapt_penalties(self) noexcept nogil:
        cdef int t, row
        for t in range(self.tally.broken):
            row = self.tally.broken_rows[t]
            self.penalty[row] = min(GROWTH * self.penalty[row], MOST_PENALTY)
        if self.tally.broken == 0:
            for row in range(self.rows.count):
                self.penalty[row] = max(DECAY * self.penalty[row], LEAST_PENALTY)

    cdef void _record(self) noexcept nogil:
        if self.tally.broken == 0:
            TabuSearch._record(self)

    cdef void _next_walk(self) noexcept nogil:
        """Give each of the first rounds one walk, and then go on from the best solution.

        On a map with loose rules, most depends on the edge at which the sites cluster. The first
        solution that meets the rules says little about that, and swaps seldom lead to another.
        """
        if self.restarts < SHORT_ROUNDS:
            self._start_afresh()
        elif self.restarts == SHORT_ROUNDS:
            self.restarts += 1
            self.start[:] = self.best
            self.round_value = -INFINITY
        else:
            TabuSearch._next_walk(self)
            return
        self._begin_walk()

    cdef void _begin_walk(self) noexcept nogil:
        cdef int j
        for j in range(self.site_count):
            if self.tally.is_open[j]:
                self.tally.flip(j)
        for j in range(self.p):
            self.tally.flip(self.start[j])
        TabuSearch._begin_walk(self)


cdef inline double _violation(int64_t excess, double scale) noexcept nogil:
    return 0.5 + 0.5 * excess * scale if excess > 0 else 0
