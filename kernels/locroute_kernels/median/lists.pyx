"""Each client's nearest sites with the cost of using them, which all the other kernels read."""

import numpy as np

cimport cython

from ..states cimport FREE, OPEN


@cython.final
cdef class CostLists:
    def __init__(self, int sites, start, site, cost, cap):
        """Input: the arrays that lists.pxd describes. They are kept, and not copied."""
        self.start, self.site, self.cost, self.cap = start, site, cost, cap
        self.clients, self.sites, self.entries = len(cap), sites, start[len(cap)]

    def arrays(self):
        """Return `start`, `site`, `cost` and `cap`."""
        return (
            np.asarray(self.start), np.asarray(self.site), np.asarray(self.cost),
            np.asarray(self.cap),
        )

    def restricted(self, const signed char[::1] state, const double[::1] most, double penalty):
        """Return the lists of the sites that are FREE in `state` (sites,).

        A list ends at its first OPEN site, whose cost becomes the cap. A client i that would pay
        more than `most[i]` pays `penalty` instead, which must be at least every cost.
        """
        start, cap = np.zeros(self.clients + 1, np.intp), np.empty(self.clients)
        site, cost = np.empty(self.entries + 1, np.intc), np.empty(self.entries + 1)
        cdef Py_ssize_t[::1] new_start = start
        cdef int[::1] new_site = site
        cdef double[::1] new_cost = cost, new_cap = cap
        cdef Py_ssize_t t, kept = 0
        cdef int client
        with nogil:
            for client in range(self.clients):
                new_cap[client] = self.cap[client]
                for t in range(self.start[client], self.start[client + 1]):
                    if state[self.site[t]] == OPEN or self.cost[t] > most[client]:
                        new_cap[client] = self.cost[t]
                        break
                    # The entry is always written, and overwritten next if its site is closed.
                    new_site[kept], new_cost[kept] = self.site[t], self.cost[t]
                    kept += state[self.site[t]] == FREE
                if new_cap[client] > most[client]:
                    new_cap[client] = max(penalty, new_cap[client])
                while kept > new_start[client] and new_cost[kept - 1] >= new_cap[client]:
                    kept -= 1
                new_start[client + 1] = kept
        return CostLists(self.sites, start, site[:kept], cost[:kept], cap)

    def served(self, const unsigned char[::1] is_open):
        """Return each client's first open site, or -1, and what it pays. Input: (sites,)."""
        nearest, paid = np.full(self.clients, -1, np.intc), np.array(self.cap)
        cdef int[::1] nearest_site = nearest
        cdef double[::1] paid_cost = paid
        cdef Py_ssize_t t
        cdef int client
        with nogil:
            for client in range(self.clients):
                for t in range(self.start[client], self.start[client + 1]):
                    if is_open[self.site[t]]:
                        nearest_site[client], paid_cost[client] = self.site[t], self.cost[t]
                        break
        return nearest, paid

    def with_rows(self, const Py_ssize_t[::1] clients, CostLists rows):
        """Return a copy in which the k-th of these `clients` has the k-th list of `rows`."""
        lengths, cap = np.diff(self.start), np.array(self.cap)
        lengths[clients], cap[clients] = np.diff(rows.start), rows.cap
        replacement = np.full(self.clients, -1, np.intp)
        replacement[clients] = np.arange(rows.clients)
        start = np.concatenate([[0], lengths.cumsum()]).astype(np.intp)
        site, cost = np.empty(start[self.clients], np.intc), np.empty(start[self.clients])
        cdef const Py_ssize_t[::1] new_start = start, row = replacement
        cdef int[::1] new_site = site
        cdef double[::1] new_cost = cost
        cdef Py_ssize_t client, t, shift
        cdef CostLists source
        for client in range(self.clients):
            source = self if row[client] < 0 else rows
            shift = source.start[client if row[client] < 0 else row[client]] - new_start[client]
            for t in range(new_start[client], new_start[client + 1]):
                new_site[t], new_cost[t] = source.site[t + shift], source.cost[t + shift]
        return CostLists(self.sites, start, site, cost, cap)
