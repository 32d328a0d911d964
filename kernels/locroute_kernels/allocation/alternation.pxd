from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..globe.arcs cimport Vector, arc, vector_of
from ..globe.weber cimport Descent
from ..plane.distances cimport length
from ..plane.polygon cimport Point
from ..plane.weber cimport WeberSpace


cdef struct Data:
    # Checked by the caller: demands and supplies are positive, and the supplies are enough.
    int customers, facilities
    const Point* points
    const double* demand
    const double* supply
    const double* unit_cost     # (customers, facilities)
    double norm
    bint is_uncapacitated
    const unsigned char* is_pinned  # (facilities,) whether it stays where it is first placed
    # On the unit sphere, points are longitudes and latitudes in radians, and the norm is 2.
    bint on_globe
    const Vector* vectors       # (customers,) the points in space; only on the globe


cdef class Instance:
    cdef Data data
    cdef vector[Vector] vectors
    cdef object arrays  # keeps them alive


cdef struct Placement:
    # A solution. After `allocate` or `improve`, `flow` is optimal for `at`, and costs `value`.
    vector[Point] at                # (facilities,) the locations
    vector[double] rate, flow       # (customers, facilities); a rate is the cost of one unit
    vector[int64_t] basis
    vector[int] owner               # without capacities, each customer's facility
    vector[unsigned char] moved     # its rates are out of date
    vector[unsigned char] stale     # its location may not be the best for its flows
    double value
    int stalls                      # steps in a row that gained nothing


cdef struct Workspace:
    # What the steps reuse, the bounds that they keep to, and the count of their work.
    WeberSpace weber
    Descent descent
    vector[Point] points
    vector[double] weight, flow, dual
    vector[int] movers
    const double* lower     # bounds on the flows, or NULL
    const double* upper
    int64_t work


cdef int clear(const Data* data, Placement* placement) except -1 nogil
cdef void place(Placement* placement, int facility, Point at) noexcept nogil
# Finds the best flows for the locations. 0 if the bounds leave no flow.
cdef int allocate(const Data* data, Placement* placement, Workspace* space) except -1 nogil
# Does the same after it has placed all the facilities at `locations` (facilities,).
cdef int allocate_at(const Data* data, Placement* placement, Workspace* space,
                     const Point* locations) except -1 nogil

# Makes one step of Cooper's heuristic: locate, and then allocate. 0 at a local optimum.
cdef int improve(const Data* data, Placement* placement, Workspace* space) except -1 nogil
# Output: `at`, the Weber point of space.points and space.weight, unless they are empty. On the
# globe it is a local optimum, downhill from where `at` was.
cdef int solve_weber(const Data* data, Workspace* space, Point* at) except -1 nogil
cdef tuple arrays_of(const Data* data, const Placement* placement)


cdef inline Vector origin_at(const Data* data, Point at) noexcept nogil:
    """Return a location as `distance_to` takes it, which spares that the sines and cosines."""
    return vector_of(at) if data.on_globe else Vector(at.x, at.y, 0)


cdef inline double distance_to(const Data* data, Vector origin, Py_ssize_t customer) noexcept nogil:
    if data.on_globe:
        return arc(origin, data.vectors[customer])
    return length(origin.x - data.points[customer].x, origin.y - data.points[customer].y, data.norm)
