"""The instance."""

from __future__ import annotations

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection, checked_forcing
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from ._solution import Solution

_LARGEST = 1e30


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LocationRouting(Problem[Solution]):
    """Open depots, and visit each customer on one route from them, at the least cost.

    The cost is that of the open depots, of the routes, and of the distance driven.

    Args:
        distance: Shape (places, places), where the places are the depots and then the customers.
            It is the cost from each row's place to each column's. It may be fractional and
            asymmetric, and need not keep the triangle inequality.
            An infinite entry forbids the leg.
        demand: Shape (customers,). The amount to deliver to each.
        depot_capacity: Shape (depots,). The most that all of a depot's routes may deliver
            together. It may be infinite.
        depot_fixed_cost: Shape (depots,). The cost of opening each.
        vehicle_capacity: The most that one route may deliver. A depot then runs as many routes as
            it needs. With None, each open depot runs one tour.
        route_cost: The fixed cost of each route.
        depots: The depots' names and coordinates, for exports and maps.
        customers: The customers' names and coordinates.
        forced_open: The depots that must be open, as indices, names, or a boolean mask.
        forced_closed: The depots that must be closed, in the same forms.

    Raises:
        InputError: A shape does not fit, a value is out of range, or a forced depot is unknown.

    Examples:
        >>> problem = locroute.LocationRouting(
        ...     distance=[[0, 1, 9], [9, 0, 2], [3, 9, 0]],  # one depot, then two customers
        ...     demand=[4, 5],
        ...     depot_capacity=[10],
        ...     depot_fixed_cost=[20],
        ... )
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.routes
        (26.0, (Route(depot=0, customers=(0, 1)),))
    """

    distance: Floats
    demand: Floats
    depot_capacity: Floats
    depot_fixed_cost: Floats
    vehicle_capacity: float | None
    route_cost: float
    depots: Places | None
    customers: Places | None
    forced_open: Indices
    forced_closed: Indices

    def __init__(
        self,
        *,
        distance: ArrayLike,
        demand: ArrayLike,
        depot_capacity: ArrayLike,
        depot_fixed_cost: ArrayLike,
        vehicle_capacity: float | None = None,
        route_cost: float = 0,
        depots: Places | None = None,
        customers: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
    ) -> None:
        amounts = validate.amounts("demand", demand)
        fixed = validate.amounts("depot_fixed_cost", depot_fixed_cost)
        capacity = validate.floats("depot_capacity", depot_capacity, fixed.shape, infinite=True)
        shape = (len(fixed) + len(amounts),) * 2
        legs = validate.floats("distance", distance, shape, infinite=True)
        if legs.max() > _LARGEST:
            too_large = (legs > _LARGEST) & (legs < math.inf)
            validate.refuse(
                "distance", legs, too_large, f"must be at most {_LARGEST:g}, or infinite"
            )
        if vehicle_capacity is not None:
            vehicle_capacity = validate.number("vehicle_capacity", vehicle_capacity, infinite=True)
        self._set(
            distance=validate.frozen(legs),
            demand=amounts,
            depot_capacity=validate.frozen(capacity),
            depot_fixed_cost=fixed,
            vehicle_capacity=vehicle_capacity,
            route_cost=validate.number("route_cost", route_cost, most=_LARGEST),
            depots=checked_places("depots", depots, len(fixed)),
            customers=checked_places("customers", customers, len(amounts)),
        )
        self._set(
            **checked_forcing(
                len(fixed), depots, forced_open=forced_open, forced_closed=forced_closed
            )
        )
