cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .flows cimport Flows
from .network cimport Network


cdef struct Change:
    # Up to two sites close and up to two open, all on one tier. -1 marks an unused place.
    int level
    int closing[2]
    int opening[2]


cdef struct Choice:
    # A row's two best open sites, at their costs plus rents.
    int site
    double best, second


@cython.final
cdef class Forecast:
    cdef Network network
    cdef vector[Choice] choice      # (rows,)
    cdef vector[double] amount      # (rows,) what each now has to ship
    cdef vector[double] rent        # (sites,) the dual of an open site's capacity, for a unit
    cdef vector[double] levy        # (plants,) what a unit of product costs in disposal
    cdef vector[double] price       # (rows,) workspace
    cdef vector[Item] items         # (rows,) workspace
    cdef long long work

    cdef void update(self, Flows flows, const signed char* state) noexcept nogil
    cdef double change_in_cost(self, const Change* change) noexcept nogil
    cdef void _read_flows(self, Flows flows) noexcept nogil
    cdef void _rank(self, int level, const signed char* state) noexcept nogil
    cdef double _earnings(self, int level, int site) noexcept nogil
