cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .network cimport Network


cdef struct Entry:
    double cost
    int row


@cython.final
cdef class Earnings:
    # Invariant: a site's *shortlist* holds every row that it could serve at a profit, as long
    # as no profit on its tier has risen by more than `reach` since the lists were made.

    cdef Network network
    cdef const signed char* state
    cdef vector[Entry] entries
    cdef vector[Py_ssize_t] start       # (sites + 1,) of each shortlist, and of its items
    cdef vector[double] listed_at       # (rows,) the prices that the lists were made for
    cdef double[2] reach

    cdef vector[Item] items             # a site serves the first `served` of its items, in full
    cdef vector[int] served             # (sites,)
    cdef vector[double] earned          # (sites,)
    cdef vector[double] margin          # (sites,) the profit on the last unit of a full site
    cdef long long work

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil
    cdef int _list(self, const double* price) except -1 nogil
    cdef bint _outgrown(self, const double* price) noexcept nogil
    cdef double _levy(self, int site, const double* price) noexcept nogil
    cdef void _fill(self, int site, const double* price) noexcept nogil
    cdef Py_ssize_t _gather(self, int site, const double* price, double least,
                            double* load) noexcept nogil
