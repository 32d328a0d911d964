"""Random instances."""

from .._searches.classic.generate import random_region
from ._problem import MaxCover


def generate(clients: int, sites: int, p: int, radius: float = 150.0, *, seed: int = 0) -> MaxCover:
    """Make a random instance in a square with sides of 1,000.

    Args:
        clients: The number of clients, which lie in clusters.
        sites: The number of candidate sites, which are spread evenly.
        p: How many sites to open.
        radius: How far a site covers.
        seed: The same seed gives the same instance.

    Returns:
        The problem, which has coordinates and no matrix of distances.

    Raises:
        InputError: A number is out of range.

    Examples:
        >>> len(locroute.max_cover.generate(clients=30, sites=12, p=3).sites)
        12
    """
    region = random_region(clients, sites, seed)
    return MaxCover(
        clients=region.clients, sites=region.sites, radius=radius, p=p, weight=region.population
    )
