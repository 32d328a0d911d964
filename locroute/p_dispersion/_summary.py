"""What a solution is made of."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.summarising import binding_rules, distance_range, name_of, named_by
from .._core.summary import SiteLoad, Summary
from .._searches.classic.distances import NO_SITE
from .._searches.classic.solution import Solution
from ._problem import PDispersion

_MOST_MEASURED = 1000
"""`nearest_others` looks at all pairs, so with more open sites it would overrun a time limit."""


def summarise(problem: PDispersion, solution: Solution) -> Summary:
    sites = solution.sites
    distance = nearest_others(problem, sites)[1] if len(sites) <= _MOST_MEASURED else np.empty(0)
    least = distance.min() if len(distance) else problem._evaluate(sites).objective
    return Summary(
        parts={"least distance": float(least)},
        sites=tuple(SiteLoad("sites", name_of(problem.sites, at), None, np.inf) for at in sites),
        distances=distance_range("sites", distance, None, named_by(problem.sites, sites)),
        binding=tuple(binding_rules(problem._rules, sites)),
    )


def nearest_others(problem: PDispersion, sites: Indices) -> tuple[Indices, Floats]:
    """Return for each of these sites the nearest other, and the shorter of the ways between."""
    among, every = problem._distances.subset(sites, sites), np.arange(len(sites))
    nearest, distance = np.empty(len(sites), np.intp), np.empty(len(sites))
    for rows in among.row_blocks():
        block = np.minimum(among.block(rows), among.between(every, every[rows, None]))
        block[every[rows, None] == every] = np.inf
        distance[rows] = block.min(axis=1)
        nearest[rows] = np.where(distance[rows] < np.inf, sites[block.argmin(axis=1)], NO_SITE)
    return nearest, distance
