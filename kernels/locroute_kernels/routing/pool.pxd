cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .plan cimport RoutePlan


cdef struct Entry:
    uint64_t key        # a hash of the depot and of the set of customers
    double length       # of the cheapest order met
    double value        # the cost of the best plan that held the route
    int depot
    int start, size     # where its customers are in `stops`


cdef struct Watch:
    # What the pool knows of one of the plan's routes.
    int entry           # its index in `entries`, or -1 if the route has changed since
    double value        # that entry's value, or more


@cython.final
cdef class RoutePool:
    cdef RoutePlan plan
    cdef size_t most_routes, most_stops
    cdef double cutoff              # a plan must cost less than this to be collected
    cdef public double sunk_cost    # is added to the cost of each plan

    cdef vector[Entry] entries
    cdef vector[int] stops
    cdef vector[int] table          # open addressing: indices in `entries`, or -1
    cdef vector[uint64_t] code      # (places,) random; a key is the sum of its places' codes
    cdef vector[Watch] watch        # (customers + 1,)

    cdef void forget_plan(self) noexcept nogil
    cdef void note_edits(self) noexcept nogil
    cdef int collect(self, double cost) except -1 nogil
    cdef int _enter(self, int route) except -1 nogil
    cdef size_t _slot(self, uint64_t key) noexcept nogil
    cdef int _drop_worse_half(self) except -1 nogil
