"""Fixing pairs by what it would add to the Lagrangian bound to use them.

At fixed prices, let join_ij be what site j's knapsack loses if it must take customer i, and
leave_ij what it loses if it must not. If i goes to j, every other site loses it, so

    bound_ij = L + join_ij + (the sum of leave_ik over the open sites k other than j).

If that reaches the cutoff, the pair is forbidden. This is the rule of Posta, Ferland and Michelon,
"An exact method with variable fixing for solving the generalized assignment problem". One dynamic
programme forwards and one backwards give all of a site's losses. Large or fractional demands are
rounded down to a grid, which can only make the losses smaller.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..control cimport cloned_double
from ..states cimport CLOSED, OPEN
from .packing cimport add_item
from .whole_knapsacks cimport WholeKnapsacks

cdef int FINEST_GRID = 1000
cdef int LARGEST_TABLE = 100_000


@cython.final
cdef class Penalties:
    def __init__(self, WholeKnapsacks knapsacks):
        self.knapsacks = knapsacks
        self.of_leaving.resize(knapsacks.network.customers)
        self.position.resize(knapsacks.network.customers)
        self.items.resize(knapsacks.network.customers + 1)
        self.backward.resize(2 * (FINEST_GRID + 1))

    cdef int fix_pairs(self, const double* price, double gap, double* least) except -1 nogil:
        """Forbid each pair that would add `gap` or more to the bound, and return their number.

        The knapsacks must have been evaluated at `price` (customers,) last.
        Output: `least`, the least that any of those pairs would add.
        """
        cdef const signed char* state = self.knapsacks.pairs.state
        cdef const int* undecided = self.knapsacks.pairs.undecided.data()
        cdef int t, site, fixed = 0, count = self.knapsacks.pairs.undecided_count
        cdef size_t first = 0
        cdef double penalty
        for t in range(count):
            self.of_leaving[undecided[t]], self.position[undecided[t]] = 0, t
        for site in range(self.knapsacks.network.sites):
            if state[site] == OPEN:
                self.of_joining.resize(max(first + count, self.of_joining.size()))
                self._find(site, price, self.of_joining.data() + first)
                first += count
        first, least[0] = 0, INFINITY
        for site in range(self.knapsacks.network.sites):
            for t in range(count if state[site] != CLOSED else 0):
                penalty = self.of_leaving[undecided[t]]
                penalty += self.of_joining[first + t] if state[site] == OPEN else 0
                if penalty >= gap and self.knapsacks.pairs.allows(undecided[t], site):
                    self.knapsacks.pairs.forbid(undecided[t], site)
                    fixed, least[0] = fixed + 1, min(least[0], penalty)
            first += count if state[site] == OPEN else 0
        self.knapsacks.work += 3 * first
        return fixed

    cdef int _find(self, int site, const double* price, double* of_joining) except -1 nogil:
        """Find one site's losses. Output: `of_joining` (undecided customers,), and `of_leaving`."""
        cdef int t, row, left, count = self.knapsacks.collect_items(site, price, self.items.data())
        cdef double own, leaving, profit = self.knapsacks.profit[site]
        # The margin covers the rounding of the differences below.
        own = self.knapsacks.held_profit[site]
        profit -= own + 1e-13 * (fabs(profit) + fabs(own))
        self._fill_forward(site, count)
        cdef int width = self.grid + 1
        cdef const double* table = self.forward.data() + count * width
        for t in range(self.knapsacks.pairs.undecided_count):
            row, of_joining[t] = self.knapsacks.pairs.undecided[t], 0
            own = price[row] - self.knapsacks.network.cost(row, site)
            if own <= 0 and self.knapsacks.pairs.allows(row, site):
                left = self.grid - self._units(self.knapsacks.network.amount[row])
                own *= self.knapsacks.network.amount[row] * (1 - 1e-13)
                of_joining[t] = max(profit - own - table[max(left, 0)], 0)
        cdef double* after = self.backward.data()
        cdef double* spare = after + width
        for t in range(width):
            after[t] = 0
        for t in range(count - 1, -1, -1):
            row, table = self.items[t].index, self.forward.data() + t * width
            own = self.items[t].ratio * self.items[t].weight
            left = max(self.grid - self._units(self.items[t].weight), 0)
            leaving = max(profit - _best_split(table, after, self.grid), 0)
            self.of_leaving[row] += leaving
            of_joining[self.position[row]] = (
                max(profit - own - _best_split(table, after, left), 0) - leaving
            )
            add_item(after, spare, self.grid, self.grid - left, own)
            after, spare = spare, after
        self.knapsacks.work += count * (width + 60) + 4 * self.knapsacks.pairs.undecided_count
        return 0

    cdef int _fill_forward(self, int site, int count) except -1 nogil:
        """Choose the site's grid, and fill `forward` for its `count` items."""
        cdef double capacity = max(self.knapsacks.pairs.residual[site], 0)
        cdef int t, most = max(min(FINEST_GRID, LARGEST_TABLE // (count + 1)), 1)
        if self.knapsacks.packer.has_whole_weights and capacity <= most:
            self.grid, self.per_unit = <int>capacity, 1
        else:
            self.grid, self.per_unit = most, (1 - 1e-12) * (most + 1) / max(capacity, 1e-200)
        cdef int width = self.grid + 1
        self.forward.resize(max(<size_t>(count + 1) * width, self.forward.size()))
        cdef double* table = self.forward.data()
        for t in range(width):
            table[t] = 0
        for t in range(count):
            add_item(table + t * width, table + (t + 1) * width, self.grid,
                     self._units(self.items[t].weight), self.items[t].ratio * self.items[t].weight)
        return 0

    cdef inline int _units(self, double weight) noexcept nogil:
        return <int>min(weight * self.per_unit, self.grid + 1)


cdef cloned_double _best_split(const double* one, const double* other, int capacity) noexcept nogil:
    """Return the most profit from two tables together: max over c of one[c] + other[capacity - c].

    Eight running maxima let the compiler use vector instructions.
    """
    cdef double[8] best = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef int c, lane, whole = (capacity + 1) // 8 * 8
    for c in range(0, whole, 8):
        for lane in range(8):
            best[lane] = max(best[lane], one[c + lane] + other[capacity - c - lane])
    for c in range(whole, capacity + 1):
        best[0] = max(best[0], one[c] + other[capacity - c])
    for lane in range(1, 8):
        best[0] = max(best[0], best[lane])
    return best[0]
