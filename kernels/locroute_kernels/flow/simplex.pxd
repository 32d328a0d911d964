from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport Deadline
from .forest cimport Forest


cdef struct Simplex:
    # A transportation problem in integer amounts. Fill in the first group after `resize`, then
    # `optimise`. It starts from the last basis, whatever has changed since.
    const double* cost          # (customers, sites); infinite forbids a pair
    vector[int64_t] demand      # (customers,) summing to at most 2^60
    vector[int64_t] supply      # (sites,) each at most twice that sum
    vector[int64_t] capacity    # (customers, sites), or empty for no upper bounds

    Forest forest
    vector[unsigned char] full  # like `capacity`: the arc is outside the tree, at its capacity
    double span                 # no cost exceeds its customer's cheapest by more
    double step                 # a typical small difference between a customer's costs
    double swing                # the mean gain per unit of the last sweep's pivots
    int64_t pivots

    vector[int64_t] balance     # (nodes,) workspace
    vector[int] everyone        # the customers with a demand
    vector[int] doubtful
    vector[int] waiting, order  # (nodes,) workspace


cdef int resize(Simplex* simplex, int customers, int sites, bint bounded) except -1 nogil
cdef void forget_basis(Simplex* simplex) noexcept nogil
cdef bint survey_costs(Simplex* simplex) noexcept nogil
cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil
cdef bint has_dear_dust(const Simplex* simplex) noexcept nogil
