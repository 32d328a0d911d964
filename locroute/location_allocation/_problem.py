"""The instance."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Mask

from .._core import validate
from .._core.errors import InputError
from .._core.globe import WIDEST_MAP_KM, FlatMap
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.validate import LARGEST_AMOUNT
from .._core.warn import warn_of_input
from ._frame import Frame, degrees_of
from ._pins import GivenPins, Pins, checked_pins
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LocationAllocation(Problem[Solution]):
    """Place facilities anywhere in the plane or on the globe, and meet every demand at least cost.

    A flow costs its amount times its unit cost times its distance. A customer may be served from
    several facilities. With infinite supplies this is the multi-source Weber problem.

    Args:
        points: Shape (customers, 2). Each customer's x and y, in a plane. If it is left out, the
            coordinates are those of `customers`. For customers in degrees the attribute then
            holds their places on a flat map in kilometres, on which a solution's `locations` lie
            too. Its `facilities` are in degrees.
        demand: Shape (customers,). The amount that each must get.
        supply: Shape (facilities,). The most that each can ship. It may be spare, and infinite.
        unit_cost: Shape (customers, facilities). The cost of one unit over one unit of distance,
            which is 1 by default.
        norm: The p of the lp distance, at least 1. With 2 it is the straight line, and with 1 it
            runs along the axes.
        customers: The customers' names and coordinates.
        facilities: The facilities' names.
        pinned: The facilities that stay where they are. Give a mapping from a facility's index or
            name to its x and y; or an entry for each facility, with None or two NaN if it is free;
            or `Places` that have some of the facilities' names. With customers in degrees and no
            `points`, x is the longitude and y the latitude. The attribute is a tuple with a pair
            or None for each facility, or None if all are free.
        on_globe: Whether distances are great-circle kilometres. By default they are if the
            customers are in degrees, `points` is left out and the norm is 2. Otherwise degrees are
            measured on the flat map, which serves up to 2,500 km from their middle.

    Raises:
        InputError: A shape does not fit, or a value is out of range.

    Warns:
        InputWarning: Lengths between the `points` are not true, going by the `customers`; a pin
            seems to have its latitude first; or `on_globe` does not fit the `points` given.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.locations.tolist()
        (9.0, [[20.0, 0.0], [0.0, 0.0]])

        The hub in Miami stays, and a new one is placed anywhere on earth:

        >>> problem = locroute.LocationAllocation(
        ...     customers=locroute.Places(lat=[47.61, 35.68, 25.76], lon=[-122.33, 139.69, -80.19]),
        ...     demand=[1, 3, 2],
        ...     supply=[3, 3],
        ...     pinned={0: (-80.19, 25.76)},
        ... )
        >>> result = locroute.solve(problem)
        >>> round(result.objective), result.solution.facilities.lon.tolist()
        (4396, [-80.19, 139.69])
    """

    points: Floats
    demand: Floats
    supply: Floats
    unit_cost: Floats | None
    norm: float
    customers: Places | None
    facilities: Places | None
    pinned: Pins | None
    on_globe: bool

    _newer_arguments = ("pinned", "on_globe")

    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        demand: ArrayLike,
        supply: ArrayLike,
        unit_cost: ArrayLike | None = None,
        norm: float = 2,
        customers: Places | None = None,
        facilities: Places | None = None,
        pinned: GivenPins | None = None,
        on_globe: bool | None = None,
    ) -> None:
        self._set(demand=validate.amounts("demand", demand))
        count, has_points = len(self.demand), points is not None
        customers = checked_places("customers", customers, count)
        if points is None:
            points = _points_of(customers)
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
            customers=customers,
            facilities=checked_places("facilities", facilities, len(supplies)),
        )
        self._set(
            on_globe=self._is_on_globe(on_globe, has_points),
            pinned=checked_pins(pinned, len(supplies), self.facilities, self._frame),
        )
        if self._frame.map is None:
            self._frame.warn_of_false_lengths()
        elif not self.on_globe:
            self._require_narrow_map(has_points)

    def to_points(self, places: Places) -> Floats:
        """Convert places to the coordinates of `points` and of a solution's `locations`.

        Args:
            places: In the customers' coordinates, or in any known system if theirs is known too.

        Returns:
            Shape (len(places), 2).

        Raises:
            InputError: The places have no coordinates, or ones that cannot be converted.

        Examples:
            >>> cities = locroute.Places(lat=[47.61, 25.76], lon=[-122.33, -80.19])
            >>> problem = locroute.LocationAllocation(customers=cities, demand=[1, 1], supply=[2])
            >>> denver = problem.to_points(locroute.Places(lat=[39.74], lon=[-104.99]))
            >>> plan = locroute.location_allocation.Solution(locations=denver, flow=[[1], [1]])
            >>> round(locroute.check(problem, plan).objective)
            4418
        """
        if not isinstance(places, Places):
            raise InputError(f"places must be a locroute.Places, got {type(places).__name__}")
        return self._frame.to_points(self._frame.from_places("the places", places))

    @functools.cached_property
    def _frame(self) -> Frame:
        return Frame(self.points, self.customers)

    @functools.cached_property
    def _is_pinned(self) -> Mask:
        return np.array([pin is not None for pin in self.pinned or [None] * len(self.supply)])

    @functools.cached_property
    def _own_pins(self) -> Floats:
        """Shape (pinned facilities, 2), as they were given."""
        return np.reshape([pin for pin in self.pinned or () if pin is not None], (-1, 2))

    @functools.cached_property
    def _pins(self) -> Floats:
        """The same, in the coordinates of `points`."""
        return self._frame.to_points(self._own_pins) if self.pinned else self._own_pins

    @property
    def _costs(self) -> Floats:
        shape = len(self.demand), len(self.supply)
        return np.broadcast_to(1.0, shape) if self.unit_cost is None else self.unit_cost

    def _is_on_globe(self, wanted: bool | None, has_points: bool) -> bool:
        """Settle `on_globe`.

        A copy by `dataclasses.replace` has both `points` and `on_globe`. If it is given other
        points or another norm, it is a problem in the plane. But degrees must not be taken for one.
        """
        is_possible = self._frame.map is not None and self.norm == 2
        if wanted is None:
            return is_possible and not has_points
        wanted = validate.flag("on_globe", wanted)
        if wanted and not is_possible:
            needs = "on_globe needs customers in degrees, with points left out, and norm 2"
            may_be_degrees = self._frame.map is None and (np.abs(self.points) <= 180).all()
            if may_be_degrees or not has_points:
                raise InputError(f"{needs}: give customers=locroute.Places(lat=..., lon=...)")
            warn_of_input(f"{needs}; so these points are measured as a plane")
        return wanted and is_possible

    def _require_narrow_map(self, has_points: bool) -> None:
        """Straight lines on a wide map are far too long. Points that are given are not judged."""
        spots = self._pins if has_points else np.vstack([self.points, self._pins])
        if (reach := np.hypot(*spots.T).max(initial=0)) > WIDEST_MAP_KM:
            raise InputError(
                f"a place is {reach:,.0f} km from the customers' middle, and a flat map serves up "
                f"to {WIDEST_MAP_KM:,} km: measure on the globe, with norm 2, or give x and y in "
                "a projection of your own"
            )


def _points_of(customers: Places | None) -> Floats:
    if (degrees := degrees_of(customers)) is not None:
        return FlatMap(degrees).to_plane(degrees)
    if customers is None or (points := customers._points()) is None:
        raise InputError("give points, or customers as locroute.Places with coordinates")
    return points
