"""The methods "auto" and "heuristic"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.problem_type import Method
from .._core.run import Run
from ._auto import branch_and_price
from ._direct import solve_directly
from ._heuristic import search
from ._prepare import prepare
from ._problem import LocationAllocation
from ._solution import Solution


@dataclass(frozen=True)
class Auto(Method):
    """Branch-and-price on boxes in the plane or on the globe, with the heuristic beside it.

    With many customers, a smoothed dual takes the place of the master problem. An iteration is one
    node. Beyond 800 customers and facilities together, each move of the heuristic is one too, and a
    run without any limit ends once the heuristic stalls.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> method = locroute.location_allocation.Auto()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, round(result.objective, 6))
        optimal 9.0
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if (prepared := prepare(problem, run)) and not solve_directly(prepared):
            branch_and_price(prepared)


@dataclass(frozen=True)
class Heuristic(Method):
    """Simulated annealing over the local optima of Cooper's heuristic.

    A move swaps or relocates facilities, and then descends. An iteration is one such move. With
    several facilities the bound is 0, unless all are pinned.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> method = locroute.location_allocation.Heuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, round(result.objective, 6))
        feasible 9.0
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if (prepared := prepare(problem, run)) and not solve_directly(prepared):
            search(prepared, run.limits.until_stalled)
