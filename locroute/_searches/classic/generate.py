"""Random towns and sites, of which the five models make their instances."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.places import Places

_CLUSTERS = 12


class Region(NamedTuple):
    clients: Places
    sites: Places
    population: Floats


def random_region(clients: int, sites: int, seed: int) -> Region:
    """Draw clustered clients of very unequal size, and sites spread over a square of 1,000."""
    clients, sites = validate.whole("clients", clients, 1), validate.whole("sites", sites, 1)
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    towns = rng.normal(rng.choice(rng.uniform(0, 1000, (_CLUSTERS, 2)), clients), 80)
    served, serving = (Places(x=x, y=y) for x, y in (towns.T, rng.uniform(0, 1000, (2, sites))))
    return Region(served, serving, np.ceil(rng.lognormal(3, 1, clients)))
