"""Small seeded p-center instances, and their optima by enumeration."""

import dataclasses

import numpy as np

from locroute import PCenter
from locroute.p_center import generate
from tests.cases import Cases, classic, covering


def small_problem(kind, seed, more=0):
    """It always has a matrix, which the differential run can put into other units."""
    rng = np.random.default_rng([seed, covering.KINDS.index(kind)])
    places, distance = covering.small_places(kind, rng, more)
    return PCenter(**places | {"distance": distance}, p=classic.small_p(rng, distance.shape[1]))


def optimum(problem):
    return classic.nearest_distances(problem).max(axis=1).min(initial=np.inf)


def _in_any_form(problem, rng):
    """Leave the matrix out if the places still give it, and else make it sparse at times."""
    has_places = problem.clients is not None
    if has_places and np.array_equal(problem.clients.distance_to(problem.sites), problem.distance):
        return dataclasses.replace(problem, distance=None)
    return classic.sometimes_sparse(problem, rng)


CASES = Cases(
    sample=lambda: generate(12, 10, 3),
    kinds=covering.KINDS,
    draw=small_problem,
    finish=_in_any_form,
    optimum=optimum,
    exact_methods=("auto", "mip"),
    heuristics_off=covering.HEURISTICS_OFF,
    axes={"distance": "cs"},
    other_costs=("distance",),
    amounts=(),
    force=classic.force_within_p,
    rule_arguments=covering.rule_arguments,
    changes_for=lambda problem: {} if problem.clients is None else {"axes": {}},
)
