"""Small seeded maximal covers, and their optima by enumeration."""

import numpy as np

from locroute import MaxCover
from locroute.max_cover import generate
from tests.cases import Cases, classic, covering


def small_problem(kind, seed, more=0):
    rng = np.random.default_rng([seed, covering.KINDS.index(kind)])
    places, distance = covering.small_places(kind, rng, more)
    clients, sites = distance.shape
    weight = classic.small_weights(rng, clients)
    if kind == "huge":
        weight = np.where(rng.random(clients) < 0.2, 1e12, rng.random(clients))
    radius, p = covering.small_radius(rng, distance), classic.small_p(rng, sites)
    return MaxCover(**places, radius=radius, p=p, weight=weight)


def optimum(problem):
    is_covered = classic.nearest_distances(problem) <= problem.radius
    return (is_covered @ problem.weight).max(initial=-np.inf)


CASES = Cases(
    sample=lambda: generate(12, 10, 3),
    kinds=covering.KINDS,
    draw=small_problem,
    finish=classic.sometimes_sparse,
    optimum=optimum,
    exact_methods=("auto", "mip"),
    heuristics_off=covering.HEURISTICS_OFF,
    axes={"distance": "cs", "weight": "c"},
    other_costs=("weight",),
    amounts=(),
    force=classic.force_within_p,
    rule_arguments=covering.rule_arguments,
    changes_for=covering.changes_for,
)
