"""Linear bounds under the great-circle distance to a point, over a box on the unit sphere.

Along any great circle, at unit speed, the distance f to a fixed point has

    f'' = cot(f) (1 - f'^2) >= min(cot(f), 0).

So it is convex up to a quarter circle, and beyond that it bends down, ever more towards the
antipode. Take a box whose points are within r of its middle m, and let d = f(m). Its point q at the
offset v in the tangent plane at m then has

    f(q) >= d + gradient . v - sag,     with sag = max(-cot(d + r), 0) r^2 / 2,

as long as d + r < pi. The error falls with r^2, as that of a tangent in the plane does. Near the
antipode, and in large boxes, the triangle inequality f(q) >= d - r takes its place.
"""

from libc.math cimport M_PI, asin, atan2, cos, fabs, hypot, sin, sqrt, tan

from ..plane.polygon cimport Box, Point

cdef double WIDEST = 1.2        # the largest radius of a box that gets planes; under pi / 2
cdef double ROUNDING = 2e-15    # of a coordinate or a distance, relative


cdef inline double _dot(Vector one, Vector other) noexcept nogil:
    return one.x * other.x + one.y * other.y + one.z * other.z


cdef Tangent tangent_at(Point at) noexcept nogil:
    return Tangent(
        Vector(-sin(at.x), cos(at.x), 0),
        Vector(-sin(at.y) * cos(at.x), -sin(at.y) * sin(at.x), cos(at.y)),
        vector_of(at),
    )


cdef double look_at(const Tangent* plane, Vector target, Point* heading) noexcept nogil:
    cdef Vector chord = Vector(target.x - plane.up.x, target.y - plane.up.y, target.z - plane.up.z)
    cdef double east = _dot(chord, plane.east), north = _dot(chord, plane.north)
    cdef double size = sqrt(east * east + north * north)
    # To the point itself and to its antipode, every heading is as good as any other.
    heading[0] = Point(east / size, north / size) if size > 1e-150 else Point(1, 0)
    return arc(plane.up, target)


cdef Point travel(const Tangent* plane, Point offset) noexcept nogil:
    cdef double angle = hypot(offset.x, offset.y), up = cos(angle)
    cdef double scale = sin(angle) / angle if angle > 0 else 1
    cdef double east = scale * offset.x, north = scale * offset.y
    cdef double x = east * plane.east.x + north * plane.north.x + up * plane.up.x
    cdef double y = east * plane.east.y + north * plane.north.y + up * plane.up.y
    cdef double z = north * plane.north.z + up * plane.up.z
    return Point(atan2(y, x), atan2(z, hypot(x, y)))


cdef Patch patch_of(Box box) noexcept nogil:
    """Bound the box's extent in the tangent plane at its middle, of latitude lat0.

    With hav(t) = sin(t / 2)^2, a point that is dlon and dlat from the middle has

        hav(distance) = hav(dlat) + cos(lat0) cos(lat) hav(dlon)
        east = cos(lat) sin(dlon)
        north = sin(dlat) + 2 sin(lat0) cos(lat) hav(dlon)

    and its offset is (east, north) times distance / sin(distance), which grows with the distance.
    """
    cdef Patch patch
    cdef Point middle = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    cdef double dlon = (box.high.x - box.low.x) / 2, dlat = (box.high.y - box.low.y) / 2
    cdef double parallel = widest_parallel(box), turn = parallel * sin(dlon / 2) ** 2
    patch.plane = tangent_at(middle)
    patch.radius = 2 * asin(sqrt(min(sin(dlat / 2) ** 2 + cos(middle.y) * turn, 1)))
    patch.rounding = ROUNDING * (fabs(middle.x) + fabs(middle.y) + 2 * patch.radius)
    patch.half_size = Point(patch.radius, patch.radius)
    if 0 < patch.radius <= WIDEST:
        patch.half_size.x = parallel * sin(min(dlon, M_PI / 2))
        patch.half_size.y = sin(dlat) + 2 * fabs(sin(middle.y)) * turn
        patch.half_size.x *= patch.radius / sin(patch.radius)
        patch.half_size.y *= patch.radius / sin(patch.radius)
    return patch


cdef double plane_under(const Patch* patch, Vector target, Point* slope,
                        double* least) noexcept nogil:
    cdef Point heading
    cdef double distance = look_at(&patch.plane, target, &heading)
    cdef double farthest = distance + patch.radius, sag = 0
    distance -= patch.rounding + ROUNDING * distance
    least[0], slope[0] = max(distance - patch.radius, 0), Point(0, 0)
    if distance <= 0 or patch.radius > WIDEST or farthest > M_PI - 1e-9:
        return least[0]
    if farthest > M_PI / 2:
        sag = patch.radius * patch.radius / 2 * tan(farthest - M_PI / 2)
    if sag > patch.radius:
        return least[0]
    slope[0] = Point(-heading.x, -heading.y)
    return distance - sag
