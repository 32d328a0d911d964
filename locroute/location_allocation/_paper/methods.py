"""The paper's heuristic and its two branch-and-bound methods, and their settings."""

from dataclasses import dataclass
from typing import ClassVar

from ..._core import validate
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from .._alternating import alternate_from_slices
from .._prepare import prepare
from .._problem import LocationAllocation
from .._solution import Solution

_MOST_ROWS = 500_000


@dataclass(frozen=True)
class Alternating(Method):
    """Cooper's heuristic from the slice start (section 7.2.3), until it comes to rest."""

    name: ClassVar[str] = "alternating"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            alternate_from_slices(prepared)


@dataclass(frozen=True)
class DiscretePartition(Method):
    """Depth-first over the vertices of the transportation polytope (sections 7.2 and 7.3).

    It needs whole demands and supplies. An iteration is one node.

    Args:
        bound: "rlt" for (7.17), or "projected" for (7.3) alone.
        branching: Rule "7.18a", "7.18c" or "7.4"; or "error", our own: the largest error of the
            linearisation. The projected bound has no LP flows, so it always uses (7.4).
        supports: Add the tangent planes (7.26).
        heuristic_backtracking: Skip branches as in section 7.6. Their bounds still count.
    """

    name: ClassVar[str] = "discrete_partition"
    bound: str = "rlt"
    branching: str = "7.18a"
    supports: bool = False
    heuristic_backtracking: bool = False

    def __post_init__(self) -> None:
        validate.choice("bound", self.bound, ("rlt", "projected"))
        validate.choice("branching", self.branching, ("7.18a", "7.18c", "7.4", "error"))

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        if self.bound == "rlt":
            _require_rlt_size(self.name, problem, self.supports)
        from .partition import Discrete

        if prepared := prepare(problem, run):
            search = Discrete(prepared, self.name, self.bound == "rlt", self.supports)
            search.solve(self.branching, self.heuristic_backtracking)


@dataclass(frozen=True)
class ContinuousPartition(Method):
    """Best-first over halved intervals of the flows, with the RLT bound (section 7.4).

    It needs whole demands and supplies. An iteration is one node.

    Args:
        interior: μ of (7.23). Rule (7.18a) is used if its flow is this far inside its interval,
            and else (7.22). Above 0.5 it is always (7.22).
        supports: Add the tangent planes (7.26).
    """

    name: ClassVar[str] = "continuous_partition"
    interior: float = 0.1
    supports: bool = True

    def __post_init__(self) -> None:
        validate.number("interior", self.interior, 0, 1)

    def _solve(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        _require_rlt_size(self.name, problem, self.supports)
        from .partition import Continuous

        if prepared := prepare(problem, run):
            Continuous(prepared, self.name, True, self.supports).solve(self.interior)


def _require_rlt_size(method: str, problem: LocationAllocation, supports: bool) -> None:
    rows = problem._costs.size * (20 + supports * len(problem.demand))
    require_size(method, rows, _MOST_ROWS, "rows for RLT")
