"""All routes from one depot that visit no customer twice and have a reduced cost under a limit.

Paths grow by one customer at a time, and only if a backward label completes them under the limit.
Of the paths through the same customers to the same last one, only the shortest is kept; under a
limit on the duration, the quicker ones too (Baldacci, Christofides and Mingozzi, "An exact
algorithm for the vehicle routing problem based on the set partitioning formulation with additional
cuts").

Exchanging one such path for another could break a branching decision on a cutset. So paths are
compared only if their *signatures* agree, which sum up a mark on each leg.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

from ..bitsets cimport add, bit, has
from ..containers cimport refill
from .bits cimport key_of
from .graph cimport Arc, Graph
from .labels cimport Label, Labels, Step, is_spent
from .ng_sets cimport SLOTS, NgSets
from .pricer cimport Pricer
from .prices cimport Prices, enter

cdef int PATH_WORK = 150


cdef struct Path:
    Label label         # its memory is not used
    double length
    uint64_t signature
    uint64_t key        # the hash of its customers


cdef struct Layer:
    # Paths, of which none dominates an earlier one, in a hash table.
    vector[Path] paths
    vector[uint64_t] visited    # (paths, words)
    vector[int] slots


def enumerate_routes(Pricer pricer not None, Prices prices not None, int depot, is_allowed,
                     double limit, double least_load, distance, mark, size_t most):
    """Return (start, stops), or None if there are more than `most` or the budget runs out.

    `is_allowed`, `distance` and `mark` have shape (nodes, nodes). Routes that carry less than
    `least_load` are left out.
    """
    cdef Enumeration search = Enumeration(pricer, prices, limit, distance, mark)
    cdef vector[int] start, stops
    cdef int is_done
    search.least_load = least_load
    pricer.prepare(prices, depot, is_allowed, None, False)
    with nogil:
        is_done = pricer.grow_all(limit) and search.run(most)
        if is_done:
            search.write_routes(&start, &stops)
    return (np.array(start, np.intc), np.array(stops, np.intc)) if is_done else None


@cython.final
cdef class Enumeration:
    cdef Pricer pricer
    cdef Prices prices
    cdef Labels backward
    cdef NgSets sets
    cdef Graph* graph
    cdef double limit, least_load
    cdef const double[:, ::1] distance
    cdef const uint64_t[:, ::1] mark

    cdef int words                  # that hold one bit for each customer
    cdef Layer shorter, longer      # the paths of one number of stops, and of the next
    cdef Layer routes
    cdef vector[uint64_t] visited   # of the path that is being added
    cdef vector[Step] steps

    def __init__(self, Pricer pricer, Prices prices, double limit, distance, mark):
        self.pricer, self.prices, self.limit = pricer, prices, limit
        self.backward, self.sets = pricer.backward, pricer.forward.sets
        self.graph, self.distance, self.mark = &pricer.forward.graph, distance, mark
        self.words = (prices.customers + 63) // 64

    cdef int run(self, size_t most) except -1 nogil:
        cdef size_t t
        cdef Path root = Path(self.pricer.forward.settled[self.graph.depot][0], 0, 0, 0)
        root.label.step = -1
        refill(&self.visited, self.words, 0)
        _clear(&self.routes)
        _clear(&self.longer)
        self._add(&self.longer, &root)
        while not self.longer.paths.empty():
            self.shorter.paths.swap(self.longer.paths)
            self.shorter.visited.swap(self.longer.visited)
            _clear(&self.longer)
            for t in range(self.shorter.paths.size()):
                self._extend(self.shorter.paths[t], &self.shorter.visited[t * self.words])
                if self.routes.paths.size() > most or is_spent(
                    &self.pricer.budget, self.longer.paths.size() + self.steps.size() // 8
                ):
                    return False
        return True

    cdef int write_routes(self, vector[int]* start, vector[int]* stops) except -1 nogil:
        cdef size_t t
        cdef int step
        start.push_back(0)
        for t in range(self.routes.paths.size()):
            step = self.routes.paths[t].label.step
            while self.steps[step].previous >= 0:
                stops.push_back(self.steps[step].node)
                step = self.steps[step].previous
            reverse(stops.begin() + start.back(), stops.end())
            start.push_back(stops.size())
        return 0

    cdef int _extend(self, Path path, const uint64_t* visited) except -1 nogil:
        cdef int a, room, node = path.label.node, levels = self.graph.room + 1
        cdef const Arc* arc
        cdef double limit
        self.steps.push_back(Step(node, path.label.step))
        path.label.step = self.steps.size() - 1
        self.pricer.budget.work += 3 * (self.graph.first[node + 1] - self.graph.first[node])
        for a in range(self.graph.first[node], self.graph.first[node + 1]):
            arc, limit = &self.graph.arcs[a], self.limit
            room = self.graph.room - path.label.level - arc.units
            if room < 0 or (arc.head != self.graph.depot and has(visited, arc.head)):
                continue
            if path.label.cost + arc.cost + self.backward.least[arc.head * levels + room] < limit:
                if self.backward.partner(
                    &path.label, arc, self._neighbours_among(visited, arc.head), &limit, True
                ):
                    self._follow(path, visited, arc)
        return 0

    cdef inline uint64_t _neighbours_among(self, const uint64_t* visited, int node) noexcept nogil:
        """Return the slots of the node's ng-set that hold visited customers."""
        cdef uint64_t slots = 0
        cdef int slot
        if node == self.graph.depot:
            return 0
        for slot in range(1, self.sets.size[node]):
            slots |= bit(slot) * has(visited, self.sets.member[node * SLOTS + slot])
        return slots

    cdef int _follow(self, Path path, const uint64_t* visited, const Arc* arc) except -1 nogil:
        """Add the path with one more arc to the longer paths, or to the routes."""
        cdef int word, head = arc.head
        cdef Label* label = &path.label
        for word in range(self.words):
            self.visited[word] = visited[word]
        path.length += self.distance[label.node, head]
        path.signature += self.mark[label.node, head]
        label.node = head
        self.pricer.budget.work += PATH_WORK
        if head == self.graph.depot:
            label.time = 0  # it no longer tells routes apart
            return self._add(&self.routes, &path) if label.load >= self.least_load else 0
        add(self.visited.data(), head)
        path.key += key_of(head)
        label.cost += arc.cost + enter(self.prices, self.prices.words, head, label.odd)
        label.level += arc.units
        label.load += self.graph.demand[head]
        label.time += arc.time
        return self._add(&self.longer, &path)

    cdef int _add(self, Layer* layer, const Path* path) except -1 nogil:
        """Keep the path unless another dominates it. It replaces the first that it dominates."""
        cdef size_t at = _first_slot(layer, path)
        cdef Path* other
        while layer.slots[at] >= 0:
            other = &layer.paths[layer.slots[at]]
            if self._is_alike(path, other, &layer.visited[layer.slots[at] * self.words]):
                if other.length <= path.length and other.label.time <= path.label.time:
                    return 0
                if path.length <= other.length and path.label.time <= other.label.time:
                    other[0] = path[0]
                    return 0
            at = (at + 1) & (layer.slots.size() - 1)
        layer.slots[at] = layer.paths.size()
        layer.paths.push_back(path[0])
        layer.visited.insert(layer.visited.end(), self.visited.begin(), self.visited.end())
        if 2 * layer.paths.size() > layer.slots.size():
            _rehash(layer)
        return 0

    cdef inline bint _is_alike(self, const Path* path, const Path* other,
                               const uint64_t* visited) noexcept nogil:
        cdef int word
        if path.key != other.key or path.label.node != other.label.node:
            return False
        for word in range(self.words):
            if visited[word] != self.visited[word]:
                return False
        return path.signature == other.signature


cdef inline size_t _first_slot(Layer* layer, const Path* path) noexcept nogil:
    return key_of(path.key + path.signature + path.label.node) & (layer.slots.size() - 1)


cdef int _clear(Layer* layer) except -1 nogil:
    layer.paths.clear()
    layer.visited.clear()
    refill(&layer.slots, 256, -1)
    return 0


cdef int _rehash(Layer* layer) except -1 nogil:
    cdef size_t t, at
    refill(&layer.slots, 4 * layer.slots.size(), -1)
    for t in range(layer.paths.size()):
        at = _first_slot(layer, &layer.paths[t])
        while layer.slots[at] >= 0:
            at = (at + 1) & (layer.slots.size() - 1)
        layer.slots[at] = t
    return 0
