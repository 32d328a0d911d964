"""A flat map of the earth, and true distances between its points."""

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

WIDEST_MAP_KM = 2500
"""At this distance from the middle of a flat map, its straight lines are up to 2.6 % too long."""


class FlatMap:
    """The azimuthal equidistant projection about the middle of some points, in kilometres.

    Points are rows of longitude and latitude. The map holds the whole globe, in a disc. At 1,000 km
    from the middle, straight lines on it are up to 0.4 % too long, and the error grows with the
    square of that distance. They are never too short. `kilometres` has no such error.
    """

    def __init__(self, points: Floats) -> None:
        x, y, z = middle = on_unit_sphere(points).mean(axis=1)
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        if np.linalg.norm(middle) < 1e-6:  # the points balance, and rounding would choose a middle
            lon, lat = points[0]
        self._axes = on_unit_sphere(np.array([[lon + 90, 0], [lon, lat + 90], [lon, lat]])).T
        """The unit vectors that point east, north and up at the middle."""

    def to_plane(self, points: Floats) -> Floats:
        """Return rows of x and y. Two spellings of one place, such as ±180°, get the same."""
        lon, lat = points.T
        lon = np.where(np.abs(lat) == 90, 0, lon - 360 * (lon >= 180) + 360 * (lon < -180))
        # A product of matrices may round equal columns in different ways.
        vectors = self._axes[:, :, None] * on_unit_sphere(np.column_stack([lon, lat]))
        return _on_map(*vectors.sum(axis=1))

    def to_degrees(self, flat: Floats) -> Floats:
        x, y, z = (_in_space(flat) @ self._axes).T
        return np.degrees(_angles(x, y, z))


def kilometres(one: Floats, other: Floats) -> Floats:
    """Return great-circle distances between points of one flat map, each along the last axis.

    The arc between the unit vectors a and b is 2 atan(|a - b| / |a + b|), at any length.
    """
    a, b = _in_space(one), _in_space(other)
    found: Floats = np.arctan2(np.linalg.norm(a - b, axis=-1), np.linalg.norm(a + b, axis=-1))
    return 2 * EARTH_RADIUS_KM * found


def to_radians(flat: Floats) -> Floats:
    """Return longitudes and latitudes on a globe that is turned to have the map's middle at 0, 0.

    Its poles and its date line are then far from the middle, wherever on earth that is.
    """
    east, north, up = _in_space(flat).T
    return _angles(up, east, north)


def from_radians(angles: Floats) -> Floats:
    """Undo `to_radians`."""
    up, east, north = on_unit_sphere(np.degrees(angles))
    return _on_map(east, north, up)


def along_great_circle(start: Floats, end: Floats, legs: int) -> Floats:
    """Return the points that cut the way from `start` to `end` into equal legs, all in degrees."""
    about_start = FlatMap(start[None])  # on which lines from the middle are great circles
    parts = np.arange(1, legs)[:, None] / legs
    return about_start.to_degrees(parts * about_start.to_plane(end[None]))


def _angles(x: Floats, y: Floats, z: Floats) -> Floats:
    return np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])


def _on_map(east: Floats, north: Floats, up: Floats) -> Floats:
    reach = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up)
    heading = np.arctan2(north, east)
    return np.column_stack([reach * np.cos(heading), reach * np.sin(heading)])


def _in_space(flat: Floats) -> Floats:
    """Return unit vectors along the last axis: east, north and up, as at the map's middle."""
    angle = np.hypot(flat[..., :1], flat[..., 1:]) / EARTH_RADIUS_KM
    along = flat / EARTH_RADIUS_KM * np.sinc(angle / np.pi)
    return np.concatenate([along, np.cos(angle)], axis=-1)
