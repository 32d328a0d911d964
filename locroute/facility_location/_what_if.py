"""Presolve for forced sites, and the repair of a warm start that is no longer feasible."""

import dataclasses

import numpy as np

from .._core.forcing import NO_SITES
from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.siting import methods
from ._check import parts_of, solution_of
from ._prepare import siting_of
from ._problem import FacilityLocation
from ._solution import Solution


def presolve(problem: FacilityLocation) -> Presolved:
    """Move the fixed costs of sites forced open into the offset, and disable closed ones."""
    opened, closed = problem.forced_open, problem.forced_closed
    if not len(opened) + len(closed):
        return Presolved(problem)
    echelon = problem._echelon.presolved(opened, closed)

    def postsolve(solution: Solution) -> Solution:
        [(sites, flow)] = parts_of(problem, solution)
        return solution_of(problem, [(np.setdiff1d(np.union1d(sites, opened), closed), flow)])

    reduced = dataclasses.replace(
        problem, **echelon._asdict(), forced_open=NO_SITES, forced_closed=NO_SITES, site_rules=()
    )
    return Presolved(
        reduced._with_rules(problem._rules.presolved(opened, closed)),
        float(problem.fixed_cost[opened].sum()),
        postsolve,
        lambda solution: dataclasses.replace(
            solution, sites=np.setdiff1d(solution.sites, closed), names=None
        ),
        WITH_FORCED_SITES,
    )


def repair(problem: FacilityLocation, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.repair(siting, earlier.sites)
