"""What a solution is made of."""

import numpy as np

from .._core.summarising import binding_rules
from .._core.summary import Summary
from .._searches.siting.summary import Ends, summarise_echelon
from ._problem import WasteDisposal
from ._solution import Solution


def summarise(problem: WasteDisposal, solution: Solution) -> Summary:
    plants, disposal_sites = problem._echelons
    product = summarise_echelon(
        plants,
        Ends("customers", problem.customers, "plants", "plant", problem.plants),
        problem._tariff(0),
        solution.plants,
        solution.product_flow,
    )
    waste = summarise_echelon(
        disposal_sites,
        Ends("waste", problem.plants, "disposal_sites", "disposal site", problem.disposal_sites),
        problem._tariff(1),
        solution.disposal_sites,
        solution.waste_flow,
    )
    opened = np.concatenate(
        [solution.plants, len(problem.plant_capacity) + solution.disposal_sites]
    )
    return Summary(
        parts={
            f"{goods} {part}": cost
            for goods, echelon in [("product", product), ("waste", waste)]
            for part, cost in echelon.parts.items()
        },
        sites=product.sites + waste.sites,
        distances=product.distances + waste.distances,
        binding=(*binding_rules(problem._rules, opened), *product.binding, *waste.binding),
    )
