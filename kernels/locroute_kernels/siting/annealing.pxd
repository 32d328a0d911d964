cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .flows cimport Flows
from .move_estimate cimport Move, MoveEstimator
from .network cimport Network


@cython.final
cdef class Annealing:
    cdef Network network
    cdef Flows flows
    cdef MoveEstimator estimator
    cdef uint64_t random

    cdef vector[signed char] state, best    # (sites,) the present and the best; OPEN or CLOSED
    cdef double value
    cdef readonly double best_value
    cdef vector[signed char] inexact        # (sites,) see `take_inexact`
    cdef double inexact_bound
    cdef bint is_relaxed
    cdef vector[int] opened                 # the open sites
    cdef vector[int] candidates[2]          # each echelon's closed sites that have any capacity

    # The Lagrangian bound at the root's prices, for any set of open sites:
    #   cost >= dual_constant + (the sum of reduced_cost over those sites)
    cdef const double[::1] reduced_cost     # (sites,)
    cdef double dual_constant
    cdef double open_reduced_cost           # that sum for the present state

    cdef readonly long long moves
    cdef long long own_work

    cdef long long _work(self) noexcept nogil
    cdef int _try_move(self, double temperature) except -1 nogil
    cdef bint _propose(self, Move* move) noexcept nogil
    cdef int _draw_closed(self, int echelon, int replaced) noexcept nogil
    cdef void _apply(self, const Move* move, bint undo) noexcept nogil
    cdef int _accept(self, double value) except -1 nogil
