"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.matrices import dense
from .._core.places import names_of
from .._core.result import Check
from .._searches.siting.echelon import Nouns, cost_of
from .._searches.siting.flow_check import flow_violations, waste_violations
from .._searches.siting.siting import SitesAndFlows
from ._problem import WasteDisposal
from ._solution import Solution

NOUNS = [Nouns("customer", "plant", "demand"), Nouns("plant", "disposal site", "waste")]


def check(problem: WasteDisposal, solution: object) -> Check:
    product, waste = parts_of(problem, solution)
    plants, sites = problem._echelons
    violations = flow_violations(plants, NOUNS[0], problem.demand, *product)
    violations += waste_violations(
        sites, NOUNS[1], problem.demand, problem.waste_fraction, product[1], *waste
    )
    for nouns, (opened, _), forced in zip(NOUNS, (product, waste), problem._forced, strict=True):
        violations += forcing_violations(nouns.site, opened, *forced)
    count = len(plants.capacity)
    violations += problem._rules.violations(
        np.append(product[0][product[0] < count], count + waste[0][waste[0] >= 0])
    )
    return Check(cost_of(plants, *product) + cost_of(sites, *waste), tuple(violations))


def solution_of(problem: WasteDisposal, parts: SitesAndFlows) -> Solution:
    plants, sites = (np.sort(chosen) for chosen, _ in parts)
    return Solution(
        plants=plants,
        disposal_sites=sites,
        product_flow=dense(parts[0][1]),
        waste_flow=dense(parts[1][1]),
        plant_names=names_of(problem.plants, plants),
        disposal_names=names_of(problem.disposal_sites, sites),
    )


def as_solution(problem: WasteDisposal, solution: object) -> Solution:
    return solution_of(problem, parts_of(problem, solution))


def parts_of(problem: WasteDisposal, solution: object) -> SitesAndFlows:
    names = [("plants", "product_flow"), ("disposal_sites", "waste_flow")]
    return [
        (
            validate.indices(sites, validate.attribute(solution, sites, "waste_disposal")),
            validate.signed(
                flow, validate.attribute(solution, flow, "waste_disposal"), echelon.unit_cost.shape
            ),
        )
        for (sites, flow), echelon in zip(names, problem._echelons, strict=True)
    ]
