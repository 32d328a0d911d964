from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from ..plane.polygon cimport Point
from .layout cimport Data


cdef struct Box:
    Point low, high


cdef struct Span:
    size_t begin, end


cdef struct Cell:
    # A box of the search, and the customers that some location in it might ship to.
    Box box
    Span customers


cdef struct Pricer:
    # A facility earns `price` for each unit that it ships, and pays its rate. Its *worth* at a
    # location is the least that it can pay net, which is a continuous knapsack.
    const Data* data
    vector[double] lower, upper     # (customers, facilities) bounds on the flows
    vector[double] price            # (customers,)
    vector[Item] items              # after `fill`: a `mass` above the lower bound to each `index`
    Py_ssize_t shipments
    double margin                   # after `fill`, the gain on the last unit
    int64_t work

    vector[double] rate, slope_x, slope_y, shifted     # (customers,) workspace
    vector[Cell] cells
    vector[int] members             # the cells' customers; first everyone, in order
    Span listed                     # those whom `rates_at` and `fill` see: all, outside a search


cdef struct Priced:
    double worth
    Point at
    double bound                    # no location in the box has a lower worth


cdef int attach(Pricer* pricer, const Data* data) except -1 nogil
cdef void rates_at(Pricer* pricer, int facility, Point at, double* rate) noexcept nogil
# The worth at these rates.
cdef double fill(Pricer* pricer, int facility, const double* rate) noexcept nogil
# Improves best.worth and best.at, and sets best.bound, as a rule within `tolerance` of the worth.
cdef int search_box(Pricer* pricer, int facility, Box box, double tolerance,
                    Priced* best) except -1 nogil


cdef inline Point clamped(Point at, Box box) noexcept nogil:
    return Point(min(max(at.x, box.low.x), box.high.x), min(max(at.y, box.low.y), box.high.y))
