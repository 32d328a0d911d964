"""The methods, which the search shared with waste disposal carries out."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.siting import methods
from .._searches.siting.direct import DirectSiting
from ._prepare import siting_of
from ._problem import FacilityLocation
from ._solution import Solution

if TYPE_CHECKING:
    from .._searches.siting.flow_model import FlowModel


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
    from .._searches.siting.flow_model import FlowModel

    return FlowModel(siting, siting.capacity, links=True)
