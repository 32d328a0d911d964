"""What a solution is made of."""

from .._core.summary import Summary
from .._searches.classic.solution import Solution
from .._searches.classic.summary import Service
from ._problem import PMedian


def summarise(problem: PMedian, solution: Solution) -> Summary:
    service, counts = Service(problem, solution, problem.weight), problem.weight > 0
    total = (problem.weight[counts] * service.distance[counts]).sum()
    return service.summary({"weighted distance": float(total)})
