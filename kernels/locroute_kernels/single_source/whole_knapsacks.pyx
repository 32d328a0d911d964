"""The 0-1 knapsack of each site, in place of the continuous one of siting/split_knapsacks.pyx.

    profit_j = max sum_i d_i (u_i - c_ij) a_ij  with  sum_i d_i a_ij <= s_j,  a_ij in {0, 1},

over the pairs that the node allows. The best Lagrangian bound is then that of a column generation
over each site's sets of customers, which is stronger than the LP's.
"""

cimport cython

from ..containers cimport refill
from ..control cimport is_whole
from ..knapsack.selection cimport Item
from ..siting.costs cimport Line
from ..siting.site_knapsacks cimport SiteKnapsacks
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
        self.start.resize(network.sites + 1)
        self.served.resize(network.sites)
        self.held_profit.resize(network.sites)
        self.share.resize(network.product.first_of_row(network.customers))

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        cdef int site
        self.usable.clear()
        for site in range(self.network.sites):
            if state[site] != CLOSED:
                self.usable.push_back(site)
            if state[site] == OPEN:
                self._clear_shares(site)
        self.total_share, self.next_share = 0, 1
        self.state, self.headroom = state, 0.9 * self.headroom
        return self._build_lists(price)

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

    cdef const Item* flows_of(self, int site, int* count) except NULL nogil:
        count[0] = self.served[site]
        return self.items.data() + self.start[site]

    cdef bint _lists_are_stale(self, const double* price) noexcept nogil:
        """Return whether the lists must be built again. If so, their headroom grows."""
        cdef double rise = 0
        cdef int row
        for row in range(self.network.customers):
            rise = max(rise, price[row] - self.listed_at[row])
        if rise <= self.headroom:
            return False
        self.headroom = 1.1 * self.headroom if self.headroom else rise
        return True

    cdef int _build_lists(self, const double* price) except -1 nogil:
        """List each site's assigned customers, and the undecided ones within the headroom."""
        cdef Py_ssize_t size = 0
        cdef int site, row, customers = self.network.customers
        cdef double unit_profit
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
            size = self._list_undecided(site, price, size + self.held[site])
        self.start[self.network.sites] = size
        self.items.resize(self.entries.size() + 1)
        for row in range(customers):
            site = self.pairs.site_of[row]
            if site >= 0:
                unit_profit = price[row] - self.network.cost(row, site)
                self.items[self.start[site] + self.served[site]] = Item(
                    unit_profit, self.network.amount[row], row
                )
                self.served[site] += 1
                self.held_profit[site] += unit_profit * self.network.amount[row]
        return 0

    cdef Py_ssize_t _list_undecided(self, int site, const double* price,
                                    Py_ssize_t size) noexcept nogil:
        """Write the site's entries from position `size` on, and return where they end."""
        cdef Line line = self.network.costs_at(site)
        cdef double allowance = self.headroom * (1 + 1e-9)
        cdef bint is_sparse = self.network.product.is_sparse
        cdef int t, at, row, count = line.count if is_sparse else self.pairs.undecided_count
        for t in range(count):
            at = t if is_sparse else self.pairs.undecided[t]
            row = line.index[at]
            if line.cost[at] <= price[row] + allowance and self.pairs.site_of[row] < 0:
                self.entries[size] = Entry(line.cost[at], row)
                size += self.pairs.allows(row, site)
        self.work += 3 * count
        return size

    cdef void _clear_shares(self, int site) noexcept nogil:
        cdef Line line = self.network.costs_at(site)
        cdef int t
        if self.network.product.is_sparse:
            for t in range(line.count):
                if self.pairs.site_of[line.index[t]] < 0:
                    self.share_of(line.index[t], site)[0] = 0
        else:
            for t in range(self.pairs.undecided_count):
                self.share_of(self.pairs.undecided[t], site)[0] = 0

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
            self.share_of(items[t].index, site)[0] += self.next_share
        return 0
