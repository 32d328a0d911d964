"""The problem as every method reads it, and why it may plainly have no solution."""

import functools
import math
from collections.abc import Iterable

import numpy as np

from locroute_kernels.arrays import Floats, Ints
from locroute_kernels.knapsack import binary

from .._core.errors import InputError
from .._core.places import label_of, names_of
from .._core.run import Run
from ._check import check
from ._problem import LocationRouting
from ._solution import Route, Solution

NO_PACKING = "the customers cannot be shared among the depots within their capacities"


class Prepared:
    """Amounts are whole numbers here, so that loads are exact, and every capacity is finite.

    Fractional demands are rounded down, to about 1e-13 of their total, which loses no solution.
    """

    def __init__(self, problem: LocationRouting, run: Run[Solution]) -> None:
        self.problem, self.run = problem, run
        self.depots, self.customers = len(problem.depot_capacity), len(problem.demand)
        self.one_tour = problem.vehicle_capacity is None
        total, scale = float(problem.demand.sum()), 1.0
        if total > 2**44 or (problem.demand != np.floor(problem.demand)).any():
            scale = 2.0 ** min(44 - math.frexp(total)[1], 1000)
        self.demand: Floats = np.floor(problem.demand * scale)
        self.total = float(self.demand.sum())
        vehicle = math.inf if problem.vehicle_capacity is None else problem.vehicle_capacity
        limits = np.minimum(np.append(problem.depot_capacity, vehicle), 2 * total) * scale
        limits = np.minimum(np.floor(limits * (1 if scale == 1 else 1 + 1e-11)), self.total)
        self.capacity: Floats = limits[:-1]
        self.vehicle = float(limits[-1])

    @functools.cached_property
    def profitable(self) -> Floats:
        """The most of each depot's capacity that whole customers can fill, or a bound on it."""
        if self.customers > 500 or (self.total > 2**30 and self.customers > 22):
            return self.capacity
        sums = (
            binary.solve(self.demand, self.demand, room, False, 0.1, False)
            for room in self.capacity
        )
        return np.minimum([bound for *_, bound in sums], self.capacity)

    def offer(self, routes: Iterable[tuple[int, Iterable[int]]]) -> None:
        """Offer these (depot, customers) routes, if they are a solution."""
        used = sorted(route for depot, stops in routes if (route := (depot, tuple(stops)))[1])
        depots = sorted({depot for depot, _ in used})
        solution = Solution(depots=depots, routes=used, names=names_of(self.problem.depots, depots))
        if found := check(self.problem, solution):
            self.run.report_solution(found.objective, solution)

    def offer_sequence(self, sequence: Ints) -> None:
        """Do the same for the kernels' form, in which each depot precedes a route's customers."""
        parts = np.split(sequence, np.flatnonzero(sequence < self.depots)[1:])
        self.offer((int(part[0]), (part[1:] - self.depots).tolist()) for part in parts)

    def best_sequence(self) -> Ints:
        return self.sequence_of(self.run.solution.routes if self.run.solution else ())

    def sequence_of(self, routes: Iterable[Route]) -> Ints:
        places = [(depot, *(self.depots + stop for stop in stops)) for depot, stops in routes]
        return np.array([place for route in places for place in route], np.intc)


def prepare(problem: LocationRouting, run: Run[Solution]) -> Prepared | None:
    """Return None, and tell the run why, if the problem plainly has no solution."""
    prepared = Prepared(problem, run)
    if reason := _shortfall(prepared):
        run.declare_infeasible(reason)
        return None
    costs = [problem.depot_fixed_cost, np.array([problem.route_cost]), *problem.distance]
    run.has_integer_objective = all(
        (part == np.floor(part)).all() and part.max() < 2**32 for part in costs
    )
    run.report_bound(0)
    return prepared


def require_one_tour(name: str, problem: object) -> None:
    if not isinstance(problem, LocationRouting):
        raise InputError(f"problem must be a LocationRouting, got {type(problem).__name__}")
    if problem.vehicle_capacity is not None:
        raise InputError(
            f'"{name}" is for one tour a depot, and vehicle_capacity is '
            f'{problem.vehicle_capacity:g}: use method "auto"'
        )


def _shortfall(prepared: Prepared) -> str | None:
    problem, largest = prepared.problem, int(np.argmax(prepared.demand))
    name = label_of(problem.customers, largest)
    for what, room, stated in [
        ("a vehicle", prepared.vehicle, problem.vehicle_capacity),
        ("the largest depot", prepared.capacity.max(), problem.depot_capacity.max()),
    ]:
        if prepared.demand[largest] > room:
            demand = problem.demand[largest]
            return f"customer {name} has a demand of {demand:.12g}, and {what} holds {stated:.12g}"
    if prepared.total > prepared.capacity.sum():
        return (
            f"the total demand is {problem.demand.sum():.12g}, and the total capacity of the "
            f"depots is {problem.depot_capacity.sum():.12g}"
        )
    return None
