"""Distances in an lp norm, and the derivatives of their weighted sum."""

from libc.math cimport INFINITY, copysign, fabs, hypot, pow, sqrt

from .polygon cimport Point

cdef double TOUCHING = 1e-150   # nearer than this, squares underflow


cdef double length(double dx, double dy, double norm) noexcept nogil:
    cdef double big = max(fabs(dx), fabs(dy)), small = min(fabs(dx), fabs(dy))
    if norm == 1:
        return big + small
    if norm == 2:
        return sqrt(dx * dx + dy * dy) if big > TOUCHING else hypot(dx, dy)
    if norm == INFINITY or small == 0:
        return big
    return big * pow(1 + pow(small / big, norm), 1 / norm)


cdef Slopes slopes_at(const Customer* customers, Py_ssize_t count, Point at,
                      double norm) noexcept nogil:
    cdef Slopes slopes = Slopes(0, Point(0, 0), 0, 0, 0, Point(0, 0), 0)
    cdef double dx, dy, pull, strongest = 0, underfoot = 0
    cdef Py_ssize_t t
    for t in range(count):
        dx, dy = at.x - customers[t].x, at.y - customers[t].y
        if fabs(dx) + fabs(dy) < TOUCHING:
            underfoot += customers[t].weight
            pull = INFINITY
        elif norm == 2:
            pull = _add_euclidean(&slopes, dx, dy, customers[t].weight)
        else:
            pull = _add_general(&slopes, dx, dy, customers[t].weight, norm)
        if pull > strongest:
            strongest, slopes.strongest = pull, t
    if underfoot > 0:
        # The weight underfoot resists a pull of up to its own size, in the dual norm.
        pull = length(slopes.gradient.x, slopes.gradient.y, norm / (norm - 1))
        pull = 1 - underfoot / pull if pull > underfoot else 0
        slopes.gradient = Point(pull * slopes.gradient.x, pull * slopes.gradient.y)
    return slopes


cdef inline double _add_euclidean(Slopes* slopes, double dx, double dy,
                                  double weight) noexcept nogil:
    cdef double distance = sqrt(dx * dx + dy * dy), inverse = 1 / distance
    cdef double pull = weight * inverse, ux = dx * inverse, uy = dy * inverse
    slopes.value += weight * distance
    slopes.gradient.x += weight * ux
    slopes.gradient.y += weight * uy
    slopes.xx += pull * uy * uy
    slopes.xy -= pull * ux * uy
    slopes.yy += pull * ux * ux
    slopes.stiffness.x += pull
    slopes.stiffness.y += pull
    return pull


cdef inline double _add_general(Slopes* slopes, double dx, double dy, double weight,
                                double norm) noexcept nogil:
    # In terms of the smaller difference over the larger, so that no power can overflow.
    cdef bint is_wide = fabs(dx) >= fabs(dy)
    cdef double big = fabs(dx) if is_wide else fabs(dy)
    cdef double ratio = (fabs(dy) if is_wide else fabs(dx)) / big
    cdef double power = pow(ratio, norm - 1), base = 1 + power * ratio
    cdef double stretch = pow(base, 1 / norm), along = stretch / base, across = power * along
    cdef double pull = weight / (big * stretch), sharpness = power / max(ratio, 1e-12)
    cdef double bend = (norm - 1) * pull * along * along * sharpness
    cdef double ux = dx / big, uy = dy / big
    slopes.value += weight * big * stretch
    slopes.gradient.x += weight * copysign(along if is_wide else across, dx)
    slopes.gradient.y += weight * copysign(across if is_wide else along, dy)
    slopes.xx += bend * uy * uy
    slopes.xy -= bend * ux * uy
    slopes.yy += bend * ux * ux
    slopes.stiffness.x += weight * along / big * (1 if is_wide else sharpness)
    slopes.stiffness.y += weight * along / big * (sharpness if is_wide else 1)
    return pull
