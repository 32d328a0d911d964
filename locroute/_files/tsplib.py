"""TSPLIB's files of coordinates, as multi-source Weber problems."""

import re

import numpy as np

from .._core import validate
from ..location_allocation import LocationAllocation
from .source import Source
from .words import Words

_NORMS = {"EUC_2D": 2, "CEIL_2D": 2, "MAN_2D": 1}


def read(source: Source, *, facilities: int | None = None) -> LocationAllocation:
    """Every demand is 1, supplies are unlimited, and distances are not rounded."""
    kind = Words(source, _after(source, "EDGE_WEIGHT_TYPE")).word("EDGE_WEIGHT_TYPE").upper()
    if kind not in _NORMS:
        raise source.error(
            f"EDGE_WEIGHT_TYPE must be one of {', '.join(_NORMS)}, got {kind[:30]!r}"
        )
    count = Words(source, _after(source, "DIMENSION")).count("DIMENSION")
    words = Words(source, _after(source, "NODE_COORD_SECTION"))
    points = words.numbers("the coordinates", count, 3, signed=True)[:, 1:]
    if words.left:
        words.expect("EOF")
    words.end()
    if facilities is None:
        raise source.error(
            "it does not say how many facilities to place: give the option facilities"
        )
    supply = np.full(validate.whole("facilities", facilities, 1, count), np.inf)
    return LocationAllocation(
        points=points, demand=np.ones(count), supply=supply, norm=_NORMS[kind]
    )


def _after(source: Source, key: str) -> int:
    if found := re.search(rf"^[ \t]*{key}\b[ \t]*:?", source.text, re.MULTILINE | re.IGNORECASE):
        return found.end()
    raise source.error(f"{key} is missing")
