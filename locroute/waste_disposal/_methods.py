"""The methods "auto", "heuristic" and "mip", and their settings."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.problem_type import Method
from .._core.run import Run
from .._searches.siting import methods
from ._mip import STRONGEST_CUTS, build_model, require_model, require_model_size
from ._prepare import siting_of
from ._problem import WasteDisposal
from ._solution import Solution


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


@dataclass(frozen=True, kw_only=True)
class Mip(Method):
    """M1 with A and B, or M2 with B and C, on HiGHS from a heuristic solution.

    An iteration is one node.
    """

    model: str = "M1"

    name: ClassVar[str] = "mip"

    def __post_init__(self) -> None:
        require_model(self.model, "")

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        require_model_size(self.name, problem, self.model)
        if siting := siting_of(problem, run):
            cuts = STRONGEST_CUTS[self.model]
            methods.solve_by_mip(
                siting, lambda: build_model(siting, siting.capacity, self.model, cuts)
            )
