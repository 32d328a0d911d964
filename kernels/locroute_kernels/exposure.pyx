"""Exposure that fades with distance as exp(-(d / reach)^2)."""

import numpy as np

from libc.math cimport M_PI, erfc, exp, sqrt

# In units of the reach. Beyond it exposure is below 1.4e-11, and counts as none.
cdef double FARTHEST = 5.0


def at_points(towns, points, reach):
    """Return shape (towns, points). Coordinates are rows, in any number of dimensions."""
    square = (((towns[:, None] - points) / reach) ** 2).sum(axis=2)
    return np.where(square <= FARTHEST**2, np.exp(-square), 0.0)


def along_segments(towns, starts, ends, reach):
    """Return shape (towns, segments): the exposure integrated along each straight segment."""
    exposure = np.zeros((len(towns), len(starts)))
    cdef const double[:, ::1] town = np.ascontiguousarray(towns / reach)
    cdef const double[:, ::1] start = np.ascontiguousarray(starts / reach)
    cdef const double[:, ::1] end = np.ascontiguousarray(ends / reach)
    cdef double[:, ::1] out = exposure
    with nogil:
        _integrate(town, start, end, out)
    return reach * exposure


cdef void _integrate(const double[:, ::1] towns, const double[:, ::1] starts,
                     const double[:, ::1] ends, double[:, ::1] out) noexcept nogil:
    # For a town at a distance h from the segment's line, and t measured along that line from the
    # town's foot, the exposure is exp(-h^2) * integral of exp(-t^2) dt, an error function.
    cdef Py_ssize_t town, segment, axis
    cdef double square, length, along, across, offset, step, nearer, passed
    for town in range(out.shape[0]):
        for segment in range(out.shape[1]):
            square = length = along = 0.0
            for axis in range(towns.shape[1]):
                offset = towns[town, axis] - starts[segment, axis]
                step = ends[segment, axis] - starts[segment, axis]
                square += offset * offset
                length += step * step
                along += offset * step
            if length == 0:
                continue
            length = sqrt(length)
            along /= length
            across = max(square - along * along, 0.0)
            nearer = max(-along, along - length)  # negative if the town is beside the segment
            if across + max(nearer, 0.0) ** 2 <= FARTHEST**2:
                passed = erfc(nearer) - erfc(nearer + length)
                out[town, segment] = sqrt(M_PI) / 2 * exp(-across) * passed
