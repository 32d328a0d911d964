from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from ..plane.polygon cimport Box, Point
from .alternation cimport Data


cdef struct Pricer:
    # A facility earns `price` for each unit that it ships, and pays its *rate*, the unit cost
    # times the distance. Its net cost at a location q is the value of a continuous knapsack:
    #
    #     net_cost(q) = min sum_j (rate_j(q) - price_j) x_j
    #                   with sum_j x_j <= supply and lower_j <= x_j <= upper_j
    const Data* data
    vector[double] lower, upper     # (customers, facilities) bounds on the flows
    vector[double] price            # (customers,)
    int64_t work

    # The output of a knapsack:
    vector[Item] items              # the `weight` that each customer `index` gets above its lower
    Py_ssize_t shipments            # how many of the items get any
    double supply_dual              # the gain on the last unit

    vector[double] rate, amount     # (customers,) workspace for the callers


cdef int attach(Pricer* pricer, const Data* data) except -1 nogil
# Output: rate (customers,), from the location `at`.
cdef void rates_at(Pricer* pricer, int facility, Point at, double* rate) noexcept nogil
# Returns the net cost at these rates (customers,).
cdef double solve_knapsack(Pricer* pricer, int facility, const double* rate) noexcept nogil
# Fills the `room` from the first `count` items, whose gains are positive. Returns what they gain.
cdef double fill_supply(Pricer* pricer, Py_ssize_t count, double room) noexcept nogil


cdef inline Point clamped(Point at, Box box) noexcept nogil:
    return Point(min(max(at.x, box.low.x), box.high.x), min(max(at.y, box.low.y), box.high.y))
