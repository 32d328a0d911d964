"""The tours from one depot whose reduced cost is below a limit, by a labelling algorithm.

    reduced cost = the tour's length - the sum of its customers' prices

Paths grow by one customer at a time. Of those with the same set of customers and the same last
one, only the cheapest is kept. A path is dropped once its completion bound reaches the limit.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element, sort

from ..containers cimport refill
from .completion cimport CompletionBound


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept nogil


cdef int MOST_CUSTOMERS = 63        # a set of them, and the depot's bit above it, fill one word
cdef size_t MOST_LABELS = 1 << 26   # the hash has 28 bits, and a beam holds twice its width

TOUR = np.dtype([("visited", np.uint64), ("cost", float)])


cdef inline bint _has_lower_estimate(const Label& one, const Label& other) noexcept nogil:
    return one.estimate < other.estimate


cdef inline bint _by_set(const Tour& one, const Tour& other) noexcept nogil:
    return one.visited < other.visited or (one.visited == other.visited and one.cost < other.cost)


@cython.final
cdef class TourEnumerator:
    def __init__(self, CompletionBound completion not None, demand, double capacity):
        if completion.customers > MOST_CUSTOMERS:
            raise ValueError(
                f"labels take up to {MOST_CUSTOMERS} customers, got {completion.customers}"
            )
        if len(demand) != completion.customers:
            raise ValueError(f"demand must have {completion.customers} entries, got {len(demand)}")
        self.completion, self.demand, self.capacity = completion, demand, capacity

    def set_prices(self, const double[::1] price, bint bounded):
        """Set the prices (customers,). With `bounded`, prepare the completion bound too.

        The result is then a lower bound on every tour's reduced cost.
        """
        if price.shape[0] != self.demand.shape[0]:
            raise ValueError(f"price must have {self.demand.shape[0]} entries, got {len(price)}")
        self.price.assign(&price[0], &price[0] + price.shape[0])
        self.is_bounded = bounded
        if bounded:
            with nogil:
                self.completion.prepare(self.price.data())
        self.longer.clear()
        refill(&self.slot, 256, -1)
        self.beam_cutoff = INFINITY
        self._extend(Label(0, 0, 0, 0, self.completion.customers, self.completion.room), np.inf)
        return min([label.estimate for label in self.longer], default=np.inf)

    def list_tours(self, double limit, size_t most, bint is_beam):
        """Return the best tour of each set of customers under `limit`, as TOUR records.

        A beam search follows only the `most` best paths of each length. Otherwise the list is
        complete, or None if there are more paths than that.
        """
        cdef size_t t, count = 0
        cdef int is_done
        if most > MOST_LABELS:
            raise ValueError(f"a search holds up to {MOST_LABELS} labels, got {most}")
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
        refill(&self.paths, 1, Label(0, 0, 0, 0, depot, self.completion.room))
        while not self.paths.empty():
            self.longer.clear()
            refill(&self.slot, 256, -1)
            self.beam_cutoff = INFINITY
            for t in range(self.paths.size()):
                self._extend(self.paths[t], limit)
                if is_beam and self.longer.size() > 2 * most:
                    self._trim_beam(most)
                    self._index(self.slot.size())
                elif not is_beam and self.longer.size() + self.tours.size() > most:
                    return 0
            if self.longer.size() > most:
                self._trim_beam(most)
            self.paths.swap(self.longer)
            for t in range(self.paths.size()):
                cost = self.paths[t].cost + self.completion.distance[self.paths[t].last, depot]
                if cost < limit:
                    self.tours.push_back(Tour(self.paths[t].visited, cost))
        return 1

    cdef int _trim_beam(self, size_t most) except -1 nogil:
        """Keep the `most` longer paths of the lowest estimates. Later ones must beat the last."""
        nth_element(self.longer.begin(), self.longer.begin() + most, self.longer.end(),
                    _has_lower_estimate)
        self.beam_cutoff = self.longer[most].estimate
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
                step.estimate = step.cost + self.completion.after(there, step.visited, step.room)
                if step.estimate >= limit:
                    continue
            else:
                step.estimate = step.cost + self.completion.distance[there, depot] / 2
            if step.estimate < self.beam_cutoff:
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
        refill(&self.slot, slots, -1)
        for t in range(self.longer.size()):
            self.slot[self._find(self.longer[t].visited, self.longer[t].last)] = t
        return 0

    cdef inline size_t _find(self, uint64_t visited, int last) noexcept nogil:
        """Return the slot that holds this path's label, or the empty one where it belongs."""
        cdef size_t mask = self.slot.size() - 1
        cdef size_t at = (((visited << 6 | last) * 0x9E3779B97F4A7C15ULL) >> 36) & mask
        while self.slot[at] >= 0 and (self.longer[self.slot[at]].visited != visited
                                      or self.longer[self.slot[at]].last != last):
            at = (at + 1) & mask
        return at
