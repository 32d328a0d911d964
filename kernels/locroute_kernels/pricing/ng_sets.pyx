"""The ng-route relaxation, in which a route may return to a customer that it has forgotten.

Each customer has a set of neighbours. A path remembers a visit for as long as it goes through
customers whose sets hold the visited one (Baldacci, Mingozzi and Roberti, "New route relaxation
and pricing strategies for the vehicle routing problem").
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t

from ..containers cimport refill


@cython.final
cdef class NgSets:
    def __init__(self, const int[:, ::1] near):
        """`near` (customers, some) holds each one's first neighbours, fewer than 64 of them."""
        cdef int owner, t
        if near.shape[1] >= SLOTS:
            raise ValueError(f"a set takes up to {SLOTS - 1} neighbours, got {near.shape[1]}")
        self.customers = near.shape[0]
        refill(&self.size, self.customers, 0)
        refill(&self.member, self.customers * SLOTS, 0)
        refill(&self.slot, (self.customers + 1) * self.customers, -1)
        for owner in range(self.customers):
            self._add(owner, owner)
            for t in range(near.shape[1]):
                self._add(owner, near[owner, t])

    def allows(self, const int[::1] start, const int[::1] stops):
        """Return whether each route is an ng-route."""
        result = np.ones(start.shape[0] - 1, bool)
        cdef unsigned char[::1] is_allowed = result
        cdef uint64_t memory
        cdef int route, t
        for route in range(start.shape[0] - 1):
            memory = 1
            for t in range(start[route] + 1, start[route + 1]):
                memory = carried(self, memory, stops[t - 1], stops[t])
                is_allowed[route] &= not memory & 1
                memory |= 1
        return result

    def forbid_cycles(self, const int[::1] start, const int[::1] stops, int longest, int most):
        """Grow the sets against these routes' cycles through up to `longest` other customers.

        No set grows beyond `most` members. Returns the number of cycles that are newly forbidden.
        """
        cdef int route, t, length, count = 0
        for route in range(start.shape[0] - 1):
            for t in range(start[route], start[route + 1]):
                for length in range(2, min(longest + 2, start[route + 1] - t)):
                    if stops[t + length] == stops[t]:
                        count += self._forbid(&stops[t], length, min(most, SLOTS))
                        break
        return count

    cdef bint _forbid(self, const int* cycle, int length, int most) noexcept nogil:
        """Make all of the cycle remember its first customer. Return whether that was a change."""
        cdef int t, missing = 0
        for t in range(1, length):
            if self.slot[cycle[t] * self.customers + cycle[0]] < 0:
                if self.size[cycle[t]] >= most:
                    return False
                missing += 1
        for t in range(1, length):
            self._add(cycle[t], cycle[0])
        return missing > 0

    cdef void _add(self, int owner, int customer) noexcept nogil:
        if self.slot[owner * self.customers + customer] < 0:
            self.slot[owner * self.customers + customer] = self.size[owner]
            self.member[owner * SLOTS + self.size[owner]] = customer
            self.size[owner] += 1
