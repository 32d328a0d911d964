"""The instance."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .._core.globe import FlatMap
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.validate import LARGEST_AMOUNT
from .._core.warn import warn_of_input
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LocationAllocation(Problem[Solution]):
    """Place facilities anywhere in the plane and meet every demand, at the least cost of transport.

    A flow costs its amount times its unit cost times its distance. A customer may be served from
    several facilities. With infinite supplies this is the multi-source Weber problem.

    Args:
        points: Shape (customers, 2). Each customer's x and y, in a plane. For latitudes and
            longitudes, use `from_tables`.
        demand: Shape (customers,). The amount that each must get.
        supply: Shape (facilities,). The most that each can ship. It may be spare, and infinite.
        unit_cost: Shape (customers, facilities). The cost of one unit over one unit of distance,
            which is 1 by default.
        norm: The p of the lp distance, at least 1. With 2 it is the straight line, and with 1 it
            runs along the axes.
        customers: The customers' names, for exports and maps.
        facilities: The facilities' names.

    Raises:
        InputError: A shape does not fit, or a value is out of range.

    Warns:
        InputWarning: Lengths between the `points` are not true, going by the `customers`.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.locations.tolist()
        (9.0, [[20.0, 0.0], [0.0, 0.0]])
    """

    points: Floats
    demand: Floats
    supply: Floats
    unit_cost: Floats | None
    norm: float
    customers: Places | None
    facilities: Places | None

    def __init__(
        self,
        *,
        points: ArrayLike,
        demand: ArrayLike,
        supply: ArrayLike,
        unit_cost: ArrayLike | None = None,
        norm: float = 2,
        customers: Places | None = None,
        facilities: Places | None = None,
    ) -> None:
        self._set(demand=validate.amounts("demand", demand))
        count = len(self.demand)
        xy = validate.floats(
            "points", points, (count, 2), least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT
        )
        supplies = validate.floats("supply", supply, (None,), infinite=True)
        if len(supplies) == 0:
            raise InputError("supply must not be empty: it has an entry for each facility")
        if unit_cost is not None:
            shape = count, len(supplies)
            unit_cost = validate.frozen(
                validate.floats("unit_cost", unit_cost, shape, most=LARGEST_AMOUNT)
            )
        self._set(
            points=validate.frozen(xy),
            supply=validate.frozen(supplies),
            unit_cost=unit_cost,
            norm=validate.number("norm", norm, 1),
            customers=checked_places("customers", customers, count),
            facilities=checked_places("facilities", facilities, len(supplies)),
        )
        _warn_of_false_lengths(self.points, self.customers)

    @functools.cached_property
    def _map(self) -> FlatMap | None:
        """The way back to the earth, if `points` are the customers' places on a flat map."""
        places = self.customers
        if places is None or not places._is_in_degrees or (on_earth := places._degrees) is None:
            return None
        flat = FlatMap(on_earth)
        return flat if np.allclose(flat.to_plane(on_earth), self.points, 0, 1e-6) else None

    def _places_at(self, points: Floats, names: tuple[str, ...] | None) -> Places:
        """Return points of the plane as places, in the customers' system if there is a way back."""
        places = self.customers
        if places is None or not (self._map or _are_x_and_y(self.points, places)):
            return Places(names=names, x=points[:, 0], y=points[:, 1])
        if self._map is not None:
            points = self._map.to_degrees(points)
            if places._system is None:
                return places._derived(names=names, lon=points[:, 0], lat=points[:, 1])
            points = places._system.from_degrees(points)
        return places._derived(names=names, x=points[:, 0], y=points[:, 1])

    @property
    def _costs(self) -> Floats:
        shape = len(self.demand), len(self.supply)
        return np.broadcast_to(1.0, shape) if self.unit_cost is None else self.unit_cost


def _are_x_and_y(points: Floats, places: Places) -> bool:
    return places.x is not None and _are_alike(points, places._points())


def _are_alike(points: Floats, others: Floats | None) -> bool:
    """Allow for a copy that went through float32."""
    return others is not None and np.allclose(points, others, 2e-7, 0)


def _warn_of_false_lengths(points: Floats, customers: Places | None) -> None:
    """Warn if the points are the customers' degrees, or lie in a projection that distorts."""
    if customers is None or (degrees := customers._degrees) is None:
        return
    are_x_and_y = _are_x_and_y(points, customers)
    if are_x_and_y and not customers._is_in_degrees:
        customers._warn_of_distortion()
    elif len(np.unique(degrees, axis=0)) > 1 and (
        are_x_and_y or _are_alike(points, degrees) or _are_alike(points, degrees[:, ::-1])
    ):
        warn_of_input(
            "points are the customers' degrees, and are measured as a plane: to measure them in "
            "kilometres, give the columns lat and lon to locroute.from_tables"
        )
