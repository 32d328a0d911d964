"""Randomised greedy completion of a set of sites."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..rng cimport random_unit


@cython.final
cdef class Greedy:
    def __init__(self, order, ranked, rank):
        self.order, self.ranked, self.rank = order, ranked, rank
        self.clients, self.site_count = order.shape
        self.first = np.empty(self.clients, np.intc)
        self.loss = np.empty(self.site_count)

    cdef void complete(self, int* sites, int kept, int p, double noise,
                       uint64_t* random) noexcept nogil:
        """Fill sites[kept:p], each time with the site of least loss, up to a factor 1 + noise."""
        cdef int s
        self._start(sites, kept)
        for s in range(kept, p):
            sites[s] = self._choose(noise, random)
            self._open(sites[s])

    cdef void _start(self, const int* sites, int kept) noexcept nogil:
        cdef int i, s, position
        cdef double nearest
        self.first[:] = self.site_count - 1
        self.loss[:] = 0
        for s in range(kept):
            self.loss[sites[s]] = INFINITY
            for i in range(self.clients):
                self.first[i] = min(self.first[i], self.rank[sites[s], i])
        for i in range(self.clients):
            nearest = self.ranked[i, self.first[i]]
            for position in range(self.first[i]):
                self.loss[self.order[i, position]] += nearest - self.ranked[i, position]
            self.work += self.first[i] + kept // 4

    cdef int _choose(self, double noise, uint64_t* random) noexcept nogil:
        cdef int j, best = -1
        cdef double score, least = INFINITY
        for j in range(self.site_count):
            if self.loss[j] < least:
                score = self.loss[j] * (1 + noise * random_unit(random))
                if score < least:
                    best, least = j, score
        self.work += self.site_count
        return best

    cdef void _open(self, int site) noexcept nogil:
        cdef int i, position
        cdef double before, step
        self.loss[site] = INFINITY
        for i in range(self.clients):
            if self.rank[site, i] < self.first[i]:
                before = self.ranked[i, self.first[i]]
                step = before - self.ranked[i, self.rank[site, i]]
                for position in range(self.first[i]):
                    self.loss[self.order[i, position]] -= min(
                        step, before - self.ranked[i, position]
                    )
                self.work += self.first[i]
                self.first[i] = self.rank[site, i]
        self.work += self.clients
