cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .flows cimport Flows
from .network cimport Network


cdef struct Move:
    # Up to two sites close and up to two open, all on one echelon. -1 marks an unused place.
    int echelon
    int closing[2]
    int opening[2]


cdef struct TwoBest:
    # A row's cheapest open site, and the priced costs of that site and of the next cheapest.
    int site
    double best, second


@cython.final
cdef class MoveEstimator:
    cdef Network network
    cdef vector[TwoBest] two_best       # (rows,)
    cdef vector[double] amount          # (rows,) each demand, and each plant's present waste
    cdef vector[double] capacity_price  # (sites,) the dual of an open site's capacity, for a unit
    cdef vector[double] waste_charge    # (sites,) what a plant's unit of product costs in disposal
    cdef vector[double] price           # (rows,) workspace: each row's price after the move
    cdef vector[Item] items             # (rows + 1,) workspace
    cdef long long work

    cdef void update(self, Flows flows, const signed char* state) noexcept nogil
    cdef double change_in_cost(self, const Move* move) noexcept nogil
    cdef void _read_flows(self, Flows flows) noexcept nogil
    cdef void _find_two_best(self, int echelon, const signed char* state) noexcept nogil
    cdef double _knapsack_profit(self, int echelon, int site) noexcept nogil
