"""The paper's LP bounds, section 3.1, and its round-off heuristic, section 4.1."""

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
from ..._searches.rule_search import state_of
from ..._searches.siting.siting import Siting
from .._mip import build_model, require_model, require_model_size
from .._prepare import siting_of
from .._problem import WasteDisposal
from .._solution import Solution
from .._what_if import presolve


def lp_bound(problem: WasteDisposal, model: str = "M1", cuts: str = "A") -> float:
    """Compute an LP bound of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 3.1.

    Args:
        problem: The instance. Its forced sites and its rules are respected.
        model: "M1", which is (1) to (7), or "M2", which is (12) to (17).
        cuts: The letters of the families of valid inequalities to add, or "" for none. "A" is (8)
            and (9), and "B" is (10) and (11). "C" is (18) and (19), and is only for M2.

    Returns:
        The value of the LP relaxation, which is a lower bound on the cost of every solution. It is
        infinite if even the relaxation is infeasible.

    Raises:
        InputError: `problem` is of another kind, `model` or `cuts` is not one of the above, or the
            model would have more than 1,000,000 flow variables.
        InternalError: HiGHS did not solve the LP.

    Examples:
        >>> from locroute.waste_disposal import generate, lp_bound
        >>> problem = generate(customers=10, plants=4, disposal_sites=3)
        >>> lp_bound(problem, "M1", cuts="") < lp_bound(problem, "M2", cuts="C")
        True
    """
    if not isinstance(problem, WasteDisposal):
        raise InputError(f"problem must be a WasteDisposal, got {type(problem).__name__}")
    require_model(model, cuts)
    require_model_size("lp_bound", problem, model)
    run: Run[Solution] = Run.standalone()
    presolved = presolve(problem)
    if siting := siting_of(presolved.problem, run):
        supervise(run, lambda: _solve_relaxation(siting, model, cuts))
    if run.bound == -math.inf:
        raise InternalError("HiGHS did not solve the LP")
    return run.bound + presolved.offset


@dataclass(frozen=True, kw_only=True)
class RoundOff(Method):
    """The round-off heuristic of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 4.1.

    It opens every site that an LP relaxation opens at all, and finds the best flows on those. The
    LP's value is the bound. The LP may have up to 1,000,000 flow variables.

    Args:
        model: "M1" or "M2", as in `lp_bound`.
        cuts: The valid inequalities to add, as in `lp_bound`.

    Raises:
        InputError: `model` or `cuts` is not one that `lp_bound` takes.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.RoundOff(model="M2", cuts="BC")
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        feasible
    """

    model: str = "M1"
    cuts: str = "A"

    name: ClassVar[str] = "round_off"
    _unsupported: ClassVar[tuple[str, ...]] = ("plant_rules", "disposal_rules")

    def __post_init__(self) -> None:
        require_model(self.model, self.cuts)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        require_model_size(self.name, problem, self.model)
        siting = siting_of(problem, run)
        if siting and (opening := _solve_relaxation(siting, self.model, self.cuts)) is not None:
            flows = Flows(siting.network)
            if siting.solve_flows(state_of(opening > 1e-9), flows) == math.inf:
                # An opening was lost in HiGHS's tolerance.
                siting.solve_flows(siting.best_state, flows)


def _solve_relaxation(siting: Siting[Solution], model: str, cuts: str) -> Floats | None:
    """Report the LP's bound to the run. Return its openings y, or None if it was not solved."""
    from ..._core.highs import LinearProgram

    # The paper's LPs take the capacities as given, which is weaker than cutting them down to what
    # can be used. A nearly infinite one is still cut down, or its coefficients would be too small
    # for HiGHS.
    given = np.concatenate([echelon.capacity for echelon in siting.echelons])
    built = build_model(
        siting, np.where(given < 1e4 * siting.capacity, given, siting.capacity), model, cuts
    )
    built.add_rules()
    program = LinearProgram(built.model(), siting.run)
    relaxation = program.solve()
    if relaxation is None:
        if program.is_infeasible:
            siting.declare_infeasible()
        return None
    siting.run.report_bound(max(relaxation.bound, 0))
    return relaxation.x[built.integer]
