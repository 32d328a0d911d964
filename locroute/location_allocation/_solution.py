"""Locations and their flows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats

from .._core import result, validate
from .._core.places import Places, checked_places, printable

_MOST_LISTED = 12


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The facilities' locations and their flows. Each argument is also an attribute.

    Args:
        locations: Shape (facilities, 2). Each facility's x and y, in the coordinates of the
            problem's `points`. For customers in degrees that is a flat map in kilometres.
        flow: Shape (customers, facilities). The amounts shipped.
        facilities: The same locations as places. Solvers fill them in, with the facilities' names,
            and with latitude and longitude if the customers were given so.

    Raises:
        InputError: The shapes do not agree, or a value is not finite.

    Examples:
        >>> problem = locroute.LocationAllocation(points=[[3, 4]], demand=[2], supply=[2])
        >>> solution = locroute.location_allocation.Solution(locations=[[0, 0]], flow=[[2]])
        >>> locroute.check(problem, solution).objective
        10.0
    """

    locations: Floats
    flow: Floats
    facilities: Places | None

    def __init__(
        self, *, locations: ArrayLike, flow: ArrayLike, facilities: Places | None = None
    ) -> None:
        xy = validate.floats("locations", locations, (None, 2), least=-np.inf)
        self._set(
            locations=validate.frozen(xy),
            flow=validate.frozen(validate.signed("flow", flow, (None, len(xy)))),
            facilities=checked_places("facilities", facilities, len(xy)),
        )

    def _rows(self) -> dict[str, str]:
        places = self.facilities
        in_own_system = places._points() if places and places.crs else None
        points = self.locations if in_own_system is None else in_own_system
        spots = [f"({x:.9g}, {y:.9g})" for x, y in points]
        if places and places.lat is not None and places.lon is not None:
            spots = [
                f"lat {a:.5f}, lon {b:.5f}" for a, b in zip(places.lat, places.lon, strict=True)
            ]
        if places and places.names:
            spots = [f"{printable(a)} at {b}" for a, b in zip(places.names, spots, strict=True)]
        if len(spots) > _MOST_LISTED:
            spots[_MOST_LISTED - 1 :] = [f"and {len(spots) - _MOST_LISTED + 1} more"]
        return {"locations": "\n".join(spots)}
