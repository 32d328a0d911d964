cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .network cimport EchelonSpan


@cython.final
cdef class Cover:
    cdef EchelonSpan span
    cdef const double* capacity     # (sites,)
    cdef double largest             # of those
    cdef double amount              # the capacity that must be open; the owner sets it
    cdef double ratio               # r: the price of capacity in the last relaxation
    cdef double margin              # the next core has the sites whose excess is within this
    cdef long long work

    # The last core:
    cdef vector[Item] core          # (sites,) each ratio is minus the reduced cost for a unit
    cdef int core_size
    cdef double uncovered           # what the other sites leave to it

    cdef vector[double] cost, weight    # (sites,) workspace
    cdef vector[unsigned char] choice

    # In all of these, `reduced_cost`, `state` and the output `opening` have shape (sites,). Only
    # this echelon's part is read or written.
    cdef double relax(self, const double* reduced_cost, const signed char* state,
                      double* opening) except? -1 nogil
    cdef double solve(self, const double* reduced_cost, const signed char* state, double most,
                      double* opening) except? -1 nogil
    cdef double linear_bound(self, const double* reduced_cost,
                             const signed char* state) noexcept nogil
    cdef double _find_core(self, const double* reduced_cost, const signed char* state,
                           double margin, double* opening) noexcept nogil
    cdef double _fill_core(self, const double* reduced_cost, double* opening,
                           double* ratio) noexcept nogil
    cdef double _search_core(self, const double* reduced_cost, double* opening) except? -1 nogil
