"""Small seeded p-median instances, and their optima by enumeration."""

import numpy as np

from locroute import PMedian
from locroute.p_median import generate
from tests.cases import Cases, classic


def small_problem(kind, seed, more=0):
    rng = np.random.default_rng([seed, classic.KINDS.index(kind)])
    clients, sites = rng.integers(1, 25 + 8 * more), rng.integers(1, 12 + more)
    distance = classic.small_distances(kind, rng, clients, sites)
    p = min(classic.small_p(rng, sites), sites)
    return PMedian(distance=distance, p=p, weight=classic.small_weights(rng, clients))


def optimum(problem):
    counts = problem.weight > 0
    values = classic.nearest_distances(problem)[:, counts] @ problem.weight[counts]
    return values.min(initial=np.inf)


CASES = Cases(
    sample=lambda: generate(30, 10, 3),
    kinds=classic.KINDS,
    draw=small_problem,
    finish=classic.sometimes_sparse,
    optimum=optimum,
    exact_methods=("auto", "mip"),
    heuristics_off={
        "p_median._annealing.Annealer.round": lambda *_: None,
        "p_median._auto.Scheduler.run_heuristic": lambda *_, **__: None,
        "p_median._nodes.offer_if_better": lambda *_: None,
        "p_median._neighbours._SMALL": 0,
        "p_median._neighbours.first_length": lambda sites, p: 1,
    },
    axes={"distance": "cs", "weight": "c"},
    unit_costs=("distance",),
    amounts=("weight",),
    force=classic.force_within_p,
    rule_arguments=lambda problem: {"site_rules": classic.site_count(problem)},
)
