"""Presolve for forced sites, and the repair of a warm start that is no longer feasible."""

import dataclasses

import numpy as np

from .._core.errors import InfeasibleError
from .._core.fit import fits, room, shown, stretch
from .._core.forcing import NO_SITES
from .._core.places import label_of
from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.siting import methods
from ._check import solution_of
from ._problem import HazmatRouting
from ._solution import Solution


def presolve(problem: HazmatRouting) -> Presolved:
    """Pay for the sites forced open, and take their exposure off each limit.

    Sites forced closed lose their capacity. Postsolve also adds the routes and the exposures.
    """
    opened, closed = problem.forced_open, problem.forced_closed

    def postsolve(solution: Solution) -> Solution:
        sites = np.setdiff1d(np.union1d(solution.sites, opened), closed)
        return solution_of(problem, sites, solution.flow, solution.disposed)

    if not len(opened) + len(closed):
        return Presolved(problem, postsolve=postsolve)
    limit, used = problem.site_exposure_limit, problem.site_exposure[:, opened].sum(axis=1)
    for town in np.flatnonzero(~fits(used, limit)):
        raise InfeasibleError(
            f"the sites that are forced open give town {label_of(problem.towns, town)} an "
            f"exposure of {shown(used[town])}, and its limit is {shown(limit[town])}"
        )
    capacity, fixed_cost = problem.capacity.copy(), problem.fixed_cost.copy()
    exposure = problem.site_exposure.copy()
    capacity[closed], fixed_cost[opened], exposure[:, opened] = 0, 0, 0
    left = room(limit) - used
    reduced = dataclasses.replace(
        problem,
        capacity=capacity,
        fixed_cost=fixed_cost,
        site_exposure=exposure,
        site_exposure_limit=left / (1 + stretch(left)),  # its room is then what is left
        forced_open=NO_SITES,
        forced_closed=NO_SITES,
        site_rules=(),
    )._with_rules(problem._rules.presolved(opened, closed))
    return Presolved(
        reduced,
        float(problem.fixed_cost[opened].sum()),
        postsolve,
        lambda solution: dataclasses.replace(
            solution, sites=np.setdiff1d(solution.sites, closed), names=None
        ),
        WITH_FORCED_SITES,
    )


def repair(problem: HazmatRouting, earlier: Solution, run: Run[Solution]) -> None:
    from ._prepare import Prepared
    from ._road_siting import RoadSiting

    if problem.supply.any():
        methods.repair(RoadSiting(Prepared(problem, run)), earlier.sites)
