cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..control cimport Deadline
from .graph cimport Arc, Graph
from .ng_sets cimport NgSets
from .prices cimport Prices

cdef enum:
    WORDS = 3


cdef struct Label:
    # A path from the depot, or to it if the graph is backward.
    double cost             # reduced
    double load, time
    uint64_t memory         # the customers that it remembers, as slots of its node's ng-set
    uint64_t odd[WORDS]     # the subset-row cuts in which its last visit awaits a second
    int step                # its last Step; until it is settled, that of the path that it extends
    short node, level


cdef struct Step:
    int node, previous


cdef struct Use:
    double load, time


cdef struct Budget:
    int64_t work, most_work     # about a nanosecond a unit
    int64_t next_look           # the work at which to look at the clock again
    size_t most_labels
    Deadline deadline


cdef int is_spent(Budget* budget, size_t labels) except -1 nogil


@cython.final
cdef class Labels:
    cdef Graph graph
    cdef NgSets sets
    cdef Prices prices
    cdef Budget* budget
    cdef bint is_coarse
    cdef int words              # of the prices' subset-row cuts that count
    cdef bint is_greedy         # a label dominates by its cost and level alone, which is not exact

    cdef vector[vector[Label]] settled  # for each node, the cheapest last
    cdef vector[vector[Label]] waiting  # for each level
    cdef size_t count                   # of both
    cdef vector[Step] steps

    # Shape (levels, nodes). The least cost, with the penalties to come, of a label of at most this
    # level that remembers only its own node. It dominates every costlier one that uses as much.
    cdef vector[double] ceiling
    cdef vector[Use] ceiling_use
    cdef int ceiling_levels     # those that are filled in

    cdef vector[double] least   # (nodes, room + 1) the least cost of a label of at most each level
    cdef vector[double] rest    # (nodes, room + 1) the least cost of a completion within each room
    cdef int bounded_from       # the level from which `rest` holds
    cdef double limit           # on a label's cost with its completion

    cdef int grow_first_half(self) except -1 nogil
    cdef int bound_completions(self, Labels opposite, int first_level, double limit) except -1 nogil
    cdef int grow_second_half(self) except -1 nogil
    cdef const Label* partner(self, const Label* label, const Arc* arc, uint64_t memory,
                              double* limit, bint takes_first) noexcept nogil
    cdef int write_path(self, int step, vector[int]* nodes) except -1 nogil

    cdef int _settle_levels(self, int first, int last) except -1 nogil
    cdef int _fill_ceiling(self, int last) except -1 nogil
    cdef bint _is_dominated(self, const Label* label) noexcept nogil
    cdef int _settle(self, Label* label) except -1 nogil
    cdef int _extend(self, const Label* label, int first, int last) except -1 nogil
    cdef int _offer(self, const Label* label, const Arc* arc) except -1 nogil
    cdef void _lower_ceiling(self, const Label* label) noexcept nogil
    cdef int _tabulate_least(self) except -1 nogil
