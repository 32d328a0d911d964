"""The covering knapsack of one echelon, which is solved again and again as its costs drift.

    K = min sum_j reduced_cost_j y_j  with  sum_j s_j y_j >= amount, and y held to the state.

At a price r of capacity, let site j's *excess* be reduced_cost_j - r s_j. Then

    K >= K_r = r amount + (the excess of the open sites) + (each negative excess of a free site),

and a solution that goes against the sign of a free site's excess costs at least K_r + |excess|.
So only a *core* of sites with a small excess needs a search.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..control cimport INFEASIBLE, Deadline
from ..knapsack.binary cimport knapsack
from ..knapsack.selection cimport Item, split_items
from ..states cimport FREE, OPEN

cdef int FEW_SITES = 15     # with more free sites, `relax` takes a fraction of the last one
cdef int CORE_SITES = 24    # what the margin aims at
cdef double WIDEST = 0.1    # the margin, as a part of the largest site's capacity at the price r


@cython.final
cdef class Cover:
    def __init__(self, int sites):
        """The owner sets `span`, `capacity` and `largest`."""
        self.margin = INFINITY
        self.core.resize(sites + 1)
        self.cost.resize(sites)
        self.weight.resize(sites)
        self.choice.resize(sites)

    cdef double relax(self, const double* reduced_cost, const signed char* state,
                      double* opening) except? -1 nogil:
        """Return a lower bound on K, or infinity if the sites cannot cover the amount.

        Among many sites, the LP is quicker and lets the prices converge far better, and is nearly
        as tight. Its core is right if the new price of capacity changes no sign outside it.
        """
        cdef double value, ratio
        cdef int site, free = 0
        for site in range(self.span.first_site, self.span.end_site):
            free += state[site] == FREE
        if free > FEW_SITES:
            value = self._find_core(reduced_cost, state, self.margin, opening)
            value += self._fill_core(reduced_cost, opening, &ratio)
            if value < INFINITY and fabs(ratio - self.ratio) * self.largest <= self.margin:
                self.ratio = ratio
                self.margin *= 1.1 if self.core_size < CORE_SITES else 0.93
                self.margin = min(self.margin, WIDEST * ratio * self.largest or INFINITY)
                return value
        value = self._find_core(reduced_cost, state, INFINITY, opening)
        cdef double linear = self._fill_core(reduced_cost, opening, &ratio)
        self.margin = max(1.2 * self.margin, 1e-3 * ratio * self.largest)
        self.ratio = ratio
        if free > FEW_SITES or linear == INFINITY:
            return value + linear
        self.margin = INFINITY
        return value + self._search_core(reduced_cost, opening)

    cdef double solve(self, const double* reduced_cost, const signed char* state, double most,
                      double* opening) except? -1 nogil:
        """Return K, or a lower bound on it if the knapsack is hard or K is above `most`.

        In the last case the bound is `most` or more, and `opening` may not cover the amount.
        """
        cdef double linear = self.linear_bound(reduced_cost, state)
        cdef double margin = 1.001 * max(most - linear, 0)
        cdef double value = self._find_core(reduced_cost, state, margin, opening)
        return min(value + self._search_core(reduced_cost, opening), linear + margin)

    cdef double linear_bound(self, const double* reduced_cost,
                             const signed char* state) noexcept nogil:
        """Return K_r, less its rounding."""
        cdef double excess, value = self.ratio * self.amount, size = value
        cdef int site
        for site in range(self.span.first_site, self.span.end_site):
            excess = reduced_cost[site] - self.ratio * self.capacity[site]
            if state[site] == OPEN or (state[site] == FREE and excess < 0):
                value += excess
                size += fabs(reduced_cost[site]) + self.ratio * self.capacity[site]
        self.work += 2 * (self.span.end_site - self.span.first_site)
        return value - 1e-14 * size

    cdef double _find_core(self, const double* reduced_cost, const signed char* state,
                           double margin, double* opening) noexcept nogil:
        """Let the free sites beyond this margin follow their excess. Return the open ones' cost."""
        cdef double excess, cost, value = 0, uncovered = self.amount, ratio = self.ratio
        cdef const double* capacity = self.capacity
        cdef Item* core = self.core.data()
        cdef int t, site, count = 0
        cdef bint is_free, is_open
        for site in range(self.span.first_site, self.span.end_site):
            cost, is_free = reduced_cost[site], state[site] == FREE
            excess = cost - ratio * capacity[site]
            is_open = (state[site] == OPEN) | (is_free & ((cost <= 0) | (excess < -margin)))
            opening[site] = is_open
            value, uncovered = value + cost * is_open, uncovered - capacity[site] * is_open
            core[count].index = site
            count += is_free & (not is_open) & (excess <= margin) & (capacity[site] > 0)
        for t in range(count):
            site = core[t].index
            core[t] = Item(-reduced_cost[site] / capacity[site], capacity[site], site)
        self.core_size, self.uncovered = count, uncovered
        self.work += 2 * (self.span.end_site - self.span.first_site) + 4 * count
        return value

    cdef double _fill_core(self, const double* reduced_cost, double* opening,
                           double* ratio) noexcept nogil:
        """Solve the core's LP, and return its cost. Output: `ratio`, its price of capacity."""
        cdef double value = 0, uncovered = self.uncovered
        cdef Item* core = self.core.data()
        ratio[0] = 0
        if uncovered <= 0:
            return 0
        cdef int t, last = split_items(core, self.core_size, &uncovered)
        self.work += 10 * self.core_size
        if last == self.core_size:
            if uncovered > 1e-12 * self.amount or last == 0:
                return INFINITY
            for t in range(last):
                ratio[0] = max(ratio[0], min(-core[t].ratio, 1e100))
        else:
            ratio[0] = min(-core[last].ratio, 1e100)
            # Less the rounding of what is left, which a big-M cost would magnify.
            opening[core[last].index] = max(uncovered - 1e-14 * self.amount, 0) / core[last].weight
            value = opening[core[last].index] * reduced_cost[core[last].index]
        for t in range(last):
            opening[core[t].index] = 1
            value += reduced_cost[core[t].index]
        return value

    cdef double _search_core(self, const double* reduced_cost, double* opening) except? -1 nogil:
        """Solve the core's 0-1 knapsack, and return its cost."""
        if self.uncovered <= 0:
            return 0
        # A deadline that has passed stops the knapsack as soon as it has many states.
        cdef Deadline passed = Deadline(-INFINITY, INFINITY)
        cdef double[2] answer
        cdef int t
        for t in range(self.core_size):
            self.cost[t], self.weight[t] = reduced_cost[self.core[t].index], self.core[t].weight
        self.work += 100 * self.core_size + 500
        if knapsack(self.cost.data(), self.weight.data(), self.core_size, self.uncovered, True,
                    &passed, self.choice.data(), answer) == INFEASIBLE:
            return INFINITY
        for t in range(self.core_size):
            opening[self.core[t].index] = self.choice[t]
        return answer[1]
