"""The distinct routes of the good plans that a search passes through.

Two routes are the same if they have the same depot and the same set of customers, and the cheaper
order is kept. They are told apart by a hash of 64 bits. Should two collide, one of them is lost.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from ..containers cimport refill
from ..rng cimport random_bits
from .plan cimport Edit, RoutePlan, Stop


@cython.final
cdef class RoutePool:
    def __init__(self, RoutePlan plan, size_t most_routes, size_t most_stops, double cutoff):
        """Watch this plan. The limits on routes and on their stops may be passed by one plan's."""
        cdef uint64_t random = 0    # every pool has the same codes, so that pools can be merged
        cdef size_t slots = 2
        self.plan, self.cutoff = plan, cutoff
        self.most_routes, self.most_stops = most_routes, most_stops
        for _ in range(plan.depots + plan.customers):
            self.code.push_back(random_bits(&random))
        while slots < 3 * (most_routes + plan.customers) // 2 + 1:
            slots *= 2
        refill(&self.table, slots, -1)
        self.watch.resize(plan.customers + 1)
        self.forget_plan()

    def contents(self):
        """Return each route's key, length, value, depot and size; and all their customers."""
        cdef size_t at, count = self.entries.size()
        cdef uint64_t[::1] key = np.empty(count, np.uint64)
        cdef double[::1] length = np.empty(count), value = np.empty(count)
        cdef int[::1] depot = np.empty(count, np.intc), size = np.empty(count, np.intc)
        cdef int[::1] stops = np.empty(self.stops.size(), np.intc)
        for at in range(count):
            key[at], length[at] = self.entries[at].key, self.entries[at].length
            value[at], depot[at] = self.entries[at].value, self.entries[at].depot
            size[at] = self.entries[at].size
        for at in range(self.stops.size()):
            stops[at] = self.stops[at]
        return tuple(map(np.asarray, (key, length, value, depot, size, stops)))

    cdef void forget_plan(self) noexcept nogil:
        """Take note that any of the plan's routes may have changed."""
        cdef size_t route
        for route in range(self.watch.size()):
            self.watch[route].entry = -1

    cdef void note_edits(self) noexcept nogil:
        """Take note of the routes that the plan's edits touch, before those are committed.

        A route that lost customers still holds the stop before the first of them.
        """
        cdef size_t at
        cdef Edit edit
        cdef int stop
        for at in range(self.plan.edits.size()):
            edit = self.plan.edits[at]
            stop = edit.customer if edit.after < 0 else edit.after
            self.watch[self.plan.stop[stop].route].entry = -1

    cdef int collect(self, double cost) except -1 nogil:
        """Take the routes of the plan, which is feasible and has this cost, if it is a good one."""
        cdef double value = cost + self.sunk_cost
        cdef int t, route
        cdef Watch* watch
        if value >= self.cutoff:
            return 0
        for t in range(self.plan.in_use):
            route = self.plan.order[t]
            watch = &self.watch[route]
            if watch.entry < 0:
                watch[0] = Watch(self._enter(route), INFINITY)
            if value < watch.value:
                watch.value = min(value, self.entries[watch.entry].value)
                self.entries[watch.entry].value = watch.value
        while self.entries.size() > self.most_routes or self.stops.size() > self.most_stops:
            self._drop_worse_half()
        return 0

    cdef int _enter(self, int route) except -1 nogil:
        """Return the index of the route's entry, which is made or given the cheaper order."""
        cdef const Stop* stop = self.plan.stop.data()
        cdef int t, at = self.plan.customers + route, size = self.plan.route[route].size
        cdef int depot = stop[at].place
        cdef uint64_t key = 0
        cdef double length = 0
        for _ in range(size + 1):
            key += self.code[stop[at].place]
            length += stop[at].onward
            at = stop[at].next
        cdef size_t slot = self._slot(key)
        if self.table[slot] < 0:
            self.stops.resize(self.stops.size() + size)
            self.entries.push_back(
                Entry(key, INFINITY, INFINITY, depot, <int>self.stops.size() - size, size)
            )
            self.table[slot] = <int>self.entries.size() - 1
        cdef Entry* entry = &self.entries[self.table[slot]]
        if length < entry.length and size == entry.size:
            entry.length, entry.depot = length, depot
            for t in range(size):
                at = stop[at].next
                self.stops[entry.start + t] = at
        return self.table[slot]

    cdef inline size_t _slot(self, uint64_t key) noexcept nogil:
        """Find the key's place in the table, or else the empty one that it would take."""
        cdef size_t mask = self.table.size() - 1
        cdef size_t slot = key & mask
        while self.table[slot] >= 0 and self.entries[self.table[slot]].key != key:
            slot = (slot + 1) & mask
        return slot

    cdef int _drop_worse_half(self) except -1 nogil:
        """Keep half of the routes, by their value. Only better plans are collected from now on."""
        cdef vector[double] values
        cdef size_t at, half = self.entries.size() // 2, kept = 0
        cdef int t, ties = <int>half, end = 0
        cdef Entry entry
        for at in range(self.entries.size()):
            values.push_back(self.entries[at].value)
        nth_element(values.begin(), values.begin() + half, values.end())
        self.cutoff = values[half]
        for at in range(half):
            ties -= values[at] < self.cutoff
        refill(&self.table, self.table.size(), -1)
        for at in range(self.entries.size()):
            entry = self.entries[at]
            ties -= entry.value == self.cutoff
            if entry.value < self.cutoff or (entry.value == self.cutoff and ties >= 0):
                for t in range(entry.size):
                    self.stops[end + t] = self.stops[entry.start + t]
                entry.start, end = end, end + entry.size
                self.table[self._slot(entry.key)] = <int>kept
                self.entries[kept], kept = entry, kept + 1
        self.entries.resize(kept)
        self.stops.resize(end)
        self.forget_plan()
        return 0
