"""The paper's LP bounds (3.1) and its round-off heuristic (4.1)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.siting.flows import Flows

from ..._core.errors import InputError, InternalError
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.threads import supervise
from ..._searches.siting.root import TANGLED
from ..._searches.siting.siting import Siting, state_of
from .._mip import build_model, require_model, require_model_size
from .._prepare import siting_of
from .._problem import WasteDisposal
from .._solution import Solution
from .._what_if import presolve


def lp_bound(problem: WasteDisposal, model: str = "M1", cuts: str = "A") -> float:
    """The value of a model's LP relaxation: infinite if even that has no solution.

    Args:
        model: "M1", (1) to (7), or "M2", (12) to (17).
        cuts: Any of the families "A", (8) and (9); "B", (10) and (11); and for M2 "C", (18)
            and (19).
    """
    if not isinstance(problem, WasteDisposal):
        raise InputError(f"problem must be a WasteDisposal, got {type(problem).__name__}")
    require_model(model, cuts)
    require_model_size("lp_bound", problem, model)
    run: Run[Solution] = Run.standalone()
    presolved = presolve(problem)
    if siting := siting_of(presolved.problem, run):
        supervise(run, lambda: _relax(siting, model, cuts))
    if run.bound == -math.inf:
        raise InternalError("HiGHS did not solve the LP")
    return run.bound + presolved.offset


@dataclass(frozen=True, kw_only=True)
class RoundOff(Method):
    """Section 4.1: open every site that the LP opens at all, and find the best flows on them.

    `model` and `cuts` choose the LP, as in `lp_bound`. Its value is the bound.
    """

    model: str = "M1"
    cuts: str = "A"

    name: ClassVar[str] = "round_off"

    def __post_init__(self) -> None:
        require_model(self.model, self.cuts)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        require_model_size(self.name, problem, self.model)
        siting = siting_of(problem, run)
        if siting and (opening := _relax(siting, self.model, self.cuts)) is not None:
            flows = Flows(siting.network)
            if siting.settle(state_of(opening > 1e-9), flows) == math.inf:
                siting.settle(siting.best, flows)  # an opening was lost in HiGHS's tolerance


def _relax(siting: Siting[Solution], model: str, cuts: str) -> Floats | None:
    """Report the LP's bound to the run, and return its openings if it has any."""
    from ..._core.highs import LinearProgram

    # The paper's LPs take capacities as given, which is weaker than cutting them down. One that
    # is as good as infinite would only be a coefficient too small for HiGHS.
    given = np.concatenate([level.capacity for level in siting.levels])
    built = build_model(
        siting, np.where(given < 1e4 * siting.capacity, given, siting.capacity), model, cuts
    )
    program = LinearProgram(built.model(), siting.run)
    relaxation = program.solve()
    if relaxation is None:
        if program.is_infeasible:
            siting.run.declare_infeasible(TANGLED)
        return None
    siting.run.report_bound(max(relaxation.bound, 0))
    return relaxation.x[built.integer]
