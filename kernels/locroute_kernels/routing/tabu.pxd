cimport cython
from libcpp.vector cimport vector

from .tours cimport Tours


cdef struct Move:
    int depot, at           # the customer that moves; depot is -1 if there is no move
    int other, other_at     # its new tour, and in N2 the customer that it trades with, else -1
    double cost, excess     # the changes in (2.1) and (2.17)


@cython.final
cdef class TourTabu:
    cdef Tours tours
    cdef double least_capacity          # the capacity of (2.11)
    cdef int tenure, window, period     # the last two are the paper's θ1 and θ2

    cdef bint resets_penalty, remembers_sets, reinserts      # changes to the paper's search

    cdef readonly double cost, excess           # of the current tours, kept by the moves' deltas
    cdef readonly double penalty
    cdef double first_penalty, alpha
    cdef int infeasible                         # of this window's iterations
    cdef readonly long long iterations
    cdef long long phases
    cdef int since_feasible, since_move
    cdef vector[long long] tabu_until           # (places, depots) in iterations
    cdef vector[long long] depot_tabu_until     # (depots,) in phases
    cdef vector[vector[unsigned char]] searched     # the sets of open depots of earlier phases

    cdef readonly double best_cost, best_excess     # the least infeasible, then the cheapest
    cdef readonly vector[vector[int]] best
    cdef bint is_feasible  # whether feasible tours from the current depots were met

    cdef int _intensify(self) except -1 nogil
    cdef Move _best_move(self) noexcept nogil
    cdef void _consider(self, Move* best, Move move) noexcept nogil
    cdef bint _is_tabu(self, int depot, int at, int other) noexcept nogil
    cdef bint _is_better(self, const Move* move, const Move* best) noexcept nogil
    cdef bint _beats_best(self, double cost, double excess) noexcept nogil
    cdef int _improve_tours(self) except -1 nogil
    cdef void _oscillate(self) noexcept nogil
    cdef double _open_capacity(self) noexcept nogil
    cdef bint _may_change(self, int closed, int opened) noexcept nogil
    cdef int _close_depot(self) except -1 nogil
    cdef int _switch_depots(self) except -1 nogil
    cdef double _sparable(self, int leaving, double spare) noexcept nogil
    cdef int _open_depot(self) except -1 nogil
    cdef int _transfer(self, int depot, int at, int other) except -1 nogil
