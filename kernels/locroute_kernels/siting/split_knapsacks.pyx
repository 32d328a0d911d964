"""The continuous knapsack of each site, for rows whose amounts may be split.

In the notation of network.pxd, for a plant j and for a disposal site k,

    profit_j = max sum_i (u_i - c_ij - e_j v_j) x_ij with sum_i x_ij <= s_j, 0 <= x_ij <= d_i,
    profit_k = max sum_j (v_j - c_jk) z_jk           with sum_j z_jk <= s_k, 0 <= z_jk <= e_j s_j.

Closed plants are left out of the second sum. Both are solved in their dual form. With a row's
*gain* g_i = u_i - c_ij, and the plant's *charge* e_j v_j, any m of at least that charge gives

    profit_j <= (m - charge) s_j + sum_i d_i max(g_i - m, 0).

That is exact at the gain of the last row that fits. So one pass at the site's last m is often
enough to show that it is of no interest, and otherwise the best m is a few rows away.
"""

cimport cython
from libc.math cimport INFINITY

from ..containers cimport refill
from ..control cimport cloned_double, cloned_int
from ..knapsack.selection cimport Item, split_items
from ..lanes cimport (
    LANES, Lanes, gather, higher, highest, if_above, if_equal, load, lower, lowest, spread, store,
    total,
)
from ..states cimport CLOSED
from .costs cimport Line
from .network cimport EchelonSpan, Network
from .paths cimport Paths
from .shortlists cimport Shortlist, Shortlists

cdef double WITHDRAWN = -1e200
cdef int FEW_ROWS = 3   # the dual moves past so many rows one by one, and past more by a selection


@cython.final
cdef class SplitKnapsacks(SiteKnapsacks):
    def __init__(self, Network network, Paths paths=None):
        SiteKnapsacks.__init__(self, network)
        self.paths = paths
        self.of_plants = Shortlists(network.product)
        self.of_plants.amount = &network.amount[0]
        if network.echelons == 2:
            self.of_disposal_sites = Shortlists(network.waste)
            self.of_disposal_sites.amount = &network.amount[network.customers]
        self.offered.resize(network.rows)
        self.charge.resize(network.sites)
        refill(&self.dual, network.sites, INFINITY)
        self.is_exact.resize(network.sites)
        self.items.resize(network.rows + 1)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        self.state = state
        return 0

    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil:
        cdef int row, site, customers = self.network.customers, plants = self.network.plants
        for row in range(customers):
            self.offered[row] = price[row]
        for site in range(self.network.rows - customers):
            row = customers + site
            self.offered[row] = WITHDRAWN if self.state[site] == CLOSED else price[row]
            self.charge[site] = self.network.fraction[site] * price[row]
        if self.paths is not None:
            self.paths.take_prices(
                self.path_price, self.state, self.charge.data(), self.profit.data()
            )
        self.of_plants.follow(price, new_costs)
        for site in range(plants):
            if self.state[site] != CLOSED:
                self._evaluate_site(self.of_plants, 0, site, self.enough[site])
        if self.network.echelons == 1:
            return 0
        self.of_disposal_sites.follow(price + customers, new_costs)
        for site in range(plants, self.network.sites):
            if self.state[site] != CLOSED and not self._is_linked(site):
                self._evaluate_site(self.of_disposal_sites, 1, site, self.enough[site])
        return 0

    cdef int _evaluate_site(self, Shortlists lists, int echelon, int site,
                            double enough) except -1 nogil:
        """Set the site's dual and its profit."""
        cdef EchelonSpan span = self.network.span[echelon]
        cdef Shortlist* shortlist = &lists.lists[site - span.first_site]
        cdef double charge = self.charge[site], capacity = self.network.capacity[site]
        cdef double dual = max(self.dual[site], charge)
        cdef long long before = lists.upkeep + lists.use
        cdef Sums sums
        if shortlist.floor == INFINITY:
            dual = self._best_dual_of_all(echelon, site) if dual == INFINITY else dual
            lists.build(site - span.first_site, dual - lists.headroom)
        dual = max(dual, shortlist.floor)
        self._find_gains(shortlist, site, dual, enough, &sums)
        lists.use += shortlist.count + 15
        self.is_exact[site] = (dual - charge) * capacity + sums.surplus > enough
        if self.is_exact[site] and (sums.load > capacity or dual > charge):
            dual = self._best_dual(shortlist, site, dual, sums.load)
            if dual < shortlist.floor:
                dual = self._best_dual_of_all(echelon, site)
                lists.build(site - span.first_site, dual - lists.headroom)
                self._find_gains(shortlist, site, dual, -INFINITY, &sums)
            _add_up(shortlist, dual, &sums)
            lists.use += shortlist.count + 30
        self.dual[site], self.profit[site] = dual, (dual - charge) * capacity + sums.surplus
        self.work += lists.upkeep + lists.use - before
        return 0

    cdef inline void _find_gains(self, Shortlist* shortlist, int site, double dual,
                                 double enough, Sums* sums) noexcept nogil:
        """Set the list's gains. Output: their `sums` at this dual.

        Surcharges are left out if the profit is no more than `enough` even without them.
        """
        cdef int t, first_row = self.network.customers if site >= self.network.plants else 0
        _gather_gains(shortlist, self.offered.data() + first_row, dual, sums)
        if self.paths is None or first_row:
            return
        if (dual - self.charge[site]) * self.network.capacity[site] + sums.surplus <= enough:
            return
        for t in range(shortlist.count):
            if shortlist.gain[t] > shortlist.floor:
                shortlist.gain[t] -= self.paths.surcharge(site, shortlist.row[t])
        _add_up(shortlist, dual, sums)

    cdef inline bint _is_linked(self, int site) noexcept nogil:
        return self.paths is not None and self.paths.is_linked[site]

    cdef double _best_dual(self, Shortlist* shortlist, int site, double dual,
                           double served) noexcept nogil:
        """Return the best m for the listed rows, from one at which they serve this much."""
        cdef double room = self.network.capacity[site] - served, charge = self.charge[site]
        cdef double amount, level = dual
        cdef int t, count = 0
        cdef bint is_over = room < 0
        for _ in range(FEW_ROWS):
            if is_over:
                dual = _next_above(shortlist, dual, &amount)
                room += amount
                if room >= 0:
                    return dual
            else:
                dual = _next_below(shortlist, level, &amount)
                room, level = room - amount, _just_below(dual)
                if room <= 0 or dual <= charge:
                    return max(dual, charge)
        for t in range(shortlist.count):
            self.items[count] = Item(shortlist.gain[t], shortlist.amount[t], t)
            count += shortlist.gain[t] > (dual if is_over else charge)
        self.work += 8 * count
        room = self.network.capacity[site]
        t = split_items(self.items.data(), count, &room)
        return self.items[t].ratio if t < count else dual if is_over else charge

    cdef double _best_dual_of_all(self, int echelon, int site) noexcept nogil:
        """Return the best m, without a list."""
        cdef int t, row, count = 0, first_row = self.network.span[echelon].first_row
        cdef Line line = self.network.costs_at(site)
        cdef double room = self.network.capacity[site]
        cdef bint has_surcharges = self.paths is not None and echelon == 0
        for t in range(line.count):
            row = first_row + line.index[t]
            self.items[count] = Item(self.offered[row] - line.cost[t], self.network.amount[row], t)
            if has_surcharges and self.items[count].ratio > self.charge[site]:
                self.items[count].ratio -= self.paths.surcharge(site, row)
            count += self.items[count].ratio > self.charge[site]
        self.work += 2 * line.count + 6 * count
        t = split_items(self.items.data(), count, &room)
        return self.items[t].ratio if t < count else self.charge[site]

    cdef const Item* flows_of(self, int site, int* count) except NULL nogil:
        """The rows above the dual are served in full, and those at it share what room is left."""
        cdef int t, served = 0, echelon = site >= self.network.plants
        cdef EchelonSpan span = self.network.span[echelon]
        cdef Shortlist* shortlist
        cdef double profit = self.profit[site], room = self.network.capacity[site]
        count[0] = 0
        if self._is_linked(site):
            return self.items.data()
        if echelon:
            shortlist = &self.of_disposal_sites.lists[site - span.first_site]
            if not self.is_exact[site]:
                self._evaluate_site(self.of_disposal_sites, 1, site, -INFINITY)
        else:
            shortlist = &self.of_plants.lists[site]
            if not self.is_exact[site]:
                self._evaluate_site(self.of_plants, 0, site, -INFINITY)
        self.profit[site] = profit
        cdef Item* items = self.items.data()
        cdef double dual = self.dual[site]
        for t in range(shortlist.count):
            items[served] = Item(
                shortlist.gain[t], shortlist.amount[t], span.first_row + shortlist.row[t]
            )
            served += shortlist.gain[t] >= dual
        for t in range(served):
            room -= items[t].weight if items[t].ratio > dual else 0
        room = max(room, 0) if dual > self.charge[site] else 0
        for t in range(served):
            if items[t].ratio == dual:
                items[t].weight = min(items[t].weight, room)
                room -= items[t].weight
        self.work += 3 * shortlist.count + 20
        count[0] = served
        return items


cdef inline double _just_below(double value) noexcept nogil:
    return value - 3e-16 * value - 1e-300


cdef cloned_int _gather_gains(Shortlist* shortlist, const double* price, double dual,
                              Sums* sums) noexcept nogil:
    """Set the list's gains at `price` (rows,). Output: their `sums` at this dual."""
    cdef const int* row = shortlist.row.data()
    cdef const double* cost = shortlist.cost.data()
    cdef const double* amount = shortlist.amount.data()
    cdef double* gains = shortlist.gain.data()
    cdef Lanes gain, served, zero = spread(0), level = spread(dual), surplus = zero, loads = zero
    cdef int t = 0, count = shortlist.count
    while t < count:
        gain = gather(price, row + t) - load(cost + t)
        served = if_above(gain, level, load(amount + t), zero)
        surplus, loads = surplus + served * (gain - level), loads + served
        store(gains + t, gain)
        t += LANES
    sums.surplus, sums.load = total(surplus), total(loads)
    return 0


cdef cloned_int _add_up(Shortlist* shortlist, double dual, Sums* sums) noexcept nogil:
    """Do the same for the gains that the list has."""
    cdef Lanes gain, served, zero = spread(0), level = spread(dual), surplus = zero, loads = zero
    cdef int t = 0
    while t < shortlist.count:
        gain = load(&shortlist.gain[t])
        served = if_above(gain, level, load(&shortlist.amount[t]), zero)
        surplus, loads = surplus + served * (gain - level), loads + served
        t += LANES
    sums.surplus, sums.load = total(surplus), total(loads)
    return 0


cdef cloned_double _next_above(Shortlist* shortlist, double level, double* amount) noexcept nogil:
    """Return the least gain above this level. Output: the `amount` of the rows that have it."""
    cdef Lanes gain, none = spread(INFINITY), levels = spread(level), least = none
    cdef int t = 0
    while t < shortlist.count:
        gain = load(&shortlist.gain[t])
        gain = if_above(gain, levels, gain, none)
        least = lower(gain, least)
        t += LANES
    cdef double found = lowest(least)
    amount[0] = _amount_at(shortlist, found) if found < INFINITY else INFINITY
    return found if found < INFINITY else level


cdef cloned_double _next_below(Shortlist* shortlist, double level, double* amount) noexcept nogil:
    """Do the same for the greatest gain that is not above it."""
    cdef Lanes gain, none = spread(-INFINITY), levels = spread(level), most = none
    cdef int t = 0
    while t < shortlist.count:
        gain = load(&shortlist.gain[t])
        gain = if_above(gain, levels, none, gain)
        most = higher(gain, most)
        t += LANES
    cdef double found = highest(most)
    amount[0] = _amount_at(shortlist, found)
    return found


cdef cloned_double _amount_at(Shortlist* shortlist, double level) noexcept nogil:
    cdef Lanes zero = spread(0), levels = spread(level), found = zero
    cdef int t = 0
    while t < shortlist.count:
        found += if_equal(load(&shortlist.gain[t]), levels, load(&shortlist.amount[t]), zero)
        t += LANES
    return total(found)
