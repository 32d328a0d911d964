"""A set cover or a maximal cover, as lists of which sites cover which clients."""

import numpy as np

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..containers cimport refill
from ..states cimport FREE, OPEN


@cython.final
cdef class Instance:
    def __init__(self, blocks, const int[::1] need, const double[::1] weight,
                 const double[::1] cost, int p, bint is_maximal):
        """Input: `need` and `weight` (clients,), `cost` (sites,), and `blocks`.

        That yields, for one block of clients after another, how many sites cover each of them, and
        all those sites. Clients for which it yields nothing have no site.
        """
        cdef const Py_ssize_t[::1] counts
        cdef const int[::1] covering
        cdef Py_ssize_t t, pairs = 0
        self.clients, self.sites = need.shape[0], cost.shape[0]
        self.p, self.is_maximal = p, is_maximal
        self.of_client.start.push_back(0)
        for counts, covering in blocks:
            if covering.shape[0]:
                self.of_client.entry.resize(pairs + covering.shape[0])
                memcpy(&self.of_client.entry[pairs], &covering[0], covering.shape[0] * sizeof(int))
            for t in range(counts.shape[0]):
                pairs += counts[t]
                self.of_client.start.push_back(pairs)
        self.of_client.start.resize(self.clients + 1, pairs)
        for t in range(self.clients):
            self.need.push_back(need[t])
            self.weight.push_back(weight[t])
        self.price.resize(self.clients)
        for t in range(self.sites):
            self.cost.push_back(cost[t])
            self.label.push_back(t)
        with nogil:
            _transpose(&self.of_client, self.clients, &self.of_site, self.sites)

    @property
    def pairs(self):
        return self.of_client.start[self.clients]

    @property
    def labels(self):
        return np.array(self.label, np.intp)

    @property
    def opened_labels(self):
        return np.array(self.opened, np.intp)

    @property
    def costs(self):
        return np.array(self.cost, float)

    @property
    def weights(self):
        return np.array(self.weight, float)

    @property
    def needs(self):
        return np.array(self.need, np.intc)

    def compressed_rows(self):
        """Return the starts (clients + 1,) and the sites (pairs,) of the lists N_i."""
        site = np.empty(self.pairs, np.intc)
        cdef int[::1] view = site
        if view.shape[0]:
            memcpy(&view[0], self.of_client.entry.data(), view.shape[0] * sizeof(int))
        return np.array(self.of_client.start, np.intp), site

    def with_sites(self, const Py_ssize_t[::1] sites):
        """Return a new instance with only these sites, whose labels are their numbers here."""
        cdef Instance part = Instance((), self.needs, self.weights, self.costs[sites], self.p,
                                      self.is_maximal)
        cdef Py_ssize_t k, t
        part.offset = self.offset
        for k in range(sites.shape[0]):
            part.label[k] = sites[k]
            for t in range(self.of_site.start[sites[k]], self.of_site.start[sites[k] + 1]):
                part.of_site.entry.push_back(self.of_site.entry[t])
            part.of_site.start[k + 1] = part.of_site.entry.size()
        for k in range(self.clients):
            part.price[k] = self.price[k]
        with nogil:
            _transpose(&part.of_site, part.sites, &part.of_client, part.clients)
        return part

    cdef int restrict(self, const signed char* state) except -1 nogil:
        """Take out the sites that are not FREE in `state` (sites,), and clients that need none.

        Return whether anything was taken out.
        """
        cdef vector[int] new_site, new_client
        cdef int i, j, t, sites = 0, clients = 0
        cdef const int* covered
        new_site.resize(self.sites, -1)
        new_client.resize(self.clients, -1)
        for j in range(self.sites):
            if state[j] == OPEN:
                self.opened.push_back(self.label[j])
                self.offset += self.cost[j]
                self.is_infeasible |= self.p == 0
                self.p -= self.p > 0
                covered = entries(&self.of_site, j)
                for t in range(length(&self.of_site, j)):
                    self.need[covered[t]] -= 1
                    if self.need[covered[t]] == 0:
                        self.offset -= self.weight[covered[t]]
            elif state[j] == FREE:
                self.cost[sites], self.label[sites] = self.cost[j], self.label[j]
                new_site[j] = sites
                sites += 1
        for i in range(self.clients):
            if self.need[i] > 0:
                self.need[clients], self.weight[clients] = self.need[i], self.weight[i]
                self.price[clients], new_client[i] = self.price[i], clients
                clients += 1
        if sites == self.sites and clients == self.clients:
            return False
        _compact(&self.of_client, self.clients, new_client.data(), new_site.data())
        _compact(&self.of_site, self.sites, new_site.data(), new_client.data())
        self.clients, self.sites = clients, sites
        self.need.resize(clients)
        self.weight.resize(clients)
        self.cost.resize(sites)
        self.label.resize(sites)
        return True


cdef int _transpose(const Lists* lists, int count, Lists* result, int size) except -1 nogil:
    """Output: `result`, which says for each of `size` entries which of the lists have it."""
    refill(&result.start, size + 2, 0)  # a counting sort, which counts one place ahead
    result.entry.resize(lists.start[count])
    cdef Py_ssize_t* start = result.start.data()
    cdef const int* entry = lists.entry.const_data()
    cdef int* out = result.entry.data()
    cdef Py_ssize_t t
    cdef int a
    for t in range(lists.start[count]):
        start[entry[t] + 2] += 1
    for t in range(size):
        start[t + 2] += start[t + 1]
    for a in range(count):
        for t in range(lists.start[a], lists.start[a + 1]):
            out[start[entry[t] + 1]] = a
            start[entry[t] + 1] += 1
    return 0


cdef int _compact(Lists* lists, int count, const int* new_list,
                  const int* new_entry) except -1 nogil:
    """Renumber the lists and their entries in place. Those whose new number is -1 are dropped."""
    cdef Py_ssize_t t, begin, end = 0, size = 0
    cdef int* entry = lists.entry.data()
    cdef int a, renumbered, kept = 0
    for a in range(count):
        begin, end = end, lists.start[a + 1]
        if new_list[a] >= 0:
            for t in range(begin, end):
                renumbered = new_entry[entry[t]]
                entry[size] = renumbered
                size += renumbered >= 0
            kept += 1
            lists.start[kept] = size
    lists.start.resize(kept + 1)
    return 0
