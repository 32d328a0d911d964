cimport cython
from libcpp.vector cimport vector

from ..rules.rows cimport RuleRows
from ..rules.tally cimport Tally
from .tabu cimport TabuSearch


@cython.final
cdef class RuledTabuSearch(TabuSearch):
    cdef RuleRows rows
    cdef Tally tally                # of the table's sites
    cdef vector[double] penalty     # (rows,) as a part of the best value for each open site
    cdef vector[double] opening     # (sites,) the change in the penalties if one more site opens
    cdef vector[double] swapping    # (sites,) the same, once one open site has closed

    cdef void _compute_opening(self) noexcept nogil
    cdef double _compute_swapping(self, int closing) noexcept nogil
    cdef void _add_row(self, double* change, int row, long long excess, double sign) noexcept nogil
    cdef void _adapt_penalties(self) noexcept nogil
