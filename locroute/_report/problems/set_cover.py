"""A solution of `SetCover` as layers."""

import numpy as np

from ...set_cover import SetCover, Solution
from ..classic import service_layers, service_view
from ..layers import Layer


def _layers(problem: SetCover, solution: Solution) -> list[Layer]:
    sites, clients = service_layers(problem, solution, radius=problem.radius)
    blocks = problem._distances.subset(sites=solution.sites).blocks_within(problem.radius)
    covers = np.concatenate([np.diff(block.start) for block in blocks])
    sites.columns["cost"] = problem.cost
    clients.columns.update(times=np.broadcast_to(problem.times, covers.shape), times_covered=covers)
    return [sites, clients]


VIEW = service_view(_layers)
