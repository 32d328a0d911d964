"""One thread's annealing of routes, and the budget that it runs on."""

import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Ints, Mask
from locroute_kernels.routing.plan import Plan
from locroute_kernels.routing.search import RouteSearch

_NEIGHBOURS = 80


class Map(NamedTuple):
    """What all threads read of the distances."""

    leaving: Floats
    arriving: Floats
    neighbour: Ints
    step: float
    """A typical distance between neighbours, which sets the temperatures."""


def map_of(distance: Floats, depots: int) -> Map:
    count = len(distance) - depots
    size, neighbour, steps, is_symmetric = min(_NEIGHBOURS, count), [], [], True
    for start in range(0, count, 256):
        rows = depots + np.arange(start, min(start + 256, count))
        out, back = distance[rows], distance[:, rows[0] : rows[-1] + 1].T
        is_symmetric = is_symmetric and np.array_equal(out, back)
        both = (out + back)[:, depots:]
        both[np.arange(len(rows)), rows - depots] = -1
        near = np.argpartition(both, size - 1, axis=1)[:, :size]
        spans = np.take_along_axis(both, near, axis=1)
        neighbour.append(np.take_along_axis(near, np.argsort(spans, kind="stable"), axis=1))
        steps.append(np.sort(spans)[:, 1:6] / 2)
    spans = np.concatenate(steps, axis=None)
    is_symmetric = is_symmetric and np.array_equal(distance[:depots], distance[:, :depots].T)
    step = np.median(spans[spans > 0]) if spans.any() else distance[:depots].mean() or 1
    arriving = distance if is_symmetric else np.ascontiguousarray(distance.T)
    return Map(distance, arriving, np.vstack(neighbour).astype(np.intc), float(step))


def new_search(
    roads: Map,
    demand: Floats,
    depots: tuple[Floats, Floats],
    vehicle: float | None,
    route_cost: float,
    seed: int,
) -> RouteSearch:
    """`depots` are their capacities and costs. With no `vehicle` capacity, each runs one tour."""
    room = math.inf if vehicle is None else vehicle
    plan = Plan(roads.leaving, roads.arriving, demand, *depots, min(room, demand.sum()), route_cost)
    penalty = 3 * (roads.step + route_cost / 5) / (demand.mean() or 1)
    return RouteSearch(plan, roads.neighbour, vehicle is None, penalty, seed)


def shortest_tour(cost: Floats, steps: int) -> Ints:
    """A good tour through all places, from place 0."""
    roads, is_depot = map_of(cost, 1), np.ones(1, bool)
    search = new_search(roads, np.zeros(len(cost) - 1), (np.zeros(1), np.zeros(1)), None, 0, 0)
    search.load(is_depot, np.empty(0, np.intc))
    for heat in np.geomspace(1, 0.02, 20):
        search.anneal(steps // 20, heat * roads.step)
    return search.outcome()[1]


class Arm(NamedTuple):
    """A set of depots in the race, with the best routes found for it."""

    depots: Mask
    sequence: Ints = np.empty(0, np.intc)
    score: float = math.inf
