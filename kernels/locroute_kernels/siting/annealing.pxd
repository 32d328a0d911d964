cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..rules.repair cimport Repair
from .flows cimport Flows
from .move_estimate cimport Move, MoveEstimator
from .network cimport Network


@cython.final
cdef class Annealing:
    cdef Network network
    cdef Flows flows
    cdef MoveEstimator estimator
    cdef Repair repair                      # its tally holds the present state
    cdef uint64_t random

    cdef vector[signed char] state, best    # (sites,) the present and the best; OPEN or CLOSED
    cdef vector[signed char] before         # (sites,) workspace: the state before a repair
    cdef double value
    cdef readonly double best_value
    cdef vector[signed char] inexact        # (sites,) see `take_inexact`
    cdef double inexact_bound
    cdef bint is_relaxed
    cdef vector[int] opened                 # the open sites that may close
    cdef vector[int] candidates[2]          # each echelon's closed sites that are worth opening

    # The Lagrangian bound at the root's prices, for any set of open sites:
    #   cost >= dual_constant + (the sum of reduced_cost over those sites)
    cdef const double[::1] reduced_cost     # (sites,)
    cdef double dual_constant
    cdef double open_reduced_cost           # that sum for the present state

    cdef readonly long long moves
    cdef long long own_work

    cdef long long _work(self) noexcept nogil
    cdef int _try_move(self, double temperature) except -1 nogil
    cdef int _try_repair(self, const Move* move, double threshold) except -1 nogil
    cdef bint _may_be_below(self, double threshold) noexcept nogil
    cdef bint _try_state(self, double threshold) except -1 nogil
    cdef bint _propose(self, Move* move) noexcept nogil
    cdef int _draw_closed(self, int echelon, int replaced) noexcept nogil
    cdef void _apply(self, const Move* move, bint undo) noexcept nogil
    cdef int _accept(self, double value) except -1 nogil
