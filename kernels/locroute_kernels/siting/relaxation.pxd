cimport cython
from libcpp.vector cimport vector

from .earnings cimport Earnings
from .network cimport Network


@cython.final
cdef class Relaxation:
    # There is a price for each row, then for each side row, then for each limit on the roads.
    # None is negative.

    cdef Network network
    cdef Earnings earnings
    cdef const signed char* state
    cdef int prices
    cdef double[2] needed               # the capacity that each tier must open

    # Of the last evaluation:
    cdef vector[double] net             # (sites,) what opening each costs, less its earnings
    cdef vector[unsigned char] chosen   # (sites,)
    cdef vector[double] residual        # (prices,) a subgradient

    cdef vector[double] cover_cost, cover_size      # (sites,) workspace
    cdef vector[unsigned char] covering
    cdef vector[int] priced             # the side rows with a price

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    cdef double evaluate(self, const double* price) except? -1 nogil
    cdef double cover(self, int level, const double* net, const signed char* state,
                      unsigned char* chosen) except? -1 nogil
    cdef void _find_residual(self) noexcept nogil
    cdef void _find_road_residual(self) noexcept nogil
