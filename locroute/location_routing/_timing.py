"""The limit on a route's duration, in the form that the methods read."""

import functools
import math

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.routing.neighbours import cheapest_entering_arcs, is_symmetric
from locroute_kernels.routing.paths import earliest_arrivals

from .._core.fit import room, smallest
from ._problem import LocationRouting

_LONGEST_LEG = 4
"""In limits. A longer leg, or a forbidden one, counts as this long."""
_MOST_PATH_WORK = 1e8
"""Depots times customers squared, up to which each depot gets quickest paths of its own."""


class Timing:
    """Times as whole numbers of ticks, so that durations are exact.

    They are rounded down, which loses no solution. The limit is its room, by the core's fit.py.
    Half of a customer's service counts to the leg in and half to the leg out, so a route's
    duration is just the sum of its legs, and symmetry is kept.
    """

    def __init__(self, problem: LocationRouting) -> None:
        travel, service = problem._leg_durations, problem._service_times
        self._depots, limit = len(problem.depot_capacity), float(room(problem.max_route_duration))
        longest = _LONGEST_LEG * (limit or min(smallest(travel), smallest(service), 1))
        # All routes together have at most two legs a customer, and those must sum below 2^53.
        self.scale = 2.0 ** min(51 - math.frexp(longest * (len(service) + 1))[1], 1000)
        """The ticks in one of the user's units."""
        self.limit = float(np.floor(limit * self.scale))
        self.legs: Floats = np.minimum(travel, longest)
        """Shape (places, places). Each leg's time, with half of the service at either end."""
        self.legs[np.isinf(problem.distance)] = longest
        np.floor(np.multiply(self.legs, self.scale, out=self.legs), out=self.legs)
        half = np.floor(np.minimum(service, longest) * self.scale / 2)
        self.visit: Floats = cheapest_entering_arcs(self.legs)[self._depots :] + 2 * half
        """Shape (customers,). The least time that it takes to get to each and to serve it."""
        self._last_leg = float(self.legs[self._depots :, : self._depots].min())
        self.legs[self._depots :] += half[:, None]
        self.legs[:, self._depots :] += half
        self.has_own_paths = self._depots * len(service) ** 2 <= _MOST_PATH_WORK
        """If not, `outward` and `homeward` hold the times of the nearest depot for every depot."""

    @functools.cached_property
    def arriving(self) -> Floats:
        """The transpose of `legs`, so that both directions are read along rows."""
        return self.legs if is_symmetric(self.legs) else np.ascontiguousarray(self.legs.T)

    @functools.cached_property
    def outward(self) -> Floats:
        """Shape (depots, customers). No path from the depot to the customer is quicker."""
        return self._quickest(self.legs)

    @functools.cached_property
    def homeward(self) -> Floats:
        """The same for the way back."""
        return self.outward if self.arriving is self.legs else self._quickest(self.arriving)

    def _quickest(self, legs: Floats) -> Floats:
        direct = legs[: self._depots, self._depots :]
        first = direct if self.has_own_paths else direct.min(axis=0, keepdims=True)
        arrival = np.minimum(earliest_arrivals(legs, first, self.limit), self.limit + 1)
        return np.broadcast_to(arrival, direct.shape)

    @property
    def is_in_reach(self) -> Mask:
        """Shape (customers, depots). False where no route from the depot is back in time."""
        return (self.outward + self.homeward <= self.limit).T

    def usable_legs(self) -> Mask:
        """Return shape (places, places): False for a leg that no route in time can take.

        A leg from i to j needs outward_ki + leg_ij + homeward_kj <= limit, for some depot k.
        """
        depots, is_usable = self._depots, np.zeros(self.legs.shape, bool)
        is_usable[:depots, depots:] = self.legs[:depots, depots:] + self.homeward <= self.limit
        is_usable[depots:, :depots] = self.outward.T + self.legs[depots:, :depots] <= self.limit
        for out, home in zip(self.outward, self.homeward, strict=True):
            through = out[:, None] + self.legs[depots:, depots:] + home
            is_usable[depots:, depots:] |= through <= self.limit
        return is_usable

    @property
    def time_for_visits(self) -> float:
        """The most that the `visit` times of one route add up to: its last leg takes time too."""
        return max(self.limit - self._last_leg, 0)

    @property
    def fewest_routes(self) -> int:
        return -(-int(self.visit.sum()) // max(int(self.time_for_visits), 1))


def timing_of(problem: LocationRouting) -> Timing | None:
    """Return None if there is no limit, or one that not even the slowest legs could pass."""
    if problem.max_route_duration == math.inf:
        return None
    depots = len(problem.depot_capacity)
    slowest = problem._leg_durations.max(axis=1, where=np.isfinite(problem.distance), initial=0)
    longest = slowest[:depots].max() + slowest[depots:].sum() + problem._service_times.sum()
    return None if longest <= problem.max_route_duration else Timing(problem)
