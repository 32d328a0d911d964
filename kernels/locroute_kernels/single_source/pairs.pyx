"""The pairs of customer and site that a node of the search allows, and what they imply."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..siting.network cimport Network
from ..states cimport CLOSED, OPEN


@cython.final
cdef class Pairs:
    def __init__(self, Network network):
        self.network, self.words = network, (network.sites + 63) // 64
        self.node_bytes = _padded(network.sites) + 8 * self.words * network.customers
        self.site_of.resize(network.customers)
        self.undecided.resize(network.customers)
        self.residual.resize(network.sites)
        self.usable.resize(self.words)

    def node(self, const signed char[::1] state, const int[::1] site_of):
        """Return the node with this `state` (sites,), in which some customers are assigned.

        Input: `site_of` (customers,), which is -1 for those who may have any site.
        """
        cdef int customer, site
        cdef uint64_t* bits
        node = np.zeros(self.node_bytes, np.int8)
        node[:self.network.sites] = state
        cdef signed char[::1] view = node
        self.load(&view[0])
        for customer in range(self.network.customers):
            if self.network.amount[customer] > 0 and site_of[customer] >= 0:
                self.assign(customer, site_of[customer])
            elif self.network.amount[customer] > 0:
                bits = self.bits + <size_t>customer * self.words
                for site in range(self.network.sites):
                    if state[site] != CLOSED and self.network.cost[site, customer] < INFINITY:
                        bits[site >> 6] |= <uint64_t>1 << (site & 63)
        return node

    cdef void load(self, signed char* node) noexcept nogil:
        self.state, self.bits = node, <uint64_t*>(node + _padded(self.network.sites))

    cdef bint propagate(self, signed char* node) noexcept nogil:
        """Drop the pairs that no longer fit, and open the sites of the assigned customers.

        In and out: `node`. Returns False if that leaves a customer without a site.
        """
        cdef int t, customer, site, choices, before = self.network.customers + 1
        self.load(node)
        for t in range(self.words):
            self.usable[t] = 0
        for site in range(self.network.sites):
            self.residual[site] = self.network.capacity[site]
            self.usable[site >> 6] |= <uint64_t>(node[site] != CLOSED) << (site & 63)
        self.undecided_count = 0
        for customer in range(self.network.customers):
            self.site_of[customer], self.undecided[self.undecided_count] = UNDECIDED, customer
            self.undecided_count += self.network.amount[customer] > 0
        while self.undecided_count < before:
            before, self.undecided_count = self.undecided_count, 0
            for t in range(before):
                customer = self.undecided[t]
                choices = self._narrow(customer)
                if choices == 0:
                    return False
                self.undecided[self.undecided_count] = customer
                self.undecided_count += choices > 1
        return True

    cdef int _narrow(self, int customer) noexcept nogil:
        """Keep the customer's sites that have room, and return their number. Assign it if 1."""
        cdef uint64_t* bits = self.bits + <size_t>customer * self.words
        cdef double demand = self.network.amount[customer]
        cdef int word, site, last = -1, choices = 0
        cdef uint64_t left
        for word in range(self.words):
            left = bits[word] = bits[word] & self.usable[word]
            while left:
                site = 64 * word + lowest_bit(left)
                left &= left - 1
                if demand > self.residual[site]:
                    self.forbid(customer, site)
                else:
                    choices, last = choices + 1, site
        self.work += 2 * (choices + self.words) + 4
        if choices == 1:
            self.site_of[customer], self.state[last] = last, OPEN
            self.residual[last] -= demand
        return choices

    cdef void assign(self, int customer, int site) noexcept nogil:
        """Leave the customer only this site."""
        cdef uint64_t* bits = self.bits + <size_t>customer * self.words
        cdef int word
        for word in range(self.words):
            bits[word] = 0
        bits[site >> 6] = <uint64_t>1 << (site & 63)


cdef inline int _padded(int count) noexcept nogil:
    return (count + 7) // 8 * 8
