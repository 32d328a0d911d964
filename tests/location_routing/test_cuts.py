"""No cut, and no row of the model, removes a solution."""

import collections
import dataclasses

import numpy as np
import pytest

from locroute import LocationRouting
from locroute.location_routing._exact import cuts
from locroute.location_routing._exact.depot_cuts import depot_cuts
from locroute.location_routing._exact.master import Relaxed
from locroute.location_routing._exact.row_table import RowTable
from locroute.location_routing._exact.rows import Totals, model_rows
from locroute.location_routing._routes import Routes
from tests.cases.location_routing import LIMITS, with_limits
from tests.location_routing.enumeration import all_routes, left_side, network_of, some_solutions
from tests.marks import with_seeds


def tight_problem(rng):
    """Five customers whose depots and vehicles both bind. Some amounts are 0, or fractions."""
    demand, unit = rng.integers(0, 10, 5), rng.choice([1, 1, 0.1, 1e9])
    problem = LocationRouting(
        distance=rng.integers(1, 50, (8, 8)),
        demand=unit * demand,
        depot_capacity=unit * np.ceil(demand.sum() * rng.uniform(0.4, 0.8, 3)),
        depot_fixed_cost=np.ones(3),
        vehicle_capacity=unit * (demand.max() + rng.integers(6)) if rng.random() < 0.7 else None,
    )
    seed = rng.integers(100)
    return with_limits(problem, seed, LIMITS[3:]) if seed < 30 else problem


def random_point(network, routes, depots, rng):
    """A mix of routes that visits each customer once, whatever the depots can deliver."""
    routes, left, use = routes[depots[routes.depot]], np.ones(network.customers), {}
    order = np.argsort(-routes.sizes + 2 * rng.random(len(routes)))
    for at, (_, stops) in zip(order, routes[order], strict=True):
        if (value := min(left[stops].min(), rng.uniform(0.3, 0.7))) > 1e-9:
            use[at], left[stops] = value, left[stops] - value
    opening = rng.uniform(0.2, 1, network.depots) * depots
    used, values = routes[np.array(list(use), int)], np.array(list(use.values()))
    return Relaxed(network, 0, np.empty(0), opening, used, values, True)


@with_seeds(8, 30)
def test_no_cut_removes_a_solution(seeds):
    tested = collections.Counter()
    for seed in seeds:
        rng = np.random.default_rng(seed)
        problem = tight_problem(rng)
        if not (network := network_of(problem)) or not (
            solutions := some_solutions(problem, rng, 25)
        ):
            continue
        totals, routes = Totals(3, 5), Routes.of(all_routes(problem))
        rows = model_rows(network, totals)
        found, table = (
            [("model", row, np.ones(3, bool)) for row in rows],
            RowTable(network, totals, rows),
        )
        for closed in [-1, -1, -1, 0, 1]:
            depots = np.arange(3) != closed
            point = random_point(network, routes, depots, rng)
            whole = dataclasses.replace(point, use=np.ones(len(point.use)))
            separated = {
                "linking": cuts.linking_cuts(point, totals, 3),
                "capacity": cuts.capacity_cuts(point, depots, 9),
                "depot capacity": cuts.depot_capacity_cuts(point, depots, 9),
                "load": cuts.load_cuts(point),
                "subset": cuts.subset_row_cuts(point, table, 9, closed == 0),
                "overload": cuts.overload_cuts(whole, totals),
                "depots": depot_cuts(point, totals),
            }
            found += [(name, row, depots) for name in separated for row in separated[name]]
        for solution in solutions:
            driven = Routes.of(solution)
            least = network.least_loads(np.unique(driven.depot))[driven.depot]
            assert (driven.totals(network.prepared.demand[driven.stops]) >= least).all()
        for name, row, depots in found:
            for solution in solutions:
                if all(depots[depot] for depot, _ in solution):
                    assert left_side(network, row, solution) >= row.at_least - 1e-12, (seed, name)
                    tested[name] += 1
    assert len(tested) == 8
    assert min(tested.values()) > 5


def test_three_routes_of_one_half_on_a_triangle_are_cut_off():
    problem = LocationRouting(
        distance=np.ones((5, 5)),
        demand=[1] * 4,
        depot_capacity=[9],
        depot_fixed_cost=[1],
        vehicle_capacity=3,
    )
    network, totals = network_of(problem), Totals(1, 4)
    routes = Routes.of([(0, [0, 1]), (0, [1, 3, 2]), (0, [2, 0]), (0, [3])])
    point = Relaxed(network, 0, np.empty(0), np.ones(1), routes, np.full(4, 0.5), True)
    found = cuts.subset_row_cuts(point, RowTable(network, totals, []), 9, False)
    [cut] = [row for row in found if row.member.tolist() == [True, True, True, False]]
    assert cut.memory.all()
    assert RowTable(network, totals, [cut]).coefficients(routes).T @ point.use == pytest.approx(
        [-1.5]
    )
