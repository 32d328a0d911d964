"""What the cases of the five classic models share: small distances, and all sets of sites."""

import dataclasses
import itertools

import numpy as np
from scipy import sparse

from locroute import Places
from tests.cases import rule_matrix

KINDS = ["integer", "fractional", "plane", "ties", "zeros", "duplicates", "far", "huge"]


def small_distances(kind, rng, clients, sites):
    distance = rng.integers(1, 100, (clients, sites)).astype(float)
    if kind == "fractional":
        return 100 * rng.random(distance.shape)
    if kind == "plane":
        return 70 * np.linalg.norm(rng.random((clients, 1, 2)) - rng.random((sites, 2)), axis=2)
    if kind == "ties":
        return 25.0 * rng.integers(1, 4, distance.shape)
    if kind == "zeros":
        return distance * (rng.random(distance.shape) < 0.7)
    if kind == "duplicates":
        return distance[np.ix_(*(rng.integers(count, size=count) for count in distance.shape))]
    if kind in ("far", "huge"):
        is_far = rng.random(distance.shape) < rng.choice([0.2, 0.5, 0.7])
        distance[is_far] = np.inf if kind == "far" else 1e12
    return distance


def small_weights(rng, clients):
    """None, whole or fractional, and in the last two cases some are 0."""
    weights = [None, rng.integers(0, 9, clients), rng.random(clients) * (rng.random(clients) < 0.8)]
    return weights[rng.integers(3)]


def small_p(rng, sites, least=1):
    return rng.choice([least, sites, rng.integers(least, sites // 2 + 2)], p=[0.1, 0.05, 0.85])


def as_sparse(distance):
    """The finite entries, with the zeros among them."""
    pairs = np.nonzero(np.isfinite(distance))
    return sparse.coo_array((distance[pairs], pairs), distance.shape)


def grid_places(rng, count, side=6):
    """Points that often coincide, and whose distances are often equal."""
    return Places(x=rng.integers(side, size=count), y=rng.integers(side, size=count))


def dense(problem):
    """The problem's distances as a matrix, by no code of its searches."""
    if problem.distance is None:
        distance = getattr(problem, "clients", problem.sites).distance_to(problem.sites)
        return np.floor(distance) if getattr(problem, "round_down", False) else distance
    if not sparse.issparse(problem.distance):
        return problem.distance
    listed, distance = problem.distance.tocoo(), np.full(problem.distance.shape, np.inf)
    distance[listed.row, listed.col] = listed.data
    return distance


def site_count(problem):
    return len(problem.sites) if problem.distance is None else problem.distance.shape[1]


def all_site_sets(problem):
    """Shape (sets, sites): each choice that meets p, the forced sites and the rules, as a mask."""
    count = site_count(problem)
    if hasattr(problem, "p"):
        chosen = np.array(list(itertools.combinations(range(count), problem.p)))
        sets = np.zeros((len(chosen), count), bool)
        np.put_along_axis(sets, chosen, True, axis=1)
    else:
        sets = np.arange(2**count)[:, None] >> np.arange(count) & 1 == 1
    sets = sets[sets[:, problem.forced_open].all(axis=1) & ~sets[:, problem.forced_closed].any(1)]
    weight, lower, upper = rule_matrix(problem.site_rules, count)
    total = sets @ weight.T
    return sets[((lower - 1e-9 <= total) & (total <= upper + 1e-9)).all(axis=1)]


def nearest_distances(problem):
    """Shape (sets, clients): the distance to the nearest open site, for `all_site_sets`."""
    sets = all_site_sets(problem)
    return np.column_stack([np.where(sets, row, np.inf).min(axis=1) for row in dense(problem)])


def force_within_p(problem, rng):
    order, p = rng.permutation(site_count(problem)), problem.p
    return {
        "forced_open": order[: rng.integers(p + 1)],
        "forced_closed": order[rng.integers(p, len(order) + 1) :],
    }


def sometimes_sparse(problem, rng):
    """For `Cases.finish`."""
    if isinstance(problem.distance, np.ndarray) and rng.random() < 0.3:
        return dataclasses.replace(problem, distance=as_sparse(problem.distance))
    return problem
