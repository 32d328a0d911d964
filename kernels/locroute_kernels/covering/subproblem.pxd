from libcpp.vector cimport vector

from ..rules.propagation cimport Propagator
from ..rules.rows cimport RuleRows
from .instance cimport Instance


cdef class Subproblem:
    # It numbers anew the sites that are *free*, and the clients that are *active*: those that the
    # open sites leave short, and that a free site covers.

    cdef Instance instance
    cdef RuleRows rows
    cdef Propagator propagator
    cdef vector[signed char] state      # (sites,) the node
    cdef vector[int] need, reach        # (clients,) the sites still needed, and the free ones
    cdef vector[int] row_of             # (clients,) -1 for those that are not active
    cdef int free, active, left         # `left` is how many more sites must open, or ANY_COUNT
    cdef double fixed_value             # the value of the open sites alone
    cdef vector[int] free_site          # (free,)
    cdef vector[int] row_client         # (active,)
    cdef vector[Py_ssize_t] begin, end  # (free,) where each site's active clients are in `covered`
    cdef const int* covered             # the instance's own lists if all are active, else `packed`
    cdef vector[int] packed
    cdef readonly long long work

    cdef bint propagate(self) noexcept nogil
    cdef void _count_reach(self) noexcept nogil
    cdef int pack(self) except -1 nogil
