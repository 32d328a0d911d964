"""Random instances."""

import numpy as np

from .._core import validate
from .._core.places import Places
from ._problem import ObnoxiousMedian


def generate(
    clients: int, sites: int, p: int, *, seed: int = 0, kind: str = "plane"
) -> ObnoxiousMedian:
    """An instance with whole distances of up to about 1,000.

    With `kind="plane"` they are between random points in a square, rounded up. With
    `kind="random"` they are independent, which is much harder to prove.
    """
    shape = validate.whole("clients", clients, 1), validate.whole("sites", sites, 1)
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    if validate.choice("kind", kind, ("plane", "random")) == "random":
        return ObnoxiousMedian(distance=rng.integers(1, 1001, shape), p=p)
    points = [1000 * rng.random((count, 2)) for count in shape]
    served, serving = (Places(x=xy[:, 0], y=xy[:, 1]) for xy in points)
    distance = np.ceil(served.distance_to(serving))
    return ObnoxiousMedian(distance=distance, p=p, clients=served, sites=serving)
