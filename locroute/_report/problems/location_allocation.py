"""A solution of `LocationAllocation` as layers."""

import numpy as np

from ..._core.globe import along_great_circle
from ..._core.places import Places, judged_by_caller
from ...location_allocation import LocationAllocation, Solution
from ...location_allocation._check import unit_costs_at
from ..chart import wrapped
from ..layers import Layer, Lines, View, candidate_sites, demand_points, flows

_WIDEST_STRAIGHT = 20
"""Over more degrees of longitude, a straight line in degrees strays visibly from the true way."""
_LEGS = 32


def _layers(problem: LocationAllocation, solution: Solution) -> list[Layer]:
    places, count = problem.customers, len(problem.supply)
    if problem._frame.map is None:
        places = problem._frame.to_places(problem.points, None if places is None else places.names)
    customers, load = demand_points(places, "demand", problem.demand), solution.flow.sum(axis=0)
    placed = candidate_sites(
        solution.facilities, count, np.arange(count), load=load, supply=problem.supply
    )
    del placed.columns["open"]
    if problem.pinned:
        placed.columns["pinned"] = problem._is_pinned
    rate = unit_costs_at(problem, solution.locations)
    lines = flows(solution.flow, rate, customers, placed, outward=True)
    return [placed, customers, _on_great_circles(lines) if problem.on_globe else lines]


def _on_great_circles(lines: Lines) -> Lines:
    """Lead each long line through points on its great circle, as one more set of places."""
    ends = np.vstack([each._degrees for each in lines.places if each and each._degrees is not None])
    paths, between = list(lines.paths), [ends]
    for row, (start, end) in enumerate(paths):
        if abs(wrapped(ends[end, 0] - ends[start, 0])) > _WIDEST_STRAIGHT:
            first = len(ends) + (len(between) - 1) * (_LEGS - 1)
            paths[row] = np.array([start, *range(first, first + _LEGS - 1), end])
            between.append(along_great_circle(ends[start], ends[end], _LEGS))
    if len(between) == 1:
        return lines
    lon, lat = np.vstack(between[1:]).T
    with judged_by_caller():  # a line may well pass through 0, 0
        return lines._replace(places=(*lines.places, Places(lat=lat, lon=lon)), paths=paths)


VIEW = View(layer_names=("facilities", "customers", "flows"), layers=_layers, needs_coordinates=())
