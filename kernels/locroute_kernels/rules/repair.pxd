cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from .rows cimport RuleRows
from .tally cimport Tally


@cython.final
cdef class Repair:
    cdef RuleRows rows
    cdef Tally tally                    # the present sites, which the caller may also change
    cdef vector[double] penalty         # (rows,) the weight of each row's violation
    cdef vector[double] inverse_mean    # (rows,) 1 / (the mean |a_rj| of the row)
    cdef vector[long long] tabu_until   # (sites,) the step from which each site may flip again
    cdef long long steps
    cdef uint64_t random

    cdef void forget(self) noexcept nogil
    cdef bint run(self, const signed char* fixed, const double* cost,
                  long long steps) noexcept nogil
    cdef void trim(self, const signed char* fixed, const double* cost) noexcept nogil
    cdef int _best_flip(self, int row, const signed char* fixed, const double* cost,
                        double* change) noexcept nogil
    cdef double _change_in_penalty(self, int site) noexcept nogil
    cdef double _violation(self, int row, int64_t excess) noexcept nogil
