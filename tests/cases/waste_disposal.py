"""Waste disposal's instances are those of the shared siting search, with two echelons."""

from locroute.waste_disposal import generate
from tests.cases import Cases, random_forcing
from tests.cases.siting import AS_IF_LARGE, KINDS, LOCAL_SEARCH_OFF, at_edge, optimum, small_problem


def _force(problem, rng):
    plants = random_forcing(rng, len(problem.plant_capacity), "plant_")
    return plants | random_forcing(rng, len(problem.disposal_capacity), "disposal_")


CASES = Cases(
    sample=lambda: generate(10, 4, 3),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(2, kind, seed, 7 + more),
    optimum=optimum,
    optimum_is_by_mip=True,
    at_edge=lambda edge, rng: at_edge(2, edge, rng),
    exact_methods=("auto", "mip"),
    heuristics_off=LOCAL_SEARCH_OFF,
    as_if_large=AS_IF_LARGE,
    axes={
        "demand": "c",
        "plant_capacity": "s",
        "plant_fixed_cost": "s",
        "waste_fraction": "s",
        "product_cost": "cs",
        "disposal_capacity": "d",
        "disposal_fixed_cost": "d",
        "waste_cost": "sd",
    },
    unit_costs=("product_cost", "waste_cost"),
    other_costs=("plant_fixed_cost", "disposal_fixed_cost"),
    amounts=("demand", "plant_capacity", "disposal_capacity"),
    force=_force,
    rule_arguments=lambda problem: {
        "plant_rules": len(problem.plant_capacity),
        "disposal_rules": len(problem.disposal_capacity),
    },
)
