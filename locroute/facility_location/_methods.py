"""The methods, which the search shared with waste disposal carries out."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .._core.family import Method
from .._core.limits import require_size
from .._core.run import Run
from .._siting import methods
from .._siting.level import shortfall
from .._siting.siting import DirectSiting
from ._check import NOUNS, solution_of
from ._problem import FacilityLocation
from ._solution import Solution

if TYPE_CHECKING:
    from .._siting.flow_model import FlowModel


def siting_of(problem: FacilityLocation, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """None if the problem plainly has no solution."""
    if reason := shortfall(problem._level, NOUNS, problem.demand, problem.customers):
        run.refute(reason)
        return None
    return DirectSiting(
        run,
        problem.demand,
        [problem._level],
        functools.partial(solution_of, problem),
        lambda solution: [solution.flow],
    )


@dataclass(frozen=True)
class Auto(methods.SitingMethod):
    """Lagrangian branch-and-bound, with the local search beside it. An iteration is one node."""

    name: ClassVar[str] = "auto"
    _siting_of = siting_of


@dataclass(frozen=True)
class Heuristic(methods.SitingMethod):
    """Simulated annealing that opens, closes and swaps sites. An iteration is one move tried."""

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False
    _siting_of = siting_of


@dataclass(frozen=True)
class Mip(Method):
    """The strong formulation on HiGHS, from a heuristic solution. An iteration is one node."""

    name: ClassVar[str] = "mip"

    def _solve(self, problem: FacilityLocation, run: Run[Solution]) -> None:
        require_size(self.name, problem.unit_cost.size, methods.MOST_VARIABLES, "flow variables")
        if siting := siting_of(problem, run):
            methods.solve_by_mip(siting, functools.partial(_strong_model, siting))


def _strong_model(siting: DirectSiting[Solution]) -> "FlowModel":
    from .._siting.flow_model import FlowModel

    return FlowModel(siting, siting.capacity, links=True)
