"""Small seeded obnoxious p-median instances, and their optima by enumeration."""

import dataclasses
import itertools

import numpy as np

from locroute import ObnoxiousMedian, SiteRule
from locroute.obnoxious_median import generate
from tests.cases import Cases, random_rules, rule_matrix

KINDS = ["integer", "fractional", "plane", "ties", "zeros", "duplicates", "weights", "huge"]


def small_problem(kind, seed, most_clients=12, most_sites=11, p=None):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    shape = clients, sites = rng.integers(1, most_clients + 1), rng.integers(2, most_sites + 1)
    distance, weight = rng.integers(1, 100, shape).astype(float), None
    if kind == "fractional":
        distance = rng.random(shape)
    elif kind == "plane":
        distance = np.linalg.norm(rng.random((clients, 1, 2)) - rng.random((sites, 2)), axis=2)
    elif kind == "ties":
        distance = rng.integers(1, 4, shape)
    elif kind == "zeros":
        distance *= rng.random(shape) < 0.6
    elif kind == "duplicates":
        distance = distance[:, rng.integers(sites, size=sites)]
    elif kind == "weights":
        weight = 10 * rng.random(clients) * (rng.random(clients) < 0.8)
    elif kind == "huge":
        distance[rng.random(shape) < 0.25] = 1e12
    p = {None: rng.integers(1, sites), "one": 1, "all": sites}[p]
    return ObnoxiousMedian(distance=distance, p=p, weight=weight)


def rules_for(problem, rng):
    """Rules that suit `p`, and so can mostly be met: separation, reach, regions and budgets."""
    (_, sites), p, rules = problem.distance.shape, problem.p, []
    hidden = rng.permutation(sites) < p
    if rng.random() < 0.7:  # sites are near each other if their columns are alike
        rank = problem.distance.argsort(axis=1).argsort(axis=1)
        apart = np.abs(rank[:, :, None] - rank[:, None]).sum(axis=0) + rng.random((sites, sites))
        is_near = np.triu(apart < np.quantile(apart, rng.uniform(0.5, 1.2) / max(p, 2)), 1)
        rules += [SiteRule(pair, at_most=1) for pair in np.argwhere(is_near)]
    if rng.random() < 0.7:
        nearest = problem.distance.argsort(axis=1)[:, : int(sites * rng.uniform(1, 2) / p) + 1]
        rules += [SiteRule(row, at_least=1 + (rng.random() < 0.05)) for row in nearest]
    for _ in range(rng.integers(4)):
        among = np.flatnonzero(rng.random(sites) < rng.choice([0.3, 0.6, 1]))
        weight = [np.ones(sites), rng.integers(0, 9, sites), rng.random(sites)][rng.integers(3)]
        sides = [["at_least"], ["at_most"], ["at_least", "at_most"]][rng.choice([0, 0, 1, 1, 2])]
        if len(among):
            limits = dict.fromkeys(sides, weight[among] @ hidden[among])
            rules.append(SiteRule(among, weight=weight[among], **limits))
    return rules


def ruled_problem(kind, seed, most_clients=12, most_sites=11, most_p=6):
    problem, rng = small_problem(kind, seed, most_clients, most_sites), np.random.default_rng(seed)
    problem = dataclasses.replace(problem, p=(problem.p - 1) % most_p + 1)
    rules = rules_for(problem, rng) if seed % 4 else random_rules(rng, problem.distance.shape[1])
    return dataclasses.replace(problem, site_rules=rules)


def _with_suitable_rules(problem, rng):
    """Half of the instances with rules get those, since `random_rules` know nothing of `p`."""
    if problem.site_rules and rng.random() < 0.5:
        return dataclasses.replace(problem, site_rules=rules_for(problem, rng))
    return problem


def all_site_sets(problem):
    allowed = np.delete(np.arange(problem.distance.shape[1]), problem.forced_closed)
    sets = np.array(list(itertools.combinations(allowed, problem.p)))
    sets = sets[np.isin(sets, problem.forced_open).sum(axis=1) == len(problem.forced_open)]
    weight, lower, upper = rule_matrix(problem.site_rules, problem.distance.shape[1])
    for row, least, most in zip(weight, lower, upper, strict=True):
        total = row[sets].sum(axis=1)
        sets = sets[(least - 1e-9 <= total) & (total <= most + 1e-9)]
    return sets


def optimum(problem):
    values = problem.weight @ problem.distance[:, all_site_sets(problem)].min(axis=2)
    return values.max(initial=-np.inf)


def _force(problem, rng):
    order, p = rng.permutation(problem.distance.shape[1]), problem.p
    return {
        "forced_open": order[: rng.integers(p + 1)],
        "forced_closed": order[rng.integers(p, len(order) + 1) :],
    }


CASES = Cases(
    sample=lambda: generate(12, 10, 3),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(kind, seed, 12 + 3 * more, 11 + more),
    with_options=_with_suitable_rules,
    optimum=optimum,
    exact_methods=("auto", "mip", "branch_and_cut"),
    heuristics_off={
        "obnoxious_median._heuristic.Tabu.warm_up": lambda *_: None,
        "obnoxious_median._heuristic.Tabu.advance": lambda *_, **__: 0,
        "obnoxious_median._heuristic.Tabu.work": 2**62,
        "obnoxious_median._auto._FIRST_TRY": 0,  # or no small problem would get to a round
        "obnoxious_median._prepare._best_farthest_set": lambda ranking, p: ranking.order[0, :p],
    },
    axes={"distance": "cs", "weight": "c"},
    unit_costs=("distance",),
    amounts=("weight",),
    force=_force,
    rule_arguments=lambda problem: {"site_rules": problem.distance.shape[1]},
)
