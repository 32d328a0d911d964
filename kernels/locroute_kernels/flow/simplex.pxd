from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport Deadline
from .basis cimport BasisTree


cdef struct Simplex:
    # A transportation problem in integer amounts. Fill in the first group after `resize`, then
    # `optimise`. It starts from the last basis, whatever has changed since.
    const double* cost          # (customers, sites); infinite forbids a pair
    vector[int64_t] demand      # (customers,) summing to at most 2^60
    vector[int64_t] supply      # (sites,) each at most twice that sum
    vector[int64_t] capacity    # (customers, sites), or empty for no upper bounds

    BasisTree tree
    vector[unsigned char] at_upper  # like `capacity`: the arc is nonbasic, at its capacity
    double cost_range           # no cost exceeds its customer's cheapest by more
    double cost_step            # a typical small difference between a customer's costs
    double mean_gain            # for a unit of flow, over the last sweep's pivots
    int64_t pivots

    vector[int64_t] balance     # (nodes,) workspace
    vector[int] with_demand     # the customers that take part
    vector[int] candidates      # those of them with a nonbasic arc of small reduced cost
    vector[int] waiting, order  # (nodes,) workspace


cdef int resize(Simplex* simplex, int customers, int sites, bint bounded) except -1 nogil
cdef void forget_basis(Simplex* simplex) noexcept nogil
cdef bint scan_costs(Simplex* simplex) noexcept nogil
cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil
cdef bint has_costly_rounding_flow(const Simplex* simplex) noexcept nogil
