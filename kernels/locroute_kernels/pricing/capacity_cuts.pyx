"""Separation of rounded capacity cuts. Routes must enter a set S of customers at least as often as
it takes vehicles to carry its demand:

    entries(S) = the visits to S - the flow on the edges within S >= vehicles(demand of S).

The same holds for the routes of some depots alone, with the demand that the others cannot deliver.

From each customer a set grows by the one most strongly joined to it. For each number of vehicles,
the tightest set on the way is then improved by adding, dropping and exchanging customers.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..containers cimport refill
from .bits cimport key_of

cdef double LEAST_FLOW = 1e-6
cdef double MOST_SLACK = 0.6    # of a set that is worth improving
cdef int MOVES = 12             # of one improvement
cdef int TENURE = 4             # the moves for which a customer that has moved must stay


cdef struct Edge:
    int other
    double flow


def violated_sets(const double[:, ::1] flow, const double[::1] visits, const double[::1] demand,
                  const double[::1] fleet, double least_violation):
    """Return (sets, violation), of shapes (sets, customers) and (sets,).

    Args:
        flow: Shape (customers, customers), symmetric. Each edge's flow, in both directions.
        visits: Shape (customers,). Those without any are in every set.
        demand: Shape (customers,), whole numbers.
        fleet: Ascending. Entry v is the most demand that needs no more than v routes.
    """
    cdef SetSearch search = SetSearch(flow, visits, demand, fleet, least_violation)
    cdef int seed
    with nogil:
        for seed in range(demand.shape[0]):
            if visits[seed] > LEAST_FLOW and (fleet[0] < 0 or visits[seed] < 1 - LEAST_FLOW):
                search.grow_from(seed)
    sets = np.zeros((search.violation.size(), demand.shape[0]), bool)
    cdef unsigned char[::1] flat = sets.reshape(-1)
    cdef size_t t
    for t in range(search.found.size()):
        flat[t] = search.found[t]
    return sets, np.array(search.violation)


@cython.final
cdef class SetSearch:
    cdef int customers
    cdef vector[vector[Edge]] edges
    cdef const double[::1] visits, demand, fleet
    cdef double least_violation

    # The present set.
    cdef vector[unsigned char] is_inside
    cdef vector[double] joined      # for each customer, the flow between it and the set
    cdef vector[int] reached        # those that have been inside the set or next to it
    cdef vector[unsigned char] is_reached
    cdef double entries, load
    cdef uint64_t key

    cdef unordered_set[uint64_t] grown, improved, kept
    cdef vector[unsigned char] found
    cdef vector[double] violation

    def __init__(self, const double[:, ::1] flow, visits, demand, fleet, double least_violation):
        cdef int i, j
        self.customers, self.demand, self.fleet = len(demand), demand, fleet
        self.visits, self.least_violation = visits, least_violation
        self.edges.resize(self.customers)
        for i in range(self.customers):
            for j in range(self.customers):
                if flow[i, j] > LEAST_FLOW and i != j:
                    self.edges[i].push_back(Edge(j, flow[i, j]))

    cdef int grow_from(self, int seed) except -1 nogil:
        """Grow until the set has no neighbour, or is one that an earlier seed has led to."""
        cdef vector[int] order, sizes
        cdef int vehicles = 0, following = seed
        cdef double least = INFINITY
        cdef size_t t, size = 0
        self._clear()
        while following >= 0:
            self._move(following)
            if not self.grown.insert(self.key).second:
                break
            order.push_back(following)
            if self._vehicles() > vehicles:
                vehicles = self._vehicles()
                least = vehicles + MOST_SLACK
                sizes.push_back(0)
            if vehicles and self.entries < least:
                least, sizes[sizes.size() - 1] = self.entries, order.size()
            following = self._closest_outside()
        for t in range(sizes.size()):
            if sizes[t] > (self.fleet[0] < 0):
                self._clear()
                for size in range(<size_t>sizes[t]):
                    self._move(order[size])
                self._improve()
        return 0

    cdef int _improve(self) except -1 nogil:
        """A short tabu search for a set with fewer entries that needs as many vehicles."""
        cdef int move, best, vehicles = self._vehicles(), best_moves = 0
        cdef double most = vehicles - self.entries
        cdef vector[int] moved
        if not self.improved.insert(self.key).second:
            return 0
        for _ in range(MOVES):
            best = self._best_move(moved, self.fleet[vehicles - 1])
            if best < 0:
                break
            self._move(best)
            moved.push_back(best)
            if self._vehicles() - self.entries > most + LEAST_FLOW:
                most, best_moves = self._vehicles() - self.entries, moved.size()
        for move in range(best_moves, moved.size()):
            self._move(moved[move])
        if most >= self.least_violation and self.kept.insert(self.key).second:
            self.found.insert(self.found.end(), self.is_inside.begin(), self.is_inside.end())
            self.violation.push_back(most)
        return 0

    cdef int _best_move(self, vector[int]& moved, double too_light) noexcept nogil:
        """Return the customer whose move adds least to the entries, and leaves load enough."""
        cdef int j, best = -1
        cdef size_t t, s
        cdef double change, least = 1 - LEAST_FLOW
        for t in range(self.reached.size()):
            j = self.reached[t]
            change = (self.visits[j] - self.joined[j]) * (-1 if self.is_inside[j] else 1)
            if change >= least or self.visits[j] <= LEAST_FLOW or (self.is_inside[j] and (
                self.load - self.demand[j] <= too_light or self.key == key_of(j)
            )):
                continue
            for s in range(max(<int>moved.size() - TENURE, 0), moved.size()):
                if moved[s] == j:
                    break
            else:
                best, least = j, change
        return best

    cdef int _closest_outside(self) noexcept nogil:
        cdef int j, best = -1
        cdef size_t t
        cdef double least = INFINITY
        for t in range(self.reached.size()):
            j = self.reached[t]
            if self.visits[j] - self.joined[j] < least and not self.is_inside[j]:
                best, least = j, self.visits[j] - self.joined[j]
        return best

    cdef int _vehicles(self) noexcept nogil:
        """Return the fewest routes that carry the set's load: one too many, if none can."""
        cdef int low = 0, high = self.fleet.shape[0], middle
        while low < high:
            middle = (low + high) // 2
            if self.fleet[middle] < self.load:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int _clear(self) except -1 nogil:
        """Start again from the customers without visits. Those with few are within reach."""
        cdef int j
        refill(&self.is_inside, self.customers, 0)
        refill(&self.is_reached, self.customers, 0)
        refill(&self.joined, self.customers, 0)
        self.reached.clear()
        self.entries, self.load, self.key = 0, 0, 0
        for j in range(self.customers):
            if self.visits[j] <= LEAST_FLOW:
                self._move(j)
            elif self.visits[j] < 1 - LEAST_FLOW:
                self._reach(j)
        return 0

    cdef int _move(self, int customer) except -1 nogil:
        """Add the customer to the set, or drop it."""
        cdef int sign = -1 if self.is_inside[customer] else 1
        cdef size_t t
        cdef const Edge* edge
        self.is_inside[customer] = sign > 0
        self.entries += sign * (self.visits[customer] - self.joined[customer])
        self.load += sign * self.demand[customer]
        self.key ^= key_of(customer)
        self._reach(customer)
        for t in range(self.edges[customer].size()):
            edge = &self.edges[customer][t]
            self.joined[edge.other] += sign * edge.flow
            self._reach(edge.other)
        return 0

    cdef inline int _reach(self, int customer) except -1 nogil:
        if not self.is_reached[customer]:
            self.is_reached[customer] = True
            self.reached.push_back(customer)
        return 0
