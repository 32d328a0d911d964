from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .network cimport Network


cdef class SiteKnapsacks:
    # The most that each site could gain at given prices. A subclass says how rows may be served.

    cdef Network network
    cdef const signed char* state       # (sites,) which the caller owns
    cdef vector[double] enough          # (sites,) input: a profit up to this need not be exact
    cdef vector[double] profit          # (sites,) output: at least the value of each knapsack
    cdef long long work

    # Works on the sites that `state` (sites,) has not closed. It may close more later, but no
    # fewer. The first evaluation will be at `price` (rows,).
    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    # Solves all knapsacks at `price` (rows,). `new_costs` says that c has changed.
    cdef int evaluate(self, const double* price, bint new_costs) except -1 nogil
    # Returns a site's flows at the last evaluation, which hold until the next call. Each item has a
    # row as its index, and the amount as its weight. Output: their `count`.
    cdef const Item* flows_of(self, int site, int* count) except NULL nogil
