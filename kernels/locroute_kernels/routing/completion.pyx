"""A lower bound on the reduced cost of finishing a tour, by the ng-path relaxation.

A tour's reduced cost is its length less the prices of its customers. An ng-path (Baldacci, Mingozzi
and Roberti) remembers only which of its last customer's nearest few it has visited, and may visit
others again. From customer i, with the memory M and q units of a resource left, which is
capacity or time, the least reduced cost back to the depot is

    f(q, i, M) = min(distance[i, depot] if units[i, depot] <= q,
                     min over j not in M of distance[i, j] - price_j + f(q - units[i, j], j, M')),

where M' is the part of M and i that is near j. Every elementary path is an ng-path.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

cdef int MOST_CUSTOMERS = 64    # a set of them is one word
cdef int MOST_NEAR = 7          # a memory is a signed byte


@cython.final
cdef class CompletionBound:
    def __init__(self, distance, units, int room, near):
        cdef int here, there, memory, t
        cdef uint64_t seen
        self.distance, self.units, self.room, self.near = distance, units, room, near
        self.customers, self.near_count = near.shape
        if self.customers > MOST_CUSTOMERS or self.near_count > MOST_NEAR:
            raise ValueError(
                f"ng-paths take up to {MOST_CUSTOMERS} customers with {MOST_NEAR} near ones, "
                f"got {self.customers} with {self.near_count}"
            )
        self.least_units = np.min(units, axis=0)[:self.customers]
        self.memories = 1 << self.near_count
        self.table.resize((room + 1) * self.customers * self.memories)
        for here in range(self.customers):
            for memory in range(self.memories):
                seen = (<uint64_t>1) << here
                for t in range(self.near_count):
                    seen |= (<uint64_t>((memory >> t) & 1)) << self.near[here, t]
                for there in range(self.customers):
                    self.onward.push_back(
                        -1 if (seen >> there) & 1 else _memory(self.near, there, seen)
                    )

    cdef void prepare(self, const double* price) noexcept nogil:
        """Fill the table for these prices (customers,), by rising q."""
        cdef int room, here, there, memory, count = self.customers, memories = self.memories
        cdef const signed char* onward
        cdef const double* later
        cdef double* best
        cdef double step
        cdef int left
        for room in range(self.room + 1):
            for here in range(count):
                best = &self.table[(room * count + here) * memories]
                step = self.distance[here, count] if self.units[here, count] <= room else INFINITY
                for memory in range(memories):
                    best[memory] = step
                for there in range(count if room + self.least_units[here] <= self.room else 0):
                    left = room - self.units[here, there]
                    if left < 0:
                        continue
                    step = self.distance[here, there] - price[there]
                    later = &self.table[(left * count + there) * memories]
                    # The empty memory allows most, and the full one least.
                    if step + later[0] >= best[memories - 1]:
                        continue
                    onward = &self.onward[here * memories * count + there]
                    for memory in range(memories):
                        if onward[memory * count] >= 0:
                            best[memory] = min(best[memory], step + later[onward[memory * count]])

    cdef double after(self, int customer, uint64_t visited, int room) noexcept nogil:
        """Return f for a path that has visited these customers, and has this much room left."""
        cdef int memory = _memory(self.near, customer, visited)
        return self.table[(room * self.customers + customer) * self.memories + memory]


cdef inline int _memory(const int[:, ::1] near, int customer, uint64_t visited) noexcept nogil:
    cdef int t, memory = 0
    for t in range(near.shape[1]):
        memory |= ((visited >> near[customer, t]) & 1) << t
    return memory
