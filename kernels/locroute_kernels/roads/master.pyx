"""The LP of a siting problem on roads, with a variable for each path that has been found.

In the notation of siting/network.pxd and roads.pxd, let x_p be the part of its customer's amount
that takes the path p to its site.

    minimise  sum_j f_j y_j + sum_p d_i c_p x_p
    demand    the sum of customer i's x_p >= 1
    capacity  the sum of d_i x_p to site j <= s_j y_j
    links     the sum of x_p from i to j <= y_j
    limits    the side constraints and rules on y, and sum_p d_i b_lp x_p <= 1 on the roads
    count     fewest <= sum_j y_j <= most

Links and limits are rows only while they bind. Artificial variables keep the LP feasible, so that a
node without a solution shows itself by a bound that rises with their penalty.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport nth_element
from libcpp.utility cimport move
from libcpp.vector cimport vector

from ..containers cimport copy_into, refill
from ..rules.rows cimport Term
from ..siting.limits cimport Limits
from ..siting.network cimport Network
from ..states cimport CLOSED, OPEN
from .tableau cimport (
    Entry, Tableau, Variable, add_column, add_constraint, clear, dual_of, dual_simplex, objective,
    primal_simplex, remove, set_bounds, set_cost,
)

cdef double FIRST_PENALTY = 0.5, PENALTY_GROWTH = 8, MOST_PENALTY = 1e5     # in values of the LP
cdef double VIOLATED_LINK = 0.06, VIOLATED_LIMIT = 1e-6
cdef double SLACK = 0.05  # a row with this much is dropped
cdef double GAINFUL = 1e-5  # a path's reduced cost, in the LP's units
cdef double IDLE_PATHS = 3  # the nonbasic paths that are kept, for each customer
cdef int NEW_LIMITS = 4                                                     # in one round
cdef size_t MEMORY = 1 << 26  # the bytes for snapshots
cdef int FRESH = 6000  # the pivots after which the LP is built anew


@cython.final
cdef class PathMaster:
    def __init__(self, Network network not None, double scale):
        """`scale` is about the LP's value, and positive. The network must have roads."""
        cdef int limit, limits = network.roads.limits
        cdef long long t
        self.network, self.unit = network, scale / network.customers
        self.arc_load.resize(network.roads.tail.shape[0] * limits)
        for limit in range(limits):
            for t in range(network.roads.row_start[limit], network.roads.row_start[limit + 1]):
                self.arc_load[<size_t>network.roads.row_arc[t] * limits + limit] = (
                    network.roads.row_value[t]
                )
        refill(&self.limit, network.side_rows + network.rules.count + limits, -1)
        refill(&self.link, <size_t>network.customers * network.sites, -1)
        cdef size_t size = 64 * (network.customers + network.sites) ** 2    # about, in bytes
        self.snapshots.resize(min(max(MEMORY // size, 4), 200))
        self.build()

    cdef int build(self) except -1 nogil:
        """Set the LP up from nothing, with the paths and rows that it has."""
        cdef int row, site, customers = self.network.customers, sites = self.network.sites
        cdef size_t t
        self.penalty = FIRST_PENALTY * customers
        clear(&self.lp)
        self.entries.clear()
        self.demand.resize(customers)
        self.capacity.resize(sites)
        self.opening.resize(sites)
        self.artificial.resize(customers + 1)
        for row in range(customers):
            self.demand[row] = add_constraint(&self.lp, 1, INFINITY, &self.entries)
        for site in range(sites):
            self.capacity[site] = add_constraint(&self.lp, -INFINITY, 0, &self.entries)
        for site in range(sites):
            refill(&self.entries, 1, Entry(self.capacity[site], -1))
            self.opening[site] = add_column(
                &self.lp, self.network.fixed_cost[site] / self.unit, 1, &self.entries
            )
        for row in range(customers + 1):
            refill(&self.entries, row < customers, Entry(self.demand[min(row, customers - 1)], 1))
            self.artificial[row] = add_column(&self.lp, self.penalty, INFINITY, &self.entries)
        self.fewest, self.most = self._add_count(1), self._add_count(-1)
        cdef vector[int] limits, links
        limits.swap(self.limit)
        links.swap(self.link)
        refill(&self.limit, limits.size(), -1)
        refill(&self.link, links.size(), -1)
        for t in range(self.paths.size()):
            self._enter_path(&self.paths[t])
        for t in range(limits.size()):
            if limits[t] >= 0:
                self._add_limit(t)
        for t in range(links.size()):
            if links[t] >= 0:
                self._add_link(t // sites, t % sites)
        return 0

    cdef int _add_count(self, double sign) except -1 nogil:
        cdef int site
        refill(&self.entries, 1, Entry(self.artificial.back(), sign))
        for site in range(self.network.sites):
            self.entries.push_back(Entry(self.opening[site], 1))
        return add_constraint(&self.lp, -1e6, 1e6, &self.entries)

    cdef long long save(self) except -1 nogil:
        self.restored = self.serial = self.serial + 1
        cdef Snapshot* snapshot = &self.snapshots[self.serial % self.snapshots.size()]
        snapshot.serial, snapshot.penalty = self.serial, self.penalty
        copy_into(&snapshot.lp, &self.lp)
        copy_into(&snapshot.paths, &self.paths)
        copy_into(&snapshot.link, &self.link)
        copy_into(&snapshot.limit, &self.limit)
        return self.serial

    cdef int restore(self, long long serial) except -1 nogil:
        cdef Snapshot* snapshot = &self.snapshots[serial % self.snapshots.size()]
        if serial and snapshot.serial == serial and serial != self.restored:
            self.penalty = snapshot.penalty
            copy_into(&self.lp, &snapshot.lp)
            copy_into(&self.paths, &snapshot.paths)
            copy_into(&self.link, &snapshot.link)
            copy_into(&self.limit, &snapshot.limit)
            self.lp.work = self.lp.entries.size()
        self.restored = 0
        return 0

    cdef int restrict_to(self, const signed char* state, const Limits* limits) except -1 nogil:
        cdef int site
        if self.lp.pivots > FRESH or self.penalty > FIRST_PENALTY * self.network.customers * 100:
            self.build()
        for site in range(self.network.sites):
            set_bounds(&self.lp, self.opening[site], state[site] == OPEN, state[site] != CLOSED)
        set_bounds(&self.lp, self.fewest, limits.fewest[0], 1e6)
        set_bounds(&self.lp, self.most, -1e6, limits.most[0])
        return 0

    cdef bint solve(self) noexcept nogil:
        """Return whether that has worked. If not, the next node gets a new LP."""
        cdef int most = 20 * self.lp.basic.size()
        cdef bint is_solved = dual_simplex(&self.lp, most) and primal_simplex(&self.lp, most)
        self.lp.pivots += 0 if is_solved else FRESH
        return is_solved

    cdef double value(self) noexcept nogil:
        return objective(&self.lp) * self.unit

    cdef double opening_of(self, int site) noexcept nogil:
        return min(max(self.lp.variables[self.opening[site]].value, 0), 1)

    cdef bint is_feasible(self, const Tableau* lp) noexcept nogil:
        """Return whether the LP, or a copy of it, does without the artificial variables."""
        cdef size_t t
        for t in range(self.artificial.size()):
            if lp.variables[self.artificial[t]].value > 1e-7:
                return False
        return True

    cdef bint raise_penalty(self) noexcept nogil:
        """Return False if it is as high as it goes."""
        cdef size_t t
        if self.penalty > MOST_PENALTY * self.network.customers:
            return False
        self.penalty *= PENALTY_GROWTH
        for t in range(self.artificial.size()):
            set_cost(&self.lp, self.artificial[t], self.penalty)
        return True

    cdef void write_prices(self, double* price) noexcept nogil:
        """Output: the duals as the `price`s of siting/relaxation.pxd."""
        cdef int t, customers = self.network.customers, limits = self.limit.size()
        for t in range(customers):
            price[t] = dual_of(&self.lp, self.demand[t]) / self.network.amount[t]
        for t in range(limits):
            price[customers + t] = -dual_of(&self.lp, self.limit[t])
        price[customers + limits] = dual_of(&self.lp, self.fewest)
        price[customers + limits + 1] = -dual_of(&self.lp, self.most)
        for t in range(customers + limits + 2):
            price[t] = price[t] * self.unit if 0 < price[t] * self.unit < 1e60 else 0

    cdef int add_paths(self, const signed char* state) except -1 nogil:
        """Add each customer's best two paths that gain, and return their number.

        The roads must have the tolls of the LP's duals.
        """
        cdef int row, site, t, sites = self.network.sites, before = self.paths.size()
        cdef int[2] best
        cdef double[2] least
        cdef double reduced, amount
        for row in range(self.network.customers):
            amount, best[0], best[1] = self.network.amount[row], -1, -1
            least[0] = least[1] = dual_of(&self.lp, self.demand[row]) - GAINFUL
            for site in range(sites):
                if state[site] == CLOSED or not self.network.capacity[site] > 0:
                    continue
                reduced = amount * (
                    self.network.product.at(row, site) / self.unit
                    - dual_of(&self.lp, self.capacity[site]) / self.network.capacity[site]
                ) - dual_of(&self.lp, self.link[<size_t>row * sites + site])
                if reduced < least[0]:
                    best[0], least[0], best[1], least[1] = site, reduced, best[0], least[0]
                elif reduced < least[1]:
                    best[1], least[1] = site, reduced
            for t in range(2):
                if best[t] >= 0:
                    self._add_path(row, best[t])
        self.lp.work += 4 * self.link.size()
        return self.paths.size() - before

    cdef int _add_path(self, int customer, int site) except -1 nogil:
        cdef int t, arc, limits = self.network.roads.limits
        cdef int node = self.network.roads.source[customer]
        cdef double amount = self.network.amount[customer]
        self.paths.resize(self.paths.size() + 1)
        cdef Path* path = &self.paths.back()
        path.customer, path.site, path.cost = customer, site, 0
        path.load.resize(limits)
        while node != self.network.roads.site_node[site]:
            arc = self.network.roads.next_arc[site, node]
            path.cost += amount * self.network.roads.arc_cost[arc]
            for t in range(limits):
                path.load[t] += amount * self.arc_load[<size_t>arc * limits + t]
            node = self.network.roads.head[arc]
        return self._enter_path(path)

    cdef int _enter_path(self, Path* path) except -1 nogil:
        cdef int t, first = self.limit.size() - path.load.size()
        cdef int link = self.link[<size_t>path.customer * self.network.sites + path.site]
        cdef double share = self.network.amount[path.customer] / self.network.capacity[path.site]
        refill(&self.entries, 1, Entry(self.demand[path.customer], 1))
        self.entries.push_back(Entry(self.capacity[path.site], share))
        if link >= 0:
            self.entries.push_back(Entry(link, 1))
        for t in range(<int>path.load.size()):
            if self.limit[first + t] >= 0 and path.load[t] > 0:
                self.entries.push_back(Entry(self.limit[first + t], path.load[t]))
        path.variable = add_column(&self.lp, path.cost / self.unit, INFINITY, &self.entries)
        return 0

    cdef int add_violated_rows(self) except -1 nogil:
        """Add the links and the worst few limits that the LP's optimum breaks. Return how many."""
        cdef int sites = self.network.sites, added = 0
        cdef size_t t, pair, worst
        self._find_excess()
        for _ in range(NEW_LIMITS if self.limit.size() else 0):
            worst = 0
            for t in range(self.limit.size()):
                worst = t if self.activity[t] > self.activity[worst] else worst
            if self.activity[worst] > VIOLATED_LIMIT:
                self._add_limit(worst)
                self.activity[worst], added = 0, added + 1
        refill(&self.activity, self.link.size(), 0)
        for t in range(self.paths.size()):
            pair = <size_t>self.paths[t].customer * sites + self.paths[t].site
            self.activity[pair] += self.lp.variables[self.paths[t].variable].value
            if self.link[pair] < 0 and (
                self.activity[pair] > self.opening_of(self.paths[t].site) + VIOLATED_LINK
            ):
                self._add_link(self.paths[t].customer, self.paths[t].site)
                added += 1
        return added

    cdef int _find_excess(self) except -1 nogil:
        """Set `activity` to what each limit that is no row is passed by."""
        cdef int limit, first = self.limit.size() - self.network.roads.limits
        cdef double value, bound
        cdef size_t t
        refill(&self.activity, self.limit.size(), -1)
        for limit in range(first):
            self._list_limit(limit, &bound)
            self.activity[limit] = -bound
            for t in range(self.entries.size()):
                value = self.lp.variables[self.entries[t].variable].value
                self.activity[limit] += self.entries[t].value * value
            self.lp.work += 3 * self.entries.size()
        for t in range(self.paths.size()):
            value = self.lp.variables[self.paths[t].variable].value
            for limit in range(self.network.roads.limits if value > 0 else 0):
                self.activity[first + limit] += value * self.paths[t].load[limit]
        for limit in range(<int>self.limit.size()):
            self.activity[limit] *= self.limit[limit] < 0
        return 0

    cdef int _list_limit(self, int limit, double* bound) except -1 nogil:
        """Set `entries` to a limit's left side. Output: its `bound`."""
        cdef int site, rule = limit - self.network.side_rows, road = rule - self.network.rules.count
        cdef const Term* term
        cdef Py_ssize_t t
        bound[0] = 1
        refill(&self.entries, road < 0, Entry(self.artificial.back(), -1))
        if rule < 0:
            for site in range(self.network.sites):
                self.entries.push_back(Entry(self.opening[site], self.network.side[site, limit]))
        elif road < 0:
            bound[0] = self.network.rules.scaled_limit[rule]
            for t in range(self.network.rules.row_start[rule],
                           self.network.rules.row_start[rule + 1]):
                term = &self.network.rules.by_row[t]
                self.entries.push_back(Entry(self.opening[term.index], term.scaled))
        else:
            for t in range(<Py_ssize_t>self.paths.size()):
                self.entries.push_back(Entry(self.paths[t].variable, self.paths[t].load[road]))
        return 0

    cdef int _add_limit(self, int limit) except -1 nogil:
        cdef double bound
        self._list_limit(limit, &bound)
        self.limit[limit] = add_constraint(&self.lp, -INFINITY, bound, &self.entries)
        return 0

    cdef int _add_link(self, int customer, int site) except -1 nogil:
        cdef size_t t
        refill(&self.entries, 1, Entry(self.opening[site], -1))
        for t in range(self.paths.size()):
            if self.paths[t].customer == customer and self.paths[t].site == site:
                self.entries.push_back(Entry(self.paths[t].variable, 1))
        self.link[<size_t>customer * self.network.sites + site] = add_constraint(
            &self.lp, -INFINITY, 0, &self.entries
        )
        return 0

    cdef int drop_idle(self) except -1 nogil:
        """Drop the rows that are clearly slack, and the nonbasic paths beyond the cheapest."""
        cdef size_t t, kept = <size_t>(IDLE_PATHS * self.network.customers)
        for t in range(self.link.size()):
            self._drop_if_slack(&self.link[t])
        for t in range(self.limit.size()):
            self._drop_if_slack(&self.limit[t])
        self.activity.clear()
        for t in range(self.paths.size()):
            if not self.lp.variables[self.paths[t].variable].is_basic:
                self.activity.push_back(dual_of(&self.lp, self.paths[t].variable))
        if self.activity.size() <= kept:
            return 0
        nth_element(self.activity.begin(), self.activity.begin() + kept, self.activity.end())
        cdef double most = max(self.activity[kept], GAINFUL)
        for t in range(self.paths.size(), 0, -1):
            if dual_of(&self.lp, self.paths[t - 1].variable) > most:
                remove(&self.lp, self.paths[t - 1].variable)
                if t < self.paths.size():
                    self.paths[t - 1] = move(self.paths.back())
                self.paths.pop_back()
        return 0

    cdef inline int _drop_if_slack(self, int* row) except -1 nogil:
        cdef const Variable* variable = &self.lp.variables[max(row[0], 0)]
        if row[0] >= 0 and variable.is_basic and variable.value < variable.upper - SLACK:
            remove(&self.lp, row[0])
            row[0] = -1
        return 0
