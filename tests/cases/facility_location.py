"""Facility location's instances are those of the shared siting search, with one echelon."""

from locroute.facility_location import generate
from tests.cases import Cases, random_forcing
from tests.cases.siting import KINDS, LOCAL_SEARCH_OFF, at_edge, optimum, small_problem

CASES = Cases(
    sample=lambda: generate(15, 6),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(1, kind, seed, 9 + 2 * more),
    optimum=optimum,
    optimum_is_by_mip=True,
    at_edge=lambda edge, rng: at_edge(1, edge, rng),
    exact_methods=("auto", "mip"),
    heuristics_off=LOCAL_SEARCH_OFF,
    axes={"demand": "c", "capacity": "s", "fixed_cost": "s", "unit_cost": "cs"},
    unit_costs=("unit_cost",),
    other_costs=("fixed_cost",),
    amounts=("demand", "capacity"),
    force=lambda problem, rng: random_forcing(rng, len(problem.capacity)),
    rule_arguments=lambda problem: {"site_rules": len(problem.capacity)},
)
