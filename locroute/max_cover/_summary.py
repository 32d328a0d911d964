"""What a solution is made of."""

import numpy as np

from .._core.places import list_places
from .._core.summary import Summary
from .._searches.classic.solution import Solution
from .._searches.classic.summary import Service
from ._problem import MaxCover


def summarise(problem: MaxCover, solution: Solution) -> Summary:
    weight = problem.weight
    service = Service(problem, solution, weight, problem.radius)
    covered = float(weight[service.is_served].sum())
    left = np.flatnonzero(~service.is_served & (weight > 0))
    if not len(left):
        whom = "every client" if service.is_served.all() else "every client that has a weight"
        return service.summary({"covered weight": covered}, covered=whom)
    heaviest_first = left[np.argsort(-weight[left], kind="stable")]
    return service.summary(
        {"covered weight": covered},
        covered=f"{min(covered / weight.sum(), 0.999):.1%} of the weight",
        uncovered=list_places(problem.clients, heaviest_first, "client"),
    )
