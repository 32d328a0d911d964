"""A flat map of a part of the earth, for problems that need a plane."""

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

WIDEST_MAP_KM = 2500
"""At this distance from the middle of a flat map, lengths are up to 2.6 % too long."""


class FlatMap:
    """The azimuthal equidistant projection about the middle of some points, in kilometres.

    Points are rows of longitude and latitude. At 1,000 km from the middle, lengths are up to
    0.4 % too long, and the error grows with the square of that distance.
    """

    def __init__(self, points: Floats) -> None:
        x, y, z = on_unit_sphere(points).mean(axis=1)
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        self._axes = on_unit_sphere(np.array([[lon + 90, 0], [lon, lat + 90], [lon, lat]])).T
        """The unit vectors that point east, north and up at the middle."""

    def to_plane(self, points: Floats) -> Floats:
        east, north, up = self._axes @ on_unit_sphere(points)
        angle = np.arctan2(np.hypot(east, north), up)
        flat: Floats = np.column_stack([east, north]) / np.sinc(angle / np.pi)[:, None]
        return EARTH_RADIUS_KM * flat

    def to_degrees(self, flat: Floats) -> Floats:
        angle = np.hypot(*flat.T) / EARTH_RADIUS_KM
        along = flat / EARTH_RADIUS_KM * np.sinc(angle / np.pi)[:, None]
        x, y, z = (np.column_stack([along, np.cos(angle)]) @ self._axes).T
        angles: Floats = np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return np.degrees(angles)
