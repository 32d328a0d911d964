"""The cost of a set of open sites, by the transportation simplex from the last saved basis.

On one echelon this is the usual transportation problem. On two it is still a single one, in units
of product. Each open plant j that makes waste is then also a row, whose demand is its capacity
s_j. Its own column meets the idle part of that at no cost, and the disposal sites k meet the rest,
q_jk = z_jk / e_j. In the notation of network.pxd, over the open sites,

    minimise  sum_ij c_ij x_ij + sum_jk e_j (c_jk + p_k) q_jk - sum_k p_k s_k
    rows      sum_j x_ij = d_i,               idle_j + sum_k q_jk = s_j
    columns   sum_i x_ij + idle_j <= s_j,     sum_j q_jk <= s_k / e_min,

where e_min is the least waste fraction among those plants. The last constraint relaxes the true
one, sum_j e_j q_jk <= s_k, on which p_k is a price. So the optimum, with the fixed costs, is a
lower bound. It is exact if p is 0 and no disposal site is overloaded, as when those plants all have
the same fraction. Otherwise the waste of its outputs is routed anew by disposal.pyx. That gives an
upper bound, and better prices.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, ceil, floor, frexp, ldexp
from libc.stdint cimport int64_t

from ..containers cimport copy_into, refill
from ..control cimport Deadline
from ..flow.basis cimport Node
from ..flow.simplex cimport has_costly_trace, optimise, resize, scan_costs
from ..states cimport OPEN
from .cost_cache cimport CostCache
from .costs cimport Line
from .disposal cimport Disposal
from .network cimport EchelonSpan, Network

cdef int QUICK_ROUNDS = 3, THOROUGH_ROUNDS = 8     # of new prices p
cdef double CLOSE_ENOUGH = 1e-6     # the part of the cost by which the two bounds may then differ
# The parts by which the stated capacities are stretched in turn, within the noise that fits.
cdef double FIRST_STRETCH = 2.0 ** -50, STRETCH_FACTOR = 32, LAST_STRETCH = 2.0 ** -34
cdef double LOAD_ERROR = 1e-15      # the relative error in adding up a disposal site's waste


@cython.final
cdef class Flows:
    def __init__(self, Network network):
        cdef int exponent
        self.network = network
        self.slot_of.resize(network.sites)
        self.disposal = Disposal(network)
        self.saved_price.resize(network.sites)
        self.cache = CostCache(network.sites)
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
            self.is_thorough = True
            value = self.evaluate(&state[0])
            self.is_thorough = False
            self.save_basis()
        return value

    def shipments(self):
        """Return the flows of the last `cost` as three vectors: their rows, sites and amounts.

        A plant's waste is given as the amount of product that made it.
        """
        rows, sites = np.empty((2, self.shipped.size()), np.intp)
        amounts = np.empty(self.shipped.size())
        cdef Py_ssize_t[::1] row = rows, site = sites
        cdef double[::1] amount = amounts
        cdef size_t t
        for t in range(self.shipped.size()):
            row[t], site[t] = self.shipped[t].row, self.shipped[t].site
            amount[t] = self.shipped[t].amount
        return rows, sites, amounts

    cdef double evaluate(self, const signed char* state) except? -1 nogil:
        """Do what `cost` does, but without saving the basis."""
        cdef double cost, fixed_cost = 0
        cdef int site
        for site in range(self.network.sites):
            fixed_cost += self.network.fixed_cost[site] * (state[site] == OPEN)
        self._resize_slots(state)
        self._assign_slots(state)
        if self.network.product.is_sparse:
            self._load_sparse_costs()
        else:
            self._load_product_costs()
        if self.network.echelons == 2:
            cost = self._settle_waste(fixed_cost)
        else:
            scan_costs(&self.simplex)
            cost = self.lower_bound = fixed_cost + self._solve_with_least_noise()
            self._record(False)
        self.cache.store(state, cost)
        return cost

    cdef double _settle_waste(self, double fixed_cost) except? -1 nogil:
        """Solve on two echelons, at a few prices p. Return the best cost, and set the bound."""
        cdef double joint, bill, waste_part, cost, best = INFINITY
        cdef int round, slot
        cdef bint is_overloaded
        copy_into(&self.waste_price, &self.saved_price)
        self.lower_bound = 0
        for round in range(THOROUGH_ROUNDS if self.is_thorough else QUICK_ROUNDS):
            self._load_waste_costs()
            joint, bill = fixed_cost + self._solve_with_least_noise(), self._waste_bill()
            if joint == INFINITY:
                self.lower_bound = INFINITY
                break
            waste_part, is_overloaded = self._read_loads(), False
            for slot in range(self.slots[0], self.columns):
                is_overloaded |= self._is_overloaded(slot)
            if bill == 0 and not is_overloaded:
                self.lower_bound = joint
                self._record(False)
                return joint
            self.lower_bound = max(self.lower_bound, joint - bill - 1e-13 * (joint + bill))
            cost = self.disposal.solve(self.site.data())
            cost += joint - waste_part
            self.work, self.disposal.work = self.work + self.disposal.work, 0
            if cost < best:
                best = cost
                self._record(True)
            if cost == INFINITY:
                self._raise_waste_prices(round)
                continue
            for slot in range(self.slots[0], self.columns):
                if self.site[slot] >= 0:
                    self.waste_price[self.site[slot]] = self.disposal.price(slot - self.slots[0])
            if not self.is_thorough or (
                best - self.lower_bound <= CLOSE_ENOUGH * best and self._waste_bill() > 0
            ):
                break
        if best == INFINITY:
            copy_into(&self.waste_price, &self.saved_price)
        return best

    cdef int save_basis(self) except -1 nogil:
        """Make the present slots and basis the start of later evaluations."""
        cdef int k
        copy_into(&self.saved_site, &self.site)
        if not self.waste_price.empty():
            copy_into(&self.saved_price, &self.waste_price)
        self.saved_parent.resize(self.simplex.tree.root)
        for k in range(self.simplex.tree.root):
            self.saved_parent[k] = self.simplex.tree.node[k].parent
        return 0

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
        if not self.network.product.is_sparse:
            refill(&self.matrix, <size_t>self.rows * self.columns, INFINITY)
            self.simplex.cost = self.matrix.data()
        self.disposal.resize(self.slots[0], self.slots[1])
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
            self.slot_of[site] = -1
        for slot in range(self.columns):
            site = self.saved_site[slot]
            self.site[slot] = site if site >= 0 and state[site] == OPEN else -1
            if self.site[slot] >= 0:
                self.slot_of[site] = slot
        for echelon in range(self.network.echelons):
            span, slot = self.network.span[echelon], echelon * self.slots[0]
            for site in range(span.first_site, span.end_site):
                if state[site] == OPEN and self.slot_of[site] < 0:
                    while self.site[slot] >= 0:
                        slot += 1
                    self.site[slot], self.slot_of[site] = site, slot

    cdef void _load_product_costs(self) noexcept nogil:
        """Write the costs of the plants in the slots into `matrix`."""
        cdef int row, slot, site
        cdef const double* cost
        for slot in range(self.slots[0]):
            site = self.site[slot]
            if site >= 0 and site != self.loaded[slot]:
                self.loaded[slot], cost = site, self.network.costs_at(site).cost
                for row in range(self.network.customers):
                    self.matrix[<size_t>row * self.columns + slot] = cost[row]

    cdef int _load_sparse_costs(self) except -1 nogil:
        """Do the same for sparse costs, which only one echelon has."""
        cdef Py_ssize_t count = 0
        cdef int row, slot, t
        cdef Line line
        for slot in range(self.columns):
            count += self.network.costs_at(self.site[slot]).count if self.site[slot] >= 0 else 0
        self.matrix.resize(count + 1)
        self.entry_slot.resize(count + 1)
        self.row_start.resize(self.rows + 1)
        count = 0
        for row in range(self.rows):
            line = self.network.product.of_row(row)
            for t in range(line.count):
                slot = self.slot_of[line.index[t]]
                self.matrix[count], self.entry_slot[count] = line.cost[t], slot
                count += slot >= 0
            self.row_start[row + 1] = count
        self.work += self.network.product.first_of_site(self.network.sites)
        self.simplex.cost, self.simplex.site_of = self.matrix.data(), self.entry_slot.data()
        self.simplex.row_start = self.row_start.data()
        return 0

    cdef void _load_waste_costs(self) noexcept nogil:
        cdef int slot, other, site, plant
        cdef double* line
        for slot in range(self.slots[0]):
            plant = self.site[slot]
            line = &self.matrix[<size_t>(self.network.customers + slot) * self.columns]
            line[slot] = 0
            for other in range(self.slots[0], self.columns):
                site, line[other] = self.site[other], INFINITY
                if plant >= 0 and site >= 0 and self.network.fraction[plant] > 0:
                    line[other] = self.network.fraction[plant] * (
                        self.network.cost(plant, site) + self.waste_price[site]
                    )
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
        # A capacity that is a hair short may send a trace of flow at a big-M cost.
        while stretch < LAST_STRETCH and (
            cost == INFINITY or has_costly_trace(&self.simplex, LAST_STRETCH)
        ):
            cost = self._solve_stretched(stretch)
            stretch *= STRETCH_FACTOR
        return self._solve_stretched(INFINITY) if cost == INFINITY else cost

    cdef double _solve_stretched(self, double stretch) except? -1 nogil:
        self._load_amounts(stretch)
        return self._solve()

    cdef double _solve(self) except? -1 nogil:
        """Return the optimum of the transportation problem, or infinity if it has none."""
        cdef Deadline never = Deadline(INFINITY, INFINITY)
        cdef int64_t pivots = self.simplex.pivots
        cdef int64_t unmet = optimise(&self.simplex, &never)
        self.work += 3 * self.matrix.size() + 150 * self.rows
        self.work += (self.simplex.pivots - pivots) * (8 * self.matrix.size() // self.rows + 300)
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

    cdef double _waste_bill(self) noexcept nogil:
        """Return sum_k p_k s_k."""
        cdef double total = 0
        cdef int slot, site
        for slot in range(self.slots[0], self.columns):
            site = self.site[slot]
            total += self.waste_price[site] * self.network.capacity[site] if site >= 0 else 0
        return total

    cdef double _read_loads(self) noexcept nogil:
        """Add up the waste of each plant and at each disposal site, and return its priced cost."""
        cdef int k, row, slot, customers = self.network.customers
        cdef const Node* node
        cdef double waste, cost = 0
        for slot in range(self.columns):
            self.load[slot] = 0
        for k in range(customers, self.simplex.tree.root):
            node = &self.simplex.tree.node[k]
            row, slot = min(k, node.parent) - customers, max(k, node.parent) - self.rows
            if self.slots[0] <= slot < self.columns and node.flow:
                waste = self.network.fraction[self.site[row]] * node.flow * self.unit
                self.load[row] += waste
                self.load[slot] += waste
                cost += node.cost * node.flow * self.unit
        for slot in range(self.slots[0]):
            self.disposal.waste[slot] = self.load[slot]
        return cost

    cdef inline bint _is_overloaded(self, int slot) noexcept nogil:
        cdef int site = self.site[slot]
        return site >= 0 and self.load[slot] > self.network.capacity[site] * (1 + LOAD_ERROR)

    cdef void _raise_waste_prices(self, int round) noexcept nogil:
        """Raise the prices of the overloaded sites, or of all if the total waste does not fit.

        The step is a growing multiple of what a unit of waste costs now.
        """
        cdef double waste = 1e-300, capacity = 0
        cdef int slot
        for slot in range(self.slots[0], self.columns):
            waste += self.load[slot]
            capacity += self.network.capacity[self.site[slot]] if self.site[slot] >= 0 else 0
        cdef double step = min(ldexp(self.lower_bound / waste, 2 * round - 4), 1e90)
        for slot in range(self.slots[0], self.columns):
            if self.site[slot] >= 0 and (waste > capacity or self._is_overloaded(slot)):
                self.waste_price[self.site[slot]] += step

    cdef int _record(self, bint has_own_waste_flows) except -1 nogil:
        """Keep the flows of the basis, perhaps with those of `disposal` for the waste."""
        cdef int k, row, column, customers = self.network.customers
        cdef const Node* node
        cdef double waste
        if not self.is_thorough:
            return 0
        self.shipped.clear()
        for k in range(self.simplex.tree.root):
            node = &self.simplex.tree.node[k]
            row, column = min(k, node.parent), max(k, node.parent) - self.rows
            if node.parent == self.simplex.tree.root or not node.flow or row - customers == column:
                continue
            if row < customers or not has_own_waste_flows:
                row = row if row < customers else customers + self.site[row - customers]
                self.shipped.push_back(Shipment(row, self.site[column], node.flow * self.unit))
        for k in range(self.slots[0] * self.slots[1] if has_own_waste_flows else 0):
            row, column = self.site[k // self.slots[1]], self.slots[0] + k % self.slots[1]
            waste = self.disposal.flow[k]
            if waste > 0:
                self.shipped.push_back(
                    Shipment(customers + row, self.site[column], waste / self.network.fraction[row])
                )
        return 0
