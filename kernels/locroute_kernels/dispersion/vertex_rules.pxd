cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..rules.rows cimport RuleRows


cdef enum:
    IDLE = 0        # the row holds whichever vertices are chosen
    CLIQUE = 1      # it holds if at most one of its vertices is chosen, which the graph sees to
    ACTIVE = 2


@cython.final
cdef class VertexRules:
    # The rows  sum_v a_rv y_v <= b_r  on the vertices of a graph, once the sites that are fixed
    # open have been taken off b. Nothing here changes, so threads may share it.

    cdef RuleRows rows
    cdef const int[::1] site                    # (vertices,) each one's site
    cdef vector[signed char] kind               # (rows,)
    cdef vector[int] active                     # the ACTIVE rows
    cdef vector[int64_t] limit                  # (rows,) b
    cdef vector[pair[int64_t, int]] terms       # each row's a_rv and v, by rising a_rv
    cdef vector[Py_ssize_t] start               # (rows + 1,) where each row begins in `terms`

    cdef signed char _kind_of(self, int row) noexcept nogil
    cdef long long add_rivals(self, int vertex, uint64_t* neighbours) noexcept nogil
    cdef bint may_replace(self, int vertex, int other) noexcept nogil
    cdef void find_slack(self, const int* chosen, int count, int64_t* slack) noexcept nogil
    cdef bint narrow(self, const int64_t* slack, int wanted, uint64_t* candidates,
                     int count) noexcept nogil
    cdef void branch_on_unmet(self, const int64_t* slack, const uint64_t* candidates,
                              uint64_t* branches, int words) noexcept nogil
