"""The Lagrangian relaxation of demand, waste balance, side constraints, rules and road limits.

In the notation of network.pxd, any prices that are not negative give the lower bound

    L = sum_i d_i u_i - sum_r w_r - sum_r b_r g_r - sum_l t_l + K(plants) + K(disposal sites).

Each echelon is a 0-1 covering knapsack over its sites j, with y held to the state:

    K = min sum_j reduced_cost_j y_j  with  sum_j s_j y_j >= an amount,
    reduced_cost_j = f_j + sum_r a_rj w_r + (the same for the rules and g) - profit_j.

The plants must cover the total demand, and the disposal sites the least waste. The full model
implies both, but they strengthen the relaxation. profit_j is the value of site j's continuous
knapsack: see split_knapsacks.pyx. A node may also limit the number of an echelon's open sites,
which is priced like a rule.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..knapsack.selection cimport Item, split_items
from ..rules.rows cimport Term
from ..states cimport CLOSED, FREE
from ..vectors cimport add_multiple
from .costs cimport Line
from .cover cimport Cover
from .limits cimport no_limits
from .network cimport EchelonSpan, Network
from .paths cimport Paths
from .site_knapsacks cimport SiteKnapsacks
from .split_knapsacks cimport SplitKnapsacks

cdef double ROUNDING = 2e-14    # the error allowed for in L, relative to the magnitude of its terms
cdef int EXACT_EVERY = 32       # evaluations; the others only bound the profits of poor sites


cdef Cover _cover_of(Network network, int echelon):
    cdef Cover cover = Cover(network.sites)
    cover.span, cover.capacity = network.span[echelon], &network.capacity[0]
    for site in range(cover.span.first_site, cover.span.end_site):
        cover.largest = max(cover.largest, network.capacity[site])
    return cover


@cython.final
cdef class Relaxation:
    def __init__(self, Network network, SiteKnapsacks knapsacks=None, Paths paths=None):
        self.network, self.paths = network, paths
        self.knapsacks = SplitKnapsacks(network, paths) if knapsacks is None else knapsacks
        self.first_rule = network.rows + network.side_rows
        self.first_count = self.first_toll = self.first_rule + network.rules.count
        if network.roads is not None:
            self.first_count += network.roads.limits
        self.first_path, self.limits = self.first_count + 2 * network.echelons, no_limits(network)
        self.prices = self.first_path + (0 if paths is None else paths.prices)
        self.plant_cover, self.disposal_cover = _cover_of(network, 0), _cover_of(network, 1)
        self.unmet_items.resize(network.customers if network.has_overflow else 0)
        self.subgradient.resize(self.prices)
        self.reduced_cost.resize(network.sites)
        self.opening.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        """Move to a node. Input: its `state` (sites,), and the `price` (prices,) to start from."""
        cdef double capacity
        self.state, self.evaluations = state, 0
        self.plant_cover.amount = self.network.total_demand
        if self.network.has_overflow:   # it is open, but covers no more than `most_unmet`
            capacity = self.network.capacity[self.network.sites - 1]
            self.plant_cover.amount += max(capacity - self.limits.most_unmet, 0)
        self.disposal_cover.amount = self.network.least_waste(state)
        return self.knapsacks.restrict_to(state, price)

    cdef double evaluate(self, const double* price) except? -1 nogil:
        """Return L, a lower bound on every solution within the state. Input: `price` (prices,).

        It also sets `reduced_cost`, `opening` and `subgradient`.
        """
        cdef double* reduced_cost = self.reduced_cost.data()
        cdef double value = 0
        cdef int site, row
        cdef const double* toll = price + self.first_toll
        cdef bint has_new_costs = (
            self.network.roads is not None and self.network.roads.update_costs(toll, self.state)
        )
        for row in range(self.network.customers):
            value += self.network.amount[row] * price[row]
        cdef double limits = self._charge_side_constraints(price + self.network.rows)
        for row in range(self.first_toll, self.first_count):
            limits += price[row]
        cdef double magnitude = value + limits
        limits += self._charge_rules(price + self.first_rule, &magnitude)
        value -= limits + self._charge_counts(price + self.first_count, &magnitude)
        self._ask_for_exactness(self.plant_cover)
        self._ask_for_exactness(self.disposal_cover)
        if self.paths is not None:
            (<SplitKnapsacks>self.knapsacks).path_price = price + self.first_path
        self.knapsacks.evaluate(price, has_new_costs)
        for site in range(self.network.sites):
            if self.state[site] != CLOSED:
                reduced_cost[site] -= self.knapsacks.profit[site]
                magnitude += fabs(self.knapsacks.profit[site])
        self.without_covers = value - ROUNDING * magnitude
        value = self.without_covers
        value += self.plant_cover.relax(reduced_cost, self.state, self.opening.data())
        if self.network.echelons == 2:
            value += self.disposal_cover.relax(reduced_cost, self.state, self.opening.data())
        self._find_subgradient()
        self._find_rule_subgradient()
        self._find_count_subgradient()
        self.evaluations += 1
        self.knapsacks.work += self.plant_cover.work + self.disposal_cover.work
        self.plant_cover.work = self.disposal_cover.work = 0
        if self.paths is not None:
            self.knapsacks.work, self.paths.work = self.knapsacks.work + self.paths.work, 0
        self.knapsacks.work += 3 * self.prices + self.network.sites * (
            3 + self.priced_rows.size() + self.network.side_rows // 8
        )
        return value - ROUNDING * fabs(value) if value < INFINITY else value

    cdef void _ask_for_exactness(self, Cover cover) noexcept nogil:
        """A free site's profit need not be exact while it leaves the site out of the core."""
        cdef double margin = cover.margin if self.evaluations % EXACT_EVERY else INFINITY
        cdef int site
        for site in range(cover.span.first_site, cover.span.end_site):
            self.knapsacks.enough[site] = (
                self.reduced_cost[site] - cover.ratio * self.network.capacity[site] - margin
                if self.state[site] == FREE else -INFINITY
            )

    cdef double _charge_side_constraints(self, const double* price) noexcept nogil:
        """Set the reduced costs to f_j + sum_r a_rj w_r, and return sum_r w_r. `price` is w."""
        cdef double total = 0
        cdef int row, site
        self.priced_rows.clear()
        for row in range(self.network.side_rows):
            if price[row] > 0:
                self.priced_rows.push_back(row)
                total += price[row]
        for site in range(self.network.sites):
            self.reduced_cost[site] = self.network.fixed_cost[site]
            for row in range(<int>self.priced_rows.size() if self.state[site] != CLOSED else 0):
                self.reduced_cost[site] += (
                    self.network.side[site, self.priced_rows[row]] * price[self.priced_rows[row]]
                )
        return total

    cdef double _charge_counts(self, const double* price, double* magnitude) noexcept nogil:
        """Do what `_charge_rules` does, for fewest <= the open sites of each echelon <= most."""
        cdef EchelonSpan span
        cdef double on_fewest, on_most, total = 0
        cdef int echelon, site
        for echelon in range(self.network.echelons):
            on_fewest, on_most = price[2 * echelon], price[2 * echelon + 1]
            if on_fewest or on_most:
                span = self.network.span[echelon]
                for site in range(span.first_site, span.end_site):
                    self.reduced_cost[site] += on_most - on_fewest
                total += self.limits.most[echelon] * on_most
                total -= self.limits.fewest[echelon] * on_fewest
                magnitude[0] += 2 * (span.end_site - span.first_site) * (on_fewest + on_most)
        return total

    cdef double affordable_unmet(self, const double* price, double gap) noexcept nogil:
        """Return the most demand that can go unmet in a solution that costs less than L + gap.

        L is the bound at `price` (prices,). Each unmet unit of customer i adds at least its unmet
        cost less u_i to that, so this is a continuous knapsack.
        """
        cdef Line line = self.network.costs_at(self.network.sites - 1)
        cdef Item* items = self.unmet_items.data()
        cdef double loss, unmet = 1e-9 * self.network.total_demand  # a margin for rounding
        cdef int t, row, count = 0
        for t in range(line.count):
            row = line.index[t]
            loss = line.cost[t] - price[row]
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

    cdef int _find_subgradient(self) except -1 nogil:
        """Set the subgradient to what the relaxed solution violates each constraint by.

            customer i:         d_i - sum_j x_ij
            plant j:            e_j sum_i x_ij - sum_k z_jk
            side constraint r:  sum_j a_rj y_j - 1
            road limit l:       sum_a b_la flow_a - 1

        Each site has y_j times the flows of its knapsack. On roads they take their shortest paths.
        """
        cdef int site, row, t, served, customers = self.network.customers, rows = self.network.rows
        cdef bint ships = self.network.roads is not None and self.network.roads.has_active_limits()
        cdef const Item* items
        cdef double part, output
        cdef double* on_paths = self.subgradient.data() + self.first_path
        for row in range(self.first_count):
            self.subgradient[row] = self.network.amount[row] if row < customers else -(row >= rows)
        if self.paths is not None:
            self.paths.begin_subgradient(self.opening.data(), on_paths)
        for site in range(self.network.sites):
            part = self.opening[site]
            if not part:
                continue
            if self.network.side_rows:
                add_multiple(&self.subgradient[rows], part, &self.network.side[site, 0],
                             self.network.side_rows)
            items, output = self.knapsacks.flows_of(site, &served), 0
            for t in range(served):
                self.subgradient[items[t].index] -= part * items[t].weight
                output += part * items[t].weight
            for t in range(served if ships else 0):
                self.network.roads.ship(
                    site, items[t].index, part * items[t].weight, self.network.roads.flow.data()
                )
            if self.network.echelons == 2 and site < self.network.plants:
                for t in range(served if self.paths is not None else 0):
                    if self.paths.ship(site, items[t].index, part * items[t].weight, on_paths):
                        output -= part * items[t].weight
                self.subgradient[customers + site] += self.network.fraction[site] * output
        if self.network.roads is not None:
            self.network.roads.find_violations(self.subgradient.data() + self.first_toll)
            self.knapsacks.work += self.network.roads.work
            self.network.roads.work = 0
        return 0

    cdef void _find_rule_subgradient(self) noexcept nogil:
        """Do the same for each rule r: sum_j a_rj y_j - b_r."""
        cdef double* subgradient = self.subgradient.data() + self.first_rule
        cdef const Py_ssize_t* start = self.network.rules.site_start.data()
        cdef const Term* terms = self.network.rules.by_site.data()
        cdef Py_ssize_t t
        cdef int row, site
        for row in range(self.network.rules.count):
            subgradient[row] = -self.network.rules.scaled_limit[row]
        for site in range(self.network.sites if self.network.rules.count else 0):
            if self.opening[site]:
                for t in range(start[site], start[site + 1]):
                    subgradient[terms[t].index] += self.opening[site] * terms[t].scaled
                self.knapsacks.work += start[site + 1] - start[site]

    cdef void _find_count_subgradient(self) noexcept nogil:
        cdef double* subgradient = self.subgradient.data() + self.first_count
        cdef int echelon, site
        cdef double count
        for echelon in range(self.network.echelons):
            count = 0
            for site in range(self.network.span[echelon].first_site,
                              self.network.span[echelon].end_site):
                count += self.opening[site]
            # Far from a limit, the distance would only swamp the other terms.
            subgradient[2 * echelon] = max(self.limits.fewest[echelon] - count, -2)
            subgradient[2 * echelon + 1] = max(count - self.limits.most[echelon], -2)
