"""What the relaxation needs of the knapsack of each site."""

from libc.math cimport INFINITY

from ..containers cimport refill
from ..knapsack.selection cimport Item
from .network cimport Network


cdef class SiteKnapsacks:
    def __init__(self, Network network):
        self.network = network
        refill(&self.enough, network.sites, -INFINITY)
        self.profit.resize(network.sites)

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil:
        raise NotImplementedError

    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil:
        raise NotImplementedError

    cdef const Item* flows_of(self, int site, int* count) except NULL nogil:
        with gil:
            raise NotImplementedError
