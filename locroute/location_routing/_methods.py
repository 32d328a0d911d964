"""Methods "auto", "heuristic" and "mip"."""

import math
from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from ._auto import solve_in_turns
from ._bounds import quick_bound
from ._heuristic import Race
from ._prepare import Prepared, prepare
from ._problem import LocationRouting
from ._solution import Solution

_SHORT_RACE = 500
"""Steps for each customer, before the MIP."""
_FULL_RACE = 5000
"""The same, where no limit says how long to search."""


@dataclass(frozen=True)
class Auto(Method):
    """Branch-cut-and-price, in turns with the heuristic.

    It takes up to 1,000 customers. Beyond that, and in a very short run, the heuristic gets all the
    time, beside a weaker bound. An iteration is one step of the heuristic, and a round of pricing
    counts as about the square of the customers over 8.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        if prepared := _prepare_with_bound(problem, run):
            solve_in_turns(prepared)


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


def _solve_mip(prepared: Prepared) -> None:
    if not prepared.run.stopped:
        from ._mip import solve_load_model

        solve_load_model(prepared)
