"""TSPLIB's files of coordinates, as multi-file Weber problems."""

import re

import numpy as np

from ..._core import validate
from ..._disk.text import TextFile
from ...location_allocation import LocationAllocation
from ..format import Format, Precedence
from ..tokens import Tokens

_NORMS = {"EUC_2D": 2, "CEIL_2D": 2, "MAN_2D": 1}


def read_tsplib(file: TextFile, *, facilities: int | None = None) -> LocationAllocation:
    """Every demand is 1, supplies are unlimited, and distances are not rounded."""
    kind = Tokens(file, _after(file, "EDGE_WEIGHT_TYPE")).word("EDGE_WEIGHT_TYPE").upper()
    if kind not in _NORMS:
        raise file.error(f"EDGE_WEIGHT_TYPE must be one of {', '.join(_NORMS)}, got {kind[:30]!r}")
    count = Tokens(file, _after(file, "DIMENSION")).count("DIMENSION")
    tokens = Tokens(file, _after(file, "NODE_COORD_SECTION"))
    points = tokens.numbers("the coordinates", count, 3, signed=True)[:, 1:]
    if tokens.left:
        tokens.expect("EOF")
    tokens.end()
    if facilities is None:
        raise file.error("it does not say how many facilities to place: give the option facilities")
    supply = np.full(validate.whole("facilities", facilities, 1, count), np.inf)
    return LocationAllocation(
        points=points, demand=np.ones(count), supply=supply, norm=_NORMS[kind]
    )


def _after(file: TextFile, key: str) -> int:
    if found := re.search(rf"^[ \t]*{key}\b[ \t]*:?", file.text, re.MULTILINE | re.IGNORECASE):
        return found.end()
    raise file.error(f"{key} is missing")


FORMATS = [
    Format(
        "tsplib",
        Precedence.KEYWORDS,
        r"^[ \t]*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE)\b",
        read_tsplib,
    ),
]
