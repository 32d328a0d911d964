"""Assigning customers to given open sites, by ejection chains and strategic oscillation.

This is the generalised assignment problem. The search may overload a site, and minimises

    sum_i d_i c_i,site(i) + sum_j penalty_j * max(load_j - s_j, 0).

In a *chain*, a customer moves to another site and there ejects a second, who moves on in turn. A
shift is a chain of one, and a swap a chain of two. Once no chain gains, the penalties of the
overloaded sites rise, or if there are none, all penalties fall. So the search crosses the edge of
feasibility again and again, as in Yagiura, Ibaraki and Glover, "An ejection chain approach for
the generalized assignment problem".
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..rng cimport random_below, random_unit
from ..siting.costs cimport Line
from ..siting.network cimport Network
from ..states cimport OPEN

cdef double FIRST_PENALTY = 8   # times the typical regret of a unit, in `start`
cdef double RISE = 1            # a penalty rises by a random part of itself, up to this,
cdef double FALL = 0.4          # or falls by one up to this


@cython.final
cdef class EjectionChains:
    def __init__(self, Network network, uint64_t seed):
        self.network, self.random, self.best_value = network, seed, INFINITY
        self.choices.resize(<size_t>network.customers * (CHOICES + 1))
        self.site_of.resize(network.customers)
        self.members.resize(network.sites)
        self.excess.resize(network.sites)
        self.penalty.resize(network.sites)
        self.is_due.resize(network.sites)

    @property
    def best_assignment(self):
        return np.array(self.best, np.intc)

    @property
    def assignment(self):
        """The present one, which may overload sites."""
        return np.array(self.site_of, np.intc)

    def start_from(self, const signed char[::1] state, const int[::1] site_of):
        """Begin on the open sites of `state` (sites,). Return False if a customer has no site.

        Input: `site_of` (customers,). A customer with -1, or a closed site, takes its cheapest.
        """
        self.site_of.assign(&site_of[0], &site_of[0] + site_of.shape[0])
        for customer in range(self.network.customers):
            if site_of[customer] >= 0 and state[site_of[customer]] != OPEN:
                self.site_of[customer] = -1
        return self.open_sites(&state[0]) and self.start() == 0

    def scale_penalties(self, double factor):
        for site in self.opened:
            self.penalty[site] *= factor

    def search(self, long long work):
        with nogil:
            self.run(work)

    cdef bint open_sites(self, const signed char* state) except -1 nogil:
        """List each customer's choices among the OPEN sites. Return False if one has none."""
        cdef Choice* choices
        cdef Choice choice
        cdef Line line
        cdef int t, at, site, customer
        self.opened.clear()
        self.fixed_cost, self.best_value = 0, INFINITY
        for t in range(<int>self.choices.size()):
            self.choices[t] = Choice(INFINITY, -1)
        for site in range(self.network.sites):
            if state[site] != OPEN:
                continue
            self.opened.push_back(site)
            self.fixed_cost += self.network.fixed_cost[site]
            line = self.network.costs_at(site)
            self.work += 6 * line.count
            for at in range(line.count):
                customer = line.index[at]
                choices, t = &self.choices[<size_t>customer * (CHOICES + 1)], CHOICES - 1
                choice.cost = line.cost[at] * self.network.amount[customer]
                choice.site = site
                if choice.cost < choices[t].cost:
                    while t and choice.cost < choices[t - 1].cost:
                        choices[t], t = choices[t - 1], t - 1
                    choices[t] = choice
        self.work += 100 * self.network.customers
        for customer in range(self.network.customers):
            if self.network.amount[customer] > 0:
                if self.choices[<size_t>customer * (CHOICES + 1)].site < 0:
                    return False
        return True

    cdef int start(self) except -1 nogil:
        """Begin from `site_of`, in which -1 stands for the cheapest choice.

        A unit's *regret* is what it pays more at its second choice. The penalties start at a
        multiple of the regrets' geometric mean.
        """
        cdef const Choice* choices
        cdef double logarithms = 0
        cdef int t, site, customer, count = 0
        for t in range(<int>self.opened.size()):
            self.members[self.opened[t]].clear()
        for customer in range(self.network.customers):
            choices, site = &self.choices[<size_t>customer * (CHOICES + 1)], self.site_of[customer]
            self.site_of[customer] = -1
            if self.network.amount[customer] > 0:
                if self.network.has_overflow:
                    self._add_choice(customer, self.network.sites - 1)
                if site >= 0:
                    self._add_choice(customer, site)
                self._move(customer, site if site >= 0 else choices[0].site)
                if choices[0].cost < choices[1].cost < INFINITY:
                    logarithms += log(choices[1].cost - choices[0].cost)
                    logarithms -= log(self.network.amount[customer])
                    count += 1
        for t in range(<int>self.opened.size()):
            site = self.opened[t]
            self._recount(site)
            self.penalty[site] = FIRST_PENALTY * exp(logarithms / max(count, 1))
        self._keep_if_it_fits()
        return 0

    cdef void _add_choice(self, int customer, int site) noexcept nogil:
        """Let the customer choose this open site too, in place of its costliest real one.

        Where capacity is tight, its cheapest sites may all be full. The only room is then at the
        overflow site, or at a far one to which the split flows sent it.
        """
        cdef Choice* choices = &self.choices[<size_t>customer * (CHOICES + 1)]
        cdef double cost = self.network.cost(customer, site) * self.network.amount[customer]
        cdef int t, last = CHOICES - 1
        for t in range(CHOICES):
            if choices[t].site == site or cost == INFINITY:
                return
        if self.network.has_overflow and choices[last].site == self.network.sites - 1:
            if cost < choices[last].cost:
                last -= 1
            else:
                choices[last - 1] = choices[last]
        choices[last] = Choice(cost, site)

    cdef int run(self, long long work) except -1 nogil:
        work += self.work
        while self.work < work and not self.opened.empty():
            self._descend(work)
            self._adapt_penalties(self._keep_if_it_fits())
        return 0

    cdef int _descend(self, long long work) except -1 nogil:
        """Apply chains that gain, from the customers of sites that are due, until none is."""
        cdef int at, site, count = self.opened.size(), idle = 0
        cdef int turn = random_below(&self.random, count)
        while idle < count and self.work < work:
            turn = turn + 1 if turn + 1 < count else 0
            site, idle = self.opened[turn], idle + 1
            if not self.is_due[site]:
                continue
            self.is_due[site], idle = False, 0
            at = random_below(&self.random, self.members[site].size())
            for _ in range(<int>self.members[site].size()):
                if self.members[site].empty():
                    break
                at = at + 1 if at + 1 < <int>self.members[site].size() else 0
                self._improve(site, self.members[site][at])
        return 0

    cdef bint _improve(self, int site, Member member) except -1 nogil:
        """Look for a chain that starts with this customer, and apply it if it gains."""
        cdef double excess = self.excess[site]
        cdef double gain = member.cost + self.penalty[site] * min(max(excess, 0), member.demand)
        cdef int t, length = 0
        self.work += 6
        if gain > member.cheapest:
            self.excess[site] -= member.demand
            length = self._extend(0, member.customer, site, gain, 1e-11 * gain)
            self.excess[site] = excess
        for t in range(length):
            self._move(self.moved[t], self.target[t])
        for t in range(length):
            self._recount(self.target[t])
        if length:
            self._recount(site)
        return length > 0

    cdef int _extend(self, int length, int customer, int origin, double gain,
                     double least) noexcept nogil:
        """Place a customer who has left `origin`. Return the length of a chain that gains, or 0.

        The chain has `length` moves so far, which with the customer's leaving have gained `gain`.
        It must gain more than `least` in all, and may never fall below that on the way.
        """
        cdef const Choice* choice = &self.choices[<size_t>customer * (CHOICES + 1)]
        cdef double excess, demand = self.network.amount[customer]
        cdef int found
        self.moved[length] = customer
        while gain - choice.cost > least:
            self.work += 8
            if choice.site != origin:
                self.target[length], excess = choice.site, self.excess[choice.site]
                if gain - choice.cost - least > self.penalty[choice.site] * _rise(excess, demand):
                    return length + 1
                if length + 1 < LONGEST_CHAIN:
                    found = self._eject(length + 1, choice.site, demand, gain - choice.cost, least)
                    if found:
                        return found
            choice += 1
        return 0

    cdef int _eject(self, int length, int site, double demand, double gain,
                    double least) noexcept nogil:
        """Go on with the chain by ejecting a customer from the site that has just got `demand`.

        The first ejection tries every customer. Later ones try only the most promising.
        """
        cdef const Member* members = self.members[site].data()
        cdef double own, best_gain = 0, most = least, excess = self.excess[site]
        cdef int t, found = 0, best = -1, count = self.members[site].size()
        self.work += 4 * count
        for t in range(count):
            own = gain + members[t].cost
            own -= self.penalty[site] * _rise(excess, demand - members[t].demand)
            if (own - members[t].cheapest <= most
                    or _is_among(members[t].customer, self.moved, length)):
                continue
            if length > 1:
                best, best_gain, most = t, own, own - members[t].cheapest
                continue
            self.excess[site] = excess + demand - members[t].demand
            found = self._extend(length, members[t].customer, site, own, least)
            if found:
                break
        if best >= 0:
            self.excess[site] = excess + demand - members[best].demand
            found = self._extend(length, members[best].customer, site, best_gain, least)
        self.excess[site] = excess
        return found

    cdef int _move(self, int customer, int site) except -1 nogil:
        """Move a customer between the sites' lists. Their excesses are left to `_recount`."""
        cdef const Choice* choices = &self.choices[<size_t>customer * (CHOICES + 1)]
        cdef double demand = self.network.amount[customer]
        cdef vector[Member]* members
        cdef size_t t = 0
        if self.site_of[customer] >= 0:
            members = &self.members[self.site_of[customer]]
            while members[0][t].customer != customer:
                t += 1
            members[0][t] = members.back()
            members.pop_back()
        self.site_of[customer] = site
        self.members[site].push_back(Member(
            demand, demand * self.network.cost(customer, site),
            choices[choices[0].site == site].cost, customer,
        ))
        return 0

    cdef void _recount(self, int site) noexcept nogil:
        """Add up the site's load anew, so that no rounding error builds up, and make it due."""
        cdef double load = 0
        cdef size_t t
        for t in range(self.members[site].size()):
            load += self.members[site][t].demand
        self.excess[site], self.is_due[site] = load - self.network.capacity[site], True
        self.work += 20 + self.members[site].size()

    cdef bint _keep_if_it_fits(self) except -1 nogil:
        """Return whether no site is overloaded, and if so keep the assignment if it is the best."""
        cdef double value = self.fixed_cost
        cdef size_t t, at
        for t in range(self.opened.size()):
            if self.excess[self.opened[t]] > 0:
                return False
        for t in range(self.opened.size()):
            for at in range(self.members[self.opened[t]].size()):
                value += self.members[self.opened[t]][at].cost
        self.work += 2 * self.network.customers
        if value < self.best_value:
            self.best_value = value
            copy_into(&self.best, &self.site_of)
        return True

    cdef void _adapt_penalties(self, bint fits) noexcept nogil:
        cdef int t, site
        for t in range(<int>self.opened.size()):
            site = self.opened[t]
            if fits:
                self.penalty[site] *= 1 - FALL * random_unit(&self.random)
                self.is_due[site] = True
            elif self.excess[site] > 0:
                self.penalty[site] *= 1 + RISE * random_unit(&self.random)
                self.is_due[site] = True
            self.penalty[site] = min(max(self.penalty[site], 1e-100), 1e100)
        self.work += 8 * self.opened.size() + 20


cdef inline double _rise(double excess, double change) noexcept nogil:
    """Return by how much a site's overload rises if its load changes by this much."""
    return max(excess + change, 0) - max(excess, 0)


cdef inline bint _is_among(int customer, const int* customers, int count) noexcept nogil:
    cdef int t
    for t in range(count):
        if customers[t] == customer:
            return True
    return False
