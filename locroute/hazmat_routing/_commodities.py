"""The towns' waste, split by its order of magnitude."""

import numpy as np

from locroute_kernels.arrays import Floats

_MOST_SPREAD = 1e4
"""The most by which the largest supply in one commodity exceeds its smallest."""


def commodities(supply: Floats) -> Floats:
    """Return shape (commodities, nodes): rows that add up to `supply`, the largest amounts first.

    On a road that both use, a small town's waste is within a solver's tolerance of a large one's.
    So towns of very different sizes get flows of their own. Most problems have one commodity.
    """
    left, rows = supply, list[Floats]()
    while left.any() or not rows:
        rows.append(np.where(left * _MOST_SPREAD >= left.max(), left, 0))
        left = left - rows[-1]
    return np.array(rows)
