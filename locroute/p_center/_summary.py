"""What a solution is made of."""

from .._core.summary import Summary
from .._searches.classic.solution import Solution
from .._searches.classic.summary import Service
from ._problem import PCenter


def summarise(problem: PCenter, solution: Solution) -> Summary:
    service = Service(problem, solution)
    return service.summary({"greatest distance": float(service.distance.max())})
