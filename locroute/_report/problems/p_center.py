"""A solution of `PCenter` as layers."""

from ...p_center import PCenter, Solution
from ..classic import service_layers, service_view
from ..layers import Layer


def _layers(problem: PCenter, solution: Solution) -> list[Layer]:
    return [*service_layers(problem, solution)]


VIEW = service_view(_layers)
