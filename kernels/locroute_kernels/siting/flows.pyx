"""The cost of a set of open sites, by the transportation simplex from the last kept basis."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, ceil, frexp, ldexp
from libc.stdint cimport int64_t, uint64_t

from ..control cimport Deadline
from ..flow.basis cimport Node
from ..flow.simplex cimport has_costly_rounding_flow, optimise, resize, scan_costs
from ..rng cimport random_bits
from ..states cimport OPEN
from .network cimport Network, Tier

cdef int MEMORY_BITS = 15
cdef int FIRST_RELIEFS = 2      # and one for each disposal site, since an overflow moves on


@cython.final
cdef class Flows:
    def __init__(self, Network network):
        cdef uint64_t random = 0
        cdef int exponent
        self.network = network
        self.seated.resize(network.sites)
        self.memory.assign(1 << MEMORY_BITS, Remembered(0, NAN))
        for _ in range(network.sites):
            self.key.push_back(random_bits(&random))
        frexp(network.demand + (sum(network.capacity) if network.tiers == 2 else 0), &exponent)
        self.unit = ldexp(1, exponent - 59)

    def cost(self, const signed char[::1] state):
        """The cost of feasible flows on the open sites, with their fixed costs; or infinity.

        It is the optimum where it equals `least`.
        """
        cdef double value
        with nogil:
            value = self.evaluate(&state[0])
            self.keep()
        return value

    def shipments(self):
        """(row, site, amount) of the last evaluation. A plant's waste counts as its product."""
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
        cdef double cost, fixed = 0
        cdef int site, relief = 0
        for site in range(self.network.sites):
            fixed += self.network.fixed[site] * (state[site] == OPEN)
        self._make_room(state)
        self._seat(state)
        self._load_costs()
        self._load_amounts(self.network.stated)
        cost = self._solve()
        if cost == INFINITY or has_costly_rounding_flow(&self.simplex):
            self._load_amounts(self.network.capacity)
            cost = self._solve()
        cost = self.least = fixed + cost
        while cost < INFINITY and self._relieve(min(1e-3 * relief * relief, 0.04)):
            relief += 1
            cost = fixed + self._solve() if relief <= FIRST_RELIEFS + self.slots[1] else INFINITY
        cdef uint64_t key = self._key_of(state)
        self.memory[key >> (64 - MEMORY_BITS)] = Remembered(key, cost)
        return cost

    cdef double recall(self, const signed char* state) noexcept nogil:
        """What these sites cost when they were last evaluated, or NaN. Only a guide."""
        cdef uint64_t key = self._key_of(state)
        cdef Remembered entry = self.memory[key >> (64 - MEMORY_BITS)]
        return entry.cost if entry.key == key else NAN

    cdef int keep(self) except -1 nogil:
        cdef int k
        self.kept_site = self.site
        self.kept_parent.resize(self.simplex.tree.root)
        for k in range(self.simplex.tree.root):
            self.kept_parent[k] = self.simplex.tree.node[k].parent
        return 0

    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil:
        cdef uint64_t key = 0
        cdef int site
        for site in range(self.network.sites):
            key ^= self.key[site] if state[site] == OPEN else 0
        return key

    cdef int _make_room(self, const signed char* state) except -1 nogil:
        """Lay the slots out anew, for a cold start, if they are too few or far too many."""
        cdef int[2] wanted = [0, 0]
        cdef int level, site
        cdef bint fits = self.columns > 0
        for site in range(self.network.sites):
            wanted[site >= self.network.plants] += state[site] == OPEN
        for level in range(2):
            fits &= wanted[level] <= self.slots[level] <= wanted[level] * 4 // 3 + 8
        if fits:
            return 0
        for level in range(self.network.tiers):
            self.slots[level] = wanted[level] + wanted[level] // 16 + 3
        self.columns = self.slots[0] + self.slots[1]
        self.rows = self.network.customers + (self.slots[0] if self.network.tiers == 2 else 0)
        resize(&self.simplex, self.rows, self.columns, False)
        self.matrix.assign(<size_t>self.rows * self.columns, INFINITY)
        self.simplex.cost = self.matrix.data()
        self.site.assign(self.columns, -1)
        self.loaded.assign(self.columns, -1)
        self.load.resize(self.columns)
        return self.keep()

    cdef void _seat(self, const signed char* state) noexcept nogil:
        """Go back to the kept basis. Sites that stay keep their slots; new ones take free ones."""
        cdef int k, site, level, slot
        cdef Tier tier
        for k in range(self.simplex.tree.root):
            self.simplex.tree.node[k].parent = self.kept_parent[k]
        for site in range(self.network.sites):
            self.seated[site] = False
        for slot in range(self.columns):
            site = self.kept_site[slot]
            self.site[slot] = site if site >= 0 and state[site] == OPEN else -1
            if self.site[slot] >= 0:
                self.seated[site] = True
        for level in range(self.network.tiers):
            tier, slot = self.network.tier[level], level * self.slots[0]
            for site in range(tier.first_site, tier.end_site):
                if state[site] == OPEN and not self.seated[site]:
                    while self.site[slot] >= 0:
                        slot += 1
                    self.site[slot] = site

    cdef void _load_costs(self) noexcept nogil:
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

    cdef void _load_amounts(self, const double[::1] capacity) noexcept nogil:
        """Disposal sites get room for as much product as the cleanest plant would allow."""
        cdef int row, slot, site, customers = self.network.customers
        cdef double cleanest = INFINITY
        for row in range(customers):
            self.simplex.demand[row] = self._units(self.network.amount[row])
        for slot in range(self.columns):
            site, self.simplex.supply[slot] = self.site[slot], 0
            if site >= self.network.plants:
                self.simplex.supply[slot] = self._units(
                    min(capacity[site] / cleanest, 2 * self.network.demand)
                )
            elif site >= 0:
                self.simplex.supply[slot] = self._units(capacity[site])
            if customers + slot < self.rows:
                self.simplex.demand[customers + slot] = 0
                if site >= 0 and self.network.fraction[site] > 0:
                    self.simplex.demand[customers + slot] = self.simplex.supply[slot]
                    cleanest = min(cleanest, self.network.fraction[site])

    cdef inline int64_t _units(self, double amount) noexcept nogil:
        return <int64_t>ceil(amount / self.unit)

    cdef double _solve(self) except? -1 nogil:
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

    cdef bint _relieve(self, double margin) noexcept nogil:
        """Shrink the columns of overfull disposal sites to what their mix of waste allows."""
        cdef int k, row, slot, customers = self.network.customers
        cdef const Node* node
        cdef double capacity
        cdef int64_t used
        cdef bint overfull = False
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
            capacity = self.network.stated[self.site[slot]] if self.site[slot] >= 0 else 0
            if self.load[slot] > capacity * (1 + 1e-11):
                node, used = &self.simplex.tree.node[self.rows + slot], self.simplex.supply[slot]
                used -= node.flow if node.parent == self.simplex.tree.root else 0
                self.simplex.supply[slot] = <int64_t>(
                    used * (1 - margin) * capacity / self.load[slot]
                )
                overfull = True
        return overfull
