"""Distances in an lp norm, and the derivatives of their weighted sum."""

from libc.math cimport INFINITY, copysign, fabs, hypot, pow, sqrt

from .polygon cimport Point
from .powers cimport raise_all

cdef double TOUCHING = 1e-150   # nearer than this, squares underflow

cdef enum:
    BLOCK = 64


cdef struct Shapes:
    # For a block of customers. In terms of the ratio, no power can overflow.
    double ratio[BLOCK]         # the smaller difference of coordinates over the larger
    double power[BLOCK]         # ratio ** (norm - 1)
    double stretch[BLOCK]       # the distance over the larger difference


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
    cdef Shapes shapes
    for t in range(count):
        if norm != 2 and t % BLOCK == 0:
            _measure(&shapes, customers + t, min(count - t, BLOCK), at, norm)
        dx, dy = at.x - customers[t].x, at.y - customers[t].y
        if fabs(dx) + fabs(dy) < TOUCHING:
            underfoot += customers[t].weight
            pull = INFINITY
        elif norm == 2:
            pull = _add_euclidean(&slopes, dx, dy, customers[t].weight)
        else:
            pull = _add_general(&slopes, dx, dy, customers[t].weight, norm, &shapes, t % BLOCK)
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


cdef void _measure(Shapes* shapes, const Customer* customers, int count, Point at,
                   double norm) noexcept nogil:
    cdef double dx, dy
    cdef int t
    for t in range(count):
        dx, dy = fabs(at.x - customers[t].x), fabs(at.y - customers[t].y)
        shapes.ratio[t] = min(dx, dy) / max(dx, dy, 1e-300)
    raise_all(shapes.ratio, norm - 1, shapes.power, count)
    for t in range(count):
        shapes.stretch[t] = 1 + shapes.power[t] * shapes.ratio[t]
    raise_all(shapes.stretch, 1 / norm, shapes.stretch, count)


cdef inline double _add_general(Slopes* slopes, double dx, double dy, double weight, double norm,
                                const Shapes* shapes, int t) noexcept nogil:
    cdef int is_wide = fabs(dx) >= fabs(dy)
    cdef double big = max(fabs(dx), fabs(dy)), inverse = 1 / big
    cdef double ratio = shapes.ratio[t], power = shapes.power[t], stretch = shapes.stretch[t]
    cdef double along = stretch / (1 + power * ratio), pull = weight * inverse / stretch
    # The smaller difference first, then the larger: indexing spares a mispredicted branch.
    cdef double[2] slope = [power * along, along], sharpness = [power / max(ratio, 1e-12), 1]
    cdef double bend = (norm - 1) * pull * along * along * sharpness[0]
    cdef double ux = dx * inverse, uy = dy * inverse
    slopes.value += weight * big * stretch
    slopes.gradient.x += weight * copysign(slope[is_wide], dx)
    slopes.gradient.y += weight * copysign(slope[1 - is_wide], dy)
    slopes.xx += bend * uy * uy
    slopes.xy -= bend * ux * uy
    slopes.yy += bend * ux * ux
    slopes.stiffness.x += weight * along * inverse * sharpness[is_wide]
    slopes.stiffness.y += weight * along * inverse * sharpness[1 - is_wide]
    return pull
