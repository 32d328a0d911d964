"""The value of every swap of an open site for a closed one, kept up to date incrementally."""

import numpy as np

cimport cython
from libc.math cimport INFINITY


@cython.final
cdef class SwapTable:
    def __init__(self, order, ranked, rank, int p):
        self.order, self.ranked, self.rank = order, ranked, rank
        self.clients, self.site_count, self.p = order.shape[0], order.shape[1], p
        self.sites = np.zeros(p, np.intc)
        self.slot = np.empty(self.site_count, np.intc)
        self.first = np.empty(self.clients, np.intc)
        self.second = np.empty(self.clients, np.intc)
        self.touched = np.empty(self.clients, np.intc)
        self.gain = np.empty(p)
        self.loss = np.empty(self.site_count)
        self.overlap = np.empty((p, self.site_count))

    def reset(self, const int[::1] sites):
        """Start from `sites`, p distinct indices."""
        with nogil:
            self.load(&sites[0])

    def apply(self, int slot, int site):
        """Replace the site in `slot` by the closed `site`."""
        with nogil:
            self.swap(slot, site)

    def objective(self):
        return self.exact_value()

    def deltas(self):
        """The (p, sites) changes in the objective; minus infinity for sites already open."""
        cdef double[:, ::1] delta = np.empty((self.p, self.site_count))
        cdef int s, j
        with nogil:
            for s in range(self.p):
                for j in range(self.site_count):
                    delta[s, j] = self.gain[s] - self.loss[j] - self.overlap[s, j]
                for j in range(self.p):
                    delta[s, self.sites[j]] = -INFINITY
        return np.asarray(delta)

    cdef void load(self, const int* sites) noexcept nogil:
        cdef int i, j, s
        for j in range(self.site_count):
            self.slot[j] = -1
            self.loss[j] = 0
        for s in range(self.p):
            self.sites[s] = sites[s]
            self.slot[sites[s]] = s
            self.gain[s] = 0
            for j in range(self.site_count):
                self.overlap[s, j] = 0
        self.value = 0
        self.work += <long long>self.p * self.site_count // 4
        for i in range(self.clients):
            self.first[i] = self._next_open(i, 0)
            self.second[i] = self._next_open(i, self.first[i] + 1)
            self._count_first(i, 1)
            self._count_second(i, 1)

    cdef void swap(self, int slot, int site) noexcept nogil:
        cdef int leaving = self.sites[slot], count = 0
        cdef int i, t, entering
        cdef bint moves
        for i in range(self.clients):
            self.touched[count] = i
            count += min(self.rank[leaving, i], self.rank[site, i]) <= self.second[i]
        self.work += self.clients

        # Both sites hold the slot while each client's share is taken out and put back.
        self.slot[site] = slot
        for t in range(count):
            i = self.touched[t]
            self._count_second(i, -1)
            if min(self.rank[leaving, i], self.rank[site, i]) <= self.first[i]:
                self._count_first(i, -1)
        self.slot[leaving] = -1
        self.sites[slot] = site

        for t in range(count):
            i = self.touched[t]
            entering = self.rank[site, i]
            moves = min(self.rank[leaving, i], entering) <= self.first[i]
            if moves:
                self.first[i] = self._next_open(i, min(entering, self.first[i]))
                self._count_first(i, 1)
            self.second[i] = self._next_open(i, self.first[i] + 1)
            self._count_second(i, 1)

    cdef double exact_value(self) noexcept nogil:
        cdef double total = 0
        cdef int i
        for i in range(self.clients):
            total += self.ranked[i, self.first[i]]
        return total

    cdef inline int _next_open(self, int client, int start) noexcept nogil:
        """The first place from `start` on that holds an open site, else the last place."""
        cdef int place
        for place in range(start, self.site_count):
            if self.slot[self.order[client, place]] >= 0:
                return place
        return self.site_count - 1

    cdef inline void _count_first(self, int client, double sign) noexcept nogil:
        """Add or remove what depends on the client's nearest open site alone."""
        cdef int place, first = self.first[client]
        cdef double nearest = self.ranked[client, first]
        self.value += sign * nearest
        for place in range(first):
            self.loss[self.order[client, place]] += sign * (nearest - self.ranked[client, place])
        self.work += first + 8

    cdef inline void _count_second(self, int client, double sign) noexcept nogil:
        """Add or remove what depends on its second nearest too."""
        cdef int place, first = self.first[client], second = self.second[client]
        cdef int slot = self.slot[self.order[client, first]]
        cdef double fallback = self.ranked[client, second]
        cdef double step = fallback - self.ranked[client, first]
        if step == 0:
            return
        self.gain[slot] += sign * step
        for place in range(second):
            self.overlap[slot, self.order[client, place]] += sign * min(
                step, fallback - self.ranked[client, place]
            )
        self.work += second + 8
