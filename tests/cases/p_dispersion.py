"""Small seeded p-dispersion instances, and their optima by enumeration."""

import dataclasses

import numpy as np

from locroute import PDispersion, SiteRule
from locroute.p_dispersion import generate
from tests.cases import Cases, classic

KINDS = [*classic.KINDS, "points", "grid"]


def small_problem(kind, seed, most_sites=11):
    """Only the kinds "points" and "grid" are symmetric, and have zeros on the diagonal."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    sites = rng.integers(2, most_sites + 1)
    if kind in classic.KINDS:
        distance = classic.small_distances(kind, rng, sites, sites)
    else:
        places = classic.grid_places(rng, sites, 4 if kind == "grid" else 100)
        distance = places.distance_to(places)
    return PDispersion(distance=distance, p=classic.small_p(rng, sites, least=2))


def rules_for(problem, rng):
    """Rules that one hidden set of `p` sites meets: regions, a budget, and pairs."""
    count = classic.site_count(problem)
    hidden, region, rules = rng.permutation(count) < problem.p, rng.integers(4, size=count), []
    for among in (np.flatnonzero(region == each) for each in range(rng.integers(5))):
        side = rng.choice(["at_least", "at_most"])
        rules += [SiteRule(among, **{side: hidden[among].sum()})] * bool(len(among))
    if rng.random() < 0.4:
        cost = rng.integers(0, 9, count)
        rules.append(SiteRule(weight=cost, at_most=cost @ hidden + rng.integers(3)))
    pairs = np.argwhere(np.triu(rng.random((count, count)) < rng.choice([0, 0.2]), 1))
    return rules + [SiteRule(pair, at_most=1) for pair in pairs if not hidden[pair].all()]


def _with_suitable_rules(problem, rng):
    """Most of the instances with rules get those, since `random_rules` know nothing of `p`."""
    if problem.site_rules and rng.random() < 0.7:
        return dataclasses.replace(problem, site_rules=rules_for(problem, rng))
    return problem


def _shorter_direction(problem):
    distance = classic.dense(problem)
    return np.where(np.eye(len(distance), dtype=bool), np.inf, np.minimum(distance, distance.T))


def optimum(problem):
    sites = np.nonzero(classic.all_site_sets(problem))[1].reshape(-1, problem.p)
    among = _shorter_direction(problem)[sites[:, :, None], sites[:, None]]
    return among.min(axis=(1, 2), initial=np.inf).max(initial=-np.inf)


def stand_in_for_infinity(problem):
    """The optimum of the written MIP, where the problem's is infinite."""
    distance = _shorter_direction(problem)
    return 2 * distance.max(where=distance < np.inf, initial=0) + 1


CASES = Cases(
    sample=lambda: generate(12, 4),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(kind, seed, 11 + more),
    with_options=_with_suitable_rules,
    finish=classic.sometimes_sparse,
    optimum=optimum,
    exact_methods=("auto", "mip"),
    heuristics_off={
        "p_dispersion._heuristic.Tabu.improve": lambda *_: None,
        "p_dispersion._heuristic.Tabu.advance": lambda *_: 0,
    },
    axes={"distance": "ss"},
    other_costs=("distance",),
    amounts=(),
    force=classic.force_within_p,
    rule_arguments=lambda problem: {"site_rules": classic.site_count(problem)},
)
