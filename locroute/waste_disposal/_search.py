"""Methods "auto" and "heuristic", which the search shared with facility location carries out."""

import functools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._core.run import Run
from .._siting import methods
from .._siting.level import ROUNDING, shortfall
from .._siting.siting import DirectSiting
from ._check import NOUNS, solution_of
from ._problem import WasteDisposal
from ._solution import Solution


def siting_of(problem: WasteDisposal, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """None if the problem plainly has no solution."""
    reason = shortfall(problem._levels[0], NOUNS[0], problem.demand, problem.customers)
    if reason := reason or _disposal_shortfall(problem):
        run.refute(reason)
        return None
    return DirectSiting(
        run,
        problem.demand,
        problem._levels,
        functools.partial(solution_of, problem),
        lambda solution: [solution.product_flow, solution.waste_flow],
        fraction=problem.waste_fraction,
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


def _disposal_shortfall(problem: WasteDisposal) -> str | None:
    cleanest = np.argsort(problem.waste_fraction)
    filled = np.minimum(problem.plant_capacity[cleanest].cumsum(), problem.demand.sum())
    waste = (np.diff(filled, prepend=0) * problem.waste_fraction[cleanest]).sum()
    if waste <= problem.disposal_capacity.sum() * (1 + ROUNDING):
        return None
    return (
        f"the plants make at least {waste:.12g} of waste, and the total capacity of the "
        f"disposal sites is {problem.disposal_capacity.sum():.12g}"
    )
