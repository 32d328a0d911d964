"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._searches.siting.direct import Plan
from .._searches.siting.echelon import Nouns, audit
from ._problem import WasteDisposal
from ._solution import Solution

NOUNS = [Nouns("customer", "plant", "demand"), Nouns("plant", "disposal site", "waste")]


def check(problem: WasteDisposal, solution: object) -> Check:
    product, waste = _plan_of(problem, solution)
    made = problem.waste_fraction * product[1].sum(axis=0)
    upper, upper_faults = audit(problem._echelons[0], NOUNS[0], problem.demand, *product)
    lower, lower_faults = audit(problem._echelons[1], NOUNS[1], made, *waste)
    faults = upper_faults + lower_faults
    for nouns, (sites, _), forced in zip(NOUNS, (product, waste), problem._forced, strict=True):
        faults += forcing_violations(nouns.site, sites, *forced)
    return Check(upper + lower, tuple(faults))


def solution_of(problem: WasteDisposal, plan: Plan) -> Solution:
    plants, sites = (np.sort(chosen) for chosen, _ in plan)
    return Solution(
        plants=plants,
        disposal_sites=sites,
        product_flow=plan[0][1],
        waste_flow=plan[1][1],
        plant_names=names_of(problem.plants, plants),
        disposal_names=names_of(problem.disposal_sites, sites),
    )


def as_solution(problem: WasteDisposal, solution: object) -> Solution:
    return solution_of(problem, _plan_of(problem, solution))


def _plan_of(problem: WasteDisposal, solution: object) -> Plan:
    names = [("plants", "product_flow"), ("disposal_sites", "waste_flow")]
    return [
        (
            validate.indices(sites, validate.attribute(solution, sites, "waste_disposal")),
            validate.signed(
                flow, validate.attribute(solution, flow, "waste_disposal"), level.unit_cost.shape
            ),
        )
        for (sites, flow), level in zip(names, problem._echelons, strict=True)
    ]
