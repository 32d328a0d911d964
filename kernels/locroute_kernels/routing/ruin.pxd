cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .plan cimport RoutePlan


cdef struct Position:
    double cost
    int after       # a stop; or -1 - depot, for a new route


@cython.final
cdef class RuinAndRecreate:
    cdef RoutePlan plan
    cdef const int[:, ::1] neighbour    # (customers, some) the nearest customers, itself first
    cdef const int[::1] max_routes      # (depots,) a hard limit: 1 for one tour a depot
    cdef uint64_t random

    cdef vector[int] allowed            # the depots that may be used
    cdef vector[double] remoteness      # (customers,) the distance from the nearest of those
    cdef double vehicle_penalty, depot_penalty, time_penalty    # for a unit of excess

    cdef bint looks_far                 # whether insertions try all of a customer's neighbours

    cdef vector[int] removed            # the customers in no route
    cdef vector[double] key             # (customers,) workspace
    cdef vector[double] surcharge       # (depots,) workspace
    cdef vector[int] ruined, carried    # workspace

    cdef int allow(self, const unsigned char[::1] depots) except -1 nogil
    cdef int remove_strings(self, int seed) except -1 nogil
    cdef int shift_routes(self, int customer) except -1 nogil
    cdef int exchange_tails(self, int customer) except -1 nogil
    cdef int reinsert(self) except -1 nogil
    cdef int _remove_string(self, int customer, int longest) except -1 nogil
    cdef int _move_route(self, int route, int depot) except -1 nogil
    cdef int _beside(self, int stop, bint forward) noexcept nogil
    cdef double _tail_load(self, int stop, bint forward) noexcept nogil
    cdef int _cut_tail(self, int stop, bint forward) except -1 nogil
    cdef int _attach_tail(self, int stop, bint forward, int first, int end) except -1 nogil
    cdef void _sort_removed(self) noexcept nogil
    cdef Position _best_position(self, int customer) noexcept nogil
    cdef double _time_penalty(self, double duration) noexcept nogil
    cdef double _penalty(self, int route, double demand) noexcept nogil
    cdef void _try_position(self, Position* best, int place, int after,
                            double penalty) noexcept nogil
