cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .network cimport Network


cdef struct Entry:
    # A row on a site's candidate list, with its unit cost at that site.
    double cost
    int row


cdef class SiteKnapsacks:
    # Invariant: a site's *candidate list* holds every row that it could serve at a profit, as long
    # as no unit profit on its echelon has risen by more than `headroom` since the lists were built.

    cdef Network network
    cdef const signed char* state       # (sites,) which the caller owns
    cdef vector[Entry] entries          # all candidate lists, one after another
    cdef vector[Py_ssize_t] start       # (sites + 1,) where a site's entries and items begin
    cdef vector[double] listed_at       # (rows,) the prices that the lists were built for
    cdef double[2] headroom             # on each echelon

    # The outputs of the last evaluation. An item's ratio is its unit profit.
    cdef vector[Item] items             # each weight is the flow between the item's row and site
    cdef vector[int] served             # (sites,) how many of its items each site serves
    cdef vector[double] profit          # (sites,) the value of each knapsack
    cdef vector[double] critical_ratio  # (sites,) a full site's profit on its last unit, or 0
    cdef long long work

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil
    cdef int _build_lists(self, const double* price) except -1 nogil
    cdef bint _lists_are_stale(self, const double* price) noexcept nogil

    @cython.final
    cdef double _waste_charge(self, int site, const double* price) noexcept nogil

    @cython.final
    cdef void _solve(self, int site, const double* price) noexcept nogil

    @cython.final
    cdef Py_ssize_t _collect_items(self, int site, const double* price, double least,
                                   double* load) noexcept nogil
