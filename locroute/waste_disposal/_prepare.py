"""The problem as the shared siting search sees it, and why it may plainly have no solution."""

import functools

import numpy as np

from .._core.run import Run
from .._core.tolerances import ROUNDING
from .._searches.siting.direct import DirectSiting
from .._searches.siting.echelon import shortfall
from ._check import NOUNS, solution_of
from ._problem import WasteDisposal
from ._solution import Solution


def siting_of(problem: WasteDisposal, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """State the problem, or declare the run infeasible and return None if capacity is short."""
    reason = shortfall(problem._echelons[0], NOUNS[0], problem.demand, problem.customers)
    if reason := reason or _disposal_shortfall(problem):
        run.declare_infeasible(reason)
        return None
    return DirectSiting(
        run,
        problem.demand,
        problem._echelons,
        functools.partial(solution_of, problem),
        lambda solution: [solution.product_flow, solution.waste_flow],
        fraction=problem.waste_fraction,
    )


def _disposal_shortfall(problem: WasteDisposal) -> str | None:
    """Return a message if even the least possible waste exceeds the disposal capacity.

        least waste = min sum_j e_j q_j  with  sum_j q_j = total demand,  0 <= q_j <= s_j

    Plant j has the waste fraction e_j and the capacity s_j, and makes q_j.
    """
    by_fraction = np.argsort(problem.waste_fraction)
    filled = np.minimum(problem.plant_capacity[by_fraction].cumsum(), problem.demand.sum())
    waste = (np.diff(filled, prepend=0) * problem.waste_fraction[by_fraction]).sum()
    if waste <= problem.disposal_capacity.sum() * (1 + ROUNDING):
        return None
    return (
        f"the plants make at least {waste:.12g} of waste, and the total capacity of the "
        f"disposal sites is {problem.disposal_capacity.sum():.12g}"
    )
