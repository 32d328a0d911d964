"""Forced sites, and starts from before a change."""

import numpy as np

from .._core.family import FORCED, Reduction
from .._core.run import Run
from .._siting import methods
from ._check import solution_of
from ._problem import WasteDisposal
from ._search import siting_of
from ._solution import Solution


def reduce(problem: WasteDisposal) -> Reduction:
    if not any(len(sites) for forced in problem._forced for sites in forced):
        return Reduction(problem)
    levels = list(zip(problem._levels, problem._forced, strict=True))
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

    def lift(found: Solution) -> Solution:
        plan = [(found.plants, found.product_flow), (found.disposal_sites, found.waste_flow)]
        forced = [
            (np.setdiff1d(np.union1d(used, opened), closed), flow)
            for (used, flow), (opened, closed) in zip(plan, problem._forced, strict=True)
        ]
        return solution_of(problem, forced)

    paid = sum(level.fixed_cost[opened].sum() for level, (opened, _) in levels)
    return Reduction(reduced, float(paid), lift, remark=FORCED)


def resume(problem: WasteDisposal, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.resume(siting, np.append(earlier.plants, siting.plants + earlier.disposal_sites))
