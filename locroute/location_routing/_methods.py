"""Methods "auto", "heuristic" and "mip"."""

import math
from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import UNLIMITED, require_size
from .._core.problem_type import Method
from .._core.run import Run
from ._bounds import quick_bound, radial_bound, split
from ._heuristic import Race
from ._prepare import Prepared, prepare
from ._problem import LocationRouting
from ._solution import Solution

_SHORT_RACE = 500
"""Steps for each customer, before an exact search."""
_FULL_RACE = 5000
"""The same, where no limit says how long to search."""
_MOST_FOR_MIP = 12
"""Customers for which "auto" tries the MIP."""
_MOST_FOR_EXACT = 40, 16
"""Customers and depots."""
_MOST_FOR_SPLIT = 120


@dataclass(frozen=True)
class Auto(Method):
    """The heuristic together with the best bound at hand, and an exact search on small instances.

    With one tour a depot, up to 40 customers and 16 depots are searched exactly. Otherwise it
    tries the MIP on up to 12 customers. An iteration is one step of the heuristic or of the exact
    search.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        if (prepared := _prepare_with_bound(problem, run)) is None:
            return
        race, count = Race(prepared), prepared.customers
        short_race = _SHORT_RACE * count
        if (
            run.limits.gap >= 1
        ):  # the question is whether there is any solution: keep steps for a no
            short_race = min(short_race, run.iterations_left // 2)
        is_small = count <= _MOST_FOR_EXACT[0] and prepared.depots <= _MOST_FOR_EXACT[1]
        if prepared.one_tour and is_small:
            race.run(short_race)
            _solve_exactly(prepared)
        elif count <= _MOST_FOR_MIP:
            race.run(short_race)
            _solve_mip(prepared)
        else:
            race.run(0)
        if not run.stopped:
            with run.phase("bounds"):
                _report_slower_bounds(prepared)
        if not run.stopped:
            is_endless = run.seconds_left == math.inf and run.limits.iterations == UNLIMITED
            race.run(_FULL_RACE * count if is_endless else None)


@dataclass(frozen=True)
class Heuristic(Method):
    """Ruin and recreate with simulated annealing, in a race between sets of depots.

    An iteration is one ruin and recreate. The bound is a quick and weak one.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Heuristic())
        >>> print(result.status)
        feasible
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        if prepared := _prepare_with_bound(problem, run):
            # Beyond this size a full race would not fit into the default minute.
            is_by_steps = prepared.customers <= 800 or run.seconds_left == math.inf
            steps = _FULL_RACE * prepared.customers
            Race(prepared).run(steps if run.limits.until_stalled and is_by_steps else None)


@dataclass(frozen=True)
class Mip(Method):
    """A two-index model with flows of load and time on HiGHS, from a heuristic solution.

    It is for small instances, and takes up to 500,000 for depots times customers squared. An
    iteration is one node.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Mip())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        size = len(problem.demand) ** 2 * len(problem.depot_capacity)
        require_size(self.name, size, 500_000, "rows")
        if prepared := prepare(problem, run):
            start = run.subproblem(0)
            Race(Prepared(problem, start)).run(_SHORT_RACE * prepared.customers)
            if start.solution is not None:
                run.report_solution(start.objective, start.solution)
            _solve_mip(prepared)


def _prepare_with_bound(problem: LocationRouting, run: Run[Solution]) -> Prepared | None:
    if prepared := prepare(problem, run):
        prepared.report_bound(quick_bound(prepared))
    return None if run.proven else prepared


def _report_slower_bounds(prepared: Prepared) -> None:
    if prepared.run.seconds_left > 1e-8 * len(prepared.distance) ** 3:
        prepared.report_bound(radial_bound(prepared))
    if prepared.one_tour and len(prepared.distance) <= _MOST_FOR_SPLIT:
        prepared.report_bound(split(prepared, nodes=5))


def _solve_exactly(prepared: Prepared) -> None:
    if not prepared.run.stopped:
        from ._auto import solve_one_tour

        with prepared.run.phase("exact"):
            solve_one_tour(prepared, prepared.run.part_of_time_left(0.1))


def _solve_mip(prepared: Prepared) -> None:
    if not prepared.run.stopped:
        from ._mip import solve_load_model

        solve_load_model(prepared)
