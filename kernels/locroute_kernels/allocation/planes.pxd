from libcpp.vector cimport vector

from ..plane.polygon cimport Box, Point
from .pricing cimport Pricer


cdef struct Customer:
    # As one facility sees it.
    Point point
    double cost, price, lower, upper
    int index


cdef struct Planes:
    # For one facility and one box, a plane above the gain, price_j - rate_j(q), of each customer
    # who is *listed*. The others get nothing from any location in the box.
    Pricer* pricer
    double supply
    vector[Customer] customers      # all whom the facility may ship to
    Point middle                    # of the box
    Box offsets                     # the box's, from its middle and in the planes' coordinates
    bint all_touch                  # each plane has the true gain at the middle
    Point probe                     # if not, a good point to try in place of the middle

    # Each vector has `count` entries in use.
    size_t count
    vector[int] listed              # positions among the `customers`
    vector[double] gain             # the plane's value at the middle
    vector[double] slope_x, slope_y     # how fast it falls
    vector[double] sure_gain        # the true gain is at least this, all over the box
    vector[double] lower, upper
    vector[double] trial            # workspace


cdef int select_facility(Planes* planes, Pricer* pricer, int facility) except -1 nogil
# Input: `listed` (count,), the customers who are listed in a box around this one.
cdef void take_planes(Planes* planes, Box box, const int* listed, size_t count) noexcept nogil
# Returns the net cost under the planes, at this offset from the middle.
cdef double net_cost_under(Planes* planes, Point offset) noexcept nogil
# Returns a lower bound on that, from any dual of the supply that is not negative.
cdef double quick_bound(Planes* planes, Point offset, double supply_dual) noexcept nogil
# Returns the true net cost at a point of the box.
cdef double net_cost_at(Planes* planes, Point at) noexcept nogil
# Appends the listed customers to `listed`. With `drops_outbid` it first tries harder to drop some.
cdef int write_list(Planes* planes, bint drops_outbid, vector[int]* listed) except -1 nogil
