"""An optimistic estimate of what a move adds to the cost, from the duals of the present flows.

Let p_j be the dual price of an open site's capacity. The *priced cost* of serving row i from site
j is c_ij + p_j + waste_charge_j. The row's price u_i is the least of those over the open sites.
If the move closes that site, u'_i is the second least, if there is one. Otherwise u'_i = u_i.

    estimate = sum_i amount_i (u'_i - u_i)
               + sum over the closing sites j of (p_j s_j - f_j)
               + sum over the opening sites j of (f_j - profit_j),

where profit_j is the continuous knapsack of split_knapsacks.pyx at the prices u'.

On one echelon this is a lower bound, by weak duality. It is exact if no capacity binds and no row
loses both its best sites. On two echelons it holds the other echelon's prices and amounts fixed,
and is only a guide. It is far cheaper than computing new flows.
"""

cimport cython

from ..flow.basis cimport Node
from ..knapsack.selection cimport Item, split_items
from ..states cimport OPEN
from .costs cimport Line
from .flows cimport Flows
from .network cimport EchelonSpan, Network

cdef double BIG_M = 1e120    # stands in for infinity, so that differences stay numbers


@cython.final
cdef class MoveEstimator:
    def __init__(self, Network network):
        self.network = network
        self.two_best.resize(network.rows)
        self.amount.resize(network.rows)
        self.price.resize(network.rows)
        self.items.resize(network.rows + 1)
        self.capacity_price.resize(network.sites)
        self.waste_charge.resize(network.sites)

    cdef void update(self, Flows flows, const signed char* state) noexcept nogil:
        """Take the duals of a new solution. `flows` must have evaluated `state` (sites,) last."""
        cdef int plant, slot, customers = self.network.customers
        cdef double price
        self._read_flows(flows)
        if self.network.echelons == 2:
            self._find_two_best(1, state)
            for plant in range(self.network.plants):
                price = self.two_best[customers + plant].best
                self.waste_charge[plant] = self.network.fraction[plant] * price
            for slot in range(flows.slots[0]):
                plant = flows.site[slot]
                if plant >= 0:
                    # The dual of a plant's column includes the waste charge: count it only once.
                    self.capacity_price[plant] = max(
                        self.capacity_price[plant] - self.waste_charge[plant], 0
                    )
        self._find_two_best(0, state)

    cdef void _read_flows(self, Flows flows) noexcept nogil:
        """Set `amount` and `capacity_price` from the basis of the transportation simplex."""
        cdef int row, slot, site, customers = self.network.customers
        cdef const Node* node
        cdef double waste = 0, made, fraction
        for row in range(self.network.rows):
            self.amount[row] = self.network.amount[row] if row < customers else 0
        for row in range(flows.simplex.tree.root if self.network.echelons == 2 else 0):
            node = &flows.simplex.tree.node[row]
            slot = max(row, node.parent) - flows.rows
            if min(row, node.parent) < customers and slot < flows.slots[0] and node.flow:
                site = flows.site[slot]
                made = self.network.fraction[site] * node.flow * flows.unit
                self.amount[customers + site] += made
                waste += made
        # The disposal sites' columns count product. The mean fraction converts their duals.
        fraction = waste / self.network.total_demand if waste else 1
        for slot in range(flows.columns):
            site = flows.site[slot]
            if site >= 0:
                self.capacity_price[site] = min(-flows.simplex.tree.site_dual[slot], BIG_M)
                if site >= self.network.plants:
                    self.capacity_price[site] /= fraction
                    self.capacity_price[site] += flows.waste_price[site]

    cdef void _find_two_best(self, int echelon, const signed char* state) noexcept nogil:
        """Set `two_best` for the rows of one echelon."""
        cdef EchelonSpan span = self.network.span[echelon]
        cdef TwoBest* two_best
        cdef double cost, extra
        cdef int t, row, site
        cdef Line line
        for row in range(span.first_row, span.end_row):
            self.two_best[row] = TwoBest(-1, BIG_M, BIG_M)
        for site in range(span.first_site, span.end_site):
            if state[site] != OPEN:
                continue
            extra = self.capacity_price[site] + self.waste_charge[site]
            line = self.network.costs_at(site)
            for t in range(line.count):
                two_best = &self.two_best[span.first_row + line.index[t]]
                cost = line.cost[t] + extra
                if cost < two_best.second:
                    two_best[0] = (TwoBest(site, cost, two_best.best) if cost < two_best.best
                                   else TwoBest(two_best.site, two_best.best, cost))
            self.work += 2 * line.count

    cdef double change_in_cost(self, const Move* move) noexcept nogil:
        """Return the estimate for this move."""
        cdef EchelonSpan span = self.network.span[move.echelon]
        cdef const TwoBest* two_best
        cdef double delta = 0
        cdef int t, row, site
        for row in range(span.first_row, span.end_row):
            two_best = &self.two_best[row]
            self.price[row] = two_best.best
            if (two_best.site == move.closing[0]) | (two_best.site == move.closing[1]):
                # Any price up to the second site's keeps the estimate optimistic.
                self.price[row] = two_best.second if two_best.second < BIG_M else two_best.best
                delta += self.amount[row] * (self.price[row] - two_best.best)
        for t in range(2):
            site = move.closing[t]
            if site >= 0:
                delta += (self.capacity_price[site] * self.network.capacity[site]
                          - self.network.fixed_cost[site])
            site = move.opening[t]
            if site >= 0:
                delta += self.network.fixed_cost[site] - self._knapsack_profit(move.echelon, site)
        self.work += 2 * (span.end_row - span.first_row)
        return delta

    cdef double _knapsack_profit(self, int echelon, int site) noexcept nogil:
        """Return profit_j at `self.price`, for a site that is about to open."""
        cdef EchelonSpan span = self.network.span[echelon]
        cdef Item* items = self.items.data()
        cdef Line line = self.network.costs_at(site)
        cdef double unit_profit, profit = 0, capacity = self.network.capacity[site]
        cdef Py_ssize_t t, row, count = 0
        for t in range(line.count):
            row = span.first_row + line.index[t]
            unit_profit = self.price[row] - line.cost[t] - self.waste_charge[site]
            items[count] = Item(unit_profit, self.amount[row], row)
            count += unit_profit > 0
        self.work += 2 * line.count + 12 * count
        cdef Py_ssize_t split = split_items(items, count, &capacity)
        for t in range(split):
            profit += items[t].ratio * items[t].weight
        return profit + (capacity * items[split].ratio if split < count else 0)
