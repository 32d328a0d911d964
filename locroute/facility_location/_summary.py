"""What a solution is made of."""

from .._core.summarising import binding_rules
from .._core.summary import Summary
from .._searches.siting.summary import Ends, summarise_echelon
from ._problem import FacilityLocation
from ._solution import Solution


def summarise(problem: FacilityLocation, solution: Solution) -> Summary:
    parts, sites, distances, full = summarise_echelon(
        problem._echelon,
        Ends("customers", problem.customers, "sites", "site", problem.sites),
        problem._tariff(0),
        solution.sites,
        solution.flow,
    )
    if problem.unmet_cost is not None:
        is_short = solution.unmet > 0
        parts["unmet"] = float((solution.unmet[is_short] * problem.unmet_cost[is_short]).sum())
    binding = binding_rules(problem._rules, solution.sites) + full
    return Summary(parts=parts, sites=sites, distances=distances, binding=tuple(binding))
