"""The problem as the shared siting search sees it."""

import functools

import numpy as np

from .._core.run import Run
from .._searches.siting.direct import DirectSiting
from .._searches.siting.shortage import Market
from ._check import NOUNS, solution_of
from ._problem import FacilityLocation
from ._solution import Solution


def siting_of(problem: FacilityLocation, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """State the problem, or declare the run infeasible and return None if capacity is short."""
    allowed = np.isfinite(problem.unit_cost)
    market = Market(
        problem.demand, problem.capacity, allowed, NOUNS, problem.customers, problem.sites
    )
    if reason := market.plain_shortage():
        run.declare_infeasible(reason)
        return None
    return DirectSiting(
        run,
        problem.demand,
        [problem._echelon],
        functools.partial(solution_of, problem),
        lambda solution: [solution.flow],
        diagnose=market.group_shortage,
    )
