"""Random instances."""

import numpy as np

from .._core import validate
from .._core.places import Places
from ._problem import ObnoxiousMedian


def generate(
    clients: int, sites: int, p: int, *, seed: int = 0, kind: str = "plane"
) -> ObnoxiousMedian:
    """Make a random instance, with whole distances of up to about 1,000 and weights of 1.

    Args:
        clients: The number of clients.
        sites: The number of candidate sites.
        p: How many sites to open.
        seed: The same seed gives the same instance.
        kind: "plane" takes the distances between random points in a square, rounded up. "random"
            draws each distance on its own, which is much harder to prove.

    Returns:
        The problem. In the plane its clients and sites have coordinates.

    Raises:
        InputError: A number is out of range, or `kind` is neither of the two.

    Examples:
        >>> locroute.obnoxious_median.generate(clients=12, sites=8, p=3).distance.shape
        (12, 8)
    """
    shape = validate.whole("clients", clients, 1), validate.whole("sites", sites, 1)
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    if validate.choice("kind", kind, ("plane", "random")) == "random":
        return ObnoxiousMedian(distance=rng.integers(1, 1001, shape), p=p)
    points = [1000 * rng.random((count, 2)) for count in shape]
    served, serving = (Places(x=xy[:, 0], y=xy[:, 1]) for xy in points)
    distance = np.ceil(served.distance_to(serving))
    return ObnoxiousMedian(distance=distance, p=p, clients=served, sites=serving)
