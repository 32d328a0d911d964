cimport cython
from libcpp.vector cimport vector

from .costs cimport Costs


cdef struct Shortlist:
    # The rows that one site may serve. The vectors are padded to whole lanes with amounts of 0.
    vector[int] row
    vector[double] cost, amount
    vector[double] gain     # price - cost, as of the last evaluation
    int count               # without the padding
    double floor            # no other row has a higher gain; infinite while there is no list


@cython.final
cdef class Shortlists:
    # Invariant: no row's price is above its ceiling, and a site lists every row whose ceiling less
    # its cost is above the site's floor.

    cdef Costs costs
    cdef const double* amount       # (rows,)
    cdef vector[Shortlist] lists    # (sites,)
    cdef vector[double] ceiling     # (rows,)
    cdef double headroom            # of a new ceiling over its price, and of a dual over its floor

    # The work since all lists were last dropped:
    cdef long long upkeep, use

    cdef int follow(self, const double* price, bint new_costs) except -1 nogil
    cdef int build(self, int site, double floor) except -1 nogil
    cdef void _drop_all(self, const double* price) noexcept nogil
    cdef int _raise_ceiling(self, int row, double price) except -1 nogil
