"""What a solution is made of."""

import numpy as np

from .._core.summarising import binding_rules, distance_range, named_by, site_loads
from .._core.summary import Summary
from ._problem import ObnoxiousMedian
from ._solution import Solution


def summarise(problem: ObnoxiousMedian, solution: Solution) -> Summary:
    sites, weight = solution.sites, problem.weight
    to_open = problem.distance.take(sites, axis=1)
    nearest = to_open.argmin(axis=1)
    distance = to_open[np.arange(len(nearest)), nearest]
    load = np.bincount(sites[nearest], weight, problem.distance.shape[1]).astype(float)
    return Summary(
        parts={"weighted distance": float((weight * distance).sum())},
        sites=site_loads("sites", problem.sites, sites, load),
        distances=distance_range("clients", distance, weight, named_by(problem.clients)),
        binding=tuple(binding_rules(problem._rules, sites)),
    )
