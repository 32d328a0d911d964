cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .rows cimport RuleRows


@cython.final
cdef class Tally:
    # A row's *excess* is sum_j a_rj y_j - b_r, and the row is *broken* while that is positive.

    cdef RuleRows rows
    cdef vector[unsigned char] is_open  # (sites,) y
    cdef vector[int64_t] excess         # (rows,)
    cdef int broken                     # the number of broken rows
    cdef vector[int] broken_rows        # (rows,) its first `broken` entries list them
    cdef vector[int] position           # (rows,) where each broken row is in that list
    cdef long long work

    cdef void load(self, const signed char* state) noexcept nogil
    cdef void flip(self, int site) noexcept nogil
    cdef bint may_flip(self, int site) noexcept nogil
    cdef void _set_excess(self, int row, int64_t excess) noexcept nogil
