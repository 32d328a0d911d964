"""The tours from one depot whose reduced cost is below a limit, by a labelling algorithm.

    reduced cost = the tour's length - the sum of its customers' prices

Paths grow by one customer at a time. Of those with the same set of customers and the same last
one, only the cheapest is kept; under a limit on the duration, the quicker ones too. A path is
dropped once its completion bound reaches the limit.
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
        self.eligible = ((<uint64_t>1) << completion.customers) - 1

    def limit_duration(self, time, latest, double limit, CompletionBound in_time not None,
                       double unit):
        """Admit only tours whose legs' `time`, shaped like the distances, sums to at most `limit`.

        `latest` (customers,) is the limit less the quickest way back from each. A path that has
        taken the time t has used floor(t / unit) of the room of `in_time`, and at least 1.
        """
        self.time, self.latest, self.max_duration = time, latest, limit
        self.in_time, self.time_unit, self.is_timed = in_time, unit, True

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
                if self.is_timed:
                    self.in_time.prepare(self.price.data())
        self._clear_longer()
        self._extend(self._start(), np.inf)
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

    def best_order(self, uint64_t visited, double limit):
        """Return the best tour through just this set of customers, which is listed under `limit`.

        It needs a limit on the duration: without one this is a travelling salesman problem.
        """
        cdef vector[Label] labels
        cdef size_t t, first = 0, end
        cdef uint64_t everyone = self.eligible
        cdef Label at = self._start(), earlier
        cdef double least = INFINITY
        if not self.is_timed:
            raise ValueError("best_order needs a limit on the duration")
        labels.push_back(at)
        self.eligible = visited
        try:
            with nogil:
                while first < labels.size():
                    self._clear_longer()
                    end = labels.size()
                    for t in range(first, end):
                        self._extend(labels[t], limit)
                    labels.insert(labels.end(), self.longer.begin(), self.longer.end())
                    first = end
        finally:
            self.eligible = everyone
        for t in range(1, labels.size()):
            if labels[t].visited == visited and self._tour_cost(&labels[t]) < least:
                at, least = labels[t], self._tour_cost(&labels[t])
        order = []
        while at.visited:   # step back to the cheapest label that gets here as soon
            order.append(at.last)
            visited, least = at.visited ^ ((<uint64_t>1) << at.last), INFINITY
            for t in range(labels.size()):
                if labels[t].visited == visited and (
                    labels[t].time + self.time[labels[t].last, at.last] <= at.time
                    and labels[t].cost + self.completion.distance[labels[t].last, at.last] < least
                ):
                    earlier = labels[t]
                    least = earlier.cost + self.completion.distance[earlier.last, at.last]
            at = earlier
        return order[::-1]

    cdef inline Label _start(self) noexcept nogil:
        return Label(0, 0, 0, 0, 0, self.completion.customers, self.completion.room)

    cdef int _clear_longer(self) except -1 nogil:
        self.longer.clear()
        self.beam_cutoff = INFINITY
        refill(&self.slot, 256, -1)
        return 0

    cdef inline double _tour_cost(self, const Label* label) noexcept nogil:
        """Return the reduced cost with the leg back to the depot: infinity, if that is too late."""
        cdef int depot = self.completion.customers
        if self.is_timed and label.time + self.time[label.last, depot] > self.max_duration:
            return INFINITY
        return label.cost + self.completion.distance[label.last, depot]

    cdef int _list(self, double limit, size_t most, bint is_beam) except -1 nogil:
        cdef size_t t
        cdef double cost
        self.tours.clear()
        refill(&self.paths, 1, self._start())
        while not self.paths.empty():
            self._clear_longer()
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
                cost = self._tour_cost(&self.paths[t])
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
        cdef int there, time_left, depot = self.completion.customers
        cdef uint64_t left = ~label.visited & self.eligible
        cdef Label step = label
        while left:
            there, left = lowest_bit(left), left & (left - 1)
            step.load = label.load + self.demand[there]
            step.room = label.room - self.completion.units[label.last, there]
            if step.load > self.capacity or step.room < 0:
                continue
            if self.is_timed:
                step.time = label.time + self.time[label.last, there]
                if step.time > self.latest[there]:
                    continue
            step.visited, step.last = label.visited | (<uint64_t>1) << there, there
            step.cost = label.cost + self.completion.distance[label.last, there] - self.price[there]
            if self.is_bounded:
                step.estimate = step.cost + self.completion.after(there, step.visited, step.room)
                if self.is_timed and step.estimate < limit:
                    time_left = self.in_time.room - max(<int>(step.time / self.time_unit), 1)
                    step.estimate = max(
                        step.estimate,
                        step.cost + self.in_time.after(there, step.visited, time_left),
                    )
                if step.estimate >= limit:
                    continue
            else:
                step.estimate = step.cost + self.completion.distance[there, depot] / 2
            if step.estimate < self.beam_cutoff:
                self._add(step)
        return 0

    cdef int _add(self, Label label) except -1 nogil:
        """Keep the label unless another dominates it. It replaces the first that it dominates."""
        cdef size_t at = self._first_slot(&label)
        cdef Label* other
        while self.slot[at] >= 0:
            other = &self.longer[self.slot[at]]
            if other.visited == label.visited and other.last == label.last:
                if other.cost <= label.cost and other.time <= label.time:
                    return 0
                if label.cost <= other.cost and label.time <= other.time:
                    other[0] = label
                    return 0
            at = (at + 1) & (self.slot.size() - 1)
        self.slot[at] = self.longer.size()
        self.longer.push_back(label)
        if 2 * self.longer.size() > self.slot.size():
            self._index(4 * self.slot.size())
        return 0

    cdef int _index(self, size_t slots) except -1 nogil:
        cdef size_t t, at
        refill(&self.slot, slots, -1)
        for t in range(self.longer.size()):
            at = self._first_slot(&self.longer[t])
            while self.slot[at] >= 0:
                at = (at + 1) & (slots - 1)
            self.slot[at] = t
        return 0

    cdef inline size_t _first_slot(self, const Label* label) noexcept nogil:
        """Return where linear probing starts for the labels of this set and last customer."""
        cdef uint64_t key = label.visited << 6 | label.last
        return ((key * 0x9E3779B97F4A7C15ULL) >> 36) & (self.slot.size() - 1)
