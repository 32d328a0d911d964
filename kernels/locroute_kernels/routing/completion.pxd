cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


@cython.final
cdef class CompletionBound:
    cdef const double[:, ::1] distance  # (customers + 1, customers + 1) the depot is the last
    cdef const int[:, ::1] units        # like `distance`; at least 1 for a leg to a customer
    cdef vector[int] least_units        # (customers,) of a leg to each
    cdef int customers, near_count
    cdef int room                       # the scaled limit, which every feasible tour fits
    cdef int memories                   # 2 ^ near_count: a memory has a bit for each near customer
    cdef const int[:, ::1] near         # (customers, near_count) without the customer itself
    cdef vector[signed char] onward     # (customers, memories, customers) the next memory, or -1
    cdef vector[double] table           # (room + 1, customers, memories) the values f

    cdef void prepare(self, const double* price) noexcept nogil
    cdef double after(self, int customer, uint64_t visited, int room) noexcept nogil
