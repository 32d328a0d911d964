cimport cython
from libcpp.vector cimport vector

from .plan cimport RoutePlan
from .ruin cimport RuinAndRecreate


@cython.final
cdef class RouteSearch:
    # Routes travel as one sequence of places: each depot is followed by a route's customers.

    cdef RoutePlan plan
    cdef RuinAndRecreate moves
    cdef double base_penalty            # for a unit of excess: the centre of their range
    cdef double least_excess            # a lasting excess that is smaller is penalised as this
    cdef vector[int] best
    cdef readonly double best_value     # of the feasible plans since `load`
    cdef int steps, vehicles_fit, depots_fit    # since the penalties last changed

    cdef int _step(self, double temperature) except -1 nogil
    cdef double _penalised(self) noexcept nogil
    cdef int _record(self) except -1 nogil
    cdef int _write(self, vector[int]& sequence) except -1 nogil
    cdef void _adapt_penalties(self) noexcept nogil
    cdef void _adapt(self, double* penalty, int fits, double excess) noexcept nogil
