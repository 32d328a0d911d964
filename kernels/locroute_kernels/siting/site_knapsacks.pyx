"""The continuous knapsack of each site: the most that it could gain at given prices.

In the notation of network.pxd, for a plant j and for a disposal site k,

    profit_j = max sum_i (u_i - c_ij - e_j v_j) x_ij with sum_i x_ij <= s_j, 0 <= x_ij <= d_i,
    profit_k = max sum_j (v_j - c_jk) z_jk           with sum_j z_jk <= s_k, 0 <= z_jk <= e_j s_j.

The term in brackets is a row's *unit profit*. Closed plants are left out of the second sum.
"""

cimport cython

from ..knapsack.selection cimport Item, split_items
from ..states cimport CLOSED
from .network cimport EchelonSpan, Network

cdef double CORE_RATIO = 0.75   # rows above this part of the last critical ratio are tried first
cdef double FEW_ITEMS = 4       # so many are dropped one by one, and more by a selection


cdef class SiteKnapsacks:
    def __init__(self, Network network):
        self.network = network
        self.start.resize(network.sites + 1)
        self.listed_at.resize(network.rows)
        self.served.resize(network.sites)
        self.profit.resize(network.sites)
        self.critical_ratio.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        """Work on the sites that `state` has not closed. It may close more later, but no fewer.

        Input: `state` (sites,), and the `price` (rows,) to build the candidate lists for.
        """
        self.state = state
        self.headroom[0] *= 0.9
        self.headroom[1] *= 0.9
        return self._build_lists(price)

    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil:
        """Solve all knapsacks at `price` (rows,). `new_costs` says that c has changed."""
        cdef int site
        if new_costs or self._lists_are_stale(price):
            self._build_lists(price)
        for site in range(self.network.sites):
            if self.state[site] != CLOSED:
                self._solve(site, price)
        return 0

    cdef int _build_lists(self, const double* price) except -1 nogil:
        """List for each site the rows whose unit profit is at least -headroom."""
        cdef Py_ssize_t size = 0
        cdef int echelon, site, row
        cdef double allowance
        cdef const double* cost
        cdef Entry* entries
        cdef EchelonSpan span
        self.listed_at.assign(price, price + self.network.rows)
        for echelon in range(self.network.echelons):
            span = self.network.span[echelon]
            for site in range(span.first_site, span.end_site):
                self.start[site] = size
                if self.state[site] == CLOSED:
                    continue
                if <Py_ssize_t>self.entries.size() < size + self.network.rows:
                    self.entries.resize(size + size // 2 + self.network.rows)
                allowance = self.headroom[echelon] * (1 + 1e-9) - self._waste_charge(site, price)
                cost, entries = &self.network.cost[site, 0] - span.first_row, self.entries.data()
                for row in range(span.first_row, span.end_row):
                    # Each entry is written, and kept only if it qualifies, to avoid a branch.
                    entries[size] = Entry(cost[row], row)
                    size += (
                        (cost[row] <= price[row] + allowance)
                        & (self.network.amount[row] > 0)
                        & (echelon == 0 or self.state[row - span.first_row] != CLOSED)
                    )
                self.work += 2 * (span.end_row - span.first_row)
        self.start[self.network.sites] = size
        self.items.resize(self.entries.size() + 1)
        return 0

    cdef bint _lists_are_stale(self, const double* price) noexcept nogil:
        """Return whether the lists must be built again. If so, their headroom grows.

        Since they were built, no unit profit can have risen by more than

            max_i (the rise of u_i) + max_j e_j (the fall of v_j)   at a plant,
            max_j (the rise of v_j)                                 at a disposal site.
        """
        cdef double[2] rise = [0, 0]
        cdef double change, charge_drop = 0
        cdef int row, echelon, customers = self.network.customers
        cdef bint is_stale = False
        for row in range(customers):
            rise[0] = max(rise[0], price[row] - self.listed_at[row])
        for row in range(customers, self.network.rows):
            change = price[row] - self.listed_at[row]
            rise[1] = max(rise[1], change)
            charge_drop = max(charge_drop, -change * self.network.fraction[row - customers])
        rise[0] += charge_drop
        for echelon in range(2):
            if rise[echelon] > self.headroom[echelon]:
                self.headroom[echelon] = (
                    1.1 * self.headroom[echelon] if self.headroom[echelon] else rise[echelon]
                )
                is_stale = True
        return is_stale

    @cython.final
    cdef inline double _waste_charge(self, int site, const double* price) noexcept nogil:
        """Return e_j v_j, which a plant pays for the waste of one unit of product, or else 0."""
        if self.network.echelons == 1 or site >= self.network.plants:
            return 0
        return self.network.fraction[site] * price[self.network.customers + site]

    @cython.final
    cdef inline void _solve(self, int site, const double* price) noexcept nogil:
        """Solve one site's knapsack, by taking rows in order of falling unit profit.

        Prices move little, so rows far below the last critical ratio are seldom needed. They are
        looked at only if the others do not fill the site.
        """
        cdef Item* items = self.items.data() + self.start[site]
        cdef double load, capacity = self.network.capacity[site], profit = 0
        cdef double threshold = CORE_RATIO * self.critical_ratio[site]
        cdef Py_ssize_t t, count = self._collect_items(site, price, threshold, &load)
        if load <= capacity and self.critical_ratio[site] > 0:
            count = self._collect_items(site, price, 0, &load)
        self.critical_ratio[site] = 0
        if load > capacity:
            self.work += 6 * count + 30
            if load < 2 * capacity and (load - capacity) * count < FEW_ITEMS * load:
                count = _drop_excess(items, count, load - capacity)
            else:
                t = split_items(items, count, &capacity)
                if t < count:
                    items[t].weight, count = min(capacity, items[t].weight), t + 1
            self.critical_ratio[site] = items[count - 1].ratio
        for t in range(count):
            profit += items[t].weight * items[t].ratio
        self.served[site], self.profit[site] = count, profit

    @cython.final
    cdef inline Py_ssize_t _collect_items(self, int site, const double* price, double least,
                                          double* load) noexcept nogil:
        """Make an item of each row whose unit profit exceeds `least`, and return their number.

        Output: `load`, the sum of their amounts.
        """
        cdef const Entry* entries = self.entries.data() + self.start[site]
        cdef const double* amount = &self.network.amount[0]
        cdef Item* items = self.items.data() + self.start[site]
        cdef Py_ssize_t t, count = 0, listed = self.start[site + 1] - self.start[site]
        cdef double unit_profit, waste_charge = self._waste_charge(site, price), total = 0
        for t in range(listed):
            unit_profit = price[entries[t].row] - entries[t].cost - waste_charge
            items[count] = Item(unit_profit, amount[entries[t].row], entries[t].row)
            count += unit_profit > least
        for t in range(count):
            total += items[t].weight
        self.work += 2 * listed + 20
        load[0] = total
        return count


cdef inline Py_ssize_t _drop_excess(Item* items, Py_ssize_t count, double excess) noexcept nogil:
    """Take `excess` off the least profitable items, and return how many are left.

    In and out: `items` (count,). The critical item is then the last of those that are left.
    """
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
