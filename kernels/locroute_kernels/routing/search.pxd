cimport cython
from libcpp.vector cimport vector

from .plan cimport RoutePlan
from .pool cimport RoutePool
from .ruin cimport RuinAndRecreate


cdef struct Steering:
    # How the penalty on one kind of excess is adapted.
    double base         # the penalty for a unit of excess: the centre of its range
    double least_excess     # a lasting excess that is smaller is penalised as this
    int fits            # the steps without excess since the penalty last changed


@cython.final
cdef class RouteSearch:
    # Routes travel as one sequence of places: each depot is followed by a route's customers.

    cdef RoutePlan plan
    cdef RuinAndRecreate moves
    cdef readonly RoutePool pool        # or None, if routes are not kept
    cdef Steering vehicles, depots, durations
    cdef double ceiling                 # the most that a penalty grows to, over its base
    cdef bint has_vehicles              # whether any depot may run several routes
    cdef vector[int] seeds              # the customers at which steps begin; all, if it is empty
    cdef vector[int] best
    cdef readonly double best_value     # of the feasible plans since `load`
    cdef int steps                      # since the penalties last changed

    cdef int _step(self, double temperature) except -1 nogil
    cdef bint _has_short_routes(self) noexcept nogil
    cdef int _draw_seed(self) noexcept nogil
    cdef double _penalised(self) noexcept nogil
    cdef bint _is_feasible(self) noexcept nogil
    cdef int _collect(self) except -1 nogil
    cdef int _record(self) except -1 nogil
    cdef int _write(self, vector[int]& sequence) except -1 nogil
    cdef void _reset_penalties(self) noexcept nogil
    cdef void _adapt_penalties(self) noexcept nogil
    cdef void _adapt(self, double* penalty, Steering* steering, double excess) noexcept nogil
