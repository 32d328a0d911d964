"""Forced sites, and starts from before a change."""

import dataclasses

import numpy as np

from .._core.family import FORCED, Reduction
from .._core.forcing import NONE
from .._core.run import Run
from .._siting import methods
from ._check import solution_of
from ._methods import siting_of
from ._problem import FacilityLocation
from ._solution import Solution


def reduce(problem: FacilityLocation) -> Reduction:
    opened, closed = problem.forced_open, problem.forced_closed
    if not len(opened) + len(closed):
        return Reduction(problem)
    level = problem._level.unforced(opened, closed)

    def lift(solution: Solution) -> Solution:
        sites = np.setdiff1d(np.union1d(solution.sites, opened), closed)
        return solution_of(problem, [(sites, solution.flow)])

    return Reduction(
        dataclasses.replace(problem, **level._asdict(), forced_open=NONE, forced_closed=NONE),
        float(problem.fixed_cost[opened].sum()),
        lift,
        remark=FORCED,
    )


def resume(problem: FacilityLocation, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.resume(siting, earlier.sites)
