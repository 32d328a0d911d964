from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..plane.polygon cimport Box, Point
from .planes cimport Planes
from .pricing cimport Pricer


cdef struct Cell:
    # A box of the search, and where its listed customers begin and end among the `members`.
    Box box
    size_t begin, end


cdef struct BestLocation:
    double net_cost
    Point at
    double bound                    # no location in the box has a lower net cost


cdef struct BoxSearch:
    # Workspace.
    Planes planes
    vector[Cell] cells
    vector[int] members
    vector[BestLocation] visits     # the points at which the last search found a net cost
    Box whole
    double tolerance
    BestLocation best


# In and out: `best`, whose location is improved. Its bound is set, to within `tolerance` of its
# net cost if the `work` is enough. Otherwise it is weaker, and still valid.
cdef int search_box(BoxSearch* search, Pricer* pricer, int facility, Box box, double tolerance,
                    int64_t work, BestLocation* best) except -1 nogil
