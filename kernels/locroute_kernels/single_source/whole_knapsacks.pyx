"""The 0-1 knapsack of each site, in place of the continuous one of siting/site_knapsacks.pyx.

    profit_j = max sum_i d_i (u_i - c_ij) a_ij  with  sum_i d_i a_ij <= s_j,  a_ij in {0, 1},

over the pairs that the node allows. The best Lagrangian bound is then that of a column generation
over each site's sets of customers, which is stronger than the LP's.
"""

cimport cython

from ..containers cimport refill
from ..control cimport is_whole
from ..knapsack.selection cimport Item
from ..siting.site_knapsacks cimport Entry, SiteKnapsacks
from ..states cimport CLOSED, OPEN
from .packing cimport Packer
from .pairs cimport Pairs

cdef float SHARE_GROWTH = 1.04      # each evaluation weighs this much more than the last,
cdef float LARGEST_SHARE = 1e20     # up to this weight


@cython.final
cdef class WholeKnapsacks(SiteKnapsacks):
    def __init__(self, Pairs pairs):
        network = pairs.network
        SiteKnapsacks.__init__(self, network)
        cdef bint are_whole = True
        cdef int customer
        for customer in range(network.customers):
            are_whole &= is_whole(network.amount[customer])
        self.pairs, self.packer = pairs, Packer(network.customers, are_whole)
        self.held_profit.resize(network.sites)
        self.share.resize(<size_t>network.sites * network.customers)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        cdef int t, site
        self.usable.clear()
        for site in range(self.network.sites):
            if state[site] != CLOSED:
                self.usable.push_back(site)
            for t in range(self.pairs.undecided_count if state[site] == OPEN else 0):
                self.shares_of(site)[self.pairs.undecided[t]] = 0
        self.total_share, self.next_share = 0, 1
        return SiteKnapsacks.restrict_to(self, state, price)

    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil:
        cdef size_t t
        if self._lists_are_stale(price):
            self._build_lists(price)
        for t in range(self.usable.size()):
            self._pack(self.usable[t], price)
        self.total_share += self.next_share
        self.next_share = min(self.next_share * SHARE_GROWTH, LARGEST_SHARE)
        self.work += self.packer.work + 2 * self.network.customers
        self.packer.work = 0
        return 0

    cdef int _build_lists(self, const double* price) except -1 nogil:
        """List each site's assigned customers, and the undecided ones within the headroom."""
        cdef Py_ssize_t size = 0
        cdef int t, site, row, customers = self.network.customers
        cdef double unit_profit, allowance = self.headroom[0] * (1 + 1e-9)
        cdef const double* cost
        self.listed_at.assign(price, price + customers)
        refill(&self.held, self.network.sites, 0)
        for row in range(customers):
            if self.pairs.site_of[row] >= 0:
                self.held[self.pairs.site_of[row]] += 1
        for site in range(self.network.sites):
            self.start[site], self.served[site], self.held_profit[site] = size, 0, 0
            if self.state[site] == CLOSED:
                continue
            if <Py_ssize_t>self.entries.size() <= size + customers:
                self.entries.resize(size + size // 2 + customers + 1)
            size, cost = size + self.held[site], &self.network.cost[site, 0]
            for t in range(self.pairs.undecided_count):
                row = self.pairs.undecided[t]
                self.entries[size] = Entry(cost[row], row)
                size += (cost[row] <= price[row] + allowance) & self.pairs.allows(row, site)
            self.work += 3 * self.pairs.undecided_count
        self.start[self.network.sites] = size
        self.items.resize(self.entries.size() + 1)
        for row in range(customers):
            site = self.pairs.site_of[row]
            if site >= 0:
                unit_profit = price[row] - self.network.cost[site, row]
                self.items[self.start[site] + self.served[site]] = Item(
                    unit_profit, self.network.amount[row], row
                )
                self.served[site] += 1
                self.held_profit[site] += unit_profit * self.network.amount[row]
        return 0

    cdef int collect_items(self, int site, const double* price, Item* items) noexcept nogil:
        """Count the site's undecided customers who bring a profit. Output: their `items`."""
        cdef const double* amount = &self.network.amount[0]
        cdef const Entry* entries = self.entries.data()
        cdef double unit_profit
        cdef Py_ssize_t t, first = self.start[site] + self.held[site]
        cdef int count = 0
        for t in range(first, self.start[site + 1]):
            unit_profit = price[entries[t].row] - entries[t].cost
            items[count] = Item(unit_profit, amount[entries[t].row], entries[t].row)
            count += unit_profit > 0
        self.work += 2 * (self.start[site + 1] - first) + 10
        return count

    cdef int _pack(self, int site, const double* price) except -1 nogil:
        cdef Item* items = self.items.data() + self.start[site] + self.held[site]
        cdef int t, packed = 0, count = self.collect_items(site, price, items)
        self.profit[site] = self.held_profit[site]
        if count:
            self.profit[site] += self.packer.pack(items, count, self.pairs.residual[site], &packed)
        self.served[site] = self.held[site] + packed
        for t in range(packed if self.state[site] == OPEN else 0):
            self.shares_of(site)[items[t].index] += self.next_share
        return 0
