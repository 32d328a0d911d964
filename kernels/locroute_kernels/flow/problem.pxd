# What the files of the transportation simplex share.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .basis cimport BasisTree


cdef struct Simplex:
    # A transportation problem in integer amounts. Fill in the first group after `resize`, then
    # `optimise`. It starts from the last basis, whatever has changed since.
    const double* cost          # (customers, sites); infinite forbids a pair
    # If these are set, `cost` is a sparse matrix in compressed rows, and there are no capacities:
    const Py_ssize_t* row_start     # (customers + 1,) or NULL
    const int* site_of              # like `cost`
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


cdef inline Py_ssize_t first_cost(const Simplex* simplex, int i) noexcept nogil:
    """Return where a customer's costs begin."""
    return simplex.row_start[i] if simplex.row_start else <Py_ssize_t>i * simplex.tree.sites


cdef inline double cost_of(const Simplex* simplex, int i, int j) noexcept nogil:
    cdef Py_ssize_t t
    if simplex.row_start == NULL:
        return simplex.cost[first_cost(simplex, i) + j]
    for t in range(simplex.row_start[i], simplex.row_start[i + 1]):
        if simplex.site_of[t] == j:
            return simplex.cost[t]
    return INFINITY


cdef inline Py_ssize_t pair_of(const BasisTree* tree, int one, int other) noexcept nogil:
    return <Py_ssize_t>min(one, other) * tree.sites + max(one, other) - tree.customers
