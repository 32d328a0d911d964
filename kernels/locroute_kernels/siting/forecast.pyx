"""An optimistic estimate of a move's cost, from the duals of the present flows.

It is exact where no capacity binds, and far cheaper than new flows.
"""

cimport cython

from ..flow.basis cimport Node
from ..knapsack.selection cimport Item, split_items
from ..states cimport OPEN
from .flows cimport Flows
from .network cimport Network, Tier

cdef double DEAR = 1e120    # stands in for infinity, so that differences stay numbers


@cython.final
cdef class Forecast:
    def __init__(self, Network network):
        self.network = network
        self.choice.resize(network.rows)
        self.amount.resize(network.rows)
        self.price.resize(network.rows)
        self.items.resize(network.rows + 1)
        self.rent.resize(network.sites)
        self.levy.resize(network.sites)

    cdef void update(self, Flows flows, const signed char* state) noexcept nogil:
        """`flows` must have evaluated `state` last."""
        cdef int plant, slot, customers = self.network.customers
        cdef double price
        self._read_flows(flows)
        if self.network.tiers == 2:
            self._rank(1, state)
            for plant in range(self.network.plants):
                price = self.choice[customers + plant].best
                self.levy[plant] = self.network.fraction[plant] * price
            for slot in range(flows.slots[0]):
                plant = flows.site[slot]
                if plant >= 0:
                    # Its column's price holds the cost of disposal already.
                    self.rent[plant] = max(self.rent[plant] - self.levy[plant], 0)
        self._rank(0, state)

    cdef void _read_flows(self, Flows flows) noexcept nogil:
        cdef int row, slot, site, customers = self.network.customers
        cdef const Node* node
        cdef double waste = 0, made, fraction
        for row in range(self.network.rows):
            self.amount[row] = self.network.amount[row] if row < customers else 0
        for row in range(flows.simplex.tree.root if self.network.tiers == 2 else 0):
            node = &flows.simplex.tree.node[row]
            slot = max(row, node.parent) - flows.rows
            if min(row, node.parent) < customers and slot < flows.slots[0] and node.flow:
                site = flows.site[slot]
                made = self.network.fraction[site] * node.flow * flows.unit
                self.amount[customers + site] += made
                waste += made
        fraction = waste / self.network.demand if waste else 1
        for slot in range(flows.columns):
            site = flows.site[slot]
            if site >= 0:
                self.rent[site] = min(-flows.simplex.tree.site_dual[slot], DEAR)
                self.rent[site] /= fraction if site >= self.network.plants else 1

    cdef void _rank(self, int level, const signed char* state) noexcept nogil:
        cdef Tier tier = self.network.tier[level]
        cdef Choice* choice
        cdef double cost, extra
        cdef int row, site
        for row in range(tier.first_row, tier.end_row):
            self.choice[row] = Choice(-1, DEAR, DEAR)
        for site in range(tier.first_site, tier.end_site):
            if state[site] != OPEN:
                continue
            extra = self.rent[site] + self.levy[site]
            for row in range(tier.first_row, tier.end_row):
                choice = &self.choice[row]
                cost = self.network.cost[site, row - tier.first_row] + extra
                if cost < choice.second:
                    choice[0] = (Choice(site, cost, choice.best) if cost < choice.best
                                 else Choice(choice.site, choice.best, cost))
            self.work += 2 * (tier.end_row - tier.first_row)

    cdef double change_in_cost(self, const Change* change) noexcept nogil:
        cdef Tier tier = self.network.tier[change.level]
        cdef const Choice* choice
        cdef double delta = 0
        cdef int t, row, site
        for row in range(tier.first_row, tier.end_row):
            choice = &self.choice[row]
            self.price[row] = choice.best
            if (choice.site == change.closing[0]) | (choice.site == change.closing[1]):
                # Any price up to the second site's keeps the estimate optimistic.
                self.price[row] = choice.second if choice.second < DEAR else choice.best
                delta += self.amount[row] * (self.price[row] - choice.best)
        for t in range(2):
            site = change.closing[t]
            if site >= 0:
                delta += self.rent[site] * self.network.capacity[site] - self.network.fixed[site]
            site = change.opening[t]
            if site >= 0:
                delta += self.network.fixed[site] - self._earnings(change.level, site)
        self.work += 2 * (tier.end_row - tier.first_row)
        return delta

    cdef double _earnings(self, int level, int site) noexcept nogil:
        cdef Tier tier = self.network.tier[level]
        cdef Item* items = self.items.data()
        cdef const double* cost = &self.network.cost[site, 0] - tier.first_row
        cdef double profit, earned = 0, room = self.network.capacity[site]
        cdef Py_ssize_t t, count = 0
        for t in range(tier.first_row, tier.end_row):
            profit = self.price[t] - cost[t] - self.levy[site]
            items[count] = Item(profit, self.amount[t], t)
            count += profit > 0
        self.work += 2 * (tier.end_row - tier.first_row) + 12 * count
        cdef Py_ssize_t split = split_items(items, count, &room)
        for t in range(split):
            earned += items[t].ratio * items[t].weight
        return earned + (room * items[split].ratio if split < count else 0)
