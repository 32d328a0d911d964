"""Small seeded obnoxious p-median instances, and their optima by enumeration."""

import itertools

import numpy as np

from locroute import ObnoxiousMedian
from locroute.obnoxious_median import generate
from tests.cases import Cases, meets_rules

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


def all_site_sets(problem):
    allowed = np.delete(np.arange(problem.distance.shape[1]), problem.forced_closed)
    sets = np.array(list(itertools.combinations(allowed, problem.p)))
    sets = sets[np.isin(sets, problem.forced_open).sum(axis=1) == len(problem.forced_open)]
    if not problem.site_rules:
        return sets
    masks = (sets[:, :, None] == np.arange(problem.distance.shape[1])).any(axis=1)
    return sets[[meets_rules(problem.site_rules, is_open) for is_open in masks]]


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
    optimum=optimum,
    exact_methods=("auto", "mip", "branch_and_cut"),
    heuristics_off={
        "obnoxious_median._heuristic.Tabu.warm_up": lambda *_: None,
        "obnoxious_median._heuristic.Tabu.advance": lambda *_, **__: 0,
        "obnoxious_median._heuristic.Tabu.work": 2**62,
        "obnoxious_median._prepare._best_farthest_set": lambda ranking, p: ranking.order[0, :p],
    },
    axes={"distance": "cs", "weight": "c"},
    unit_costs=("distance",),
    amounts=("weight",),
    force=_force,
    rule_arguments=lambda problem: {"site_rules": problem.distance.shape[1]},
)
