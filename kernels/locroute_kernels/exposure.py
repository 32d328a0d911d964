"""Exposure that fades with distance as exp(-(d / reach)^2). Importing this module loads Numba."""

import math

import numpy as np

from .arrays import Floats
from .compiling import compiled

FARTHEST = 5.0
"""In units of the reach. Beyond it exposure is below 1.4e-11, and counts as none."""


def at_points(towns: Floats, points: Floats, reach: float) -> Floats:
    """Return shape (towns, points). Coordinates are rows, in any number of dimensions."""
    square = (((towns[:, None] - points) / reach) ** 2).sum(axis=2)
    return np.where(square <= FARTHEST**2, np.exp(-square), 0.0)


def along_segments(towns: Floats, starts: Floats, ends: Floats, reach: float) -> Floats:
    """Return shape (towns, segments): the exposure integrated along each straight segment."""
    exposure = np.zeros((len(towns), len(starts)))
    towns, starts, ends = (np.ascontiguousarray(part / reach) for part in (towns, starts, ends))
    _integrate(towns, starts, ends, exposure)
    return reach * exposure


@compiled
def _integrate(towns: Floats, starts: Floats, ends: Floats, out: Floats) -> None:
    # For a town at a distance h from the segment's line, and t measured along that line from the
    # town's foot, the exposure is exp(-h^2) * integral of exp(-t^2) dt, an error function.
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
            length = math.sqrt(length)
            along /= length
            across = max(square - along * along, 0.0)
            nearer = max(-along, along - length)  # negative if the town is beside the segment
            if across + max(nearer, 0.0) ** 2 <= FARTHEST**2:
                passed = math.erfc(nearer) - math.erfc(nearer + length)
                out[town, segment] = math.sqrt(math.pi) / 2 * math.exp(-across) * passed
