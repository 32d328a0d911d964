"""The pairs of customer and site that a node of the search allows, and what they imply."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..bitsets cimport add, lowest_bit
from ..siting.costs cimport Line
from ..siting.network cimport Network
from ..states cimport CLOSED, OPEN


@cython.final
cdef class Pairs:
    def __init__(self, Network network):
        cdef int row
        self.network = network
        self.first_word.resize(network.customers + 1)
        for row in range(network.customers):
            self.first_word[row + 1] = (
                self.first_word[row] + (network.product.of_row(row).count + 63) // 64
            )
        self.node_bytes = _padded(network.sites) + 8 * self.first_word[network.customers]
        self.site_of.resize(network.customers)
        self.undecided.resize(network.customers)
        self.residual.resize(network.sites)
        self.usable.resize((network.sites + 63) // 64)

    def node(self, const signed char[::1] state, const int[::1] site_of):
        """Return the node with this `state` (sites,), in which some customers are assigned.

        Input: `site_of` (customers,), which is -1 for those who may have any site.
        """
        cdef int customer, t
        cdef uint64_t* bits
        cdef Line line
        node = np.zeros(self.node_bytes, np.int8)
        node[:self.network.sites] = state
        cdef signed char[::1] view = node
        self.load(&view[0])
        for customer in range(self.network.customers):
            if self.network.amount[customer] > 0 and site_of[customer] >= 0:
                self.assign(customer, site_of[customer])
            elif self.network.amount[customer] > 0:
                bits = self.bits + self.first_word[customer]
                line = self.network.product.of_row(customer)
                for t in range(line.count):
                    if state[line.index[t]] != CLOSED and line.cost[t * line.stride] < INFINITY:
                        add(bits, t)
        return node

    cdef void load(self, signed char* node) noexcept nogil:
        self.state, self.bits = node, <uint64_t*>(node + _padded(self.network.sites))

    cdef bint propagate(self, signed char* node) noexcept nogil:
        """Drop the pairs that no longer fit, and open the sites of the assigned customers.

        In and out: `node`. Returns False if that leaves a customer without a site.
        """
        cdef int t, customer, site, choices, before = self.network.customers + 1
        self.load(node)
        for t in range(<int>self.usable.size()):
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
        cdef uint64_t* bits = self.bits + self.first_word[customer]
        cdef double demand = self.network.amount[customer]
        cdef int word, bit, site, last = -1, choices = 0
        cdef int words = self.first_word[customer + 1] - self.first_word[customer]
        cdef const int* site_at = self.network.product.of_row(customer).index
        cdef uint64_t left
        for word in range(words):
            if not self.network.product.is_sparse:
                bits[word] &= self.usable[word]
            left = bits[word]
            while left:
                bit = lowest_bit(left)
                site, left = site_at[64 * word + bit], left & (left - 1)
                if demand > self.residual[site] or self.state[site] == CLOSED:
                    bits[word] &= ~(<uint64_t>1 << bit)
                else:
                    choices, last = choices + 1, site
        self.work += 2 * (choices + words) + 4
        if choices == 1:
            self.site_of[customer], self.state[last] = last, OPEN
            self.residual[last] -= demand
        return choices

    cdef void assign(self, int customer, int site) noexcept nogil:
        """Leave the customer only this site."""
        cdef uint64_t* bits = self.bits + self.first_word[customer]
        cdef int word, at = self.network.product.position(customer, site)
        for word in range(self.first_word[customer + 1] - self.first_word[customer]):
            bits[word] = 0
        if at >= 0:
            bits[at >> 6] = <uint64_t>1 << (at & 63)


cdef inline int _padded(int count) noexcept nogil:
    return (count + 7) // 8 * 8
