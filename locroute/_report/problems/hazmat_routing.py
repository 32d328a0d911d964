"""A solution of `HazmatRouting` as layers."""

from typing import Any

import numpy as np

from ..._core.places import Places
from ..._core.summarising import is_at_limit
from ...hazmat_routing import HazmatRouting, Solution
from ..layers import (
    Layer,
    Lines,
    Points,
    View,
    capacitated_sites,
    demand_points,
    has_coordinates,
    labels,
    path_text,
)


def _layers(problem: HazmatRouting, solution: Solution) -> list[Layer]:
    nodes = problem.nodes
    names, sources = labels(nodes, len(problem.supply)), np.flatnonzero(problem.supply)
    where = nodes._subset(problem.site_nodes) if nodes and has_coordinates(nodes) else problem.sites
    disposal_sites = capacitated_sites(
        where, problem.capacity, problem.fixed_cost, solution.sites, solution.disposed
    )
    disposal_sites.columns["name"] = site_names = labels(problem.sites, len(problem.capacity))
    waste_sources = demand_points(
        nodes and nodes._subset(sources), "waste", problem.supply[sources]
    )
    waste_sources.columns["name"] = names[sources]
    tail, head = names[problem.arcs.T]
    routes = solution.routes
    return [
        disposal_sites,
        waste_sources,
        _exposures(problem.towns, solution),
        Lines(
            (nodes,),
            problem.arcs,
            {"from": tail, "to": head, "amount": solution.flow, "unit_cost": problem.arc_cost},
            solution.flow,
        ),
        Lines(
            (nodes,),
            [np.array(route.nodes) for route in routes],
            {
                "from": [names[route.nodes[0]] for route in routes],
                "to": [site_names[route.site] for route in routes],
                "amount": [route.amount for route in routes],
                "path": [path_text(names[list(route.nodes)]) for route in routes],
            },
            is_drawn=False,
        ),
    ]


def _exposures(towns: Places | None, solution: Solution) -> Points:
    """The two kinds may have different numbers of rows, if the towns have no names."""
    count = max(len(solution.site_exposure), len(solution.arc_exposure))
    columns: dict[str, Any] = {"name": labels(towns, count)}
    at_limit = np.zeros(count, bool)
    for kind in ("site_exposure", "arc_exposure"):
        exposure, limit = np.zeros(count), np.full(count, np.inf)
        for name, values in [(kind, exposure), (f"{kind}_limit", limit)]:
            values[: len(getattr(solution, name))] = getattr(solution, name)
            columns[name] = values
        at_limit |= is_at_limit(exposure, limit)
    return Points(towns, columns, at_limit=at_limit)


VIEW = View(
    layer_names=("sites", "sources", "towns", "roads", "routes"),
    layers=_layers,
    needs_coordinates=("nodes",),
)
