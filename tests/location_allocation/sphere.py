"""Great-circle distances and the spherical Weber problem, without the package's kernels."""

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from locroute import Places

RADIUS = 6371.0088
REGIONS = {"town": 0.002, "country": 0.1, "continent": 0.7, "hemisphere": 1.6, "globe": np.pi}
"""The angle about their middle within which places lie."""


def haversine(one, other):
    """Kilometres in shape (one, other), between places that have lat and lon."""
    lat, lon = np.radians(one.lat)[:, None], np.radians(one.lon)[:, None]
    to_lat, to_lon = np.radians(other.lat), np.radians(other.lon)
    turn = np.cos(lat) * np.cos(to_lat) * np.sin((to_lon - lon) / 2) ** 2
    return 2 * RADIUS * np.arcsin(np.sqrt((np.sin((to_lat - lat) / 2) ** 2 + turn).clip(max=1)))


def random_places(rng, count, reach):
    """Places within an angle of a middle, which is often a pole or on the date line."""
    up, turn = rng.uniform(np.cos(reach), 1, count), rng.uniform(0, 2 * np.pi, count)
    side = np.sqrt(1 - up**2)
    lon, lat = [(0, 90), (0, -90), (180, 20), *rng.uniform([-180, -80], [180, 80], (3, 2))][
        rng.integers(6)
    ]
    to_middle = Rotation.from_euler("yz", [90 - lat, lon], degrees=True)
    x, y, z = to_middle.apply(np.column_stack([side * np.cos(turn), side * np.sin(turn), up])).T
    lat, lon = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    return Places(lat=lat, lon=lon)


def vectors(places):
    lat, lon = np.radians(places.lat), np.radians(places.lon)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _unit(spots):
    return spots / np.linalg.norm(spots, axis=-1, keepdims=True).clip(min=1e-300)


def _angles(spots, points):
    """Shape (..., points), for spots of shape (..., 3)."""
    sine = np.linalg.norm(np.cross(spots[..., None, :], points), axis=-1)
    return np.arctan2(sine, spots @ points.T)


def rough_weber(points, weights):
    """For each row of weights, the least cost found and the best spot that is not a customer.

    Weiszfeld's steps start beside some customers, and at the best of many spots all over the globe.
    """
    rng = np.random.default_rng(0)
    grid = _unit(rng.normal(size=(1500, 3)))
    beside = _unit(0.8 * points + 0.2 * points.mean(axis=0) + 1e-7 * rng.normal(size=points.shape))
    best = np.argsort(weights @ _angles(grid, points).T, axis=1)[:, :6]
    spots = np.concatenate([grid[best], np.tile(beside[:8], (len(weights), 1, 1))], axis=1)
    for _ in range(60):
        angle = _angles(spots, points).clip(1e-14, np.pi - 1e-9)
        pull = (weights[:, None] + 1e-300) / angle
        towards = (pull * angle / np.sin(angle)) @ points
        towards -= (towards * spots).sum(axis=-1, keepdims=True) * spots
        spots = _unit(spots + towards / pull.sum(axis=-1, keepdims=True))
    costs = (weights[:, None] * _angles(spots, points)).sum(axis=-1)
    on_customer = (weights @ _angles(points, points)).min(axis=1)
    least = np.minimum(costs.min(axis=1), on_customer)
    return RADIUS * least, spots[np.arange(len(weights)), costs.argmin(axis=1)]


def weber(points, weight):
    """The least cost for one row of weights, polished by Nelder and Mead's method."""
    [rough], [spot] = rough_weber(points, weight[None])
    if np.count_nonzero(weight) < 3:  # the heavier customer is an optimum
        return rough
    axes, size = np.linalg.svd(spot[None])[2][1:], 0.05 * _angles(spot, points).mean()
    polished = minimize(
        lambda step: RADIUS * _angles(_unit(spot + size * step @ axes), points) @ weight,
        [0, 0],
        method="Nelder-Mead",
        options={"initial_simplex": [[0, 0], [1, 0], [0, 1]], "xatol": 1e-6, "fatol": np.inf},
    )
    return min(rough, polished.fun)
