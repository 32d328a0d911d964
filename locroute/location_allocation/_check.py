"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.result import Check
from .._searches.siting.echelon import Echelon, Nouns, cost_of
from .._searches.siting.flow_check import flow_violations
from ._problem import LocationAllocation
from ._solution import Solution

_NOUNS = Nouns("customer", "facility", "demand")


def check(problem: LocationAllocation, solution: object) -> Check:
    own, count = as_solution(problem, solution), len(problem.supply)
    echelon = Echelon(problem.supply, np.zeros(count), unit_costs_at(problem, own.locations))
    cost = cost_of(echelon, np.arange(count), own.flow)
    return Check(cost, tuple(violations_of(problem, own.flow)))


def violations_of(problem: LocationAllocation, flow: Floats) -> list[str]:
    """Return a message for each constraint that the flows violate. The locations have none."""
    count = len(problem.supply)
    echelon = Echelon(problem.supply, np.zeros(count), problem._costs)
    return flow_violations(echelon, _NOUNS, problem.demand, np.arange(count), flow)


def as_solution(problem: LocationAllocation, solution: object) -> Solution:
    locations, flow = (
        validate.attribute(solution, name, "location_allocation") for name in ("locations", "flow")
    )
    return solution_of(
        problem,
        validate.signed("locations", locations, (len(problem.supply), 2)),
        validate.signed("flow", flow, problem._costs.shape),
    )


def solution_of(problem: LocationAllocation, locations: Floats, flow: Floats) -> Solution:
    names = None if problem.facilities is None else problem.facilities.names
    return Solution(locations=locations, flow=flow, facilities=problem._places_at(locations, names))


def unit_costs_at(problem: LocationAllocation, locations: Floats) -> Floats:
    """Return the cost of shipping one unit from these locations: shape (customers, facilities)."""
    return problem._costs * lengths(problem.points[:, None] - locations, problem.norm)


def lengths(offsets: Floats, norm: float) -> Floats:
    """Return the lp length of each (x, y) along the last axis. No norm can make it overflow."""
    dx, dy = np.abs(offsets[..., 0]), np.abs(offsets[..., 1])
    big, small = np.maximum(dx, dy), np.minimum(dx, dy)
    found: Floats = big * (1 + (small / np.where(big > 0, big, 1)) ** norm) ** (1 / norm)
    return found
