cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


@cython.final
cdef class Completion:
    # A tour's reduced cost is its length less the prices of its customers. This bounds what is
    # left of it, by paths that remember having visited only each customer's nearest few (the
    # ng-paths of Baldacci, Mingozzi and Roberti), with demands rounded down to `units`.

    cdef const double[:, ::1] distance  # (customers + 1, customers + 1) the depot is the last
    cdef const int[::1] units           # (customers,) each at least 1
    cdef int customers, room, memories, near_count
    cdef const int[:, ::1] near         # (customers, near_count) without the customer itself
    cdef vector[signed char] onward     # (customers, memories, customers) the next memory, or -1
    cdef vector[double] table           # (room + 1, customers, memories)

    cdef void prepare(self, const double* price) noexcept nogil
    cdef double after(self, int customer, uint64_t visited, int room) noexcept nogil
