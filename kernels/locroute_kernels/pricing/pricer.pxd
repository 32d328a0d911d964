cimport cython
from libcpp.vector cimport vector

from .graph cimport Resources
from .labels cimport Budget, Label, Labels
from .prices cimport Prices


cdef struct Join:
    double cost
    int forward, backward   # the last Step of either half


@cython.final
cdef class Pricer:
    cdef Resources resources
    cdef Labels forward, backward   # they are one object if the problem is symmetric
    cdef Budget budget
    cdef vector[Join] joins
    cdef double least_short
    cdef bint bounds_first     # whether labels without the subset-row cuts bound those with them

    cdef int prepare(self, Prices prices, int depot, const unsigned char[:, ::1] is_allowed,
                     const int[:, ::1] near, bint is_greedy) except -1
    cdef int grow_first_halves(self, double limit) except -1 nogil
    cdef int grow_all(self, double limit) except -1 nogil
    cdef int _grow_from_scratch(self, int words) except -1 nogil
    cdef int _grow_second_halves(self, double limit) except -1 nogil
    cdef int _bound_completions(self, int first_level, double limit) except -1 nogil
    cdef int _join_at(self, int node) except -1 nogil
    cdef Join _best_join(self, const Label* label, double limit) noexcept nogil
    cdef int _write_routes(self, int most, vector[int]* start, vector[int]* stops) except -1 nogil
    cdef int _mark_arcs(self, int node, double limit, unsigned char* is_useful) except -1 nogil
