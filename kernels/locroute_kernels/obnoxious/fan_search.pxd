cimport cython

from .depth_first cimport DepthFirstSearch, NodeOutcome
from .fan_bound cimport LANES, FanBound


cdef struct Waiting:
    double bound
    int source, depth   # it is built at `depth` of the path, from the rows at `source`


@cython.final
cdef class FanSearch(DepthFirstSearch):
    # Invariant: the nodes on the stack are disjoint subproblems. Together they hold every solution
    # below the starting node that is worth more than `pruned_bound`, or one as good. The path still
    # has the rows from which each is to be built.

    cdef FanBound fan
    cdef int size                       # of the stack
    cdef Waiting[::1] waiting           # (8 max_depth,)
    cdef signed char[:, ::1] state      # (8 max_depth, sites)
    cdef float[:, ::1] multiplier       # (8 max_depth, sites)
    cdef double[LANES] lane_bound       # of the children, by the charges that were computed last
    cdef double[LANES] best_bound       # the least of their bounds so far

    cdef NodeOutcome _pop(self) noexcept nogil
    cdef bint _choose_fan(self) noexcept nogil
    cdef void _ascend(self) noexcept nogil
    cdef void _push_children(self) noexcept nogil
    cdef void _push_child(self, int lane, double bound) noexcept nogil
