"""Facility location's instances are those of the shared siting search, with one echelon."""

import dataclasses
import itertools
import math
from fractions import Fraction

import numpy as np

from locroute import SiteRule
from locroute.facility_location import generate
from tests.cases import Cases, random_forcing, rule_matrix, siting
from tests.cases.classic import as_sparse
from tests.cases.siting import AS_IF_LARGE, KINDS, LOCAL_SEARCH_OFF, at_edge, optimum, small_problem
from tests.trust import edges
from tests.trust.exact_lp import NOISE


def _spend_all_work(search, *_):
    search.work = 2**62
    return 1


HEURISTICS_OFF = LOCAL_SEARCH_OFF | {
    "facility_location._single_source.heuristic.WholeSearch.advance": _spend_all_work,
    "facility_location._single_source.siting.WholeSiting.improve": lambda *_: True,
    "facility_location._single_source.search._ROUNDING_SHARE": -1.0,
}


def with_options(problem, rng):
    """With single sourcing, a price on unmet demand, both, or neither."""
    options = {"single_source": bool(rng.random() < 0.45)}
    if rng.random() < 0.35:
        cost = rng.integers(0, 25, len(problem.demand))
        options["unmet_cost"] = np.where(rng.random(len(cost)) < 0.2, np.inf, cost)
    return dataclasses.replace(problem, **options)


def made_sparse(problem):
    return dataclasses.replace(problem, unit_cost=as_sparse(problem.unit_cost))


def options_at_edge(problem, edge, rng):
    """With single sourcing, and perhaps a rule whose limit is near a sum of its weights."""
    count, options = len(problem.capacity), {"single_source": True}
    if rng.random() < 0.4:
        options["unmet_cost"] = edges.unit_costs(rng, problem.demand, 1)[:, 0] * 4
    if rng.random() < 0.6:
        weight = edges.demands(edge, rng, count)
        [limit] = edges.near(edge, rng, (rng.random((1, count)) < 0.7) @ weight)
        side = rng.choice(["at_least", "at_most"])
        options["site_rules"] = [SiteRule(weight=weight, **{str(side): limit})]
    problem = dataclasses.replace(problem, **options)
    return problem, by_enumeration(problem)


def by_enumeration(problem):
    """The optimum with single sourcing, over all assignments and sites, in exact arithmetic."""
    [(capacity, fixed_cost, unit_cost)] = siting.echelons_of(problem)
    count, served = len(problem.capacity), np.flatnonzero(problem.demand)
    weight, least, most = rule_matrix(problem.site_rules, count)

    def holds(amounts, lower, upper):
        total = sum(map(Fraction, amounts))
        return lower <= total * NOISE and total / NOISE <= upper

    allowed = [
        set(np.flatnonzero(is_open))
        for is_open in map(np.array, itertools.product([False, True], repeat=count))
        if all(
            holds(row[is_open], *limits) for row, *limits in zip(weight, least, most, strict=True)
        )
    ]
    best, demand = math.inf, problem.demand[served]
    for sites in map(np.array, itertools.product(range(len(capacity)), repeat=len(served))):
        cost, used = demand @ unit_cost[served, sites], set(sites) - {count}
        if cost < best and all(holds(demand[sites == j], 0, capacity[j]) for j in used):
            paid = (fixed_cost[list(opened)].sum() for opened in allowed if used <= opened)
            best = min(best, cost + min(paid, default=math.inf))
    return best


CASES = Cases(
    sample=lambda: generate(15, 6),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(1, kind, seed, 9 + 2 * more),
    with_options=with_options,
    finish=lambda problem, rng: made_sparse(problem) if rng.random() < 0.35 else problem,
    optimum=optimum,
    optimum_is_by_mip=True,
    at_edge=lambda edge, rng: at_edge(1, edge, rng),
    options_at_edge=options_at_edge,
    exact_methods=("auto", "mip"),
    heuristics_off=HEURISTICS_OFF,
    as_if_large=AS_IF_LARGE,
    axes={"demand": "c", "capacity": "s", "fixed_cost": "s", "unit_cost": "cs"},
    unit_costs=("unit_cost", "unmet_cost"),
    other_costs=("fixed_cost",),
    amounts=("demand", "capacity"),
    force=lambda problem, rng: random_forcing(rng, len(problem.capacity)),
    rule_arguments=lambda problem: {"site_rules": len(problem.capacity)},
)
