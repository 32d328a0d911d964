"""Forced sites, and starts from before a change."""

import numpy as np

from .._core.problem_type import Presolved
from .._core.run import Run
from ._check import solution_of, value_of
from ._problem import ObnoxiousMedian
from ._solution import Solution


def presolve(problem: ObnoxiousMedian) -> Presolved:
    """Keep only the free sites, and cap each client's distances at its nearest forced site."""
    opened, closed = problem.forced_open, problem.forced_closed
    if not len(opened) + len(closed):
        return Presolved(problem)
    free = np.setdiff1d(np.arange(problem.distance.shape[1]), np.union1d(opened, closed))
    if len(opened) == problem.p:  # nothing is left to choose, but a problem needs a site
        free = opened[:1]
    nearest = problem.distance[:, opened].min(axis=1, initial=np.inf, keepdims=True)
    reduced = ObnoxiousMedian(
        distance=np.minimum(problem.distance[:, free], nearest),
        p=max(problem.p - len(opened), 1),
        weight=problem.weight,
    )
    return Presolved(
        reduced,
        postsolve=lambda solution: solution_of(problem, np.union1d(free[solution.sites], opened)),
        to_presolved=lambda solution: Solution(sites=np.flatnonzero(np.isin(free, solution.sites))),
    )


def repair(problem: ObnoxiousMedian, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the earlier sites. If they are too many or too few, choose those that lose least."""
    nearest = problem.distance[:, earlier.sites].min(axis=1, initial=np.inf, keepdims=True)
    values = problem.weight @ np.minimum(problem.distance, nearest)
    is_new = ~np.isin(np.arange(len(values)), earlier.sites)
    sites = np.lexsort([-(problem.weight @ problem.distance), -values, is_new])[: problem.p]
    run.report_solution(value_of(problem, sites), solution_of(problem, sites))
