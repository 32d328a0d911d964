"""The paper's LP bounds (3.1), its round-off heuristic (4.1), and its MIPs."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.siting.flows import Flows

from .._core import validate
from .._core.errors import InputError, InternalError
from .._core.family import Method
from .._core.limits import require_size
from .._core.run import Run
from .._core.threads import supervise
from .._siting import methods
from .._siting.root import TANGLED
from .._siting.siting import Siting, state_of
from ._problem import WasteDisposal
from ._search import siting_of
from ._solution import Solution
from ._what_if import reduce

if TYPE_CHECKING:
    from .._siting.flow_model import SiteModel

_FAMILIES = {"M1": "AB", "M2": "ABC"}
_STRONGEST = {"M1": "AB", "M2": "BC"}


def lp_bound(problem: WasteDisposal, model: str = "M1", cuts: str = "A") -> float:
    """The value of a model's LP relaxation: infinite if even that has no solution.

    Args:
        model: "M1", (1) to (7), or "M2", (12) to (17).
        cuts: Any of the families "A", (8) and (9); "B", (10) and (11); and for M2 "C", (18)
            and (19).
    """
    if not isinstance(problem, WasteDisposal):
        raise InputError(f"problem must be a WasteDisposal, got {type(problem).__name__}")
    _require_model(model, cuts)
    _require_size("lp_bound", problem, model)
    run: Run[Solution] = Run.standalone()
    reduction = reduce(problem)
    if siting := siting_of(reduction.problem, run):
        supervise(run, lambda: _relax(siting, model, cuts))
    if run.bound == -math.inf:
        raise InternalError("HiGHS did not solve the LP")
    return run.bound + reduction.offset


@dataclass(frozen=True, kw_only=True)
class RoundOff(Method):
    """Section 4.1: open every site that the LP opens at all, and find the best flows on them.

    `model` and `cuts` choose the LP, as in `lp_bound`. Its value is the bound.
    """

    model: str = "M1"
    cuts: str = "A"

    name: ClassVar[str] = "round_off"

    def __post_init__(self) -> None:
        _require_model(self.model, self.cuts)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        _require_size(self.name, problem, self.model)
        siting = siting_of(problem, run)
        if siting and (opening := _relax(siting, self.model, self.cuts)) is not None:
            flows = Flows(siting.network)
            if siting.settle(state_of(opening > 1e-9), flows) == math.inf:
                siting.settle(siting.best, flows)  # an opening was lost in HiGHS's tolerance


@dataclass(frozen=True, kw_only=True)
class Mip(Method):
    """M1 with A and B, or M2 with B and C, on HiGHS from a heuristic solution.

    An iteration is one node.
    """

    model: str = "M1"

    name: ClassVar[str] = "mip"

    def __post_init__(self) -> None:
        _require_model(self.model, "")

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        _require_size(self.name, problem, self.model)
        if siting := siting_of(problem, run):
            cuts = _STRONGEST[self.model]
            methods.solve_by_mip(siting, lambda: _build(siting, siting.capacity, self.model, cuts))


def _require_model(model: str, cuts: str) -> None:
    validate.choice("model", model, tuple(_FAMILIES))
    validate.letters(f"cuts for {model}", cuts, _FAMILIES[model])


def _require_size(method: str, problem: WasteDisposal, model: str) -> None:
    size = problem.product_cost.size + problem.waste_cost.size
    if model == "M2":
        size = problem.product_cost.size * len(problem.disposal_capacity)
    require_size(method, size, methods.MOST_VARIABLES, f"flow variables for {model}")


def _build(siting: Siting[Solution], capacity: Floats, model: str, cuts: str) -> "SiteModel":
    from .._siting.flow_model import FlowModel
    from ._path_model import PathModel

    built = (
        FlowModel(siting, capacity, links="A" in cuts)
        if model == "M1"
        else PathModel(siting, capacity, cuts)
    )
    if "B" in cuts:
        built.add_counts()
    return built


def _relax(siting: Siting[Solution], model: str, cuts: str) -> Floats | None:
    """Report the LP's bound to the run, and return its openings if it has any."""
    from .._core.highs import LinearProgram

    # The paper's LPs take capacities as given, which is weaker than cutting them down. One that
    # is as good as infinite would only be a coefficient too small for HiGHS.
    given = np.concatenate([level.capacity for level in siting.levels])
    built = _build(
        siting, np.where(given < 1e4 * siting.capacity, given, siting.capacity), model, cuts
    )
    program = LinearProgram(built.model(), siting.run)
    relaxation = program.solve()
    if relaxation is None:
        if program.is_infeasible:
            siting.run.refute(TANGLED)
        return None
    siting.run.tighten(max(relaxation.bound, 0))
    return relaxation.x[built.integer]
