"""Great-circle distances. Importing this module loads Numba."""

import math

import numpy as np

from .arrays import Floats
from .compiling import compiled
from .sphere import EARTH_RADIUS_KM, on_unit_sphere


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """Return kilometres in shape (origins, targets), from rows of longitude and latitude."""
    distance = np.empty((len(origins), len(targets)))
    _arcs(on_unit_sphere(origins), on_unit_sphere(targets), distance)
    return distance


@compiled
def _arcs(origins: Floats, targets: Floats, out: Floats) -> None:
    # From the chord, which unlike the dot product keeps its precision for near points.
    for i in range(out.shape[0]):
        x, y, z = origins[0, i], origins[1, i], origins[2, i]
        for j in range(out.shape[1]):
            square = (x - targets[0, j]) ** 2 + (y - targets[1, j]) ** 2 + (z - targets[2, j]) ** 2
            out[i, j] = 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(square) / 2, 1.0))
