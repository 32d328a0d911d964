"""A convex polygon that half-planes cut down."""


cdef int set_box(Polygon* polygon, Point low, Point high) except -1 nogil:
    polygon.corner.reserve(16)
    polygon.spare.reserve(16)
    polygon.corner.resize(4)
    polygon.corner[0], polygon.corner[1] = low, Point(high.x, low.y)
    polygon.corner[2], polygon.corner[3] = high, Point(low.x, high.y)
    return 0


cdef int clip(Polygon* polygon, Point at, Point normal, double limit) except -1 nogil:
    """Keep the points q with normal · (q - at) <= limit."""
    if polygon.corner.empty():
        return 0
    cdef Point here, before = polygon.corner.back()
    cdef double over, part, over_before = _height(before, at, normal) - limit
    cdef size_t t
    polygon.spare.clear()
    for t in range(polygon.corner.size()):
        here = polygon.corner[t]
        over = _height(here, at, normal) - limit
        if (over > 0) != (over_before > 0):
            part = over_before / (over_before - over)
            polygon.spare.push_back(
                Point(before.x + part * (here.x - before.x), before.y + part * (here.y - before.y))
            )
        if over <= 0:
            polygon.spare.push_back(here)
        before, over_before = here, over
    polygon.corner.swap(polygon.spare)
    return 0


cdef inline double _height(Point point, Point at, Point normal) noexcept nogil:
    return normal.x * (point.x - at.x) + normal.y * (point.y - at.y)


cdef inline double _cross(Point origin, Point one, Point other) noexcept nogil:
    return (one.x - origin.x) * (other.y - origin.y) - (one.y - origin.y) * (other.x - origin.x)


cdef bint contains(const Polygon* polygon, Point point) noexcept nogil:
    """False for NaN."""
    cdef size_t t, count = polygon.corner.size()
    for t in range(count):
        if not _cross(polygon.corner[t - 1 if t else count - 1], polygon.corner[t], point) >= 0:
            return False
    return count > 0


cdef Point centroid(const Polygon* polygon) noexcept nogil:
    """The centre of gravity, or the mean of the corners where rounding has left no area."""
    cdef Point one, other, first = polygon.corner[0], moment = Point(0, 0), mean = Point(0, 0)
    cdef double part, area = 0
    cdef size_t t, count = polygon.corner.size()
    for t in range(1, count):
        one, other = polygon.corner[t - 1], polygon.corner[t]
        part = max(_cross(first, one, other), 0)
        area += part
        moment.x += part * (one.x + other.x - 2 * first.x)
        moment.y += part * (one.y + other.y - 2 * first.y)
        mean.x += other.x - first.x
        mean.y += other.y - first.y
    if area > 0:
        return Point(first.x + moment.x / (3 * area), first.y + moment.y / (3 * area))
    return Point(first.x + mean.x / count, first.y + mean.y / count)
