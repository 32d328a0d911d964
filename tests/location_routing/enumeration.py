"""Every route and every solution of a tiny problem, in plain Python."""

import itertools
import math

import numpy as np

from locroute import check
from locroute._core.fit import fits
from locroute._core.run import Run
from locroute.location_routing import Solution
from locroute.location_routing._exact.network import Network
from locroute.location_routing._exact.rows import CutsetRow, LinearRow, LoadRow, Totals
from locroute.location_routing._prepare import prepare


def network_of(problem):
    """None if the problem plainly has no solution."""
    prepared = prepare(problem, Run.standalone())
    return prepared and Network(prepared)


def along(matrix, problem, depot, stops):
    places = [depot, *(len(problem.depot_capacity) + j for j in stops), depot]
    return sum(matrix[leg] for leg in itertools.pairwise(places))


def is_feasible(problem, depot, stops):
    duration = problem.distance if problem.duration is None else problem.duration
    service = np.broadcast_to(problem.service_time, problem.demand.shape)[list(stops)].sum()
    most = min(problem.depot_capacity[depot], problem.vehicle_capacity or math.inf)
    return bool(
        np.broadcast_to(problem.max_routes, problem.depot_capacity.shape)[depot] > 0
        and along(problem.distance, problem, depot, stops) < math.inf
        and fits(problem.demand[list(stops)].sum(), most)
        and fits(along(duration, problem, depot, stops) + service, problem.max_route_duration)
    )


def all_routes(problem):
    """The (depot, customers) routes that are feasible by themselves, in every order."""
    customers = range(len(problem.demand))
    orders = [order for size in customers for order in itertools.permutations(customers, size + 1)]
    routes = itertools.product(range(len(problem.depot_capacity)), orders)
    return [route for route in routes if is_feasible(problem, *route)]


def some_solutions(problem, rng, count):
    """Up to `count` of all solutions without idle depots, each as its routes."""
    by_first = {}
    for route in all_routes(problem):
        by_first.setdefault(min(route[1]), []).append(route)

    def completed(routes, left, load):
        if not left:
            yield routes
        for depot, stops in by_first.get(min(left, default=-1), []):
            loaded = load + (np.arange(len(load)) == depot) * problem.demand[list(stops)].sum()
            if left.issuperset(stops) and fits(loaded, problem.depot_capacity).all():
                yield from completed([*routes, (depot, stops)], left - set(stops), loaded)

    plans = list(
        completed([], set(range(len(problem.demand))), 0 * problem.depot_capacity.clip(0, 1))
    )
    rng.shuffle(plans)
    solutions = (
        routes
        for routes in plans
        if check(problem, Solution(depots=sorted({k for k, _ in routes}), routes=routes))
    )
    return list(itertools.islice(solutions, count))


def coefficient(network, row, depot, stops):
    """A route's entry in a row of the master, from that row's definition."""
    if isinstance(row, LinearRow):
        totals = Totals(network.depots, network.customers)
        own = [totals.routes[depot], *totals.visits[depot, list(stops)]]
        return sum(row.weights[row.totals == total].sum() for total in own)
    if isinstance(row, CutsetRow):
        inside = [False, *row.member[list(stops)]]
        entries = sum(now and not before for before, now in itertools.pairwise(inside))
        return row.sign * entries * (row.depots is None or row.depots[depot])
    if isinstance(row, LoadRow):
        load = network.prepared.demand[list(stops)].sum()
        return -int(np.sum(load >= row.steps)) * (depot == row.depot)
    stretches = itertools.groupby(stops, row.memory.__getitem__)
    return -sum(row.member[list(stretch)].sum() // 2 for _, stretch in stretches)


def left_side(network, row, routes):
    """A row's value in a solution, whose open depots are those with routes."""
    is_open = np.isin(np.arange(network.depots), [depot for depot, _ in routes])
    value = sum(coefficient(network, row, *route) for route in routes)
    if isinstance(row, LinearRow):
        opened = Totals(network.depots, network.customers).opening[is_open]
        value += row.weights[np.isin(row.totals, opened)].sum()
    return value + (row.parts * is_open[row.depot] if isinstance(row, LoadRow) else 0)
