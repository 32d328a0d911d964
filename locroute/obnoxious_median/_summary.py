"""What a solution is made of."""

import numpy as np

from .._core.summarising import binding_rules, distance_range, named_by, site_loads
from .._core.summary import Summary
from .._searches.classic.distances import DenseDistances
from ._problem import ObnoxiousMedian
from ._solution import Solution


def summarise(problem: ObnoxiousMedian, solution: Solution) -> Summary:
    sites, weight = solution.sites, problem.weight
    nearest, distance = DenseDistances(problem.distance).nearest(sites)
    load = np.bincount(nearest, weight, problem.distance.shape[1]).astype(float)
    return Summary(
        parts={"weighted distance": float((weight * distance).sum())},
        sites=site_loads("sites", problem.sites, sites, load),
        distances=distance_range("clients", distance, weight, named_by(problem.clients)),
        binding=tuple(binding_rules(problem._rules, sites)),
    )
