"""The part of the globe that must be searched. Points are longitudes and latitudes in radians."""

import numpy as np

from locroute_kernels.arrays import Floats


def box_around(points: Floats) -> tuple[Floats, Floats]:
    """Return the low and the high corner of a box that holds an optimum of any Weber problem.

    If a hemisphere holds all the points, then mirroring a location into it makes no distance
    longer. So some optimum lies in the points' convex hull. In the hemisphere about 0, 0, that hull
    lies between two meridians and between two great circles tan(lat) = tilt * cos(lon). These
    bulge towards the poles, so the points' own latitudes would not do.
    """
    lon, lat = points.T
    if (np.cos(lon) * np.cos(lat)).min() < 0.01:
        return np.array([-np.pi, -np.pi / 2]), np.array([np.pi, np.pi / 2])
    west, east, tilt = lon.min(), lon.max(), np.tan(lat) / np.cos(lon)
    extremes = np.outer([tilt.min(), tilt.max()], np.cos([west, np.clip(0, west, east), east]))
    lats = np.append(np.arctan(extremes), lat)
    return np.array([west, lats.min()]), np.array([east, lats.max()])
