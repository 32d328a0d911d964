"""Forced sites, and starts from before a change."""

import numpy as np

from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.siting import methods
from ._check import solution_of
from ._prepare import siting_of
from ._problem import WasteDisposal
from ._solution import Solution


def presolve(problem: WasteDisposal) -> Presolved:
    if not any(len(sites) for forced in problem._forced for sites in forced):
        return Presolved(problem)
    levels = list(zip(problem._echelons, problem._forced, strict=True))
    plants, sites = (level.unforced(*forced) for level, forced in levels)
    reduced = WasteDisposal(
        demand=problem.demand,
        plant_capacity=plants.capacity,
        plant_fixed_cost=plants.fixed_cost,
        product_cost=plants.unit_cost,
        waste_fraction=problem.waste_fraction,
        disposal_capacity=sites.capacity,
        disposal_fixed_cost=sites.fixed_cost,
        waste_cost=sites.unit_cost,
        customers=problem.customers,
    )

    def postsolve(found: Solution) -> Solution:
        plan = [(found.plants, found.product_flow), (found.disposal_sites, found.waste_flow)]
        forced = [
            (np.setdiff1d(np.union1d(used, opened), closed), flow)
            for (used, flow), (opened, closed) in zip(plan, problem._forced, strict=True)
        ]
        return solution_of(problem, forced)

    paid = sum(level.fixed_cost[opened].sum() for level, (opened, _) in levels)
    return Presolved(reduced, float(paid), postsolve, infeasibility_note=WITH_FORCED_SITES)


def repair(problem: WasteDisposal, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.repair(siting, np.append(earlier.plants, siting.plants + earlier.disposal_sites))
