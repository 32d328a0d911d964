cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .flows cimport Flows
from .forecast cimport Change, Forecast
from .network cimport Network


@cython.final
cdef class Annealing:
    cdef Network network
    cdef Flows flows
    cdef Forecast forecast
    cdef uint64_t random

    cdef vector[signed char] state, best    # (sites,) OPEN or CLOSED
    cdef double value
    cdef readonly double best_value
    cdef vector[signed char] doubtful       # (sites,) see `take_doubtful`
    cdef double doubtful_least
    cdef bint is_relaxed
    cdef vector[int] opened                 # the open sites
    cdef vector[int] candidates[2]          # each tier's closed sites

    # The Lagrangian guide: no set of sites costs less than `floor` plus their `regret`s.
    cdef const double[::1] regret           # (sites,)
    cdef double floor, regrets

    cdef readonly long long moves
    cdef long long own_work

    cdef long long _work(self) noexcept nogil
    cdef int _try_move(self, double temperature) except -1 nogil
    cdef bint _propose(self, Change* change) noexcept nogil
    cdef int _draw_closed(self, int level, int like) noexcept nogil
    cdef void _apply(self, const Change* change, bint undo) noexcept nogil
    cdef int _settle(self, double value) except -1 nogil
