"""For each site of one echelon, a list of the few rows that it would serve at about these prices.

A full site serves only the rows whose *gain*, the price less the unit cost, is above the dual of
its capacity. Those are a small part of all that gain anything. The lists are kept up to date as
prices rise and duals fall, and are dropped now and then, since they only ever grow.
"""

cimport cython
from libc.math cimport INFINITY

from ..lanes cimport LANES
from .costs cimport Costs, Line

cdef double NEVER = 1e300           # the cost of the padding
cdef double FIRST_HEADROOM = 0.02   # as a part of the mean price
cdef int USE_FOR_RENEWAL = 25       # lists are dropped after so many times the work to build them
cdef int MOST_UPKEEP = 3            # or once they have taken so many times that work


@cython.final
cdef class Shortlists:
    def __init__(self, Costs costs not None):
        """The owner sets `amount`."""
        self.costs = costs
        self.lists.resize(costs.sites)
        self.ceiling.resize(costs.rows)

    cdef int follow(self, const double* price, bint new_costs) except -1 nogil:
        """Restore the invariant for these prices (rows,). Some sites may be left without a list.

        The headroom grows if the lists take much upkeep for their use, and otherwise shrinks.
        """
        cdef long long building = self.costs.first_of_site(self.costs.sites) + 50 * self.costs.sites
        cdef int row, risen = 0
        for row in range(self.costs.rows):
            risen += price[row] > self.ceiling[row]
        cdef bint is_costly = 3 * risen > self.costs.rows or self.upkeep > MOST_UPKEEP * building
        if is_costly or new_costs or self.use > USE_FOR_RENEWAL * building or not self.headroom:
            self.headroom *= 1.3 if is_costly and not new_costs else 0.85
            self._drop_all(price)
            return 0
        for row in range(self.costs.rows if risen else 0):
            if price[row] > self.ceiling[row]:
                self._raise_ceiling(row, price[row])
        return 0

    cdef void _drop_all(self, const double* price) noexcept nogil:
        cdef double mean = 0, total = 1e-300
        cdef int row, site
        for row in range(self.costs.rows):
            mean, total = mean + self.amount[row] * max(price[row], 0), total + self.amount[row]
        mean /= total
        self.headroom = min(max(self.headroom or FIRST_HEADROOM * mean, 1e-4 * mean), 0.2 * mean)
        for row in range(self.costs.rows):
            self.ceiling[row] = price[row] + self.headroom
        for site in range(self.costs.sites):
            self.lists[site].floor = INFINITY
        self.upkeep = self.use = 0

    cdef int _raise_ceiling(self, int row, double price) except -1 nogil:
        cdef Line line = self.costs.of_row(row)
        cdef double cost, old = self.ceiling[row], new = price + self.headroom
        cdef Shortlist* shortlist
        cdef int t
        self.ceiling[row] = new
        for t in range(line.count if self.amount[row] > 0 else 0):
            shortlist, cost = &self.lists[line.index[t]], line.cost[t * line.stride]
            if new - cost > shortlist.floor >= old - cost:
                _append(shortlist, row, cost, self.amount[row])
        self.upkeep += 2 * line.count
        return 0

    cdef int build(self, int site, double floor) except -1 nogil:
        """Give a site a list with this floor."""
        cdef Shortlist* shortlist = &self.lists[site]
        cdef Line line = self.costs.of_site(site)
        cdef const double* ceiling = self.ceiling.data()
        cdef int t, row
        shortlist.floor, shortlist.count = floor, 0
        for t in range(line.count):
            row = line.index[t]
            if ceiling[row] - line.cost[t] > floor and self.amount[row] > 0:
                _append(shortlist, row, line.cost[t], self.amount[row])
        self.upkeep += line.count + 50
        return 0


cdef inline int _append(Shortlist* shortlist, int row, double cost, double amount) except -1 nogil:
    cdef int t, at = shortlist.count
    if at % LANES == 0:
        if <size_t>at == shortlist.row.size():
            shortlist.row.resize(2 * at + 4 * LANES)
            shortlist.cost.resize(shortlist.row.size())
            shortlist.amount.resize(shortlist.row.size())
            shortlist.gain.resize(shortlist.row.size())
        for t in range(at, at + LANES):
            shortlist.row[t], shortlist.cost[t], shortlist.amount[t] = row, NEVER, 0
    shortlist.row[at], shortlist.cost[at], shortlist.amount[at] = row, cost, amount
    shortlist.count = at + 1
    return 0
