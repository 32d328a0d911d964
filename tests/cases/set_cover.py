"""Small seeded set covers, and their optima by enumeration."""

import numpy as np

from locroute import SetCover
from locroute.set_cover import generate
from tests.cases import Cases, covering, random_forcing
from tests.cases.classic import all_site_sets, dense, site_count, sometimes_sparse


def small_problem(kind, seed, more=0):
    rng = np.random.default_rng([seed, covering.KINDS.index(kind)])
    places, distance = covering.small_places(kind, rng, more)
    clients, sites = distance.shape
    times = [1, 1, 1, 2, rng.integers(3, size=clients)][rng.integers(5)]
    enough = np.sort(distance, axis=1)[:, np.max(times) - 1 if np.any(times) else 0].max()
    least = enough if enough < 1e12 and rng.random() < 0.9 else 0
    radius = least if rng.random() < 0.5 else covering.small_radius(rng, distance, least)
    costs = [
        None,
        0.3,
        rng.integers(0, 9, sites),
        rng.integers(20, 30, sites),
        rng.uniform(1, 2, sites) * (rng.random(sites) < 0.9),
        np.where(rng.random(sites) < 0.3, 1e12, rng.uniform(1, 2, sites)),
    ]
    return SetCover(**places, radius=radius, cost=costs[rng.integers(6)], times=times)


def optimum(problem):
    sets = all_site_sets(problem)
    counts = sets.astype(float) @ (dense(problem) <= problem.radius).T
    return (sets[(counts >= problem.times).all(axis=1)] @ problem.cost).min(initial=np.inf)


def _changes_for(problem):
    times = {"times": "c"} if np.ndim(problem.times) else {}
    return {"axes": {"distance": "cs", "cost": "s", **times}} | covering.changes_for(problem)


CASES = Cases(
    sample=lambda: generate(12, 10, radius=500, seed=2),
    kinds=covering.KINDS,
    draw=small_problem,
    finish=sometimes_sparse,
    optimum=optimum,
    exact_methods=("auto", "mip"),
    heuristics_off=covering.HEURISTICS_OFF,
    axes={},
    other_costs=("cost",),
    amounts=(),
    force=lambda problem, rng: random_forcing(rng, site_count(problem)),
    rule_arguments=covering.rule_arguments,
    changes_for=_changes_for,
)
