"""The cost of a set of open sites, by the transportation simplex from the last saved basis.

On one echelon this is the usual transportation problem. On two it is still a single one, in units
of product. Each open plant j that makes waste is then also a row, whose demand is its capacity
s_j. Its own column meets the idle part of that at no cost, and the disposal sites k meet the rest,
q_jk = z_jk / e_j. In the notation of network.pxd, over the open sites,

    minimise  sum_ij c_ij x_ij + sum_jk e_j c_jk q_jk
    rows      sum_j x_ij = d_i,               idle_j + sum_k q_jk = s_j
    columns   sum_i x_ij + idle_j <= s_j,     sum_j q_jk <= s_k / e_min,

where e_min is the least waste fraction among those plants. The last constraint relaxes the true
one, sum_j e_j q_jk <= s_k. So the optimum, with the fixed costs, is a lower bound. It is exact if
those plants all have the same fraction, or if no disposal site is overloaded. Otherwise the
overloaded columns are shrunk until the flows are feasible, which gives an upper bound.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, ceil, floor, frexp, ldexp
from libc.stdint cimport int64_t, uint64_t

from ..containers cimport copy_into, refill
from ..control cimport Deadline
from ..flow.basis cimport Node
from ..flow.simplex cimport has_costly_rounding_flow, optimise, resize, scan_costs
from ..rng cimport random_bits
from ..states cimport OPEN
from .network cimport EchelonSpan, Network

cdef int CACHE_BITS = 15
# An overload can move on to another site, so each disposal slot allows one repair more than this.
cdef int BASE_REPAIRS = 2
# The parts by which the stated capacities are stretched in turn, within the noise that fits.
cdef double FIRST_STRETCH = 2.0 ** -50, STRETCH_FACTOR = 32, LAST_STRETCH = 2.0 ** -34
cdef double LOAD_ERROR = 1e-15      # the relative error in adding up a disposal site's waste


@cython.final
cdef class Flows:
    def __init__(self, Network network):
        cdef uint64_t random = 0
        cdef int exponent
        self.network = network
        self.has_slot.resize(network.sites)
        refill(&self.cache, 1 << CACHE_BITS, CacheEntry(0, NAN))
        for _ in range(network.sites):
            self.key.push_back(random_bits(&random))
        total = network.total_demand + (sum(network.capacity) if network.echelons == 2 else 0)
        frexp(total, &exponent)
        self.unit = ldexp(1, exponent - 59)
        for row in range(network.customers):
            self.tiny_rows += 0 < network.amount[row] < self.unit

    def cost(self, const signed char[::1] state):
        """Return the cost of feasible flows on the open sites, fixed costs included.

        Input: `state` (sites,). The cost is infinite if no such flows were found, and it is the
        optimum if it equals `lower_bound`. The next evaluation starts from this one's basis.
        """
        cdef double value
        with nogil:
            value = self.evaluate(&state[0])
            self.save_basis()
        return value

    def shipments(self):
        """Return the last evaluation's flows as three vectors: their rows, sites and amounts.

        A plant's waste is given as the amount of product that made it.
        """
        cdef int k, row, column, customers = self.network.customers
        cdef const Node* node
        found = []
        for k in range(self.simplex.tree.root):
            node = &self.simplex.tree.node[k]
            row, column = min(k, node.parent), max(k, node.parent) - self.rows
            if node.parent != self.simplex.tree.root and node.flow and row - customers != column:
                row = row if row < customers else customers + self.site[row - customers]
                found.append((row, self.site[column], node.flow * self.unit))
        rows, sites, amounts = np.array(found).reshape(-1, 3).T
        return rows.astype(np.intp), sites.astype(np.intp), amounts

    cdef double evaluate(self, const signed char* state) except? -1 nogil:
        """Do what `cost` does, but without saving the basis."""
        cdef double cost, fixed_cost = 0
        cdef int site, repairs = 0
        for site in range(self.network.sites):
            fixed_cost += self.network.fixed_cost[site] * (state[site] == OPEN)
        self._resize_slots(state)
        self._assign_slots(state)
        self._load_costs()
        cost = self.lower_bound = fixed_cost + self._solve_with_least_noise()
        while cost < INFINITY and self._shrink_overloaded(min(1e-3 * repairs * repairs, 0.04)):
            repairs += 1
            if repairs <= BASE_REPAIRS + self.slots[1]:
                cost = fixed_cost + self._solve()
            else:
                cost = INFINITY
        cdef uint64_t key = self._key_of(state)
        self.cache[key >> (64 - CACHE_BITS)] = CacheEntry(key, cost)
        return cost

    cdef double cached_cost(self, const signed char* state) noexcept nogil:
        """Return what these sites cost when they were last evaluated, or NaN if that is not known.

        Keys can collide, so this may guide a heuristic but never give a bound.
        """
        cdef uint64_t key = self._key_of(state)
        cdef CacheEntry entry = self.cache[key >> (64 - CACHE_BITS)]
        return entry.cost if entry.key == key else NAN

    cdef int save_basis(self) except -1 nogil:
        """Make the present slots and basis the start of later evaluations."""
        cdef int k
        copy_into(&self.saved_site, &self.site)
        self.saved_parent.resize(self.simplex.tree.root)
        for k in range(self.simplex.tree.root):
            self.saved_parent[k] = self.simplex.tree.node[k].parent
        return 0

    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil:
        cdef uint64_t key = 0
        cdef int site
        for site in range(self.network.sites):
            key ^= self.key[site] if state[site] == OPEN else 0
        return key

    cdef int _resize_slots(self, const signed char* state) except -1 nogil:
        """Lay the slots out anew, for a cold start, if they are too few or far too many."""
        cdef int[2] wanted = [0, 0]
        cdef int echelon, site
        cdef bint fits = self.columns > 0
        for site in range(self.network.sites):
            wanted[site >= self.network.plants] += state[site] == OPEN
        for echelon in range(2):
            fits &= wanted[echelon] <= self.slots[echelon] <= wanted[echelon] * 4 // 3 + 8
        if fits:
            return 0
        for echelon in range(self.network.echelons):
            self.slots[echelon] = wanted[echelon] + wanted[echelon] // 16 + 3
        self.columns = self.slots[0] + self.slots[1]
        self.rows = self.network.customers + (self.slots[0] if self.network.echelons == 2 else 0)
        resize(&self.simplex, self.rows, self.columns, False)
        refill(&self.matrix, <size_t>self.rows * self.columns, INFINITY)
        self.simplex.cost = self.matrix.data()
        refill(&self.site, self.columns, -1)
        refill(&self.loaded, self.columns, -1)
        self.load.resize(self.columns)
        return self.save_basis()

    cdef void _assign_slots(self, const signed char* state) noexcept nogil:
        """Restore the saved basis. Sites that stay keep their slots; new ones take free ones."""
        cdef int k, site, echelon, slot
        cdef EchelonSpan span
        for k in range(self.simplex.tree.root):
            self.simplex.tree.node[k].parent = self.saved_parent[k]
        for site in range(self.network.sites):
            self.has_slot[site] = False
        for slot in range(self.columns):
            site = self.saved_site[slot]
            self.site[slot] = site if site >= 0 and state[site] == OPEN else -1
            if self.site[slot] >= 0:
                self.has_slot[site] = True
        for echelon in range(self.network.echelons):
            span, slot = self.network.span[echelon], echelon * self.slots[0]
            for site in range(span.first_site, span.end_site):
                if state[site] == OPEN and not self.has_slot[site]:
                    while self.site[slot] >= 0:
                        slot += 1
                    self.site[slot] = site

    cdef void _load_costs(self) noexcept nogil:
        """Write the costs of the sites in the slots into `matrix`."""
        cdef int row, slot, other, site, plant, customers = self.network.customers
        cdef double* line
        for slot in range(self.slots[0]):
            site = self.site[slot]
            if site >= 0 and site != self.loaded[slot]:
                self.loaded[slot] = site
                for row in range(customers):
                    self.matrix[<size_t>row * self.columns + slot] = self.network.cost[site, row]
        for slot in range(self.rows - customers):
            plant, line = self.site[slot], &self.matrix[<size_t>(customers + slot) * self.columns]
            line[slot] = 0
            for other in range(self.slots[0], self.columns):
                site, line[other] = self.site[other], INFINITY
                if plant >= 0 and site >= 0 and self.network.fraction[plant] > 0:
                    line[other] = self.network.fraction[plant] * self.network.cost[site, plant]
        scan_costs(&self.simplex)

    cdef void _load_amounts(self, double stretch) noexcept nogil:
        """Set the rows' demands and the columns' supplies, stretched by this part where it fits.

        Demands are rounded down, so that what fits a site still does, but never down to nothing.
        """
        cdef double amount
        cdef int row, slot, site, customers = self.network.customers
        cdef double least_fraction = INFINITY
        for row in range(customers):
            amount = self.network.amount[row] / self.unit
            self.simplex.demand[row] = max(<int64_t>amount, <int64_t>(amount > 0))
        for slot in range(self.columns):
            site, self.simplex.supply[slot] = self.site[slot], 0
            if site >= self.network.plants:
                amount = self._capacity(site, stretch) / least_fraction
                amount = min(amount, 2 * self.network.total_demand)
                self.simplex.supply[slot] = self._supply(amount, stretch)
            elif site >= 0:
                self.simplex.supply[slot] = self._supply(self._capacity(site, stretch), stretch)
            if customers + slot < self.rows:
                self.simplex.demand[customers + slot] = 0
                if site >= 0 and self.network.fraction[site] > 0:
                    self.simplex.demand[customers + slot] = self.simplex.supply[slot]
                    least_fraction = min(least_fraction, self.network.fraction[site])

    cdef inline double _capacity(self, int site, double stretch) noexcept nogil:
        cdef double stated = self.network.stated_capacity[site]
        return min(stated * (1 + min(stretch, 1)), self.network.capacity[site])

    cdef inline int64_t _supply(self, double capacity, double stretch) noexcept nogil:
        if stretch > 0 and capacity > 0:
            return <int64_t>ceil(capacity / self.unit) + self.tiny_rows
        return <int64_t>floor(capacity / self.unit)

    cdef double _solve_with_least_noise(self) except? -1 nogil:
        """Solve with the stated capacities or, if they fall short by rounding, with a little more.

        They stretch no further than they must. Beside a large customer, even the noise that fits
        could hold a good part of a tiny one, and so change the cost.
        """
        cdef double stretch = FIRST_STRETCH, cost = self._solve_stretched(0)
        if cost == INFINITY and self._solve_stretched(INFINITY) == INFINITY:
            return INFINITY
        while stretch < LAST_STRETCH and (cost == INFINITY or self._has_costly_trace()):
            cost = self._solve_stretched(stretch)
            stretch *= STRETCH_FACTOR
        return self._solve_stretched(INFINITY) if cost == INFINITY else cost

    cdef double _solve_stretched(self, double stretch) except? -1 nogil:
        self._load_amounts(stretch)
        return self._solve()

    cdef bint _has_costly_trace(self) noexcept nogil:
        """Return whether a capacity that is a hair short sends a trace of flow at a big-M cost."""
        cdef const Node* node
        cdef double trace_cost = 0, whole = 0
        cdef int k
        for k in range(self.simplex.tree.root):
            node = &self.simplex.tree.node[k]
            if node.parent != self.simplex.tree.root:
                whole += node.cost * node.flow
                if node.flow < LAST_STRETCH * self.simplex.demand[min(k, node.parent)]:
                    trace_cost += node.cost * node.flow
        return trace_cost > 1e-9 * whole or has_costly_rounding_flow(&self.simplex)

    cdef double _solve(self) except? -1 nogil:
        """Return the optimum of the transportation problem, or infinity if it has none."""
        cdef Deadline never = Deadline(INFINITY, INFINITY)
        cdef int64_t pivots = self.simplex.pivots
        cdef int64_t unmet = optimise(&self.simplex, &never)
        self.work += self.rows * (3 * self.columns + 150)
        self.work += (self.simplex.pivots - pivots) * (8 * self.columns + 300)
        if unmet:
            return INFINITY
        cdef double cost = 0
        cdef int k
        cdef const Node* node
        for k in range(self.simplex.tree.root):
            node = &self.simplex.tree.node[k]
            if node.parent != self.simplex.tree.root:
                cost += node.cost * node.flow
        return cost * self.unit

    cdef bint _shrink_overloaded(self, double margin) noexcept nogil:
        """Shrink the column of each overloaded disposal site k, and return whether there was one.

            new supply = (1 - margin) * s_k * (sum_j q_jk) / (sum_j e_j q_jk)

        That is the product which the site could take at its present mix of waste fractions.
        """
        cdef int k, row, slot, site, customers = self.network.customers
        cdef const Node* node
        cdef double capacity
        cdef int64_t used
        cdef bint is_overloaded = False
        for slot in range(self.slots[0], self.columns):
            self.load[slot] = 0
        for k in range(customers, self.simplex.tree.root if self.slots[1] else 0):
            node = &self.simplex.tree.node[k]
            row, slot = min(k, node.parent), max(k, node.parent) - self.rows
            if self.slots[0] <= slot < self.columns and node.flow:
                self.load[slot] += (
                    self.network.fraction[self.site[row - customers]] * node.flow * self.unit
                )
        for slot in range(self.slots[0], self.columns):
            site = self.site[slot]
            if site >= 0 and self.load[slot] > self.network.capacity[site] * (1 + LOAD_ERROR):
                capacity = self.network.stated_capacity[site]
                node, used = &self.simplex.tree.node[self.rows + slot], self.simplex.supply[slot]
                used -= node.flow if node.parent == self.simplex.tree.root else 0
                self.simplex.supply[slot] = <int64_t>(
                    used * (1 - margin) * capacity / self.load[slot]
                )
                is_overloaded = True
        return is_overloaded
