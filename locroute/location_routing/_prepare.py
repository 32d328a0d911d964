"""The problem as every method reads it."""

import functools
import math
from collections.abc import Iterable

import numpy as np

from locroute_kernels.arrays import Floats, Ints, Mask
from locroute_kernels.knapsack import binary

from .._core.errors import InputError
from .._core.fit import LARGEST_EXACT, are_whole, room, shown
from .._core.places import list_places
from .._core.rules import NO_RULES, Rules
from .._core.run import Run
from .._searches.rule_conflict import NO_SOLUTION_MEETS_RULES, first_sites
from ._check import check, measured
from ._depot_rules import DepotRules
from ._feasibility import why_infeasible
from ._problem import LocationRouting
from ._solution import Route, Solution
from ._timing import timing_of

MOST_FOR_PATHS = 700
"""Places for which shortest paths, and the relaxations that need a whole matrix, are worth it."""


class Prepared:
    """Amounts are whole numbers here, so that loads are exact, and all figures are finite.

    Fractional demands are rounded down, to about 1e-15 of their total, which loses no solution.
    Each capacity is its room, by the core's fit.py, in the same unit.
    """

    def __init__(self, problem: LocationRouting, run: Run[Solution]) -> None:
        self.problem, self.run = problem, run
        self.depots, self.customers = len(problem.depot_capacity), len(problem.demand)
        self.one_tour = problem.vehicle_capacity is None
        total, scale = float(problem.demand.sum()), 1.0
        if total >= LARGEST_EXACT or not are_whole(problem.demand):
            scale = 2.0 ** min(50 - math.frexp(total)[1], 1000)
        self.demand: Floats = np.floor(problem.demand * scale)
        self.total = float(self.demand.sum())
        vehicle = math.inf if problem.vehicle_capacity is None else problem.vehicle_capacity
        limits = np.minimum(room(np.append(problem.depot_capacity, vehicle)), 2 * total)
        limits = np.minimum(np.floor(limits * scale), self.total)
        self.vehicle = float(limits[-1])
        self.max_routes: Ints = np.minimum(problem._route_limits, self.customers + 1).astype(
            np.intc
        )
        """For each depot. One more than there are customers stands for no limit."""
        self.capacity: Floats = np.minimum(limits[:-1], self.max_routes * self.vehicle)
        """The most that each depot delivers, with the vehicles that it may run."""
        self.timing = timing_of(problem)
        self.has_route_limits = self.timing is not None or bool(
            (self.max_routes < (1 if self.one_tour else self.customers)).any()
        )
        """Whether `max_route_duration` or `max_routes` may rule out a solution."""
        self.has_rules = len(problem._rules) > 0

        self.forbidden_cost = math.inf
        """What a forbidden leg costs in `distance`, or infinity if there is none."""
        self.distance = problem.distance
        """The problem's, but a forbidden leg costs more than any solution.

        So searches can pass through such legs and bounds stay valid, with no infinity in a sum.
        `offer` takes no routes that use one, and a bound that high proves infeasibility.
        """
        if problem.distance.max() == math.inf:
            self.forbidden_cost = 2 * self.trivial_upper_bound
            self.distance = np.minimum(problem.distance, self.forbidden_cost)
            np.fill_diagonal(self.distance, 0)

    @functools.cached_property
    def trivial_upper_bound(self) -> float:
        """More than any solution costs: each customer has a leg out, and at most one route."""
        problem, depots = self.problem, self.depots
        is_allowed = np.isfinite(problem.distance)
        onward = problem.distance[depots:].max(axis=1, where=is_allowed[depots:], initial=0)
        first = problem.distance[:depots].max(where=is_allowed[:depots], initial=0)
        routes = self.customers * (first + problem.route_cost)
        return float(np.ceil(2 * (problem.depot_fixed_cost.sum() + routes + onward.sum())) + 1)

    @property
    def cutoff(self) -> float:
        """The run's. Without an incumbent, a bound this high shows that there is no solution."""
        return self.run.cutoff if self.run.solution else self.trivial_upper_bound

    @functools.cached_property
    def shortest_paths(self) -> Floats:
        """Shape (places, places). It takes too long for more than MOST_FOR_PATHS places."""
        from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

        paths: Floats = floyd_warshall(csgraph_from_dense(self.distance, null_value=np.inf))
        return paths

    @functools.cached_property
    def profitable(self) -> Floats:
        """The most of each depot's capacity that whole customers can fill, or a bound on it."""
        is_slow = self.customers > 500 or (self.total > 2**30 and self.customers > 22)
        if is_slow or self.total >= 2**52:  # from there on, the knapsack can miss a few units
            return self.capacity
        sums = (
            binary.solve(self.demand, self.demand, capacity, False, 0.1, False)
            for capacity in self.capacity
        )
        return np.minimum([bound for *_, bound in sums], self.capacity)

    @functools.cached_property
    def may_serve(self) -> Mask:
        """Shape (customers, depots). False where no route from the depot can visit the customer."""
        may_serve: Mask = (self.demand[:, None] <= self.capacity) & (self.max_routes > 0)
        return may_serve if self.timing is None else may_serve & self.timing.is_in_reach

    @property
    def fewest_routes(self) -> int:
        """A lower bound on the number of routes, from their capacity and from their duration."""
        by_load = math.ceil(self.total / max(self.vehicle, 1))
        return max(by_load, 1 if self.timing is None else self.timing.fewest_routes, 1)

    @functools.cached_property
    def rules(self) -> DepotRules:
        implied = self._implied_rules() if self.has_rules else NO_RULES
        stated = self.problem._rules.among(self.depots)
        return DepotRules(stated, implied, self.problem.depot_fixed_cost)

    def _implied_rules(self) -> Rules:
        """State `may_suffice` as rules, which lets propagation and repairs see what routes need."""
        problem, routes = self.problem, self.fewest_routes
        needy = np.flatnonzero(~self.may_serve[:, self.max_routes > 0].all(axis=1))
        reach, first = np.unique(self.may_serve[needy], axis=0, return_index=True)
        totals = [
            f"enough capacity for the total of {shown(problem.demand.sum())}",
            f"enough depots for {routes} route{'s' * (routes > 1)}",
        ]
        return Rules.of(
            np.stack([self.capacity, self.max_routes]),
            totals.__getitem__,
            at_least=np.array([self.total, routes]),
        ) + Rules.of(
            reach,
            lambda rule: (
                "a depot that can serve "
                + list_places(problem.customers, needy[first[[rule]]], "customer")
            ),
            at_least=1,
        )

    @functools.cached_property
    def first_depots(self) -> Mask | None:
        """As many depots as the rules let open together, the large ones rather than the small.

        It is None if the run is over before any are found, as when the rules conflict.
        """
        if not self.has_rules:
            return np.ones(self.depots, bool)
        return first_sites(self.rules.all, self.run, -1 - self.capacity)

    def may_suffice(self, depots: Mask) -> bool:
        """Return whether these depots have the capacity, the routes and the reach for everyone."""
        return bool(
            self.capacity[depots].sum() >= self.total
            and self.max_routes[depots].sum() >= self.fewest_routes
            and self.may_serve[:, depots].any(axis=1).all()
        )

    def allowed_legs(self) -> Mask:
        """Return shape (places, places). No leg leads from a place to itself."""
        allowed: Mask = np.isfinite(self.problem.distance) & ~np.eye(len(self.distance), dtype=bool)
        return allowed if self.timing is None else allowed & self.timing.usable_legs()

    def offer(
        self, routes: Iterable[tuple[int, Iterable[int]]], is_open: Mask | None = None
    ) -> None:
        """Offer these (depot, customers) routes, if they are a solution.

        The rules may need idle depots too. The depots `is_open` are known to be enough for that.
        """
        used = sorted(route for depot, stops in routes if (route := Route(depot, tuple(stops)))[1])
        is_used = np.isin(np.arange(self.depots), [route.depot for route in used])
        if (depots := self.rules.completed(is_used, is_open)) is None:
            return
        solution = measured(self.problem, np.flatnonzero(depots), used)
        if found := check(self.problem, solution):
            self.run.report_solution(found.objective, solution)

    def offer_sequence(self, sequence: Ints, is_open: Mask) -> None:
        """Do the same for the kernels' form, in which each depot precedes a route's customers."""
        parts = np.split(sequence, np.flatnonzero(sequence < self.depots)[1:])
        self.offer([(int(part[0]), (part[1:] - self.depots).tolist()) for part in parts], is_open)

    def report_bound(self, bound: float) -> None:
        """Tell the run a lower bound. One that no solution could reach shows that there is none."""
        has_forbidden_legs = self.forbidden_cost < math.inf
        if bound == math.inf or (has_forbidden_legs and bound >= self.trivial_upper_bound):
            self.run.declare_infeasible(
                NO_SOLUTION_MEETS_RULES
                if self.has_rules
                else "the customers cannot be shared among the depots within their capacities"
                + " and visited on the legs that are allowed" * has_forbidden_legs
                + " by routes that keep " * self.has_route_limits
                + " and ".join(route_limits_of(self.problem) * self.has_route_limits)
            )
        self.run.report_bound(bound)

    def best_sequence(self) -> Ints:
        return self.sequence_of(self.run.solution.routes if self.run.solution else ())

    def sequence_of(self, routes: Iterable[Route]) -> Ints:
        places = [(depot, *(self.depots + stop for stop in stops)) for depot, stops in routes]
        return np.array([place for route in places for place in route], np.intc)


def prepare(problem: LocationRouting, run: Run[Solution]) -> Prepared | None:
    """Return None, and tell the run why, if the problem plainly has no solution."""
    prepared = Prepared(problem, run)
    if reason := why_infeasible(problem, prepared.timing):
        run.declare_infeasible(reason)
        return None
    costs = [problem.depot_fixed_cost, np.array([problem.route_cost]), *prepared.distance]
    run.has_integer_objective = all(are_whole(part) and part.max() < 2**32 for part in costs)
    run.report_bound(0)
    return None if prepared.first_depots is None else prepared


def route_limits_of(problem: LocationRouting) -> list[str]:
    """Name the arguments that limit the routes."""
    is_given = {
        "max_route_duration": problem.max_route_duration < math.inf,
        "max_routes": np.min(problem.max_routes)
        < (1 if problem.vehicle_capacity is None else math.inf),
    }
    return [name for name in is_given if is_given[name]]


def require_one_tour(name: str, problem: object) -> None:
    """Refuse, by the argument's name, a problem that is not the paper's."""
    if not isinstance(problem, LocationRouting):
        raise InputError(f"problem must be a LocationRouting, got {type(problem).__name__}")
    if problem.vehicle_capacity is not None:
        raise InputError(
            f'"{name}" is for one tour a depot, and vehicle_capacity is '
            f'{problem.vehicle_capacity:g}: use method "auto"'
        )
    if beyond := route_limits_of(problem) + ["site_rules"] * len(problem.site_rules[:1]):
        raise InputError(
            f'"{name}" is for one tour a depot with no limit but its capacity, and cannot honour '
            f'{" or ".join(beyond)}: use method "auto"'
        )
