"""The earth as a sphere."""

import numpy as np

from .arrays import Floats

EARTH_RADIUS_KM = 6371.0088


def on_unit_sphere(points: Floats) -> Floats:
    """Return shape (3, points), from rows of longitude and latitude."""
    lon, lat = np.radians(points).T
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
