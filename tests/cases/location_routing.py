"""Small seeded location-routing instances, and their optima by dynamic programming on subsets."""

import dataclasses
import functools
import itertools

import numpy as np

from locroute import LocationRouting
from locroute.location_routing import generate
from tests.cases import Cases, meets_rules, random_forcing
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


LIMITS = ["duration", "service", "own times", "max_routes"]


def with_limits(problem, seed, limits):
    """With those of the `LIMITS`. The first three come with a limit that often fits exactly."""
    rng, changes = np.random.default_rng([seed, 3]), {}
    depots, count = len(problem.depot_capacity), len(problem.demand)
    if "max_routes" in limits:
        each = rng.choice([0, 1, 1, 2, 2, 3, np.inf], depots)
        changes["max_routes"] = each if rng.random() < 0.7 else rng.integers(1, 4)
    if "service" in limits:
        changes["service_time"] = rng.integers(0, 25, count) if rng.random() < 0.7 else 7.3
    if "own times" in limits:
        duration = rng.integers(0, 50, problem.distance.shape) / rng.choice([1, 7])
        duration[rng.random(duration.shape) < rng.choice([0, 0.1])] = rng.choice([1e12, np.inf])
        changes["duration"] = duration
    problem = dataclasses.replace(problem, **changes)
    if set(limits) <= {"max_routes"}:
        return problem
    # The limit is at or near the longest route of a random plan.
    depot, van = rng.integers(depots, size=count), rng.integers(2, size=count)
    van *= problem.vehicle_capacity is not None
    longest = max(
        _times(problem, k)[np.sum(1 << np.flatnonzero((depot == k) & (van == v)))]
        for k, v in set(zip(depot, van, strict=True))
    )
    longest = longest if longest < 1e9 else 90
    return dataclasses.replace(problem, max_route_duration=longest * rng.choice([1, 1, 0.8, 1.2]))


def draw(kind, seed, more):
    """Half have no limits on their routes. The others have each alone, each pair, or all."""
    problem = small_problem(kind, seed, seed % 3 == 0, 7 + more // 3)
    choices = [*itertools.combinations(LIMITS, 1), *itertools.combinations(LIMITS, 2), LIMITS]
    return with_limits(problem, seed, choices[seed // 2 % len(choices)]) if seed % 2 else problem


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
    if rng.random() < 0.35:  # the same amounts as service times, and their limit at the edge
        problem = dataclasses.replace(
            problem,
            depot_capacity=np.full(depots, np.inf),
            vehicle_capacity=None if problem.vehicle_capacity is None else np.inf,
            max_route_duration=problem.depot_capacity.max(),
            service_time=demand,
            duration=np.zeros_like(problem.distance),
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


def _members(count):
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1


def _from_depot(problem, depot):
    """The distances and the durations among this depot, as the first place, and the customers."""
    places = np.ix_(*[[depot, *range(len(problem.depot_capacity), len(problem.distance))]] * 2)
    duration = problem.distance if problem.duration is None else problem.duration
    return problem.distance[places], duration[places]


def _times(problem, depot):
    """For each set of customers, the duration of the quickest tour from the depot."""
    service = np.broadcast_to(problem.service_time, problem.demand.shape)
    return shortest_tours(_from_depot(problem, depot)[1]) + _members(len(service)) @ service


def _tours_in_time(problem, depot):
    """For each set of customers the shortest tour within the limit, by trying every path."""
    distance, duration = _from_depot(problem, depot)
    if problem.max_route_duration == np.inf:
        return shortest_tours(distance)
    count, limit = len(problem.demand), problem.max_route_duration * (1 + 1e-14)
    service = np.append(0, np.broadcast_to(problem.service_time, count))
    best = np.full(2**count, np.inf)
    bits, last, length, time = np.zeros(1, int), np.zeros(1, int), np.zeros(1), np.zeros(1)
    for _ in range(count):
        path, there = np.nonzero((_members(count)[bits] == 0) & (time <= limit)[:, None])
        length = length[path] + distance[last[path], there + 1]
        time = time[path] + duration[last[path], there + 1] + service[there + 1]
        bits, last = bits[path] | 1 << there, there + 1
        is_back = time + duration[last, 0] <= limit
        np.minimum.at(best, bits[is_back], (length + distance[last, 0])[is_back])
    return best


def _subset_convolution(one, other):
    """For each set S, the least one[T] + other[S - T] over its subsets T."""
    sets = np.arange(len(one))
    is_part = sets[:, None] & sets == sets
    return np.where(is_part, one + other[sets[:, None] ^ sets], np.inf).min(axis=1)


@functools.cache
def optimum(problem):
    depots, count = len(problem.depot_capacity), len(problem.demand)
    load = _members(count) @ problem.demand * (1 - 1e-14)
    nobody = np.append(0, np.full(2**count - 1, np.inf))
    # For each set of open depots, the least cost of serving each set of customers.
    costs = {(): nobody}
    for depot in np.delete(np.arange(depots), problem.forced_closed):
        tour = _tours_in_time(problem, depot) + problem.route_cost
        most = min(np.broadcast_to(problem.max_routes, depots)[depot], count)
        if problem.vehicle_capacity is None:
            most = min(most, 1)
        else:
            tour = np.where(load <= problem.vehicle_capacity, tour, np.inf)
        served, tour[0] = nobody, 0
        for _ in range(int(most)):
            served = _subset_convolution(served, tour)
        served = np.where(load <= problem.depot_capacity[depot], served, np.inf)
        served = served + problem.depot_fixed_cost[depot]
        opened = {(*some, depot): _subset_convolution(cost, served) for some, cost in costs.items()}
        costs = opened if depot in problem.forced_open else costs | opened
    lawful = (
        cost[-1]
        for some, cost in costs.items()
        if meets_rules(problem.site_rules, np.isin(np.arange(depots), some))
    )
    return min(lawful, default=np.inf)


def _permute_rest(problem, arrays, orders):
    places = np.ix_(*[np.append(orders["s"], len(orders["s"]) + orders["c"])] * 2)
    order_of = {
        "distance": places,
        "duration": places,
        "service_time": orders["c"],
        "max_routes": orders["s"],
    }
    given = {name: getattr(problem, name) for name in order_of}
    return {name: value[order_of[name]] for name, value in given.items() if np.ndim(value)}


_TIMES = ("max_route_duration", "service_time", "duration")

CASES = Cases(
    sample=lambda: generate(6, 3),
    kinds=KINDS,
    draw=draw,
    optimum=optimum,
    at_edge=at_edge,
    exact_methods=("auto", "mip"),
    heuristics_off={
        "location_routing._heuristic.Race.run": lambda *_, **__: None,
        "location_routing._heuristic.Race.try_depots": lambda *_, **__: np.inf,
        "location_routing._recombination._Partitioning.solve": lambda *_, **__: None,
        **LOCAL_SEARCH_OFF,
    },
    axes={"demand": "c", "depot_capacity": "s", "depot_fixed_cost": "s"},
    # Times change their unit with the distances, which stand in for the durations by default.
    other_costs=("distance", "depot_fixed_cost", "route_cost", *_TIMES),
    amounts=("demand", "depot_capacity", "vehicle_capacity"),
    permute_rest=_permute_rest,
    force=lambda problem, rng: random_forcing(rng, len(problem.depot_capacity)),
    rule_arguments=lambda problem: {"site_rules": len(problem.depot_capacity)},
)
