"""A solution of `ObnoxiousMedian` as layers."""

from ...obnoxious_median import ObnoxiousMedian, Solution
from ..layers import Layer, View, candidate_sites, demand_points, labels


def _layers(problem: ObnoxiousMedian, solution: Solution) -> list[Layer]:
    count, distance = problem.distance.shape[1], problem.distance[:, solution.sites]
    nearest = labels(problem.sites, count)[solution.sites[distance.argmin(axis=1)]]
    nearest_distance = distance.min(axis=1)
    return [
        candidate_sites(problem.sites, count, solution.sites),
        demand_points(
            problem.clients,
            "weight",
            problem.weight,
            nearest_site=nearest,
            distance=nearest_distance,
        ),
    ]


VIEW = View(
    layer_names=("sites", "clients"), layers=_layers, needs_coordinates=("clients", "sites")
)
