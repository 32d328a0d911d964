"""Random sites, by the scheme of Cornuejols, Sridharan and Thizy."""

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core.places import Places


def scattered(rng: np.random.Generator, count: int, side: float = 10.0) -> Places:
    """Draw points uniformly from a square with sides of this length."""
    x, y = side * rng.random((2, count))
    return Places(x=x, y=y)


def fixed_costs(rng: np.random.Generator, size: Floats) -> Floats:
    """Draw fixed costs with economies of scale: U[0, 90] + U[100, 110] * sqrt(size), rounded."""
    return np.round(rng.uniform(0, 90, len(size)) + rng.uniform(100, 110, len(size)) * size**0.5)


def sized_sites(rng: np.random.Generator, count: int, total: float) -> tuple[Floats, Floats]:
    """Draw whole capacities that add up to just over `total`, and their fixed costs."""
    size = rng.uniform(10, 160, count)
    return np.ceil(total * size / size.sum()), fixed_costs(rng, size)
