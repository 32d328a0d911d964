"""The Lagrangian bound of a covering instance, by Barahona and Anbil's volume algorithm.

With a price u_i >= 0 for each client and v_r >= 0 for each rule  sum_j a_rj y_j <= b_r,  site j has

    reduced_j = cost_j - (the sum of u_i over its clients) + sum_r v_r a_rj,

and no solution has a value below

    sum_i (need_i u_i - weight_i) - sum_r v_r b_r + (the sum of reduced_j over the chosen sites).

A set cover chooses the sites whose reduced cost is negative. A maximal cover chooses the p of the
least, and has u_i <= weight_i. The best prices give the bound of the LP, and any give a valid one.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libcpp.algorithm cimport nth_element

from ..rules.rows cimport RuleRows, Term
from ..states cimport CLOSED, FREE, OPEN
from .instance cimport ANY_COUNT, Instance, Lists, entries, length
from .subproblem cimport Subproblem

cdef double ROUNDING = 1e-12    # this part of the size of its terms is taken off a bound
cdef double FIRST_STEP = 0.1    # a step is this part of Polyak's
cdef double LEAST_STEP = 1e-4
cdef double MOST_BLEND = 0.15   # the largest part that one trial has in the means
cdef int PATIENCE = 8           # the step falls after so many failures


@cython.final
cdef class Relaxation(Subproblem):
    def __init__(self, Instance instance, RuleRows rows):
        """The instance must be reduced."""
        cdef int sites = instance.sites, size = instance.clients + rows.count
        Subproblem.__init__(self, instance, rows)
        self.solution_value = self.pruned_bound = INFINITY
        self.client_scale.resize(instance.clients + 1)
        self.chosen.resize(sites)
        self.mean_open.resize(sites)
        self.ranked.resize(sites)
        self.solution.reserve(sites)
        self.best.reduced.resize(sites)
        self.trial.reduced.resize(sites)
        self.best.price.resize(size)
        self.trial.price.resize(size)
        self.price.resize(size)
        self.demand.resize(size)
        self.ceiling.resize(size)
        self.scale.resize(size)
        self.gradient.resize(size)
        self.direction.resize(size)
        with nogil:
            self._set_first_prices()
            self.load()

    @property
    def bound(self):
        return self.best.bound

    @property
    def has_converged(self):
        return self.step < LEAST_STEP or self.best.bound == INFINITY

    @property
    def solution_sites(self):
        return np.array(self.solution, np.intp)

    def ranked_sites(self):
        """Return shape (sites,): the sites by rising reduced cost."""
        reduced = np.full(self.instance.sites, np.inf)
        reduced[np.array(self.free_site)[: self.free]] = np.array(self.best.reduced)[: self.free]
        return np.argsort(reduced, kind="stable").astype(np.intc)

    def improve(self, long long work, double cutoff):
        """Raise the bound for about this much work, or until it reaches `cutoff` or converges."""
        work += self.work
        with nogil:
            while self.work < work and self.step >= LEAST_STEP and self.best.bound < cutoff:
                self.ascend(1, cutoff)

    def fixed_state(self, double cutoff):
        """Return shape (sites,): what every solution with a value below `cutoff` has in common."""
        cdef int k
        self.fix(cutoff)
        state = np.array(self.state, np.int8)
        for k in range(self.free):  # the ascent may go on
            self.state[self.free_site[k]] = FREE
        return state

    def hand_over_prices(self):
        """Leave the prices with the instance, for the relaxation of what is left of it."""
        cdef int i
        self.store()
        for i in range(self.instance.clients):
            self.instance.price[i] = self.price[i]

    cdef void _set_first_prices(self) noexcept nogil:
        """Start from the instance's prices, or else from each client's likely price.

        That is half its weight, or its least share of any site's cost. A client takes longer steps
        if its likely price is high, and if it has few sites.
        """
        cdef const Lists* of_client = &self.instance.of_client
        cdef int i, t, site, clients = self.instance.clients
        cdef double share, likely, total = 0, scales = 0
        cdef bint has_prices = False
        for i in range(clients):
            likely = self.instance.weight[i] / 2 if self.instance.is_maximal else INFINITY
            for t in range(0 if self.instance.is_maximal else length(of_client, i)):
                site = entries(of_client, i)[t]
                share = self.instance.cost[site] / length(&self.instance.of_site, site)
                likely = min(likely, share)
            self.price[i] = likely
            total += likely
            has_prices |= self.instance.price[i] > 0
        for i in range(clients):
            likely = max(self.price[i] * clients / (total or 1), 1e-6)
            self.client_scale[i] = sqrt(likely / max(length(of_client, i), 1))
            scales += self.client_scale[i]
            if has_prices:
                self.price[i] = self.instance.price[i]
        self.client_scale[clients] = 3 * scales / clients if clients else 1

    cdef int load(self) except -1 nogil:
        """Propagate `state`, and begin an ascent from `price`. A conflict is an infinite bound."""
        cdef int i, r, t, clients = self.instance.clients
        cdef const Term* term
        self.step, self.failures, self.active = FIRST_STEP, 0, 0
        if not self.propagate():
            self.best.bound, self.free = INFINITY, 0
            return 0
        self.pack()
        for r in range(self.active):
            i = self.row_client[r]
            self.ceiling[r] = self.instance.weight[i] if self.instance.is_maximal else INFINITY
            self.demand[r], self.scale[r] = self.need[i], self.client_scale[i]
            self.best.price[r] = min(self.price[i], self.ceiling[r])
        for i in range(self.rows.count):
            r = self.active + i
            self.demand[r], self.ceiling[r] = -self.rows.scaled_limit[i], INFINITY
            self.best.price[r], self.scale[r] = self.price[clients + i], self.client_scale[clients]
            for t in range(self.rows.row_start[i], self.rows.row_start[i + 1]):
                term = &self.rows.by_row[t]
                self.demand[r] += term.scaled * (self.state[term.index] == OPEN)
        self._evaluate(&self.best)
        for r in range(self.active + self.rows.count):
            self.direction[r] = self.gradient[r]
        for t in range(self.free):
            self.mean_open[t] = self.chosen[t]
        return 0

    cdef void store(self) noexcept nogil:
        cdef int r
        for r in range(self.active):
            self.price[self.row_client[r]] = self.best.price[r]
        for r in range(self.rows.count):
            self.price[self.instance.clients + r] = self.best.price[self.active + r]

    cdef void _evaluate(self, Point* point) noexcept nogil:
        """Fill in the point for its prices, and set `chosen` and `gradient`."""
        cdef const double* price = point.price.data()
        cdef double* gradient = self.gradient.data()
        cdef double value = 0, size = 0, term
        cdef int k, r, site, rows = self.active + self.rows.count
        cdef Py_ssize_t t
        for k in range(self.free):
            site = self.free_site[k]
            term = _sum_at(price, self.covered + self.begin[k], self.end[k] - self.begin[k])
            size = max(size, term)
            term = self.instance.cost[site] - term
            for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
                r = self.active + self.rows.by_site[t].index
                term += price[r] * self.rows.by_site[t].scaled
            point.reduced[k] = term
            self.work += 8 + (self.end[k] - self.begin[k]) // 3
        size *= 1 + self.free / 100.0   # ROUNDING is far above the error of one site's sum
        for r in range(rows):
            gradient[r] = self.demand[r]
        if self.instance.is_maximal:
            for r in range(self.active):
                value += price[r] - self.ceiling[r]
        else:
            for r in range(self.active):
                value += price[r] * self.demand[r]
        size += fabs(value)
        for r in range(self.active, rows):
            value += price[r] * self.demand[r]
            t = self.rows.row_start[r - self.active + 1] - self.rows.row_start[r - self.active]
            size += price[r] * (fabs(self.demand[r]) + t)
        value += self._choose(point)
        point.bound = self.fixed_value + value - ROUNDING * (size + fabs(self.fixed_value))
        for k in range(self.free):
            if self.chosen[k]:
                site = self.free_site[k]
                for t in range(self.begin[k], self.end[k]):
                    gradient[self.covered[t]] -= 1
                for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
                    r = self.active + self.rows.by_site[t].index
                    gradient[r] += self.rows.by_site[t].scaled
                self.work += self.end[k] - self.begin[k]
        self.work += 100 + 5 * rows + 2 * self.rows.by_site.size()
        self._record()

    cdef double _choose(self, Point* point) noexcept nogil:
        """Set `chosen`, and return the sum of their reduced costs."""
        cdef const double* reduced = point.reduced.data()
        cdef double* ranked = self.ranked.data()
        cdef double total = 0
        cdef int k, ties = 0
        point.last_in = point.first_out = 0
        if self.instance.is_maximal and self.free:
            for k in range(self.free):
                ranked[k] = reduced[k]
            nth_element(ranked, ranked + self.left, ranked + self.free)
            point.last_in, point.first_out = -INFINITY, ranked[self.left]
            for k in range(self.left):
                point.last_in = max(point.last_in, ranked[k])
                ties += ranked[k] == point.first_out
            self.work += 8 * self.free
        for k in range(self.free):
            self.chosen[k] = reduced[k] < point.first_out
            if ties and reduced[k] == point.first_out:
                self.chosen[k], ties = True, ties - 1
            total += reduced[k] if self.chosen[k] else 0
        return total

    cdef void _record(self) noexcept nogil:
        """Keep the open and the chosen sites, if they are a better solution than the last."""
        cdef double value = self.fixed_value
        cdef int k, r, count = 0
        for r in range(self.active, self.active + self.rows.count):
            if self.gradient[r] > 1e-9 and self.free:
                return
        if self.instance.is_maximal:
            for r in range(self.active):
                value -= self.ceiling[r] * (self.gradient[r] <= 0)
        else:
            for r in range(self.active):
                if self.gradient[r] > 0:
                    return
        for k in range(self.free):
            value += self.chosen[k] * self.instance.cost[self.free_site[k]]
            count += self.chosen[k]
        if value < self.solution_value and self.left in (ANY_COUNT, count):
            self.solution_value = value
            self.solution.clear()   # it then grows within what was reserved
            for k in range(self.free):
                if self.chosen[k]:
                    self.solution.push_back(self.free_site[k])
            for k in range(self.instance.sites):
                if self.state[k] == OPEN:
                    self.solution.push_back(k)

    cdef void ascend(self, int iterations, double cutoff) noexcept nogil:
        """Step from the best prices along the mean gradient, and keep what raises the bound."""
        cdef const double* direction = self.direction.data()
        cdef const double* ceiling = self.ceiling.data()
        cdef const double* scale = self.scale.data()
        cdef int r, rows = self.active + self.rows.count
        cdef double norm, size, gap, agreement
        cdef const double* price
        cdef double* trial
        for _ in range(iterations):
            if self.best.bound >= cutoff or self.step < LEAST_STEP:
                return
            price, trial, norm = self.best.price.data(), self.trial.price.data(), 0
            for r in range(rows):
                norm += scale[r] * direction[r] * direction[r] * (
                    ((direction[r] > 0) & (price[r] < ceiling[r]))
                    | ((direction[r] < 0) & (price[r] > 0))
                )
            # The step aims at the cutoff, or a little beyond one that is near.
            gap = max(cutoff - self.best.bound, 1e-3 * fabs(cutoff - self.fixed_value))
            size = self.step * gap / max(norm, 1e-6)
            for r in range(rows):
                trial[r] = min(max(price[r] + size * scale[r] * direction[r], 0.0), ceiling[r])
            self._evaluate(&self.trial)
            agreement = self._blend()
            if self.trial.bound > self.best.bound:
                self.best.price.swap(self.trial.price)
                self.best.reduced.swap(self.trial.reduced)
                self.best.last_in, self.best.first_out = self.trial.last_in, self.trial.first_out
                self.best.bound, self.failures = self.trial.bound, 0
                if agreement >= 0:
                    self.step = min(1.1 * self.step, 2.0)
            else:
                self.failures += 1
                if self.failures == PATIENCE:
                    self.step, self.failures = 0.66 * self.step, 0

    cdef double _blend(self) noexcept nogil:
        """Mix the last trial into the means, by the part that makes `direction` shortest.

        Return the product of the gradient and the direction before that.
        """
        cdef const double* gradient = self.gradient.data()
        cdef const double* price = self.trial.price.data()
        cdef const double* ceiling = self.ceiling.data()
        cdef const double* scale = self.scale.data()
        cdef double* direction = self.direction.data()
        cdef double part, weight, gg = 0, gd = 0, dd = 0
        cdef int r, rows = self.active + self.rows.count
        for r in range(rows):
            weight = scale[r] * ((price[r] > 0) & (price[r] < ceiling[r]))
            gg += weight * gradient[r] * gradient[r]
            gd += weight * gradient[r] * direction[r]
            dd += weight * direction[r] * direction[r]
        part = (dd - gd) / (gg - 2 * gd + dd) if gg - 2 * gd + dd > 0 else MOST_BLEND
        part = min(max(part, MOST_BLEND / 10), MOST_BLEND)
        for r in range(rows):
            direction[r] += part * (gradient[r] - direction[r])
        for r in range(self.free):
            self.mean_open[r] += part * (self.chosen[r] - self.mean_open[r])
        return gd

    cdef void fix(self, double cutoff) noexcept nogil:
        """Fix each site whose other state would raise the bound to `cutoff`."""
        cdef double reduced, bound
        cdef int k
        cdef bint is_in
        for k in range(self.free):
            reduced = self.best.reduced[k]
            is_in = reduced < self.best.first_out
            bound = self.best.first_out - reduced if is_in else reduced - self.best.last_in
            bound = self.best.bound + (1 - ROUNDING) * bound
            if bound >= cutoff:
                self.state[self.free_site[k]] = OPEN if is_in else CLOSED
                self.pruned_bound = min(self.pruned_bound, bound)


cdef inline double _sum_at(const double* values, const int* at, Py_ssize_t count) noexcept nogil:
    """Add up values[at[t]], in four sums that need not wait for each other."""
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Py_ssize_t t = 0
    while t + 4 <= count:
        a += values[at[t]]
        b += values[at[t + 1]]
        c += values[at[t + 2]]
        d += values[at[t + 3]]
        t += 4
    while t < count:
        a += values[at[t]]
        t += 1
    return (a + b) + (c + d)
