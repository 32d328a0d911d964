cimport cython
from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from .alternation cimport Data, Instance
from .boxes cimport BoxSearch
from .pricing cimport Pricer


@cython.final
cdef class Locator:
    cdef Instance instance
    cdef const double[:, ::1] unit_cost     # (facilities, customers)
    cdef Data data                          # the instance with just the selected facility
    cdef Pricer pricer
    cdef BoxSearch boxes

    cdef void select(self, int facility) noexcept nogil
    # Returns the selected facility's net cost at this point. The pricer has its rates and flows.
    cdef double net_cost_at(self, Point at) noexcept nogil
    cdef double _reach(self, Point at) noexcept nogil
    cdef int _spread_out(self, double level, size_t most, vector[Point]* chosen) except -1 nogil
