"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.sphere import EARTH_RADIUS_KM

from .._core import validate
from .._core.globe import kilometres
from .._core.places import label_of
from .._core.result import Check
from .._searches.siting.echelon import Echelon, Nouns, cost_of
from .._searches.siting.flow_check import flow_violations
from ._frame import with_exact
from ._problem import LocationAllocation
from ._solution import Solution

_NOUNS = Nouns("customer", "facility", "demand")

_ON_ITS_PIN = 1e-10
"""A facility may miss its pin by this part of the largest coordinate, or of the earth's radius."""


def check(problem: LocationAllocation, solution: object) -> Check:
    own, count = as_solution(problem, solution), len(problem.supply)
    echelon = Echelon(problem.supply, np.zeros(count), unit_costs_at(problem, own.locations))
    cost = cost_of(echelon, np.arange(count), own.flow)
    return Check(cost, (*violations_of(problem, own.flow), *_moved(problem, own.locations)))


def _moved(problem: LocationAllocation, locations: Floats) -> list[str]:
    """Return a message for each pinned facility that stands somewhere else."""
    pinned, unit = np.flatnonzero(problem._is_pinned), " km" if problem._frame.map else ""
    return [
        f"facility {label_of(problem.facilities, index)} is pinned at ({x:.9g}, {y:.9g}), and "
        f"stands {distances(problem, pin, locations[index]):.6g}{unit} from there"
        for index, pin, (x, y) in zip(pinned, problem._pins, problem._own_pins, strict=True)
        if (locations[index] != pin).any()
    ]


def violations_of(problem: LocationAllocation, flow: Floats) -> list[str]:
    """Return a message for each constraint that the flows violate."""
    count = len(problem.supply)
    echelon = Echelon(problem.supply, np.zeros(count), problem._costs)
    return flow_violations(echelon, _NOUNS, problem.demand, np.arange(count), flow)


def as_solution(problem: LocationAllocation, solution: object) -> Solution:
    locations, flow = (
        validate.attribute(solution, name, "location_allocation") for name in ("locations", "flow")
    )
    locations = validate.signed("locations", locations, (len(problem.supply), 2)).copy()
    if problem.pinned:  # what only rounding has moved goes back on its pin
        pinned, pins = np.flatnonzero(problem._is_pinned), problem._pins
        size = np.abs(pins).max(axis=1).clip(min=np.abs(problem.points).max())
        allowed = _ON_ITS_PIN * (EARTH_RADIUS_KM if problem._frame.map else size)
        is_near = distances(problem, pins, locations[pinned]) <= allowed
        locations[pinned[is_near]] = pins[is_near]
    return solution_of(problem, locations, validate.signed("flow", flow, problem._costs.shape))


def solution_of(problem: LocationAllocation, locations: Floats, flow: Floats) -> Solution:
    names = None if problem.facilities is None else problem.facilities.names
    own = problem._frame.to_own(locations)
    if problem.pinned:
        own = with_exact(own, locations, problem._pins, problem._own_pins)
    return Solution(locations=locations, flow=flow, facilities=problem._frame.to_places(own, names))


def unit_costs_at(problem: LocationAllocation, locations: Floats) -> Floats:
    """Return the cost of shipping one unit from these locations: shape (customers, facilities)."""
    return problem._costs * distances(problem, problem.points[:, None], locations)


def distances(problem: LocationAllocation, one: Floats, other: Floats) -> Floats:
    """Return the problem's distances between points, each along the last axis."""
    return kilometres(one, other) if problem.on_globe else lengths(one - other, problem.norm)


def lengths(offsets: Floats, norm: float) -> Floats:
    """Return the lp length of each (x, y) along the last axis. No norm can make it overflow."""
    dx, dy = np.abs(offsets[..., 0]), np.abs(offsets[..., 1])
    big, small = np.maximum(dx, dy), np.minimum(dx, dy)
    found: Floats = big * (1 + (small / np.where(big > 0, big, 1)) ** norm) ** (1 / norm)
    return found
