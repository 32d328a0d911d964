"""What the cases of the set cover, the maximal cover and the p-center share."""

import numpy as np

from locroute import Places
from tests.cases.classic import KINDS as MATRIX_KINDS
from tests.cases.classic import grid_places, site_count, small_distances

KINDS = [*MATRIX_KINDS, "grid", "globe", "scattered", "scattered"]
"""In those that are scattered, near sites are a random few, so that little is dominated."""

HEURISTICS_OFF = {
    "_searches.covering.heuristic.Walk.advance": lambda *_: None,
    "_searches.covering.heuristic.Walk._offer": lambda _: None,
    "_searches.covering.search._PASSES_BEFORE_MIP": 0,
}


def small_places(kind, rng, more):
    """The arguments that give the distances, and those as a matrix."""
    clients, sites = rng.integers(1, 15 + 4 * more), rng.integers(2, 12 + more // 2)
    if kind == "scattered":
        clients, sites = clients + 15, max(sites, 9)
    if kind not in ("grid", "globe"):
        distance = small_distances(kind, rng, clients, sites)
        return {"distance": distance}, distance
    served, serving = grid_places(rng, clients), grid_places(rng, sites)
    if kind == "globe":
        served, serving = (Places(lat=15 * at.x, lon=70 * at.y - 180) for at in (served, serving))
    return {"clients": served, "sites": serving}, served.distance_to(serving)


def small_radius(rng, distance, least=0.0):
    """One of the distances, so that a pair lies exactly on the radius."""
    usable = np.sort(distance[(distance >= least) & (distance < 1e12)])
    return usable[int(len(usable) * rng.uniform(0, 0.45))] if len(usable) else 50.0


def rule_arguments(problem):
    return {"site_rules": site_count(problem)}


def changes_for(problem):
    """Places with coordinates are neither permuted nor scaled."""
    return {"axes": {}} if problem.distance is None else {}
