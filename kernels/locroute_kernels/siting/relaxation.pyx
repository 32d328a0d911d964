"""The Lagrangian relaxation of demand, waste balance, side constraints, rules and road limits.

In the notation of network.pxd, any prices that are not negative give the lower bound

    L = sum_i d_i u_i - sum_r w_r - sum_r b_r g_r - sum_l t_l + K(plants) + K(disposal sites).

Each echelon is a 0-1 covering knapsack over its sites j, with y held to the state:

    K = min sum_j reduced_cost_j y_j  with  sum_j s_j y_j >= to_cover,
    reduced_cost_j = f_j + sum_r a_rj w_r + (the same for the rules and g) - profit_j.

The plants must cover the total demand, and the disposal sites the least waste. The full model
implies both, but they strengthen the relaxation. profit_j is the value of site j's continuous
knapsack: see site_knapsacks.pyx.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..control cimport INFEASIBLE, Deadline, cloned_int
from ..knapsack.binary cimport knapsack
from ..knapsack.selection cimport Item, split_items
from ..rules.rows cimport Term
from ..states cimport CLOSED, FREE, OPEN
from .network cimport EchelonSpan, Network
from .site_knapsacks cimport SiteKnapsacks

cdef double ROUNDING = 2e-14    # the error allowed for in L, relative to the magnitude of its terms


@cython.final
cdef class Relaxation:
    def __init__(self, Network network, SiteKnapsacks knapsacks=None):
        self.network = network
        self.knapsacks = SiteKnapsacks(network) if knapsacks is None else knapsacks
        self.first_rule = network.rows + network.side_rows
        self.prices = self.first_toll = self.first_rule + network.rules.count
        if network.roads is not None:
            self.prices += network.roads.limits
        self.most_unmet = INFINITY
        self.unmet_items.resize(network.customers if network.has_overflow else 0)
        self.subgradient.resize(self.prices)
        self.reduced_cost.resize(network.sites)
        self.chosen.resize(network.sites)
        self.cover_cost.resize(network.sites)
        self.cover_weight.resize(network.sites)
        self.cover_choice.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        """Move to a node. Input: its `state` (sites,), and the `price` (prices,) to start from."""
        cdef double capacity
        self.state = state
        self.to_cover[0] = self.network.total_demand
        if self.network.has_overflow:   # it is open, but covers no more than `most_unmet`
            capacity = self.network.capacity[self.network.sites - 1]
            self.to_cover[0] += max(capacity - self.most_unmet, 0)
        self.to_cover[1] = self.network.least_waste(state)
        return self.knapsacks.restrict_to(state, price)

    cdef double evaluate(self, const double* price) except? -1 nogil:
        """Return L, a lower bound on every solution within the state. Input: `price` (prices,).

        It also sets `reduced_cost`, `chosen` and `subgradient`.
        """
        cdef const double* side_price = price + self.network.rows
        cdef double charge, value = 0, magnitude = 0
        cdef int site, row, echelon
        cdef const double* toll = price + self.first_toll
        cdef bint has_new_costs = (
            self.network.roads is not None and self.network.roads.update_costs(toll, self.state)
        )
        self.knapsacks.evaluate(price, has_new_costs)
        for row in range(self.network.customers):
            value += self.network.amount[row] * price[row]
        magnitude = value
        for row in range(self.network.rows, self.prices):
            if not self.first_rule <= row < self.first_toll:
                value -= price[row]
                magnitude += price[row]
        self.priced_rows.clear()
        for row in range(self.network.side_rows):
            if side_price[row] > 0:
                self.priced_rows.push_back(row)
        for site in range(self.network.sites):
            if self.state[site] != CLOSED:
                charge = 0
                for row in self.priced_rows:
                    charge += self.network.side[site, row] * side_price[row]
                self.reduced_cost[site] = (
                    self.network.fixed_cost[site] + charge - self.knapsacks.profit[site]
                )
                magnitude += fabs(self.knapsacks.profit[site])
        value -= self._charge_rules(price + self.first_rule, &magnitude)
        for echelon in range(self.network.echelons):
            value += self.solve_cover(
                echelon, self.reduced_cost.data(), self.state, self.chosen.data()
            )
        self._find_subgradient()
        self._find_rule_subgradient()
        if self.network.roads is not None:
            self._find_road_subgradient()
        self.knapsacks.work += 8 * self.prices + self.network.sites * (
            self.priced_rows.size() + self.network.side_rows // 8
        )
        return value - ROUNDING * (magnitude + fabs(value)) if value < INFINITY else value

    cdef double affordable_unmet(self, const double* price, double gap) noexcept nogil:
        """Return the most demand that can go unmet in a solution that costs less than L + gap.

        L is the bound at `price` (prices,). Each unmet unit of customer i adds at least its unmet
        cost less u_i to that, so this is a continuous knapsack.
        """
        cdef const double* cost = &self.network.cost[self.network.sites - 1, 0]
        cdef Item* items = self.unmet_items.data()
        cdef double loss, unmet = 1e-9 * self.network.total_demand  # a margin for rounding
        cdef int t, row, count = 0
        for row in range(self.network.customers):
            loss = cost[row] - price[row]
            if loss <= 1e-100:
                unmet += self.network.amount[row]
            elif loss < INFINITY:
                items[count] = Item(1 / loss, loss * self.network.amount[row], row)
                count += 1
        cdef int split = split_items(items, count, &gap)
        for t in range(split):
            unmet += self.network.amount[items[t].index]
        self.knapsacks.work += 15 * self.network.customers
        return unmet + (gap * items[split].ratio if split < count else 0)

    cdef double _charge_rules(self, const double* price, double* magnitude) noexcept nogil:
        """Add the rules' `price` (rules,) to the reduced costs, and return sum_r b_r g_r.

        In and out: `magnitude`, which grows by the size of these terms.
        """
        cdef const Term* term
        cdef double total = 0
        cdef Py_ssize_t t, first, end
        cdef int row
        for row in range(self.network.rules.count):
            if price[row] > 0:
                first = self.network.rules.row_start[row]
                end = self.network.rules.row_start[row + 1]
                for t in range(first, end):
                    term = &self.network.rules.by_row[t]
                    self.reduced_cost[term.index] += term.scaled * price[row]
                total += self.network.rules.scaled_limit[row] * price[row]
                magnitude[0] += 2 * (end - first) * price[row]
                self.knapsacks.work += end - first
        return total

    cdef double solve_cover(self, int echelon, const double* reduced_cost, const signed char* state,
                            unsigned char* chosen) except? -1 nogil:
        """Return K for one echelon, or infinity if its sites cannot cover the amount.

        Input: `reduced_cost` (sites,) and `state` (sites,).
        Output: `chosen` (sites,), of which only this echelon's part is written.
        If the knapsack is hard, the value is only a lower bound on K.
        """
        cdef EchelonSpan span = self.network.span[echelon]
        cdef double value = 0, uncovered = self.to_cover[echelon]
        cdef int site, count = 0
        for site in range(span.first_site, span.end_site):
            chosen[site] = state[site] == OPEN or (state[site] == FREE and reduced_cost[site] <= 0)
            if chosen[site]:
                value += reduced_cost[site]
                uncovered -= self.network.capacity[site]
            elif state[site] == FREE:
                self.cover_cost[count] = reduced_cost[site]
                self.cover_weight[count] = self.network.capacity[site]
                count += 1
        self.knapsacks.work += 2 * (span.end_site - span.first_site)
        if uncovered <= 0:
            return value
        # A deadline that has passed stops the knapsack as soon as it has many states.
        cdef Deadline passed = Deadline(-INFINITY, INFINITY)
        cdef double[2] answer
        self.knapsacks.work += 40 * count + 1000
        if knapsack(self.cover_cost.data(), self.cover_weight.data(), count, uncovered, True,
                    &passed, self.cover_choice.data(), answer) == INFEASIBLE:
            return INFINITY
        count = 0
        for site in range(span.first_site, span.end_site):
            if state[site] == FREE and not chosen[site]:
                chosen[site] = self.cover_choice[count]
                count += 1
        return value + answer[1]

    cdef void _find_subgradient(self) noexcept nogil:
        """Set the subgradient to what the relaxed solution violates each constraint by.

            customer i:         d_i - sum_j x_ij
            plant j:            e_j sum_i x_ij - sum_k z_jk
            side constraint r:  (the sum of a_rj over the chosen sites j) - 1

        A chosen site has the flows of its continuous knapsack, and any other site has none.
        """
        cdef int site, row, t, customers = self.network.customers, rows = self.network.rows
        cdef const Item* items
        cdef double output
        for row in range(self.prices):
            self.subgradient[row] = self.network.amount[row] if row < customers else -(row >= rows)
        for site in range(self.network.sites):
            if not self.chosen[site]:
                continue
            items, output = self.knapsacks.items.data() + self.knapsacks.start[site], 0
            for t in range(self.knapsacks.served[site]):
                self.subgradient[items[t].index] -= items[t].weight
                output += items[t].weight
            if self.network.echelons == 2 and site < self.network.plants:
                self.subgradient[customers + site] += self.network.fraction[site] * output
            if self.network.side_rows:
                _add(&self.network.side[site, 0], &self.subgradient[rows], self.network.side_rows)

    cdef void _find_rule_subgradient(self) noexcept nogil:
        """Do the same for each rule r: (the sum of a_rj over the chosen sites j) - b_r."""
        cdef double* subgradient = self.subgradient.data() + self.first_rule
        cdef const Py_ssize_t* start = self.network.rules.site_start.data()
        cdef const Term* terms = self.network.rules.by_site.data()
        cdef Py_ssize_t t
        cdef int row, site
        for row in range(self.network.rules.count):
            subgradient[row] = -self.network.rules.scaled_limit[row]
        for site in range(self.network.sites if self.network.rules.count else 0):
            if self.chosen[site]:
                for t in range(start[site], start[site + 1]):
                    subgradient[terms[t].index] += terms[t].scaled
                self.knapsacks.work += start[site + 1] - start[site]

    cdef void _find_road_subgradient(self) noexcept nogil:
        """Send those flows along their shortest paths, and do the same for the road limits."""
        cdef const Item* items
        cdef int site, t
        for site in range(self.network.sites if self.network.roads.has_active_limits() else 0):
            items = self.knapsacks.items.data() + self.knapsacks.start[site]
            for t in range(self.knapsacks.served[site] if self.chosen[site] else 0):
                self.network.roads.ship(
                    site, items[t].index, items[t].weight, self.network.roads.flow.data()
                )
        self.network.roads.find_violations(self.subgradient.data() + self.first_toll)
        self.knapsacks.work += self.network.roads.work
        self.network.roads.work = 0


cdef cloned_int _add(const double* terms, double* sums, int count) noexcept nogil:
    cdef int t
    for t in range(count):
        sums[t] += terms[t]
    return 0
