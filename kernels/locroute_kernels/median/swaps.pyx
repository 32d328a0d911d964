"""Simulated annealing on swaps of an open site for a closed one, each evaluated as by Whitaker.

With d_i and e_i the costs of client i at its nearest and second nearest open site, opening j and
closing k changes the objective by  loss_k - gain_j - relief_jk,  where

    gain_j    = the sum over all clients of max(d_i - c_ij, 0),
    loss_k    = the sum over the clients of k of e_i - d_i,
    relief_jk = the sum over the clients of k of max(e_i - max(c_ij, d_i), 0).

The losses are kept up to date. One pass over the clients that list j gives the rest, for all k.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport uint64_t

from ..containers cimport refill
from ..rng cimport random_below, random_unit
from ..rules.rows cimport RuleRows
from ..rules.tally cimport Tally
from ..states cimport CLOSED, FREE, OPEN
from .lists cimport CostLists


@cython.final
cdef class Swaps:
    def __init__(self, CostLists lists, const signed char[::1] state, RuleRows rules,
                 uint64_t seed):
        """Input: `lists`, restricted to `state` (sites,). Only its FREE sites are swapped."""
        cdef int site, t, other
        self.lists, self.tally, self.random = lists, Tally(rules), seed
        for site in range(lists.sites):
            if state[site] == FREE:
                self.candidates.push_back(site)
        for t in range(<int>self.candidates.size()):
            other = random_below(&self.random, t + 1)
            self.candidates[t], self.candidates[other] = self.candidates[other], self.candidates[t]
        self.position.resize(lists.sites)
        self.service.resize(lists.clients)
        self.relief.resize(lists.sites + 1)
        self.relieved.resize(lists.sites + 2)
        self._transpose()

    cdef int _transpose(self) except -1:
        cdef Py_ssize_t t, at
        cdef int client, site
        # The counts are shifted by one, so that filling the columns moves each start into place.
        self.column_start.resize(self.lists.sites + 2)
        self.column_client.resize(self.lists.entries)
        self.column_cost.resize(self.lists.entries)
        with nogil:
            for t in range(self.lists.entries):
                self.column_start[self.lists.site[t] + 2] += 1
            for site in range(self.lists.sites):
                self.column_start[site + 2] += self.column_start[site + 1]
            for client in range(self.lists.clients):
                for t in range(self.lists.start[client], self.lists.start[client + 1]):
                    at = self.column_start[self.lists.site[t] + 1]
                    self.column_start[self.lists.site[t] + 1] += 1
                    self.column_client[at], self.column_cost[at] = client, self.lists.cost[t]
        self.work += 5 * self.lists.entries
        return 0

    def start_from(self, const unsigned char[::1] is_open):
        """Input: `is_open` (sites,), which meets the rules and agrees with the fixed sites."""
        cdef const signed char[::1] state = np.where(is_open, OPEN, CLOSED).astype(np.int8)
        cdef int site, client
        self.tally.load(&state[0])
        self.movable.clear()
        for site in self.candidates:
            if is_open[site]:
                self.position[site] = self.movable.size()
                self.movable.push_back(site)
        refill(&self.loss, self.lists.sites + 1, 0.0)
        self.least_missed, self.tolerance = -1, 0
        with nogil:
            for client in range(self.lists.clients):
                self._serve(client)
                self.tolerance += 1e-12 * self.service[client].cost
        self.work += 10 * self.lists.sites

    def open_sites(self):
        """Return shape (sites,): whether each is open."""
        result = np.empty(self.lists.sites, bool)
        cdef unsigned char[::1] is_open = result
        cdef int site
        for site in range(self.lists.sites):
            is_open[site] = self.tally.is_open[site]
        return result

    def sweep(self, double temperature, long long work):
        """Try each closed site in turn, and return the swaps made, once the last has been tried.

        A site's best swap is made if it costs less than -temperature * log(a uniform number). If
        `work` is used up first, the result is None, and the next call goes on from there.
        """
        cdef long long end = self.work + work
        cdef int entering, leaving, count = self.candidates.size()
        cdef double most = -self.tolerance
        if self.next_candidate == 0:
            self.moves_before_sweep = self.moves
        with nogil:
            while self.next_candidate < count and self.work < end:
                entering = self.candidates[self.next_candidate]
                self.next_candidate += 1
                if self.tally.is_open[entering] or self.movable.empty():
                    continue
                if temperature > 0:
                    most = -temperature * log(1 - random_unit(&self.random))
                leaving = self._best_swap(entering, most)
                if leaving >= 0:
                    self._swap(entering, leaving)
        if self.next_candidate < count:
            return None
        self.next_candidate = 0
        return self.moves - self.moves_before_sweep

    cdef int _best_swap(self, int entering, double most) noexcept nogil:
        """Return the best site to close for `entering`, or -1 if none costs less than `most`."""
        cdef Py_ssize_t t, first = self.column_start[entering]
        cdef Py_ssize_t end = self.column_start[entering + 1]
        cdef const Service* service
        cdef double cost, gain = 0
        cdef int site, k, count = 0, best = -1
        for t in range(first, end):
            service, cost = &self.service[self.column_client[t]], self.column_cost[t]
            if cost < service.second_cost:
                gain += max(service.cost - cost, 0.0)
                if self.relief[service.site] == 0 and service.second_cost > service.cost:
                    self.relieved[count] = service.site
                    count += 1
                self.relief[service.site] += service.second_cost - max(cost, service.cost)
        self.relieved[count] = self._least_missed()
        for k in range(count + 1):
            site = self.relieved[k]
            cost = self.loss[site] - self.relief[site] - gain
            if cost < most and site < self.lists.sites and self._keeps_rules(entering, site):
                best, most = site, cost
            self.relief[site] = 0
        self.work += 50 + 3 * (end - first)
        return best

    cdef int _least_missed(self) noexcept nogil:
        cdef double least = INFINITY
        cdef int site
        if self.least_missed < 0:
            self.least_missed = self.movable[0]
            for site in self.movable:
                if self.loss[site] < least:
                    least, self.least_missed = self.loss[site], site
            self.work += self.movable.size()
        return self.least_missed

    cdef bint _keeps_rules(self, int entering, int leaving) noexcept nogil:
        if self.tally.rows.count == 0:
            return True
        cdef long long before = self.tally.work
        self.tally.flip(entering)
        self.tally.flip(leaving)
        cdef bint holds = self.tally.broken == 0
        self.tally.flip(leaving)
        self.tally.flip(entering)
        self.work += self.tally.work - before
        return holds

    cdef void _swap(self, int entering, int leaving) noexcept nogil:
        cdef Service* service
        cdef Py_ssize_t t
        cdef double cost
        self.tally.flip(entering)
        self.position[entering] = self.position[leaving]
        self.movable[self.position[entering]] = entering
        self.loss[entering] = 0
        if self.least_missed == leaving:
            self.least_missed = -1
        for t in range(self.column_start[entering], self.column_start[entering + 1]):
            service, cost = &self.service[self.column_client[t]], self.column_cost[t]
            if cost < service.second_cost:
                self._add_loss(service, -1)
                if cost < service.cost:
                    service[0] = Service(cost, service.cost, entering, service.site)
                else:
                    service.second_cost, service.second_site = cost, entering
                self._add_loss(service, 1)
        self.tally.flip(leaving)
        for t in range(self.column_start[leaving], self.column_start[leaving + 1]):
            service = &self.service[self.column_client[t]]
            if service.site == leaving or service.second_site == leaving:
                self._add_loss(service, -1)
                self._serve(self.column_client[t])
        self._renew_least_missed(entering)
        self.work += 16 * (self.column_start[entering + 1] - self.column_start[entering])
        self.moves += 1

    cdef void _renew_least_missed(self, int entering) noexcept nogil:
        """Only the sites near the one that entered can have come to be missed less than before."""
        cdef Py_ssize_t t
        cdef int site
        if self.least_missed < 0:
            return
        for t in range(self.column_start[entering], self.column_start[entering + 1]):
            site = self.service[self.column_client[t]].site
            if site < self.lists.sites and self.loss[site] < self.loss[self.least_missed]:
                self.least_missed = site

    cdef void _serve(self, int client) noexcept nogil:
        """Find the client's two nearest open sites, and add its part to the losses."""
        cdef double cap = self.lists.cap[client]
        cdef Service service = Service(cap, cap, self.lists.sites, self.lists.sites)
        cdef Py_ssize_t t = self.lists.start[client]
        for t in range(self.lists.start[client], self.lists.start[client + 1]):
            if self.tally.is_open[self.lists.site[t]]:
                if service.site < self.lists.sites:
                    service.second_cost = self.lists.cost[t]
                    service.second_site = self.lists.site[t]
                    break
                service.cost, service.site = self.lists.cost[t], self.lists.site[t]
        self.work += 20 + t - self.lists.start[client]
        self.service[client] = service
        self._add_loss(&service, 1)

    cdef inline void _add_loss(self, const Service* service, double sign) noexcept nogil:
        self.loss[service.site] += sign * (service.second_cost - service.cost)
        if sign > 0 and service.site == self.least_missed:
            self.least_missed = -1
