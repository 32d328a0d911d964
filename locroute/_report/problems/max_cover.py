"""A solution of `MaxCover` as layers."""

from ...max_cover import MaxCover, Solution
from ..classic import service_layers, service_view
from ..layers import Layer


def _layers(problem: MaxCover, solution: Solution) -> list[Layer]:
    return [*service_layers(problem, solution, weight=problem.weight, radius=problem.radius)]


VIEW = service_view(_layers)
