"""The Lagrangian relaxation of demand, waste balance, side rows and limits on the roads.

What is left is a continuous knapsack for each site, and for each tier a 0-1 knapsack: open
enough capacity, at the least net cost.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..control cimport INFEASIBLE, Deadline, cloned_int
from ..knapsack.binary cimport knapsack
from ..knapsack.selection cimport Item
from ..states cimport CLOSED, FREE, OPEN
from .earnings cimport Earnings
from .network cimport Network, Tier

cdef double ROUNDING = 2e-14    # of the bound, relative to the sizes of its terms


@cython.final
cdef class Relaxation:
    def __init__(self, Network network):
        self.network, self.earnings = network, Earnings(network)
        self.prices = network.rows + network.side_rows
        if network.roads is not None:
            self.prices += network.roads.limits
        self.residual.resize(self.prices)
        self.net.resize(network.sites)
        self.chosen.resize(network.sites)
        self.cover_cost.resize(network.sites)
        self.cover_size.resize(network.sites)
        self.covering.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        self.state = state
        self.needed[0], self.needed[1] = self.network.demand, self.network.least_waste(state)
        return self.earnings.restrict_to(state, price)

    cdef double evaluate(self, const double* price) except? -1 nogil:
        """A lower bound on every solution within the state."""
        cdef const double* side_price = price + self.network.rows
        cdef double charge, value = 0, size = 0
        cdef int site, row, level
        self.earnings.evaluate(price, self.network.roads is not None and self.network.roads.reprice(
            side_price + self.network.side_rows, self.state
        ))
        for row in range(self.network.customers):
            value += self.network.amount[row] * price[row]
        size = value
        for row in range(self.prices - self.network.rows):
            value -= side_price[row]
            size += side_price[row]
        self.priced.clear()
        for row in range(self.network.side_rows):
            if side_price[row] > 0:
                self.priced.push_back(row)
        for site in range(self.network.sites):
            if self.state[site] != CLOSED:
                charge = 0
                for row in self.priced:
                    charge += self.network.side[site, row] * side_price[row]
                self.net[site] = self.network.fixed[site] + charge - self.earnings.earned[site]
                size += self.earnings.earned[site]
        for level in range(self.network.tiers):
            value += self.cover(level, self.net.data(), self.state, self.chosen.data())
        self._find_residual()
        if self.network.roads is not None:
            self._find_road_residual()
        self.earnings.work += 8 * self.prices + self.network.sites * (
            self.priced.size() + self.network.side_rows // 8
        )
        return value - ROUNDING * (size + fabs(value)) if value < INFINITY else value

    cdef double cover(self, int level, const double* net, const signed char* state,
                      unsigned char* chosen) except? -1 nogil:
        """A bound on the net cost of enough capacity on a tier, exact unless that is hard."""
        cdef Tier tier = self.network.tier[level]
        cdef double value = 0, lacking = self.needed[level]
        cdef int site, count = 0
        for site in range(tier.first_site, tier.end_site):
            chosen[site] = state[site] == OPEN or (state[site] == FREE and net[site] <= 0)
            if chosen[site]:
                value += net[site]
                lacking -= self.network.capacity[site]
            elif state[site] == FREE:
                self.cover_cost[count] = net[site]
                self.cover_size[count] = self.network.capacity[site]
                count += 1
        self.earnings.work += 2 * (tier.end_site - tier.first_site)
        if lacking <= 0:
            return value
        # A deadline that has passed stops the knapsack as soon as its states grow many.
        cdef Deadline passed = Deadline(-INFINITY, INFINITY)
        cdef double[2] answer
        self.earnings.work += 40 * count + 1000
        if knapsack(self.cover_cost.data(), self.cover_size.data(), count, lacking, True, &passed,
                    self.covering.data(), answer) == INFEASIBLE:
            return INFINITY
        count = 0
        for site in range(tier.first_site, tier.end_site):
            if state[site] == FREE and not chosen[site]:
                chosen[site] = self.covering[count]
                count += 1
        return value + answer[1]

    cdef void _find_residual(self) noexcept nogil:
        cdef int site, row, t, customers = self.network.customers, rows = self.network.rows
        cdef const Item* items
        cdef double made
        for row in range(self.prices):
            self.residual[row] = self.network.amount[row] if row < customers else -(row >= rows)
        for site in range(self.network.sites):
            if not self.chosen[site]:
                continue
            items, made = self.earnings.items.data() + self.earnings.start[site], 0
            for t in range(self.earnings.served[site]):
                self.residual[items[t].index] -= items[t].weight
                made += items[t].weight
            if self.network.tiers == 2 and site < self.network.plants:
                self.residual[customers + site] += self.network.fraction[site] * made
            if self.network.side_rows:
                _add(&self.network.side[site, 0], &self.residual[rows], self.network.side_rows)

    cdef void _find_road_residual(self) noexcept nogil:
        cdef const Item* items
        cdef int site, t
        for site in range(self.network.sites if self.network.roads.is_limited() else 0):
            items = self.earnings.items.data() + self.earnings.start[site]
            for t in range(self.earnings.served[site] if self.chosen[site] else 0):
                self.network.roads.ship(
                    site, items[t].index, items[t].weight, self.network.roads.flow.data()
                )
        self.network.roads.find_excess(
            self.residual.data() + self.network.rows + self.network.side_rows
        )
        self.earnings.work += self.network.roads.work
        self.network.roads.work = 0


cdef cloned_int _add(const double* terms, double* sums, int count) noexcept nogil:
    cdef int t
    for t in range(count):
        sums[t] += terms[t]
    return 0
