"""Pricing for one facility at a time, with no bounds on its flows, which finds many locations."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..containers cimport refill
from ..globe.arcs cimport Vector, arc
from ..plane.distances cimport length
from ..plane.polygon cimport Box, Point
from .alternation cimport Instance, distance_to, origin_at
from .boxes cimport BestLocation, search_box
from .pricing cimport attach, rates_at, solve_knapsack

cdef double SPACING = 0.3   # between new locations, in mean distances of the better one's flows


cdef inline bint _is_cheaper(const BestLocation& one, const BestLocation& other) noexcept nogil:
    return one.net_cost < other.net_cost


@cython.final
cdef class Locator:
    def __init__(self, Instance instance not None, const double[:, ::1] unit_cost not None):
        """`unit_cost` is the instance's, but of shape (facilities, customers)."""
        cdef int customers = instance.data.customers
        if unit_cost.shape[0] != instance.data.facilities or unit_cost.shape[1] != customers:
            raise ValueError("unit_cost must have shape (facilities, customers)")
        self.instance, self.unit_cost, self.data = instance, unit_cost, instance.data
        self.data.facilities = 1
        attach(&self.pricer, &self.data)
        refill(&self.pricer.lower, customers, 0)
        self.pricer.upper.assign(self.data.demand, self.data.demand + customers)

    @property
    def work(self):
        return self.pricer.work

    def set_prices(self, const double[::1] price not None):
        """Shape (customers,). They must be finite, and not negative."""
        if price.shape[0] != self.data.customers:
            raise ValueError("price must have shape (customers,)")
        self.pricer.price.assign(&price[0], &price[0] + price.shape[0])

    def search(self, int facility, box, start, double tolerance, double margin, size_t most,
               int64_t work):
        """Return a bound on the facility's net cost in the box, and some locations there.

        Those are up to `most` that lie apart, and cost less than the one at `start` plus `margin`.
        The bound is within `tolerance` of the least net cost, if the `work` is enough for that.
        """
        (left, bottom), (right, top) = box
        cdef Box within = Box(Point(left, bottom), Point(right, top))
        cdef BestLocation best = BestLocation(0, Point(start[0], start[1]), 0)
        cdef vector[Point] chosen
        cdef double level
        with nogil:
            self.select(facility)
            best.net_cost = level = self.net_cost_at(best.at)
            search_box(&self.boxes, &self.pricer, 0, within, tolerance, work, &best)
            self._spread_out(level + margin, most, &chosen)
        found = np.reshape([(at.x, at.y) for at in chosen], (-1, 2))
        return best.bound, found

    cdef void select(self, int facility) noexcept nogil:
        self.data.supply = self.instance.data.supply + facility
        self.data.is_pinned = self.instance.data.is_pinned + facility
        self.data.unit_cost = &self.unit_cost[facility, 0]

    cdef double net_cost_at(self, Point at) noexcept nogil:
        rates_at(&self.pricer, 0, at, self.pricer.rate.data())
        return solve_knapsack(&self.pricer, 0, self.pricer.rate.data())

    cdef double _reach(self, Point at) noexcept nogil:
        """Return the mean distance of the best flows from this point, weighted by their costs."""
        cdef Vector origin = origin_at(&self.data, at)
        cdef double weight, total = 1e-300, cost = 0
        cdef Py_ssize_t t, j
        self.net_cost_at(at)
        for t in range(self.pricer.shipments):
            j = self.pricer.items[t].index
            weight = self.pricer.items[t].weight * self.data.unit_cost[j]
            total, cost = total + weight, cost + weight * distance_to(&self.data, origin, j)
        return cost / total

    cdef int _spread_out(self, double level, size_t most, vector[Point]* chosen) except -1 nogil:
        """Choose among the points that the search visited below this level, the best first."""
        cdef vector[BestLocation]* visits = &self.boxes.visits
        cdef vector[Vector] origins
        cdef vector[double] spacing
        cdef Vector origin
        cdef size_t t, k, count = 0
        for t in range(visits.size()):
            visits[0][count] = visits[0][t]
            count += visits[0][t].net_cost < level
        sort(visits.begin(), visits.begin() + count, _is_cheaper)
        for t in range(count):
            origin = origin_at(&self.data, visits[0][t].at)
            for k in range(origins.size()):
                if spacing[k] >= (
                    arc(origin, origins[k]) if self.data.on_globe
                    else length(origin.x - origins[k].x, origin.y - origins[k].y, 2)
                ):
                    break
            else:
                chosen.push_back(visits[0][t].at)
                origins.push_back(origin)
                spacing.push_back(SPACING * self._reach(visits[0][t].at))
                if chosen.size() >= most:
                    break
        return 0
