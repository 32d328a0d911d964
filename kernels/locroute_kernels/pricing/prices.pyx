"""The master's duals, in the form in which they price a route. From depot k,

    reduced cost = departure_k + the sum of its legs - the sum over its visits of visit_kj
                   + the sum over the subset-row cuts of penalty * pairs
                   + a step function of its load,

where `pairs` counts every second visit to the cut's subset. The count starts again whenever the
route leaves the cut's memory (Pecin, Pessoa, Poggi and Uchoa, "Improved branch-cut-and-price for
capacitated vehicle routing").
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..bitsets cimport bit
from ..containers cimport refill

MOST_DEPOT_CUTSETS = 64


@cython.final
cdef class Prices:
    def __init__(self, distance, visit, departure):
        """Shapes (places, places), (depots, customers) and (depots,). The first two are copied."""
        self.depots, self.customers = visit.shape
        if distance.shape != (self.depots + self.customers,) * 2 or len(departure) != self.depots:
            raise ValueError("distance, visit and departure must agree on the places")
        self.legs, self.visit, self.departure = distance.copy(), visit.copy(), departure
        self.load_steps.resize(self.depots)
        self.demand.resize(self.customers)
        self.cutsets_at.resize(self.depots + self.customers)
        self.cutsets_of.resize(self.depots)

    def add_cutsets(self, const unsigned char[:, ::1] member, const double[::1] dual):
        """Pay each route `dual` (sets,) whenever it enters a set of `member` (sets, customers).

        Its entries are its visits to the set, less its legs within it.
        """
        cdef vector[int] inside
        cdef int cutset, j, k
        cdef size_t s, t
        cdef double* row
        with nogil:
            for cutset in range(member.shape[0]):
                inside.clear()
                for j in range(self.customers):
                    if member[cutset, j]:
                        inside.push_back(j)
                for s in range(inside.size()):
                    row = &self.legs[self.depots + inside[s], self.depots]
                    for t in range(inside.size()):
                        row[inside[t]] += dual[cutset]
                    for k in range(self.depots):
                        self.visit[k, inside[s]] += dual[cutset]

    def add_depot_cutset(self, const unsigned char[::1] member, const unsigned char[::1] is_counted,
                         double dual):
        """Do the same for one set, and only for the depots that `is_counted` marks."""
        cdef int j, k
        if self.cutset_dual.size() >= MOST_DEPOT_CUTSETS:
            raise ValueError(f"prices take up to {MOST_DEPOT_CUTSETS} cutsets of some depots")
        cdef uint64_t own = bit(self.cutset_dual.size())
        self.cutset_dual.push_back(dual)
        for k in range(self.depots):
            self.cutsets_of[k] |= own * is_counted[k]
            for j in range(self.customers):
                self.cutsets_at[self.depots + j] |= own * member[j]
                self.visit[k, j] += dual * (member[j] and is_counted[k])

    def set_subset_rows(self, const unsigned char[:, ::1] member,
                        const unsigned char[:, ::1] memory, const double[::1] penalty):
        """The masks have shape (cuts, customers). Each memory holds its subset."""
        cdef int cut, j
        self.words, self.penalty = (member.shape[0] + 63) // 64, penalty
        refill(&self.member, self.customers * self.words, 0)
        refill(&self.memory, self.customers * self.words, 0)
        for cut in range(member.shape[0]):
            for j in range(self.customers):
                self.member[j * self.words + cut // 64] |= bit(cut % 64) * member[cut, j]
                self.memory[j * self.words + cut // 64] |= bit(cut % 64) * memory[cut, j]

    def set_load_steps(self, int depot, const double[::1] demand, const double[::1] load,
                       const double[::1] penalty):
        """Charge a route of this depot the last `penalty` whose `load` it reaches. Both rise."""
        cdef int t
        for t in range(self.customers):
            self.demand[t] = demand[t]
        for t in range(load.shape[0]):
            self.load_steps[depot].push_back(LoadStep(load[t], penalty[t]))

    def reduced_costs(self, const int[::1] depot, const int[::1] start, const int[::1] stops):
        """Return the reduced cost of each of these routes."""
        result = np.empty(depot.shape[0])
        cdef double[::1] costs = result
        cdef vector[uint64_t] odd
        cdef int route, t, k, place
        cdef double cost, load
        with nogil:
            for route in range(depot.shape[0]):
                refill(&odd, self.words, 0)
                place = k = depot[route]
                cost, load = self.departure[k], 0
                for t in range(start[route], start[route + 1]):
                    cost += leg_cost(self, k, place, self.depots + stops[t])
                    cost += enter(self, self.words, stops[t], odd.data()) - self.visit[k, stops[t]]
                    place, load = self.depots + stops[t], load + self.demand[stops[t]]
                costs[route] = cost + self.legs[place, k] + load_penalty(self, k, load)
        return result

    def cheapest_neighbours(self, int count, bint is_symmetric):
        """Return shape (customers, count): those whom the legs of least reduced cost join to each.

        `count` must be less than the number of customers.
        """
        if not 0 < count < self.customers:
            raise ValueError(f"count must be from 1 to {self.customers - 1}, got {count}")
        result = np.zeros((self.customers, count), np.intc)
        cdef int[:, ::1] near = result
        cdef const double[::1] earning = np.max(self.visit, axis=0)
        cdef vector[double] costs
        cdef int i, j, at, first = self.depots
        cdef double cost
        with nogil:
            for i in range(self.customers):
                refill(&costs, count, INFINITY)
                for j in range(self.customers):
                    cost = self.legs[first + i, first + j]
                    if not is_symmetric:
                        cost = min(cost, self.legs[first + j, first + i])
                    cost -= earning[j] / 2
                    if cost < costs[count - 1] and j != i:
                        at = count - 1
                        while at > 0 and costs[at - 1] > cost:
                            costs[at], near[i, at] = costs[at - 1], near[i, at - 1]
                            at -= 1
                        costs[at], near[i, at] = cost, j
        return result
