"""Forced sites, and starts from before a change."""

import dataclasses

import numpy as np

from .._core.errors import InfeasibleError
from .._core.family import FORCED, Reduction
from .._core.forcing import NONE
from .._core.places import label_of
from .._core.run import Run
from .._siting import methods
from ._check import SLACK, solution_of
from ._problem import HazmatRouting
from ._solution import Solution


def reduce(problem: HazmatRouting) -> Reduction:
    """Sites that are forced open are paid for, and use up their part of each limit."""
    opened, closed = problem.forced_open, problem.forced_closed

    def lift(solution: Solution) -> Solution:
        sites = np.setdiff1d(np.union1d(solution.sites, opened), closed)
        return solution_of(problem, sites, solution.flow, solution.disposed)

    if not len(opened) + len(closed):
        return Reduction(problem, lift=lift)
    limit, used = problem.site_exposure_limit, problem.site_exposure[:, opened].sum(axis=1)
    for town in np.flatnonzero(used > limit * SLACK):
        raise InfeasibleError(
            f"the sites that are forced open give town {label_of(problem.towns, town)} an "
            f"exposure of {used[town]:.12g}, and its limit is {limit[town]:.12g}"
        )
    capacity, fixed_cost = problem.capacity.copy(), problem.fixed_cost.copy()
    exposure = problem.site_exposure.copy()
    capacity[closed], fixed_cost[opened], exposure[:, opened] = 0, 0, 0
    reduced = dataclasses.replace(
        problem,
        capacity=capacity,
        fixed_cost=fixed_cost,
        site_exposure=exposure,
        site_exposure_limit=limit * SLACK - used,
        forced_open=NONE,
        forced_closed=NONE,
    )
    return Reduction(reduced, float(problem.fixed_cost[opened].sum()), lift, remark=FORCED)


def resume(problem: HazmatRouting, earlier: Solution, run: Run[Solution]) -> None:
    from ._road_siting import RoadSiting
    from ._scaled import Scaled

    if problem.supply.any():
        methods.resume(RoadSiting(Scaled(problem, run)), earlier.sites)
