"""Presolve for forced sites, and the repair of a warm start that is no longer feasible."""

import numpy as np

from .._core.matrices import dense
from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.siting import methods
from ._check import parts_of, solution_of
from ._prepare import siting_of
from ._problem import WasteDisposal
from ._solution import Solution


def presolve(problem: WasteDisposal) -> Presolved:
    """Move the fixed costs of sites forced open into the offset, and disable closed ones."""
    if not any(len(sites) for forced in problem._forced for sites in forced):
        return Presolved(problem)
    echelons = list(zip(problem._echelons, problem._forced, strict=True))
    plants, sites = (echelon.presolved(*forced) for echelon, forced in echelons)
    reduced = WasteDisposal(
        demand=problem.demand,
        plant_capacity=plants.capacity,
        plant_fixed_cost=plants.fixed_cost,
        product_cost=dense(plants.unit_cost),
        waste_fraction=problem.waste_fraction,
        disposal_capacity=sites.capacity,
        disposal_fixed_cost=sites.fixed_cost,
        waste_cost=dense(sites.unit_cost),
        customers=problem.customers,
        plants=problem.plants,
        disposal_sites=problem.disposal_sites,
    )

    def with_forced_sites(found: Solution) -> Solution:
        parts = parts_of(problem, found)
        forced = [
            (np.setdiff1d(np.union1d(used, opened), closed), flow)
            for (used, flow), (opened, closed) in zip(parts, problem._forced, strict=True)
        ]
        return solution_of(problem, forced)

    paid = sum(echelon.fixed_cost[opened].sum() for echelon, (opened, _) in echelons)
    opened, closed = (
        np.append(of_plants, len(plants.capacity) + of_sites)
        for of_plants, of_sites in zip(*problem._forced, strict=True)
    )
    reduced = reduced._with_rules(problem._rules.presolved(opened, closed))
    return Presolved(reduced, float(paid), with_forced_sites, with_forced_sites, WITH_FORCED_SITES)


def repair(problem: WasteDisposal, earlier: Solution, run: Run[Solution]) -> None:
    if siting := siting_of(problem, run):
        methods.repair(siting, np.append(earlier.plants, siting.plants + earlier.disposal_sites))
