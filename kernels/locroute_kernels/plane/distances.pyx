"""Distances in an lp norm, and the derivatives of their weighted sum."""

from libc.math cimport INFINITY, copysign, fabs, hypot, pow, sqrt

from .polygon cimport Point
from .powers cimport raise_all

cdef double TOUCHING = 1e-150   # nearer than this, squares underflow

cdef enum:
    BLOCK = 64


cdef struct Powers:
    # For a block of customers. In terms of the ratio, no power can overflow.
    double ratio[BLOCK]             # the smaller difference of coordinates over the larger
    double power[BLOCK]             # ratio ** (norm - 1)
    double relative_length[BLOCK]   # the distance over the larger difference


cdef double length(double dx, double dy, double norm) noexcept nogil:
    cdef double big = max(fabs(dx), fabs(dy)), small = min(fabs(dx), fabs(dy))
    if norm == 1:
        return big + small
    if norm == 2:
        return sqrt(dx * dx + dy * dy) if big > TOUCHING else hypot(dx, dy)
    if norm == INFINITY or small == 0:
        return big
    return big * pow(1 + pow(small / big, norm), 1 / norm)


cdef Derivatives derivatives_at(
    const Customer* customers, Py_ssize_t count, Point at, double norm,
) noexcept nogil:
    cdef Derivatives derivatives = Derivatives(0, Point(0, 0), 0, 0, 0, Point(0, 0), 0)
    cdef double dx, dy, pull, strongest = 0, coincident = 0
    cdef Py_ssize_t t
    cdef Powers powers
    for t in range(count):
        if norm != 2 and t % BLOCK == 0:
            _compute_powers(&powers, customers + t, min(count - t, BLOCK), at, norm)
        dx, dy = at.x - customers[t].x, at.y - customers[t].y
        if fabs(dx) + fabs(dy) < TOUCHING:
            coincident += customers[t].weight
            pull = INFINITY
        elif norm == 2:
            pull = _add_euclidean(&derivatives, dx, dy, customers[t].weight)
        else:
            pull = _add_general(&derivatives, dx, dy, customers[t].weight, norm, &powers, t % BLOCK)
        if pull > strongest:
            strongest, derivatives.strongest = pull, t
    if coincident > 0:
        # The subdifferential of a customer at the point is a ball in the dual norm, whose radius is
        # its weight. So it cancels up to that much of the others' gradient.
        pull = length(derivatives.gradient.x, derivatives.gradient.y, norm / (norm - 1))
        pull = 1 - coincident / pull if pull > coincident else 0
        derivatives.gradient = Point(pull * derivatives.gradient.x, pull * derivatives.gradient.y)
    return derivatives


cdef inline double _add_euclidean(Derivatives* derivatives, double dx, double dy,
                                  double weight) noexcept nogil:
    cdef double distance = sqrt(dx * dx + dy * dy), inverse = 1 / distance
    cdef double pull = weight * inverse, ux = dx * inverse, uy = dy * inverse
    derivatives.value += weight * distance
    derivatives.gradient.x += weight * ux
    derivatives.gradient.y += weight * uy
    derivatives.xx += pull * uy * uy
    derivatives.xy -= pull * ux * uy
    derivatives.yy += pull * ux * ux
    derivatives.weiszfeld.x += pull
    derivatives.weiszfeld.y += pull
    return pull


cdef void _compute_powers(
    Powers* powers, const Customer* customers, int count, Point at, double norm,
) noexcept nogil:
    cdef double dx, dy
    cdef int t
    for t in range(count):
        dx, dy = fabs(at.x - customers[t].x), fabs(at.y - customers[t].y)
        powers.ratio[t] = min(dx, dy) / max(dx, dy, 1e-300)
    raise_all(powers.ratio, norm - 1, powers.power, count)
    for t in range(count):
        powers.relative_length[t] = 1 + powers.power[t] * powers.ratio[t]
    raise_all(powers.relative_length, 1 / norm, powers.relative_length, count)


cdef inline double _add_general(
    Derivatives* derivatives, double dx, double dy, double weight, double norm,
    const Powers* powers, int t,
) noexcept nogil:
    cdef int is_wide = fabs(dx) >= fabs(dy)
    cdef double big = max(fabs(dx), fabs(dy)), inverse = 1 / big
    cdef double ratio = powers.ratio[t], power = powers.power[t]
    cdef double relative_length = powers.relative_length[t]
    cdef double along = relative_length / (1 + power * ratio)
    cdef double pull = weight * inverse / relative_length
    # The smaller difference first, then the larger: indexing spares a mispredicted branch.
    cdef double[2] slope = [power * along, along], power_over_ratio = [power / max(ratio, 1e-12), 1]
    cdef double curvature = (norm - 1) * pull * along * along * power_over_ratio[0]
    cdef double ux = dx * inverse, uy = dy * inverse
    derivatives.value += weight * big * relative_length
    derivatives.gradient.x += weight * copysign(slope[is_wide], dx)
    derivatives.gradient.y += weight * copysign(slope[1 - is_wide], dy)
    derivatives.xx += curvature * uy * uy
    derivatives.xy -= curvature * ux * uy
    derivatives.yy += curvature * ux * ux
    derivatives.weiszfeld.x += weight * along * inverse * power_over_ratio[is_wide]
    derivatives.weiszfeld.y += weight * along * inverse * power_over_ratio[1 - is_wide]
    return pull
