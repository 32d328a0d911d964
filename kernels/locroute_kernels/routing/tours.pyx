"""One tour for each depot, and what each elementary change to them costs."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport reverse, rotate


@cython.final
cdef class Tours:
    def __init__(self, distance, demand, capacity, opening, double route_cost):
        self.distance, self.capacity, self.opening = distance, capacity, opening
        self.depots, self.places, self.route_cost = len(capacity), len(distance), route_cost
        self.demand = np.concatenate([np.zeros(self.depots), demand])
        self.tour.resize(self.depots)
        self.is_open.resize(self.depots)
        self.load.resize(self.depots)

    def open(self, int depot):
        self.is_open[depot] = True

    def add(self, int depot, int place):
        """Open the depot, and insert a customer where it costs least."""
        self.is_open[depot] = True
        self.put(depot, place)

    def state(self):
        """Return the cost (2.1), the excess (2.17), and each depot's tour."""
        return self.total(), self.overload(), self.tour

    cdef double total(self) noexcept nogil:
        cdef double cost = 0
        cdef int depot, at, size
        for depot in range(self.depots):
            size = self.tour[depot].size()
            cost += self.opening[depot] * self.is_open[depot] + self.route_cost * (size > 0)
            for at in range(size + (size > 0)):
                cost += self.distance[self._at(depot, at - 1), self._at(depot, at)]
        return cost

    cdef double overload(self) noexcept nogil:
        cdef double excess = 0
        cdef int depot
        for depot in range(self.depots):
            excess += max(self.load[depot] - self.capacity[depot], 0)
        return excess

    cdef double excess_change(self, int depot, double amount) noexcept nogil:
        cdef double over = self.load[depot] - self.capacity[depot]
        return max(over + amount, 0) - max(over, 0)

    cdef inline int _at(self, int depot, int at) noexcept nogil:
        """Return the place at a position; before the first and after the last, the depot."""
        return self.tour[depot][at] if 0 <= at < <int>self.tour[depot].size() else depot

    cdef double saving(self, int depot, int at) noexcept nogil:
        cdef int before = self._at(depot, at - 1), place = self._at(depot, at)
        cdef int after = self._at(depot, at + 1)
        return self.distance[before, place] + self.distance[place, after] + (
            self.route_cost if before == after else -self.distance[before, after]
        )

    cdef Insertion insertion(self, int depot, int place, int skipped) noexcept nogil:
        """Find the cheapest insertion, as if the position `skipped` were gone; -1 for none."""
        cdef Insertion best = Insertion(INFINITY, 0)
        cdef int at, after, before = depot
        cdef double cost
        for at in range(<int>self.tour[depot].size() + 1):
            if at == skipped:
                continue
            after = self._at(depot, at)
            cost = self.distance[before, place] + self.distance[place, after] + (
                self.route_cost if before == after else -self.distance[before, after]
            )
            if cost < best.cost:
                best = Insertion(cost, at)
            before = after
        return best

    cdef Insertion tour_move(self, int depot, int other) noexcept nogil:
        """N4: the change in cost if a closed depot takes this tour over, and where it starts."""
        cdef int at, before, here, size = self.tour[depot].size()
        cdef Insertion best = Insertion(INFINITY if size else 0, 0)
        cdef double cost, own = 0
        for at in range(size):
            before, here = self.tour[depot][at - 1 if at else size - 1], self.tour[depot][at]
            cost = -self.distance[before, here]
            if at == 0:
                own = cost + self.distance[before, depot] + self.distance[depot, here]
            cost += self.distance[before, other] + self.distance[other, here] - own
            if cost < best.cost:
                best = Insertion(cost, at)
        return Insertion(best.cost + self.opening[other] - self.opening[depot], best.at)

    cdef int take(self, int depot, int at) noexcept nogil:
        cdef int place = self.tour[depot][at]
        self.tour[depot].erase(self.tour[depot].begin() + at)
        self.load[depot] -= self.demand[place]
        return place

    cdef int put(self, int depot, int place) except -1 nogil:
        cdef int at = self.insertion(depot, place, -1).at
        self.tour[depot].insert(self.tour[depot].begin() + at, place)
        self.load[depot] += self.demand[place]
        return 0

    cdef int move_tour(self, int depot, int other) except -1 nogil:
        cdef int at = self.tour_move(depot, other).at
        rotate(self.tour[depot].begin(), self.tour[depot].begin() + at, self.tour[depot].end())
        self.tour[other].swap(self.tour[depot])
        self.load[other], self.load[depot] = self.load[depot], 0
        self.is_open[other], self.is_open[depot] = True, False
        return 0

    cdef double two_opt(self, int depot) noexcept nogil:
        """Reverse segments while that gains, and return the change. Their direction counts."""
        cdef int first = 0, last, size = self.tour[depot].size(), before, start, end, after
        cdef double reversal, removed, delta, change = 0
        while first < size:
            before, start, reversal = self._at(depot, first - 1), self._at(depot, first), 0
            first += 1
            for last in range(first, size):
                end, after = self._at(depot, last), self._at(depot, last + 1)
                reversal += (self.distance[end, self._at(depot, last - 1)]
                             - self.distance[self._at(depot, last - 1), end])
                removed = self.distance[before, start] + self.distance[end, after]
                delta = (
                    self.distance[before, end] + self.distance[start, after] + reversal - removed
                )
                if delta < -1e-9 * (removed + abs(reversal)):
                    reverse(self.tour[depot].begin() + first - 1,
                            self.tour[depot].begin() + last + 1)
                    change, first = change + delta, 0
                    break
        return change

    cdef double reinsert(self, int depot) except? 1 nogil:
        """Move each customer to its cheapest place in its own tour, and return the change."""
        cdef int at, place
        cdef double saved, added, change = 0
        for at in range(<int>self.tour[depot].size()):
            place = self.tour[depot][at]
            saved, added = self.saving(depot, at), self.insertion(depot, place, at).cost
            if added - saved < -1e-9 * (self.distance[self._at(depot, at - 1), place]
                                        + self.distance[place, self._at(depot, at + 1)]
                                        + abs(saved)):
                self.put(depot, self.take(depot, at))
                change += added - saved
        return change
