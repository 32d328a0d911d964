"""Small seeded location-routing instances, and their optima by dynamic programming on subsets."""

import functools

import numpy as np

from locroute import LocationRouting
from locroute.location_routing import generate
from tests.cases import Cases, random_forcing
from tests.cases.siting import LOCAL_SEARCH_OFF
from tests.trust import edges

KINDS = ["plane", "asymmetric", "tight", "fractional", "zero demands", "prohibitive", "forbidden"]


@functools.cache
def small_problem(kind, seed, vehicles=False, most=8):
    """Only "plane" keeps the triangle inequality."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    depots, customers = rng.integers(1, [5, most + 1])
    size = depots + customers
    distance = rng.integers(0, 50, (size, size)).astype(float)
    demand = rng.integers(1, 10, customers).astype(float)
    capacity = np.ceil(demand.sum() * rng.uniform(0.8, 3.5, depots) / depots)
    if kind == "plane":
        xy = rng.random((size, 2))
        distance = 50 * np.linalg.norm(xy[:, None] - xy, axis=2)
    elif kind == "fractional":
        distance, demand = distance + rng.random(distance.shape), demand / 7
        capacity /= 7
    elif kind == "tight":
        capacity = np.bincount(rng.integers(depots, size=customers), demand, depots)
    elif kind == "zero demands":
        demand *= rng.random(customers) < 0.5
    elif kind == "prohibitive":
        distance[rng.random(distance.shape) < 0.15] = 1e12
    elif kind == "forbidden":
        distance[rng.random(distance.shape) < rng.uniform(0.1, 0.6)] = np.inf
    return LocationRouting(
        distance=distance,
        demand=demand,
        depot_capacity=capacity,
        depot_fixed_cost=rng.integers(0, 60, depots),
        vehicle_capacity=demand.max() * rng.choice([1, 1.5, 3]) if vehicles else None,
        route_cost=rng.choice([0, 7]),
    )


def at_edge(edge, rng):
    depots, customers = rng.integers(2, [5, 8])
    demand = edges.demands(edge, rng, customers)
    vehicle = edges.near(edge, rng, demand.max() + (rng.random((1, customers)) < 0.2) @ demand)
    problem = LocationRouting(
        distance=rng.integers(0, 30, (depots + customers,) * 2),
        demand=demand,
        depot_capacity=edges.capacities(edge, rng, demand, depots),
        depot_fixed_cost=rng.integers(1, 60, depots),
        vehicle_capacity=vehicle[0] if rng.random() < 0.4 else None,
    )
    return problem, optimum(problem)


def shortest_tours(distance):
    """For each set of all places but the first, as bits, the shortest tour from the first."""
    count = len(distance) - 1
    paths = np.full((2**count, count), np.inf)
    paths[1 << np.arange(count), np.arange(count)] = distance[0, 1:]
    for bits in range(1, 2**count):
        onward = (paths[bits][:, None] + distance[1:, 1:]).min(axis=0)
        for place in range(count):
            if not bits >> place & 1:
                paths[bits | 1 << place, place] = onward[place]
    return (paths + distance[1:, 0]).min(axis=1)


def _subset_convolution(one, other):
    """For each set S, the least one[T] + other[S - T] over its subsets T."""
    sets = np.arange(len(one))
    is_part = sets[:, None] & sets == sets
    return np.where(is_part, one + other[sets[:, None] ^ sets], np.inf).min(axis=1)


@functools.cache
def optimum(problem):
    depots, count = len(problem.depot_capacity), len(problem.demand)
    load = ((np.arange(2**count)[:, None] >> np.arange(count)) & 1) @ problem.demand * (1 - 1e-14)
    best = np.append(0, np.full(2**count - 1, np.inf))
    for depot in np.delete(np.arange(depots), problem.forced_closed):
        places = [depot, *range(depots, depots + count)]
        served = shortest_tours(problem.distance[np.ix_(places, places)]) + problem.route_cost
        if problem.vehicle_capacity is not None:
            served = np.append(0, np.where(load <= problem.vehicle_capacity, served, np.inf)[1:])
            for _ in range(count.bit_length()):
                served = _subset_convolution(served, served)
        served = np.where(load <= problem.depot_capacity[depot], served, np.inf)
        fixed = problem.depot_fixed_cost[depot]
        best = _subset_convolution(
            best, np.append(fixed * (depot in problem.forced_open), served[1:] + fixed)
        )
    return best[-1]


def _permute_distance(problem, arrays, orders):
    places = np.append(orders["s"], len(orders["s"]) + orders["c"])
    return {"distance": problem.distance[np.ix_(places, places)]}


CASES = Cases(
    sample=lambda: generate(6, 3),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(kind, seed, seed % 3 == 0, 7 + more // 3),
    optimum=optimum,
    at_edge=at_edge,
    exact_methods=("auto", "mip"),
    heuristics_off={"location_routing._heuristic.Race.run": lambda *_: None, **LOCAL_SEARCH_OFF},
    axes={"demand": "c", "depot_capacity": "s", "depot_fixed_cost": "s"},
    other_costs=("distance", "depot_fixed_cost", "route_cost"),
    amounts=("demand", "depot_capacity", "vehicle_capacity"),
    permute_rest=_permute_distance,
    force=lambda problem, rng: random_forcing(rng, len(problem.depot_capacity)),
)
