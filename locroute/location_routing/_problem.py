"""The instance."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .._core.forcing import SiteSelection, checked_forcing
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.rules import GivenRules, checked_rules
from .._core.site_rule import SiteRule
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
        max_route_duration: The longest that one route may take: the durations of its legs, from
            the depot and back to it, plus its customers' service times. By default no limit.
        service_time: The time spent at a customer, as one number for all or shape (customers,).
        duration: Shape (places, places). The time that each leg takes, by default its `distance`.
            It too may be asymmetric, and need not keep the triangle inequality. An infinite entry
            fits no finite limit.
        max_routes: The most routes that a depot may run, as one whole number for all or shape
            (depots,). It may be 0, and is infinite by default. Without a `vehicle_capacity` a
            depot still runs one tour at most.
        depots: The depots' names and coordinates, for exports and maps.
        customers: The customers' names and coordinates.
        forced_open: The depots that must be open, as indices, names, or a boolean mask.
        forced_closed: The depots that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open depots must meet. A depot that is open only
            to meet one is paid for, and needs no route.

    Raises:
        InputError: A shape does not fit, a value is out of range, or a depot is unknown.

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
    max_route_duration: float
    service_time: Floats | float
    duration: Floats | None
    max_routes: Floats | float
    depots: Places | None
    customers: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    _newer_arguments = (
        "max_route_duration",
        "service_time",
        "duration",
        "max_routes",
        "site_rules",
    )

    def __init__(
        self,
        *,
        distance: ArrayLike,
        demand: ArrayLike,
        depot_capacity: ArrayLike,
        depot_fixed_cost: ArrayLike,
        vehicle_capacity: float | None = None,
        route_cost: float = 0,
        max_route_duration: float | None = math.inf,
        service_time: ArrayLike | None = 0,
        duration: ArrayLike | None = None,
        max_routes: ArrayLike | None = math.inf,
        depots: Places | None = None,
        customers: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        amounts = validate.amounts("demand", demand)
        fixed = validate.amounts("depot_fixed_cost", depot_fixed_cost)
        capacity = validate.floats("depot_capacity", depot_capacity, fixed.shape, infinite=True)
        shape = (len(fixed) + len(amounts),) * 2
        legs = _checked_legs("distance", distance, shape)
        if vehicle_capacity is not None:
            vehicle_capacity = validate.number("vehicle_capacity", vehicle_capacity, infinite=True)
        self._set(
            distance=legs,
            demand=amounts,
            depot_capacity=validate.frozen(capacity),
            depot_fixed_cost=fixed,
            vehicle_capacity=vehicle_capacity,
            route_cost=validate.number("route_cost", route_cost, most=_LARGEST),
            max_route_duration=_checked_limit(max_route_duration),
            service_time=_checked_service_time(service_time, len(amounts)),
            duration=None if duration is None else _checked_legs("duration", duration, shape),
            max_routes=_checked_max_routes(max_routes, len(fixed)),
            depots=checked_places("depots", depots, len(fixed)),
            customers=checked_places("customers", customers, len(amounts)),
        )
        self._set(
            **checked_forcing(
                len(fixed), depots, forced_open=forced_open, forced_closed=forced_closed
            )
        )
        site_rules, rules = checked_rules("site_rules", site_rules, len(fixed), depots, "depot")
        self._set(site_rules=site_rules, _rules=rules)

    @property
    def _leg_durations(self) -> Floats:
        return self.distance if self.duration is None else self.duration

    @property
    def _service_times(self) -> Floats:
        """Shape (customers,)."""
        return np.broadcast_to(self.service_time, self.demand.shape)

    @property
    def _route_limits(self) -> Floats:
        """Shape (depots,). The most routes of each, which is 1 or 0 for one tour a depot."""
        most = np.full(len(self.depot_capacity), self.max_routes)
        return most.clip(max=1) if self.vehicle_capacity is None else most


def _checked_legs(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Floats:
    legs = validate.floats(name, given, shape, infinite=True)
    if legs.max() > _LARGEST:
        validate.refuse_huge(name, legs, _LARGEST)
    return validate.frozen(legs)


def _checked_limit(given: float | None) -> float:
    if given is None:
        return math.inf
    limit = validate.number("max_route_duration", given, infinite=True)
    if _LARGEST < limit < math.inf:
        raise InputError(
            f"max_route_duration must be at most {_LARGEST:g}, or infinite, got {limit:g}"
        )
    return limit


# One number for all stays a number, so that `dataclasses.replace` can change the places.


def _checked_service_time(given: ArrayLike | None, customers: int) -> Floats | float:
    if given is None or np.isscalar(given):
        return validate.number("service_time", 0 if given is None else given, most=_LARGEST)
    return validate.frozen(validate.floats("service_time", given, (customers,), most=_LARGEST))


def _checked_max_routes(given: ArrayLike | None, depots: int) -> Floats | float:
    if given is None or np.isscalar(given):
        is_unlimited = given is None or given == math.inf
        return math.inf if is_unlimited else float(validate.whole("max_routes", given, 0, 2**53))
    most = validate.floats("max_routes", given, (depots,), infinite=True)
    validate.refuse("max_routes", most, most != np.floor(most), "must be a whole number")
    return validate.frozen(most)
