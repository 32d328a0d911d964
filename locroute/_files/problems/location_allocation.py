"""TSPLIB's files of coordinates, as multi-file Weber problems."""

import numpy as np

from ..._core import validate
from ..._disk.text import TextFile
from ...location_allocation import LocationAllocation
from ..tsplib import read_points, tsplib_format

_NORMS = {"EUC_2D": 2, "CEIL_2D": 2, "MAN_2D": 1}


def read_tsplib(file: TextFile, *, facilities: int | None = None) -> LocationAllocation:
    """Every demand is 1, supplies are unlimited, and distances are not rounded."""
    points, kind = read_points(file, _NORMS)
    count = len(points)
    if facilities is None:
        raise file.error("it does not say how many facilities to place: give the option facilities")
    supply = np.full(validate.whole("facilities", facilities, 1, count), np.inf)
    return LocationAllocation(
        points=points, demand=np.ones(count), supply=supply, norm=_NORMS[kind]
    )


FORMATS = [tsplib_format(read_tsplib)]
