"""Tours from one depot whose reduced cost is below a limit, by dynamic programming on subsets."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element, sort

from .completion cimport Completion


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept nogil


TOUR = np.dtype([("visited", np.uint64), ("cost", float)])


cdef inline bint _is_likelier(const Label& one, const Label& other) noexcept nogil:
    return one.promise < other.promise


cdef inline bint _by_set(const Tour& one, const Tour& other) noexcept nogil:
    return one.visited < other.visited or (one.visited == other.visited and one.cost < other.cost)


@cython.final
cdef class TourLister:
    def __init__(self, Completion completion, demand, double capacity):
        self.completion, self.demand, self.capacity = completion, demand, capacity

    def set_prices(self, const double[::1] price, bint bounded):
        """With `bounded`, prepare for exact lists, and return a bound on every tour."""
        self.price.assign(&price[0], &price[0] + price.shape[0])
        self.is_bounded = bounded
        if bounded:
            with nogil:
                self.completion.prepare(self.price.data())
        self.longer.clear()
        self.slot.assign(256, -1)
        self.worst = INFINITY
        self._extend(Label(0, 0, 0, 0, self.completion.customers, self.completion.room), np.inf)
        return min([label.promise for label in self.longer], default=np.inf)

    def list_tours(self, double limit, size_t most, bint is_beam):
        """The best tour of each set of customers, as TOUR records, if it costs under `limit`.

        A beam follows only the `most` likeliest paths of each length. Otherwise the list is
        complete, or None if there are more paths than that.
        """
        cdef size_t t, count = 0
        cdef int is_done
        with nogil:
            is_done = self._list(limit, most, is_beam)
            sort(self.tours.begin(), self.tours.end(), _by_set)
        if not is_done:
            return None
        records = np.empty(self.tours.size(), TOUR)
        cdef Tour[::1] tours = records
        for t in range(self.tours.size()):
            if t == 0 or self.tours[t].visited != self.tours[t - 1].visited:
                tours[count] = self.tours[t]
                count += 1
        return records[:count]

    cdef int _list(self, double limit, size_t most, bint is_beam) except -1 nogil:
        cdef int depot = self.completion.customers
        cdef size_t t
        cdef double cost
        self.tours.clear()
        self.layer.assign(1, Label(0, 0, 0, 0, depot, self.completion.room))
        while not self.layer.empty():
            self.longer.clear()
            self.slot.assign(256, -1)
            self.worst = INFINITY
            for t in range(self.layer.size()):
                self._extend(self.layer[t], limit)
                if is_beam and self.longer.size() > 2 * most:
                    self._narrow(most)
                    self._index(self.slot.size())
                elif not is_beam and self.longer.size() + self.tours.size() > most:
                    return 0
            if self.longer.size() > most:
                self._narrow(most)
            self.layer.swap(self.longer)
            for t in range(self.layer.size()):
                cost = self.layer[t].cost + self.completion.distance[self.layer[t].last, depot]
                if cost < limit:
                    self.tours.push_back(Tour(self.layer[t].visited, cost))
        return 1

    cdef int _narrow(self, size_t most) except -1 nogil:
        """Keep the likeliest of the longer paths. No later one need be kept unless it is better."""
        nth_element(self.longer.begin(), self.longer.begin() + most, self.longer.end(),
                    _is_likelier)
        self.worst = self.longer[most].promise
        self.longer.resize(most)
        return 0

    cdef int _extend(self, Label label, double limit) except -1 nogil:
        cdef int there, depot = self.completion.customers
        cdef uint64_t left = ~label.visited & (((<uint64_t>1) << depot) - 1)
        cdef Label step
        while left:
            there, left = lowest_bit(left), left & (left - 1)
            step.load = label.load + self.demand[there]
            step.room = label.room - self.completion.units[there]
            if step.load > self.capacity or step.room < 0:
                continue
            step.visited, step.last = label.visited | (<uint64_t>1) << there, there
            step.cost = label.cost + self.completion.distance[label.last, there] - self.price[there]
            if self.is_bounded:
                step.promise = step.cost + self.completion.after(there, step.visited, step.room)
                if step.promise >= limit:
                    continue
            else:
                step.promise = step.cost + self.completion.distance[there, depot] / 2
            if step.promise < self.worst:
                self._add(step)
        return 0

    cdef int _add(self, Label label) except -1 nogil:
        cdef size_t at = self._find(label.visited, label.last)
        if self.slot[at] >= 0:
            if label.cost < self.longer[self.slot[at]].cost:
                self.longer[self.slot[at]] = label
            return 0
        self.slot[at] = self.longer.size()
        self.longer.push_back(label)
        if 2 * self.longer.size() > self.slot.size():
            self._index(4 * self.slot.size())
        return 0

    cdef int _index(self, size_t slots) except -1 nogil:
        cdef size_t t
        self.slot.assign(slots, -1)
        for t in range(self.longer.size()):
            self.slot[self._find(self.longer[t].visited, self.longer[t].last)] = t
        return 0

    cdef inline size_t _find(self, uint64_t visited, int last) noexcept nogil:
        """The slot that holds this path's label, or the empty one where it belongs."""
        cdef size_t mask = self.slot.size() - 1
        cdef size_t at = (((visited << 6 | last) * 0x9E3779B97F4A7C15ULL) >> 36) & mask
        while self.slot[at] >= 0 and (self.longer[self.slot[at]].visited != visited
                                      or self.longer[self.slot[at]].last != last):
            at = (at + 1) & mask
        return at
