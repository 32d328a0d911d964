"""Random instances."""

import numpy as np

from .._searches.classic.coordinates import CoordinateDistances
from .._searches.classic.generate import random_region
from ._problem import SetCover


def generate(clients: int, sites: int, radius: float | None = None, *, seed: int = 0) -> SetCover:
    """Make a random instance in a square with sides of 1,000.

    Args:
        clients: The number of clients, which lie in clusters.
        sites: The number of candidate sites, which are spread evenly.
        radius: How far a site covers. By default 1.2 times the least that reaches every client.
        seed: The same seed gives the same instance.

    Returns:
        The problem, which has coordinates and no matrix of distances.

    Raises:
        InputError: A number is out of range.

    Examples:
        >>> len(locroute.set_cover.generate(clients=30, sites=12).sites)
        12
    """
    region = random_region(clients, sites, seed)
    if radius is None:
        distances = CoordinateDistances.of(region.clients, region.sites, rounds_down=False)
        radius = 1.2 * float(distances.nearest(np.arange(len(region.sites))).distance.max())
    return SetCover(clients=region.clients, sites=region.sites, radius=radius)
