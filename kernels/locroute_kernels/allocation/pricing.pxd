from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from ..plane.polygon cimport Box, Point
from .alternation cimport Data


cdef struct Span:
    size_t begin, end


cdef struct Cell:
    # A box of the search, and the customers that some location in it might ship to.
    Box box
    Span customers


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

    # The output of `solve_knapsack`:
    vector[Item] items              # the `weight` that each customer `index` gets above its lower
    Py_ssize_t shipments            # how many of the items get any
    double supply_dual              # the gain on the last unit

    vector[double] rate, slope_x, slope_y, shifted     # (customers,) workspace
    vector[Cell] cells
    vector[int] members             # the cells' customers; first everyone, in order
    Span listed                     # the customers that count now: all, outside a search


cdef struct BestLocation:
    double net_cost
    Point at
    double bound                    # no location in the box has a lower net cost


cdef int attach(Pricer* pricer, const Data* data) except -1 nogil
# Output: rate (customers,), from the location `at`.
cdef void rates_at(Pricer* pricer, int facility, Point at, double* rate) noexcept nogil
# Returns the net cost at these rates (customers,).
cdef double solve_knapsack(Pricer* pricer, int facility, const double* rate) noexcept nogil
# In and out: `best`, whose location is improved. Its bound is set, as a rule to within `tolerance`
# of its net cost.
cdef int search_box(Pricer* pricer, int facility, Box box, double tolerance,
                    BestLocation* best) except -1 nogil


cdef inline Point clamped(Point at, Box box) noexcept nogil:
    return Point(min(max(at.x, box.low.x), box.high.x), min(max(at.y, box.low.y), box.high.y))
