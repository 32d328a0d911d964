cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef enum:
    LANES = 16      # the sites whose shortest paths are found together, in vector instructions


cdef struct Label:
    # A node's shortest known paths to several sites: their lengths and their first arcs.
    double distance[LANES]
    int64_t arc[LANES]


@cython.final
cdef class Roads:
    # Each customer is a *source* on a road network. The flows on its arcs a must keep to limits l,
    #
    #   sum_a b_la flow_a <= 1.
    #
    # Relaxing each limit with a multiplier t_l >= 0, its *toll*, gives the arcs the lengths
    #
    #   length_a = arc_cost_a + sum_l t_l b_la,
    #
    # and takes sum_l t_l off the bound. The unit cost c_ij is then the length of a shortest path
    # from source i to site j.

    cdef const int[::1] tail, head          # (arcs,)
    cdef const double[::1] arc_cost         # (arcs,) infinite for an arc that may not be used
    cdef const int[::1] first_in            # (nodes + 1,) where a node's arcs begin in `entering`
    cdef const int[::1] entering            # (arcs,) the arcs, sorted by head
    cdef const int[::1] source              # (customers,) each customer's node
    cdef const int[::1] site_node           # (sites,) each site's node

    # The matrix b, of shape (limits, arcs), in compressed sparse rows:
    cdef int limits
    cdef const long long[::1] row_start
    cdef const int[::1] row_arc
    cdef const double[::1] row_value

    # Only the limits that some flow has violated are *active*. Other threads find more at any time,
    # so a search works on a copy, which it renews before it releases the GIL.
    cdef object violated                    # returns the caller's mask, (limits,)
    cdef const unsigned char[::1] active    # (limits,) the copy

    cdef double[:, ::1] cost                # (sites, customers) c
    cdef int[:, ::1] next_arc               # (sites, nodes) the first arc of the path to the site
    cdef vector[unsigned char] is_current   # (sites,) whether those two are for the present tolls
    cdef vector[double] toll                # (limits,)
    cdef vector[double] length              # (arcs,) in the order of `entering`
    cdef vector[int] entering_tail          # (arcs,) the tails, in the same order
    cdef vector[double] flow                # (arcs,) what `ship` has added up
    cdef vector[Label] label                # (nodes,) workspace
    cdef vector[int] queue                  # (nodes,) workspace: a ring buffer
    cdef vector[unsigned char] is_queued    # (nodes,) workspace
    cdef long long work

    cdef int renew_active_limits(self) except -1
    cdef bint has_active_limits(self) noexcept nogil
    cdef int update_costs(self, const double* toll, const signed char* state) except -1 nogil
    cdef void ship(self, int site, int customer, double amount, double* flow) noexcept nogil
    cdef void find_violations(self, double* violation) noexcept nogil
    cdef void _set_lengths(self) noexcept nogil
    cdef void _find_shortest_paths(self, const int* sites, int count) noexcept nogil
    cdef bint _enqueue(self, int node, int at) noexcept nogil
