cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef enum:
    LANES = 16


cdef struct Label:
    # A node's shortest known paths to several sites.
    double distance[LANES]
    int64_t arc[LANES]


@cython.final
cdef class Roads:
    # Each customer is a *source* on a road network, and ships along a shortest path. An arc's
    # length is its cost plus tolls: one for each limit on the flows, times the arc's exposure.

    cdef const int[::1] tail, head      # (arcs,)
    cdef const double[::1] arc_cost     # (arcs,) infinite where it may not be used
    cdef const int[::1] first_in        # (nodes + 1,) into `entering`
    cdef const int[::1] entering        # (arcs,) by head
    cdef const int[::1] source          # (customers,) their nodes
    cdef const int[::1] site_node       # (sites,)

    # The limits, as sparse rows over the arcs, scaled so that each is 1:
    cdef int limits
    cdef const long long[::1] row_start
    cdef const int[::1] row_arc
    cdef const double[::1] row_value
    cdef const unsigned char[::1] active    # (limits,) the caller sets those that it saw broken

    cdef double[:, ::1] cost            # (sites, customers) at the present tolls, where fresh
    cdef int[:, ::1] next_arc           # (sites, nodes) towards the site
    cdef vector[unsigned char] fresh    # (sites,)
    cdef vector[double] toll            # (limits,)
    cdef vector[double] length          # (arcs,) in the order of `entering`
    cdef vector[int] origin             # (arcs,) likewise, their tails
    cdef vector[double] flow            # (arcs,) what `ship` has added up
    cdef vector[Label] label            # (nodes,) workspace
    cdef vector[int] queue              # (nodes,) a ring
    cdef vector[unsigned char] is_queued
    cdef long long work

    cdef bint is_limited(self) noexcept nogil
    cdef int reprice(self, const double* toll, const signed char* state) except -1 nogil
    cdef void ship(self, int site, int customer, double amount, double* flow) noexcept nogil
    cdef void find_excess(self, double* excess) noexcept nogil
    cdef void _set_lengths(self) noexcept nogil
    cdef void _grow_trees(self, const int* sites, int count) noexcept nogil
    cdef bint _enqueue(self, int node, int at) noexcept nogil
