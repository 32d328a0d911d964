"""The paper's heuristic and its two branch-and-bound methods, and their settings."""

from dataclasses import dataclass
from typing import ClassVar

from ..._core import validate
from ..._core.errors import InputError
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.warn import warn_of_input
from .._alternating import alternate_from_slices
from .._prepare import prepare
from .._problem import LocationAllocation
from .._solution import Solution

_MOST_ROWS = 500_000


@dataclass(frozen=True)
class Alternating(Method):
    """Cooper's heuristic from the slice start of section 7.2.3, until it is at a local optimum.

    It takes turns to find the best flows for the locations, and the best locations for the flows.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> method = locroute.location_allocation.Alternating()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, round(result.objective, 6))
        feasible 9.0
    """

    name: ClassVar[str] = "alternating"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            alternate_from_slices(prepared)


@dataclass(frozen=True)
class DiscretePartition(Method):
    """Depth-first branch-and-bound over the vertices of the transportation polytope.

    These are sections 7.2 and 7.3 of Sherali, Al-Loughani and Subramanian. The method needs whole
    demands and supplies. An iteration is one node.

    Args:
        bound: "rlt" for the linear program (7.17), or "projected" for the bound (7.3) alone.
        branching: The rule "7.18a", "7.18c" or "7.4"; or "error", our own, which takes the largest
            error of the linearisation. The projected bound has no LP, so it always uses (7.4).
        supports: Whether to add the tangent planes (7.26) to the linear program.
        heuristic_backtracking: Whether to skip branches as in section 7.6. Their bounds still
            count, so the method proves nothing by skipping.
        passes: With heuristic backtracking, each pass after the first searches the branches that
            the pass before it skipped. The paper makes one, which can end far above the optimum.

    Raises:
        InputError: A setting is out of range or has no effect, as `supports` has none with the
            projected bound.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> method = locroute.location_allocation.DiscretePartition(bound="projected")
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, round(result.objective, 6))
        optimal 9.0
    """

    name: ClassVar[str] = "discrete_partition"
    bound: str = "rlt"
    branching: str = "7.18a"
    supports: bool = False
    heuristic_backtracking: bool = False
    passes: int = 2

    _added_settings: ClassVar[tuple[str, ...]] = ("passes",)

    def __post_init__(self) -> None:
        validate.choice("bound", self.bound, ("rlt", "projected"))
        validate.choice("branching", self.branching, ("7.18a", "7.18c", "7.4", "error"))
        self._check_flag("supports")
        self._check_flag("heuristic_backtracking")
        self._check_whole("passes", 1)
        if self._is_changed("passes") and not self.heuristic_backtracking:
            raise InputError("passes has no effect without heuristic_backtracking")
        if self.bound == "projected" and self.supports:
            raise InputError('supports has no effect with bound="projected", which has no LP')
        if self.bound == "projected" and self.branching not in ("7.18a", "7.4"):
            warn_of_input(
                f'branching="{self.branching}" has no effect with bound="projected", which has no '
                "LP and always uses the rule (7.4)"
            )

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if self.bound == "rlt":
            _require_rlt_size(self.name, problem, self.supports)
        from .partition import Discrete

        if prepared := prepare(problem, run):
            search = Discrete(prepared, self.name, self.bound == "rlt", self.supports)
            search.solve(self.branching, self.heuristic_backtracking, self.passes)


@dataclass(frozen=True)
class ContinuousPartition(Method):
    """Best-first branch-and-bound that halves the intervals of the flows, with the RLT bound.

    This is section 7.4 of Sherali, Al-Loughani and Subramanian. The method needs whole demands
    and supplies. An iteration is one node.

    Args:
        interior: The μ of (7.23), from 0 to 1. Rule (7.18a) is used if its flow lies this part of
            the way inside its interval, and otherwise (7.22). Above 0.5 it is always (7.22).
        supports: Whether to add the tangent planes (7.26) to the linear program.

    Raises:
        InputError: `interior` is out of range, or `supports` is not True or False.

    Examples:
        >>> problem = locroute.LocationAllocation(
        ...     points=[[0, 0], [4, 0], [4, 3], [20, 0]], demand=[5, 1, 1, 2], supply=[2, 7]
        ... )
        >>> method = locroute.location_allocation.ContinuousPartition()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, round(result.objective, 6))
        optimal 9.0
    """

    name: ClassVar[str] = "continuous_partition"
    interior: float = 0.1
    supports: bool = True

    def __post_init__(self) -> None:
        validate.number("interior", self.interior, 0, 1)
        self._check_flag("supports")

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        _require_rlt_size(self.name, problem, self.supports)
        from .partition import Continuous

        if prepared := prepare(problem, run):
            Continuous(prepared, self.name, True, self.supports).solve(self.interior)


def _require_rlt_size(method: str, problem: LocationAllocation, supports: bool) -> None:
    rows = problem._costs.size * (20 + supports * len(problem.demand))
    require_size(method, rows, _MOST_ROWS, "rows for RLT")
