# A `Point` on the unit sphere is a longitude x and a latitude y, in radians.

from libc.math cimport M_PI, asin, cos, sin, sqrt

from ..plane.polygon cimport Box, Point


cdef struct Vector:
    double x, y, z


cdef struct Tangent:
    # The plane that touches the sphere at `up`, with its two axes. In it, a point of the sphere has
    # its true distance and direction from `up`: it is the azimuthal equidistant projection.
    Vector east, north, up


cdef struct Patch:
    # A box of longitudes and latitudes, as seen from its middle.
    Tangent plane
    double radius       # no point of the box is farther from the middle
    Point half_size     # in the plane, the box lies within this of the middle along each axis
    double rounding     # the most by which rounding moves a point near the middle


cdef Tangent tangent_at(Point at) noexcept nogil
# Returns the distance from plane.up to `target`. Output: `heading`, the unit vector towards it.
cdef double look_at(const Tangent* plane, Vector target, Point* heading) noexcept nogil
# Returns the point of the sphere that lies at `offset` in the plane.
cdef Point travel(const Tangent* plane, Point offset) noexcept nogil

cdef Patch patch_of(Box box) noexcept nogil
# Returns `height` and outputs `slope`, such that each point of the patch, at the offset v in its
# plane, is at least height + slope . v from `target`. Output: `least`, a constant that is so too.
cdef double plane_under(const Patch* patch, Vector target, Point* slope,
                        double* least) noexcept nogil


cdef inline Vector vector_of(Point at) noexcept nogil:
    return Vector(cos(at.y) * cos(at.x), cos(at.y) * sin(at.x), sin(at.y))


cdef inline double arc(Vector one, Vector other) noexcept nogil:
    """The great-circle distance, from the chord to `other` or else to its antipode.

    The shorter of the two chords keeps its precision.
    """
    cdef double x = one.x - other.x, y = one.y - other.y, z = one.z - other.z
    cdef double square = x * x + y * y + z * z
    if square <= 2:
        return 2 * asin(sqrt(square) / 2)
    x, y, z = one.x + other.x, one.y + other.y, one.z + other.z
    return M_PI - 2 * asin(sqrt(x * x + y * y + z * z) / 2)


cdef inline double widest_parallel(Box box) noexcept nogil:
    """The greatest length in the box of one radian of longitude."""
    return cos(max(box.low.y, -box.high.y, 0))
