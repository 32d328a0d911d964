"""How a reader made costs out of distances, so that a summary can take them apart again."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices


class Tariff(NamedTuple):
    """The cost of a pair is  rate * distance + handling[site]."""

    rate: float = 0.0
    """It is 0 if the costs say nothing of the distances."""
    handling: Floats | None = None
    """Shape (sites,). What each site charges for a unit, if the sites have such a cost."""

    def handling_at(self, site: Indices) -> Floats:
        return np.zeros(len(site)) if self.handling is None else self.handling[site]


UNKNOWN = Tariff()
