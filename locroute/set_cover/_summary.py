"""What a solution is made of."""

from .._core.summary import Summary
from .._searches.classic.solution import Solution
from .._searches.classic.summary import Service
from ._problem import SetCover


def summarise(problem: SetCover, solution: Solution) -> Summary:
    service = Service(problem, solution, radius=problem.radius)
    return service.summary({"fixed": float(problem.cost[solution.sites].sum())})
