"""A solution of `PMedian` as layers."""

from ...p_median import PMedian, Solution
from ..classic import service_layers, service_view
from ..layers import Layer


def _layers(problem: PMedian, solution: Solution) -> list[Layer]:
    return [*service_layers(problem, solution, weight=problem.weight)]


VIEW = service_view(_layers)
