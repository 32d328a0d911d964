cimport cython
from libcpp.vector cimport vector

from .prices cimport Prices


@cython.final
cdef class Resources:
    cdef int customers, depots
    cdef const int[:, ::1] units        # (places, places) the levels that each leg takes
    cdef const int[::1] room            # (depots,) the most levels of a route
    cdef const double[::1] demand       # (customers,) whole numbers
    cdef const double[::1] capacity     # (depots,) the most load of a route
    cdef bint is_coarse                 # a path of a lower level may have more load or time
    cdef readonly bint is_symmetric     # every route costs and takes as much in reverse

    cdef bint is_timed
    cdef const double[:, ::1] time          # (places, places) whole numbers, with the services
    cdef const double[:, :, ::1] reserve    # (2, depots, customers) see `limit_duration`
    cdef double max_duration


cdef struct Arc:
    int head, units
    double cost     # reduced; it holds half of what each of its ends earns or costs
    double time


cdef struct Graph:
    # The arcs that the routes of one depot may use, in one direction.
    int depot               # its node, which is the number of customers
    int depot_place
    vector[Arc] arcs
    vector[int] first       # (nodes + 1,) where the arcs that leave each node begin
    vector[double] demand   # (nodes,)
    vector[double] latest   # (nodes,) the most time that a path to each may have taken
    int room, most_units
    double capacity, max_duration


cdef struct ArcChoice:
    const unsigned char* is_allowed     # (nodes, nodes)
    const int* near                     # (customers, count) the only heads to try, or NULL for all
    int count


cdef int build_graph(Graph* graph, Resources resources, Prices prices, int depot,
                     ArcChoice choice, bint is_backward) except -1 nogil
