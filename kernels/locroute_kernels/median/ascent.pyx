"""The Lagrangian bound of the p-median, maximised by a primal-dual method.

Give each client i a price u_i <= cap_i for being served, and each rule  sum_j a_kj y_j <= b_k  a
price v_k >= 0. Site j then has the *profit*

    r_j = sum_i max(u_i - c_ij, 0) - sum_k v_k a_kj,

and for any prices, no solution costs less than

    bound = sum_i u_i - sum_k v_k b_k - (the largest sum of r_j over p sites that may open).

The best such bound is that of the LP. It is the saddle point of sum u - v b - r y, over the prices
and the fractional openings y, which the method of Chambolle and Pock finds: each side in turn takes
a proximal step against the other. An iteration costs about as much as a subgradient step, but a
fifth as many are needed, and y converges too. It guides the rounding and the branching.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.algorithm cimport nth_element

from ..rules.rows cimport RuleRows, Term
from ..states cimport FREE, OPEN
from .lists cimport CostLists

cdef double STEP_SIZE = 1.2         # the part of the longest safe step, which is a worst case
cdef double DAMPING = 0.7           # applies to the mobility after a round that does not gain
cdef double LEAST_MOBILITY = 0.015
cdef double LEAST_SHARE = 0.5       # of the mean opening, the share of a site that is closed
cdef double RULE_SIZE = 0.1         # of a site's value, the size of a rule's price while it is 0
cdef double ROUNDING = 1e-12        # the part of its terms that is taken off the bound
cdef int ROUND = 10                 # the iterations between two choices of the step lengths
cdef double LARGEST_PRICE = 1e250


@cython.final
cdef class Ascent:
    def __init__(self, int clients, int p, RuleRows rules):
        self.rules, self.p = rules, p
        self.price.resize(clients + rules.count)
        self.best_price.resize(clients + rules.count)
        self.price_step.resize(clients + rules.count)
        self.price_sum.resize(clients + rules.count)
        self.opening_sum.resize(rules.sites)
        self.opening.resize(rules.sites)
        self.opening_step.resize(rules.sites)
        self.best_profit.resize(rules.sites)
        self.scratch.resize(rules.sites)
        self.is_free.resize(rules.sites)
        self.profit.resize(rules.sites)
        self.last_profit.resize(rules.sites)

    def start(self, CostLists lists, const signed char[::1] state, const double[::1] price,
              const double[::1] opening, double mobility):
        """Begin at a node, in which some but not all of the free sites must open.

        Input: `lists`, restricted to `state` (sites,); and a first `price` (clients + rules,),
        `opening` (sites,) and `mobility`.
        """
        cdef int client, site, row
        self.lists, self.fixed_cost, self.bound = lists, 0, -INFINITY
        self.listed_clients.clear()
        self.free_sites.clear()
        self.open_sites.clear()
        for row in range(<int>self.price.size()):
            self.price[row] = price[row]
        for client in range(lists.clients):
            if lists.start[client] < lists.start[client + 1]:
                self.listed_clients.push_back(client)
            else:
                self.fixed_cost += lists.cap[client]
                self.price[client] = lists.cap[client]
        for site in range(lists.sites):
            self.opening[site] = opening[site] if state[site] == FREE else state[site] == OPEN
            self.is_free[site] = state[site] == FREE
            if state[site] == FREE:
                self.free_sites.push_back(site)
            elif state[site] == OPEN:
                self.open_sites.push_back(site)
        self.to_open = self.p - self.open_sites.size()
        if not 0 < self.to_open < <int>self.free_sites.size():
            raise ValueError("the node leaves no choice of sites")
        self.mobility = mobility
        with nogil:
            self._begin_here()
        self.work += 10 * (lists.clients + lists.sites)

    def advance(self, double cutoff):
        """Take one round of iterations, or half of one if the bound then reaches the cutoff."""
        cdef int iteration
        cdef double value = 0
        with nogil:
            self._choose_steps()
            for iteration in range(1, ROUND + 1):
                self._move_openings()
                self._move_client_prices(1)
                self._move_rule_prices(1)
                self._add_to_sums(iteration > 1)
                if iteration % (ROUND // 2) == 0:
                    value = self._evaluate()
                    if self.bound >= cutoff:
                        break
            if value < self.bound < cutoff:
                self._move_to_mean()
                self.mobility = max(self.mobility * DAMPING, LEAST_MOBILITY)

    def point(self):
        """Return the present prices (clients + rules,) and openings (sites,)."""
        return _copied(&self.price), _copied(&self.opening)

    def best_prices(self):
        """Return the prices (clients + rules,) that gave `bound`."""
        return _copied(&self.best_price)

    def reduced_costs(self):
        """Return shape (sites,): by how much `bound` rises if a free site is fixed against it.

        That is positive for opening a site that the bound leaves closed, and negative for closing
        one that it opens. It is 0 for the sites that are fixed.
        """
        result = np.zeros(self.lists.sites)
        cdef double[::1] reduced = result
        cdef int site
        for site in self.free_sites:
            if self.best_profit[site] > self.best_unchosen:
                reduced[site] = self.best_unchosen - self.best_profit[site]
            else:
                reduced[site] = self.least_chosen - self.best_profit[site]
        return result

    cdef void _choose_steps(self) noexcept nogil:
        """Precondition the steps as Pock and Chambolle do, with weights that follow the iterates.

        Site j gets a share t_j = y_j + (a part of the mean y), and price i a mobility w_i, a part
        of its size. Summing over the pairs whose cost is within the price, the steps

            sigma_i = w_i / sum_j t_j,    tau_j = t_j / sum_i w_i

        are as long as they can be. They are longest for the few sites that are partly open.
        """
        cdef double* share = self.scratch.data()
        cdef double least = LEAST_SHARE * self.to_open / self.free_sites.size()
        cdef int site
        for site in self.free_sites:
            share[site], self.opening_step[site] = self.opening[site] + least, 0
        cdef double site_value = self._choose_client_steps(share) / self.to_open
        self._choose_rule_steps(share, site_value)
        for site in self.free_sites:
            self.opening_step[site] = STEP_SIZE * share[site] / max(
                self.opening_step[site], 1e-2 * self.mobility * site_value
            )

    cdef double _choose_client_steps(self, const double* share) noexcept nogil:
        """Set sigma_i, and add each w_i to `opening_step`. Return the sum of the prices' sizes."""
        cdef const int* site = &self.lists.site[0] if self.lists.entries else NULL
        cdef const double* cost = &self.lists.cost[0] if self.lists.entries else NULL
        cdef double size, mobility, shares, price, total = 0, mean = 0
        cdef Py_ssize_t t, first, end
        cdef int client
        for client in self.listed_clients:
            mean += self.price[client] - cost[self.lists.start[client]]
        mean /= max(self.listed_clients.size(), 1u)
        for client in self.listed_clients:
            first, end = self.lists.start[client], self.lists.start[client + 1]
            price, t = self.price[client], first
            # A price at the first cost has no size of its own: take the step to the next cost.
            while t < end and cost[t] == cost[first]:
                t += 1
            size = (cost[t] if t < end else self.lists.cap[client]) - cost[first]
            size = max(price - cost[first], min(size, mean) if mean > 0 else size)
            mobility, shares = self.mobility * size, 0
            for t in range(first, end):
                if cost[t] > price + mobility:
                    break
                shares += share[site[t]]
                self.opening_step[site[t]] += mobility
            self.price_step[client] = STEP_SIZE * mobility / max(shares, 0.5)
            self.work += 15 + 2 * (t - first)
            total += size
        return max(total, 1e-200) if self.listed_clients.size() else max(self.fixed_cost, 1e-200)

    cdef void _choose_rule_steps(self, const double* share, double site_value) noexcept nogil:
        """Do the same for the rules, weighting by |a_kj|. One with much slack keeps its price 0."""
        cdef const Term* term
        cdef Py_ssize_t t, first, end
        cdef double excess, shares, mobility
        cdef int row, at
        for row in range(self.rules.count):
            first, end = self.rules.row_start[row], self.rules.row_start[row + 1]
            at, excess, shares = self.lists.clients + row, -self.rules.scaled_limit[row], 0
            for t in range(first, end):
                term = &self.rules.by_row[t]
                excess += term.scaled * self.opening[term.index]
            self.price_step[at] = 0
            if self.price[at] == 0 and excess <= 0:
                continue
            mobility = self.mobility * (RULE_SIZE * site_value + self.price[at])
            for t in range(first, end):
                term = &self.rules.by_row[t]
                self.opening_step[term.index] += mobility * fabs(term.scaled)
                shares += fabs(term.scaled) * share[term.index] * self.is_free[term.index]
            self.price_step[at] = STEP_SIZE * mobility / max(shares, 0.1)
        self.work += 2 * self.rules.by_row.size()

    cdef void _move_openings(self) noexcept nogil:
        """Set y_j = clip(y_j + tau_j (2 r_j - last r_j - m), 0, 1), with the m that opens p sites.

        The sum of y is piecewise linear in m. Newton's method finds m, kept within a bracket.
        """
        cdef double* target = self.scratch.data()
        cdef double low = INFINITY, high = -INFINITY, total, slope, value, step
        cdef double price = self.count_price
        cdef int site
        self.profit.swap(self.last_profit)
        for site in self.free_sites:
            target[site] = self.opening[site] + self.opening_step[site] * (
                2 * self.last_profit[site] - self.profit[site]
            )
            low = min(low, (target[site] - 1) / self.opening_step[site])
            high = max(high, target[site] / self.opening_step[site])
            self.profit[site] = 0
        for _ in range(60):
            if not low < price < high:
                price = (low + high) / 2
            total, slope = -self.to_open, 0
            for site in self.free_sites:
                step = self.opening_step[site]
                value = min(max(target[site] - step * price, 0.0), 1.0)
                self.opening[site] = value
                total += value
                slope += step * ((value > 0) & (value < 1))
            self.work += 3 * self.free_sites.size()
            if not fabs(total) > 1e-7:
                break
            low, high = (price, high) if total > 0 else (low, price)
            price = price + total / slope if slope > 0 else INFINITY
        self.count_price = price

    cdef void _move_client_prices(self, double step_part) noexcept nogil:
        """Take each client's proximal step, and add its part to the profits.

        The new u solves  u = u_old + sigma (1 - sum of y_j over the sites with c_j < u),  which
        one walk along the sorted list finds.
        """
        cdef const int* site = &self.lists.site[0] if self.lists.entries else NULL
        cdef const double* cost = &self.lists.cost[0] if self.lists.entries else NULL
        cdef const double* opening = self.opening.data()
        cdef double* profit = self.profit.data()
        cdef Py_ssize_t t, first, end, last
        cdef double price, step
        cdef int client
        for client in self.listed_clients:
            first, last = self.lists.start[client], self.lists.start[client + 1]
            step = step_part * self.price_step[client]
            price, end = self.price[client] + step, first
            while end < last and cost[end] < price:
                price -= step * opening[site[end]]
                end += 1
            price = min(max(price, cost[max(end - 1, first)]), self.lists.cap[client])
            self.price[client] = price
            for t in range(first, end):
                profit[site[t]] += price - cost[t]
            self.work += 15 + 2 * (end - first)

    cdef void _move_rule_prices(self, double step_part) noexcept nogil:
        """Set v_k = max(v_k + sigma_k (a_k y - b_k), 0), and take its part off the profits."""
        cdef const Term* term
        cdef Py_ssize_t t, first, end
        cdef double excess
        cdef int row, at, site
        for site in self.open_sites:
            self.profit[site] = 0
        for row in range(self.rules.count):
            at = self.lists.clients + row
            if self.price[at] == 0 and step_part * self.price_step[at] == 0:
                continue
            first, end = self.rules.row_start[row], self.rules.row_start[row + 1]
            excess = -self.rules.scaled_limit[row]
            for t in range(first, end):
                term = &self.rules.by_row[t]
                excess += term.scaled * self.opening[term.index]
            self.price[at] += step_part * self.price_step[at] * excess
            self.price[at] = min(max(0.0, self.price[at]), LARGEST_PRICE)
            for t in range(first, end):
                term = &self.rules.by_row[t]
                self.profit[term.index] -= self.price[at] * term.scaled
            self.work += 2 * (end - first)
        self.work += 2 * self.rules.count

    cdef void _add_to_sums(self, double kept) noexcept nogil:
        """Add the present point to the sums, of which the part `kept` is kept."""
        cdef size_t t
        for t in range(self.price.size()):
            self.price_sum[t] = kept * self.price_sum[t] + self.price[t]
        for t in range(self.opening.size()):
            self.opening_sum[t] = kept * self.opening_sum[t] + self.opening[t]

    cdef void _move_to_mean(self) noexcept nogil:
        """Go on from the mean of the round's points. That stops them circling the saddle point."""
        cdef size_t t
        for t in range(self.price.size()):
            self.price[t] = self.price_sum[t] / ROUND
        for t in range(self.opening.size()):
            self.opening[t] = self.opening_sum[t] / ROUND
        self._begin_here()

    cdef void _begin_here(self) noexcept nogil:
        """Work out the profits and the bound of the present prices, and forget earlier profits."""
        cdef int site
        for site in self.free_sites:
            self.profit[site] = 0
        self._move_client_prices(0)
        self._move_rule_prices(0)
        for site in self.free_sites:
            self.last_profit[site] = self.profit[site]
        self._evaluate()

    cdef double _evaluate(self) noexcept nogil:
        """Return the bound at the present prices, and keep them if it is the best."""
        cdef double value = self.fixed_cost, size, least = INFINITY
        cdef int client, site, row, t, count = self.free_sites.size()
        cdef int unchosen = count - self.to_open
        for client in self.listed_clients:
            value += self.price[client]
        size = value
        for row in range(self.rules.count):
            value -= self.price[self.lists.clients + row] * self.rules.scaled_limit[row]
            size += self.price[self.lists.clients + row] * (
                fabs(self.rules.scaled_limit[row]) + self.p + 1
            )
        for site in self.open_sites:
            value -= self.profit[site]
        for t in range(count):
            self.scratch[t] = self.profit[self.free_sites[t]]
        nth_element(self.scratch.begin(), self.scratch.begin() + unchosen - 1,
                    self.scratch.begin() + count)
        for t in range(unchosen, count):
            value -= self.scratch[t]
            size += fabs(self.scratch[t])
            least = min(least, self.scratch[t])
        value -= ROUNDING * size
        self.work += 12 * count + 2 * self.price.size()
        if value > self.bound:
            self.bound = value
            self.least_chosen, self.best_unchosen = least, self.scratch[unchosen - 1]
            for site in self.free_sites:
                self.best_profit[site] = self.profit[site]
            for t in range(<int>self.price.size()):
                self.best_price[t] = self.price[t]
        return value


cdef object _copied(vector[double]* values):
    result = np.empty(values.size())
    cdef double[::1] copy = result
    cdef size_t t
    for t in range(values.size()):
        copy[t] = values[0][t]
    return result
