"""Forced sites, and starts from before a change."""

import dataclasses

import numpy as np

from .._core.forcing import NO_SITES
from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.siting import methods
from ._check import solution_of
from ._prepare import siting_of
from ._problem import FacilityLocation
from ._solution import Solution


def presolve(problem: FacilityLocation) -> Presolved:
    opened, closed = problem.forced_open, problem.forced_closed
    if not len(opened) + len(closed):
        return Presolved(problem)
    level = problem._echelon.unforced(opened, closed)

    def postsolve(solution: Solution) -> Solution:
        sites = np.setdiff1d(np.union1d(solution.sites, opened), closed)
        return solution_of(problem, [(sites, solution.flow)])

    return Presolved(
        dataclasses.replace(
            problem, **level._asdict(), forced_open=NO_SITES, forced_closed=NO_SITES
        ),
        float(problem.fixed_cost[opened].sum()),
        postsolve,
        infeasibility_note=WITH_FORCED_SITES,
    )


def repair(problem: FacilityLocation, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.repair(siting, earlier.sites)
