"""Separation of subset-row cuts. For a set C of an odd number of customers,

    the sum over the routes of floor(visits to C / 2) * value <= floor(|C| / 2)

(Jepsen, Petersen, Spoorendonk and Pisinger, "Subset-row inequalities applied to the vehicle-routing
problem with time windows"). Every pair that shares a route is tried with its best third customer,
and the sets of three that are nearly violated are tried with two more.
"""

import numpy as np

cimport cython
from libcpp.vector cimport vector

from ..containers cimport refill

cdef enum:
    LARGEST = 5

cdef double NEARLY = 0.8    # the left side of a set of three that is worth extending
cdef int EXCHANGES = 5


def violated_subsets(const int[::1] start, const int[::1] stops, const double[::1] value,
                     int customers, double least_violation):
    """Return (subsets, violation) for the routes of an LP solution, which have these values.

    `subsets` has shape (cuts, 5), and -1 in the places that it does not use. Some may repeat.
    """
    cdef SubsetSearch search = SubsetSearch(start, stops, value, customers, least_violation)
    cdef int first
    with nogil:
        for first in range(customers):
            search.try_pairs_of(first)
    return np.array(search.found, np.intc).reshape(-1, LARGEST), np.array(search.violation)


def least_memory(const int[::1] start, const int[::1] stops, const unsigned char[:, ::1] member):
    """Return the memories, shaped like `member` (cuts, customers), that keep these routes' pairs.

    Each holds its subset, and the customers between the two visits of a pair.
    """
    result = np.array(member, bool)
    cdef unsigned char[:, ::1] memory = result
    cdef int cut, route, t, between, unpaired
    with nogil:
        for cut in range(member.shape[0]):
            for route in range(start.shape[0] - 1):
                unpaired = -1
                for t in range(start[route], start[route + 1]):
                    if member[cut, stops[t]] and unpaired < 0:
                        unpaired = t
                    elif member[cut, stops[t]]:
                        for between in range(unpaired + 1, t):
                            memory[cut, stops[between]] = True
                        unpaired = -1
    return result


@cython.final
cdef class SubsetSearch:
    cdef const int[::1] start, stops
    cdef const double[::1] value
    cdef int customers
    cdef double least_violation
    cdef vector[vector[int]] routes_at  # for each customer, a route for each visit

    # The present subset.
    cdef vector[int] subset
    cdef vector[unsigned char] is_odd   # for each route, in its visits to the subset
    cdef vector[double] gain            # for each customer, the value of the odd routes at it
    cdef double left_side

    cdef vector[int] found
    cdef vector[double] violation

    def __init__(self, start, stops, value, int customers, double least_violation):
        cdef int route, t
        self.start, self.stops, self.value = start, stops, value
        self.customers, self.least_violation = customers, least_violation
        self.routes_at.resize(customers)
        for route in range(len(value)):
            for t in range(self.start[route], self.start[route + 1]):
                self.routes_at[self.stops[t]].push_back(route)
        refill(&self.is_odd, len(value), 0)

    cdef int try_pairs_of(self, int first) except -1 nogil:
        cdef int second
        refill(&self.gain, self.customers, 0)
        self.left_side = 0
        self._add(first)
        for second in range(first + 1, self.customers):
            if 0.01 < self.gain[second] < 0.99:
                self._add(second)
                if self._add_best():
                    if not self._record() and self.left_side >= NEARLY:
                        self._try_five()
                    self._drop(2)
                self._drop(1)
        self._drop(0)
        return 0

    cdef int _try_five(self) except -1 nogil:
        """Add two customers, exchange each member for the best other, and restore the three."""
        cdef int[3] three = [self.subset[0], self.subset[1], self.subset[2]]
        cdef int t
        if self._add_best() and self._add_best():
            for _ in range(EXCHANGES):
                self._drop(0)
                self._add_best()
            self._record()
        while not self.subset.empty():
            self._drop(0)
        for t in range(3):
            self._add(three[t])
        return 0

    cdef int _record(self) except -1 nogil:
        """Keep the subset if its cut is violated, and return whether it is."""
        cdef double violation = self.left_side - self.subset.size() // 2
        if violation < self.least_violation:
            return False
        self.found.insert(self.found.end(), self.subset.begin(), self.subset.end())
        self.found.resize(self.found.size() + LARGEST - self.subset.size(), -1)
        self.violation.push_back(violation)
        return True

    cdef int _add_best(self) except -1 nogil:
        """Add the customer of the highest gain. Return whether there was any outside."""
        cdef int j, best = -1
        cdef size_t t
        cdef double most = -1
        for j in range(self.customers):
            if self.gain[j] > most:
                for t in range(self.subset.size()):
                    if self.subset[t] == j:
                        break
                else:
                    best, most = j, self.gain[j]
        if best >= 0:
            self._add(best)
        return best >= 0

    cdef int _add(self, int customer) except -1 nogil:
        cdef size_t t
        cdef int route
        self.subset.push_back(customer)
        for t in range(self.routes_at[customer].size()):
            route = self.routes_at[customer][t]
            self.left_side += self.value[route] * self.is_odd[route]
            self._flip(route)
        return 0

    cdef void _drop(self, int position) noexcept nogil:
        cdef size_t t
        cdef int route, customer = self.subset[position]
        self.subset.erase(self.subset.begin() + position)
        for t in range(self.routes_at[customer].size()):
            route = self.routes_at[customer][t]
            self._flip(route)
            self.left_side -= self.value[route] * self.is_odd[route]

    cdef inline void _flip(self, int route) noexcept nogil:
        cdef int t
        cdef double change = -self.value[route] if self.is_odd[route] else self.value[route]
        self.is_odd[route] ^= 1
        for t in range(self.start[route], self.start[route + 1]):
            self.gain[self.stops[t]] += change
