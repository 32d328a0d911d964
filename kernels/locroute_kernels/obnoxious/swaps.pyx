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
        """Return the (p, sites) changes in the objective; minus infinity for sites already open."""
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
            self._update_client(
                i, NearestTwo(0, 0, self._nearest_two(i).slot, 0, 0), self._nearest_two(i)
            )

    cdef void swap(self, int slot, int site) noexcept nogil:
        cdef int leaving = self.sites[slot], count = 0
        cdef int i, t
        cdef NearestTwo before
        for i in range(self.clients):
            self.touched[count] = i
            count += min(self.rank[leaving, i], self.rank[site, i]) <= self.second[i]
        self.work += self.clients

        # `leaving` keeps its slot until each client's terms have been moved.
        self.slot[site], self.sites[slot] = slot, site
        for t in range(count):
            i = self.touched[t]
            before = self._nearest_two(i)
            self.slot[leaving] = -1
            self.first[i] = self._next_open(i, min(self.rank[site, i], self.first[i]))
            self.second[i] = self._next_open(i, self.first[i] + 1)
            self.slot[leaving] = slot
            self._update_client(i, before, self._nearest_two(i))
        self.slot[leaving] = -1

    cdef double exact_value(self) noexcept nogil:
        cdef double total = 0
        cdef int i
        for i in range(self.clients):
            total += self.ranked[i, self.first[i]]
        return total

    cdef inline int _next_open(self, int client, int start) noexcept nogil:
        """Return the first position from `start` on that holds an open site, or else the last."""
        cdef int position
        for position in range(start, self.site_count):
            if self.slot[self.order[client, position]] >= 0:
                return position
        return self.site_count - 1

    cdef inline NearestTwo _nearest_two(self, int client) noexcept nogil:
        cdef int first = self.first[client], second = self.second[client]
        return NearestTwo(first, second, self.slot[self.order[client, first]],
                          self.ranked[client, first], self.ranked[client, second])

    cdef inline void _update_client(self, int client, NearestTwo old,
                                    NearestTwo now) noexcept nogil:
        """Replace a client's terms in the tables, in one pass if it keeps its nearest slot."""
        cdef const int* order = &self.order[client, 0]
        cdef const double* ranked = &self.ranked[client, 0]
        self.value += now.nearest - old.nearest
        if now.nearest != old.nearest:
            self.work += _update_loss(&self.loss[0], order, ranked, old, now)
        self.gain[old.slot] -= old.second_nearest - old.nearest
        self.gain[now.slot] += now.second_nearest - now.nearest
        if old.slot == now.slot:
            self.work += _update_overlap(&self.overlap[now.slot, 0], order, ranked, old, now)
        else:
            self.work += _add_overlap(&self.overlap[old.slot, 0], order, ranked, old, -1)
            self.work += _add_overlap(&self.overlap[now.slot, 0], order, ranked, now, 1)


cdef inline int _update_loss(
    double* loss, const int* order, const double* ranked, NearestTwo old, NearestTwo now,
) noexcept nogil:
    """Replace a client's old terms in `loss` (sites,) by its new ones. Returns the work."""
    cdef int position, shared = min(old.first, now.first), end = max(old.first, now.first)
    cdef double step = now.nearest - old.nearest, farther = max(old.nearest, now.nearest)
    cdef double sign = 1 if step > 0 else -1
    for position in range(shared):
        loss[order[position]] += step
    for position in range(shared, end):
        loss[order[position]] += sign * (farther - ranked[position])
    return end + 8


cdef inline int _update_overlap(
    double* row, const int* order, const double* ranked, NearestTwo old, NearestTwo now,
) noexcept nogil:
    """Do the same for one `row` (sites,) of the overlaps. Returns the work."""
    cdef int position, shared = min(old.first, now.first), end = max(old.second, now.second)
    cdef double step = (now.second_nearest - now.nearest) - (old.second_nearest - old.nearest)
    for position in range(shared):
        row[order[position]] += step
    for position in range(shared, end):
        row[order[position]] += (
            _overlap_term(now, ranked[position]) - _overlap_term(old, ranked[position])
        )
    return end + 8


cdef inline int _add_overlap(
    double* row, const int* order, const double* ranked, NearestTwo two, double sign,
) noexcept nogil:
    """Add a client's terms, times `sign`, to one `row` (sites,). Returns the work."""
    cdef double step = two.second_nearest - two.nearest
    cdef int position
    for position in range(two.second if step else 0):
        row[order[position]] += sign * min(step, two.second_nearest - ranked[position])
    return two.second + 8


cdef inline double _overlap_term(NearestTwo two, double distance) noexcept nogil:
    return two.second_nearest - min(max(distance, two.nearest), two.second_nearest)
