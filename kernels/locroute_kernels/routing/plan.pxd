cimport cython
from libcpp.vector cimport vector


cdef struct Stop:
    int next, previous, route
    int place       # its row in the distances
    double onward   # the distance to the next stop; 0 in an empty route


cdef struct Route:
    int size
    int rank    # its position in `order`
    double load, duration


cdef struct Edit:
    int customer
    int after, depot    # where it was removed from; -1 if it was inserted


@cython.final
cdef class RoutePlan:
    # Each route is a ring of stops. Stops 0 .. customers - 1 are the customers, and stop
    # customers + r is the depot of route r. Amounts and times are whole numbers, so that loads
    # and durations are exact.

    cdef const double[:, ::1] leaving       # (places, places) the distances
    cdef const double[:, ::1] arriving      # their transpose, so that both are read along rows
    cdef const double[::1] demand           # (customers,)
    cdef const double[::1] depot_capacity   # (depots,)
    cdef const double[::1] depot_cost       # (depots,)
    cdef double vehicle_capacity, route_cost
    cdef int customers, depots

    cdef bint is_timed                      # without a limit, no durations are kept
    cdef const double[:, ::1] time_leaving  # (places, places) each leg's time, with services
    cdef const double[:, ::1] time_arriving     # its transpose
    cdef double max_duration
    cdef vector[double] onward_time         # for each stop, to the next; 0 in an empty route
    cdef double overtime                    # the durations above the limit, summed

    cdef vector[Stop] stop                      # a customer in no route has the route -1
    cdef vector[Route] route                    # (customers + 1,)
    cdef vector[int] order                      # the routes, those in use first
    cdef int in_use
    cdef vector[double] depot_load              # (depots,)
    cdef vector[int] depot_routes               # (depots,)
    cdef double travel                          # the distance driven, plus the routes' fixed costs
    cdef double vehicle_excess, depot_excess    # the loads above the capacities, summed
    cdef vector[Edit] edits                     # since the last `commit`

    cdef void clear(self) noexcept nogil
    cdef int remove(self, int customer) except -1 nogil
    cdef int insert(self, int customer, int after) except -1 nogil
    cdef int new_route(self, int depot) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void undo(self) noexcept nogil
    cdef double opening_cost(self) noexcept nogil
    cdef void recount(self) noexcept nogil
    cdef void _link(self, int customer, int after) noexcept nogil
    cdef void _unlink(self, int customer) noexcept nogil
    cdef void _add_load(self, int route, double amount) noexcept nogil
    cdef void _add_time(self, int route, double time) noexcept nogil
    cdef void _set_in_use(self, int route, bint used) noexcept nogil
