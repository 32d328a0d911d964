"""The earth as a sphere."""

import numpy as np

from .arrays import Floats

EARTH_RADIUS_KM = 6371.0088

_BLOCK = 1 << 13
"""So many distances are worked out at a time, which keeps the temporary arrays in the cache."""


def on_unit_sphere(points: Floats) -> Floats:
    """Return shape (3, points), from rows of longitude and latitude."""
    lon, lat = np.radians(points).T
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """Return kilometres in shape (origins, targets), from rows of longitude and latitude.

    The arc is 2 R arcsin(chord / 2). Unlike the dot product, the chord keeps its precision for near
    points.
    """
    starts, ends = on_unit_sphere(origins) / 2, on_unit_sphere(targets) / 2  # for half the chord
    distance = np.empty((len(origins), len(targets)))
    step = max(_BLOCK // max(len(targets), 1), 1)
    for first in range(0, len(origins), step):
        rows = slice(first, first + step)
        x, y, z = (np.square(starts[axis, rows, None] - ends[axis]) for axis in range(3))
        distance[rows] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(x + y + z).clip(max=1))
    return distance
