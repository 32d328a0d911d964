"""What each site would earn at given prices for its rows: a continuous knapsack for each."""

cimport cython

from ..knapsack.selection cimport Item, split_items
from ..states cimport CLOSED
from .network cimport Network, Tier

cdef double NEAR = 0.75     # of the last marginal profit
cdef double FEW = 4         # items to drop one by one, rather than by a selection


@cython.final
cdef class Earnings:
    def __init__(self, Network network):
        self.network = network
        self.start.resize(network.sites + 1)
        self.listed_at.resize(network.rows)
        self.served.resize(network.sites)
        self.earned.resize(network.sites)
        self.margin.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        """Work on the sites that `state` has not closed. It may close more later, but no fewer."""
        self.state = state
        self.reach[0] *= 0.9
        self.reach[1] *= 0.9
        return self._list(price)

    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil:
        cdef int site
        if new_costs or self._outgrown(price):
            self._list(price)
        for site in range(self.network.sites):
            if self.state[site] != CLOSED:
                self._fill(site, price)
        return 0

    cdef int _list(self, const double* price) except -1 nogil:
        cdef Py_ssize_t size = 0
        cdef int level, site, row
        cdef double margin
        cdef const double* cost
        cdef Entry* entries
        cdef Tier tier
        self.listed_at.assign(price, price + self.network.rows)
        for level in range(self.network.tiers):
            tier = self.network.tier[level]
            for site in range(tier.first_site, tier.end_site):
                self.start[site] = size
                if self.state[site] == CLOSED:
                    continue
                if <Py_ssize_t>self.entries.size() < size + self.network.rows:
                    self.entries.resize(size + size // 2 + self.network.rows)
                margin = self.reach[level] * (1 + 1e-9) - self._levy(site, price)
                cost, entries = &self.network.cost[site, 0] - tier.first_row, self.entries.data()
                for row in range(tier.first_row, tier.end_row):
                    entries[size] = Entry(cost[row], row)
                    size += (cost[row] <= price[row] + margin) & (self.network.amount[row] > 0) & (
                        level == 0 or self.state[row - tier.first_row] != CLOSED
                    )
                self.work += 2 * (tier.end_row - tier.first_row)
        self.start[self.network.sites] = size
        self.items.resize(self.entries.size() + 1)
        return 0

    cdef bint _outgrown(self, const double* price) noexcept nogil:
        """Whether the lists must be made again. If so, their reach grows."""
        cdef double[2] rise = [0, 0]
        cdef double change, relief = 0
        cdef int row, level, customers = self.network.customers
        cdef bint outgrown = False
        for row in range(customers):
            rise[0] = max(rise[0], price[row] - self.listed_at[row])
        for row in range(customers, self.network.rows):
            change = price[row] - self.listed_at[row]
            rise[1] = max(rise[1], change)
            relief = max(relief, -change * self.network.fraction[row - customers])
        rise[0] += relief
        for level in range(2):
            if rise[level] > self.reach[level]:
                self.reach[level] = 1.1 * self.reach[level] if self.reach[level] else rise[level]
                outgrown = True
        return outgrown

    cdef inline double _levy(self, int site, const double* price) noexcept nogil:
        """What a plant pays, for each unit that it makes, to be rid of the waste."""
        if self.network.tiers == 1 or site >= self.network.plants:
            return 0
        return self.network.fraction[site] * price[self.network.customers + site]

    cdef inline void _fill(self, int site, const double* price) noexcept nogil:
        """Prices move little, so rows far below the last marginal profit are seldom needed."""
        cdef Item* items = self.items.data() + self.start[site]
        cdef double load, room = self.network.capacity[site], earned = 0
        cdef Py_ssize_t t, count = self._gather(site, price, NEAR * self.margin[site], &load)
        if load <= room and self.margin[site] > 0:
            count = self._gather(site, price, 0, &load)
        self.margin[site] = 0
        if load > room:
            self.work += 6 * count + 30
            if load < 2 * room and (load - room) * count < FEW * load:
                count = _trim(items, count, load - room)
            else:
                t = split_items(items, count, &room)
                if t < count:
                    items[t].weight, count = min(room, items[t].weight), t + 1
            self.margin[site] = items[count - 1].ratio
        for t in range(count):
            earned += items[t].weight * items[t].ratio
        self.served[site], self.earned[site] = count, earned

    cdef inline Py_ssize_t _gather(self, int site, const double* price, double least,
                                   double* load) noexcept nogil:
        """List the rows with more than this profit as the site's items, and sum their amounts."""
        cdef const Entry* entries = self.entries.data() + self.start[site]
        cdef const double* amount = &self.network.amount[0]
        cdef Item* items = self.items.data() + self.start[site]
        cdef Py_ssize_t t, count = 0, listed = self.start[site + 1] - self.start[site]
        cdef double profit, levy = self._levy(site, price), total = 0
        for t in range(listed):
            profit = price[entries[t].row] - entries[t].cost - levy
            items[count] = Item(profit, amount[entries[t].row], entries[t].row)
            count += profit > least
        for t in range(count):
            total += items[t].weight
        self.work += 2 * listed + 20
        load[0] = total
        return count


cdef inline Py_ssize_t _trim(Item* items, Py_ssize_t count, double excess) noexcept nogil:
    """Take the excess off the least profitable items. The marginal one is then the last."""
    cdef Py_ssize_t t, worst
    cdef double least
    while True:
        worst, least = 0, items[0].ratio
        for t in range(1, count):
            worst = t if items[t].ratio < least else worst
            least = min(least, items[t].ratio)
        items[worst], items[count - 1] = items[count - 1], items[worst]
        if items[count - 1].weight >= excess or count == 1:
            items[count - 1].weight -= excess
            return count
        excess -= items[count - 1].weight
        count -= 1
