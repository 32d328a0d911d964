"""Locations and their flows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats

from .._core import result, validate
from .._siting.level import checked_flow

_MOST_LISTED = 12


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """A row (x, y) of `locations` for each facility, and the amounts `flow[customer, facility]`."""

    locations: Floats
    flow: Floats

    def __init__(self, *, locations: ArrayLike, flow: ArrayLike) -> None:
        xy = validate.floats("locations", locations, (None, 2), least=-np.inf)
        self._set(
            locations=validate.frozen(xy),
            flow=validate.frozen(checked_flow("flow", flow, (None, len(xy)))),
        )

    def _summary(self) -> dict[str, str]:
        lines = [
            f"({x:.9g}, {y:.9g}) ships {amount:.6g}"
            for (x, y), amount in zip(self.locations, self.flow.sum(axis=0), strict=True)
        ]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED - 1 :] = [f"and {len(lines) - _MOST_LISTED + 1} more"]
        return {"locations": "\n".join(lines)}
