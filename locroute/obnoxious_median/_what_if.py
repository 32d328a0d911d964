"""Forced sites, and starts from before a change."""

import numpy as np

from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.implied_rules import without_implied
from ._check import solution_of
from ._prepare import offer_near
from ._problem import ObnoxiousMedian
from ._solution import Solution


def presolve(problem: ObnoxiousMedian) -> Presolved:
    """Keep only the free sites, and cap each client's distances at its nearest forced site."""
    opened, closed = problem.forced_open, problem.forced_closed
    if not len(opened) + len(closed):
        return Presolved(problem)
    free = np.setdiff1d(np.arange(problem.distance.shape[1]), np.union1d(opened, closed))
    if len(opened) == problem.p:  # nothing is left to choose, but a problem needs a site
        free, closed = opened[:1], np.union1d(closed, free)
    nearest = problem.distance[:, opened].min(axis=1, initial=np.inf, keepdims=True)
    reduced = ObnoxiousMedian(
        distance=np.minimum(problem.distance[:, free], nearest),
        p=max(problem.p - len(opened), 1),
        weight=problem.weight,
    )
    reduced._set(_stated_p=problem.p)
    return Presolved(
        reduced._with_rules(problem._rules.presolved(opened, closed, kept=free).among(len(free))),
        postsolve=lambda solution: solution_of(problem, np.union1d(free[solution.sites], opened)),
        to_presolved=lambda solution: Solution(sites=np.flatnonzero(np.isin(free, solution.sites))),
        infeasibility_note=WITH_FORCED_SITES,
    )


def repair(problem: ObnoxiousMedian, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the earlier sites. If they are too many or too few, choose those that lose least.

    If they then break a rule, change them until they do not.
    """
    nearest = problem.distance[:, earlier.sites].min(axis=1, initial=np.inf, keepdims=True)
    values = problem.weight @ np.minimum(problem.distance, nearest)
    is_new = ~np.isin(np.arange(len(values)), earlier.sites)
    sites = np.lexsort([-(problem.weight @ problem.distance), -values, is_new])[: problem.p]
    offer_near(problem, without_implied(problem._rules), run, sites)
