"""What the reports of the five classic models share: each client's nearest site, and the loads."""

from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.places import Places
from .._searches.classic.distances import NO_SITE
from .._searches.classic.problem import ServiceProblem
from .._searches.classic.solution import Solution
from .._searches.classic.summary import Service
from .layers import Columns, Layer, Points, View, candidate_sites, labels


def service_view(layers: Callable[[Any, Any], list[Layer]]) -> View:
    return View(("sites", "clients"), layers, needs_coordinates=("clients", "sites"))


def service_layers(
    problem: ServiceProblem,
    solution: Solution,
    *,
    weight: Floats | None = None,
    radius: float | None = None,
) -> tuple[Points, Points]:
    """Return the sites and the clients. `weight` and `radius` are as in `Service`."""
    client_count, site_count = problem._distances.shape
    service = Service(problem, solution, weight, radius)
    columns: Columns = {"name": labels(problem.clients, client_count)}
    columns |= {} if weight is None else {"weight": weight}
    columns |= {"nearest_site": site_labels(problem.sites, site_count, service.nearest)}
    columns |= {"distance": service.distance}
    columns |= {} if radius is None else {"covered": service.is_served}
    return (
        candidate_sites(problem.sites, site_count, solution.sites, load=service.load),
        Points(problem.clients, columns, service.weight),
    )


def site_labels(places: Places | None, count: int, sites: Indices) -> np.ndarray:
    """Return the sites' names, with None for `NO_SITE`."""
    return np.where(sites == NO_SITE, np.array(None), labels(places, count)[sites])
