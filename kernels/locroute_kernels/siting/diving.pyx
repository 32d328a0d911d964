"""A heuristic form of the depth-first search, which dives while many sites are yet to open.

In place of a branching, it then opens several sites of a high fractional value at once, and does
not come back. So its `pruned_bound` means nothing.
"""

cimport cython
from libc.math cimport ceil
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item, split_items
from ..rng cimport random_unit
from ..states cimport FREE, OPEN
from .depth_first cimport DepthFirstSearch, Effort
from .network cimport Network

cdef double FEW = 6         # with no more sites than this yet to open, it branches
cdef double BATCH = 0.12    # the part of them that one step opens
cdef double NOISE = 0.15    # on the fractional values, by which it chooses


@cython.final
cdef class DivingSearch(DepthFirstSearch):
    cdef uint64_t random
    cdef vector[Item] candidates

    def __init__(self, Network network, Network tolled, uint64_t seed):
        DepthFirstSearch.__init__(self, network, tolled)
        self.random, self.effort = seed, Effort(40, 3, 3)
        self.candidates.resize(network.sites)

    cdef double _yet_to_open(self) noexcept nogil:
        cdef double total = 0
        cdef int site
        for site in range(self.network.sites):
            total += self.volume.opening[site] * (self.state[self.top, site] == FREE)
        return total

    cdef bint _is_rounding_due(self) noexcept nogil:
        return self._yet_to_open() <= FEW and (
            self.flows.work <= self.volume.relaxation.knapsacks.work
        )

    cdef int _branch(self) except -1 nogil:
        cdef double score, left = self._yet_to_open(), batch = ceil(BATCH * left)
        cdef int t, site, count = 0
        if left <= FEW:
            return DepthFirstSearch._branch(self)
        for site in range(self.network.sites):
            if self.state[self.top, site] == FREE:
                score = self.volume.opening[site] * (1 - NOISE * random_unit(&self.random))
                self.candidates[count], count = Item(score, 1, site), count + 1
        for t in range(split_items(self.candidates.data(), count, &batch)):
            self.state[self.top, self.candidates[t].index] = OPEN
        return 0
