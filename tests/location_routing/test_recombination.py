"""Set partitioning over given routes, against trying every choice of them."""

import dataclasses
import itertools
import math

import numpy as np
import pytest

from locroute import LocationRouting, check
from locroute.location_routing import Solution, _recombination
from locroute.location_routing._heuristic import Race
from locroute.location_routing._recombination import from_other_depots, recombine
from locroute.location_routing._routes import Routes
from tests.cases.location_routing import KINDS, small_problem
from tests.location_routing.test_pool import FLEET, faults_of, prepared_of, varied
from tests.marks import with_seeds


def random_routes(prepared, rng):
    """Those of some random plans, feasible or not, and one that repeats a customer."""
    routes = [(0, [0, 0])]
    for _ in range(12):
        order = rng.permutation(prepared.customers)
        parts = np.split(order, np.flatnonzero(rng.random(len(order)) < 0.45))
        routes += [(int(rng.integers(prepared.depots)), part.tolist()) for part in parts]
    return Routes.of(routes)


def partitions(routes, left):
    if not left:
        yield []
    for depot, stops in routes if left else []:
        if min(left) in stops and left >= set(stops):
            yield from ([(depot, stops), *rest] for rest in partitions(routes, left - set(stops)))


def best_choice(problem, routes):
    usable = {(depot, tuple(stops)) for depot, stops in routes}
    usable = [route for route in usable if not faults_of(problem, route)]
    depots, best = range(len(problem.depot_capacity)), math.inf
    for plan in partitions(usable, set(range(len(problem.demand)))):
        used = {depot for depot, _ in plan}
        choices = [
            [True] if k in used else [False, True][: 1 + bool(problem.site_rules)] for k in depots
        ]
        for is_open in itertools.product(*choices):
            if found := check(problem, Solution(depots=np.flatnonzero(is_open), routes=plan)):
                best = min(best, found.objective)
    return best


@pytest.mark.parametrize("has_incumbent", [False, True])
@with_seeds(7, 140)
def test_it_finds_the_best_choice_of_the_routes_and_reports_no_bound(has_incumbent, seeds):
    improved = 0
    for seed in seeds:
        if (prepared := prepared_of(problem := varied(seed))) is None:
            continue
        run, rng = prepared.run, np.random.default_rng(seed)
        if has_incumbent:
            recombine(prepared, random_routes(prepared, rng), nodes=1000, seconds=math.inf)
        routes, before = random_routes(prepared, rng), run.objective
        expected = best_choice(problem, [*routes, *(run.solution.routes if run.solution else [])])
        recombine(prepared, routes, nodes=1000, seconds=math.inf)
        assert run.objective == pytest.approx(expected, rel=1e-8)
        assert (run.bound, run.lacked_precision) == (0, False)
        improved += run.objective < before
    assert improved


def test_an_overload_within_the_tolerances_of_highs_is_cut_off():
    distance = np.ones((4, 4))
    distance[1] = 5
    problem = LocationRouting(
        distance=distance,
        demand=[10**12, 10**12 + 1],
        depot_capacity=[2 * 10**12, 2 * 10**12],
        depot_fixed_cost=[0, 0],
        vehicle_capacity=2 * 10**12,
    )
    prepared = prepared_of(problem)
    routes = Routes.of((depot, [stop]) for depot in range(2) for stop in range(2))
    recombine(prepared, routes, nodes=100, seconds=math.inf)
    assert prepared.run.objective == 8


@pytest.mark.parametrize("limits", [{"nodes": 0, "seconds": 9}, {"nodes": 9, "seconds": 0}])
def test_it_does_nothing_without_nodes_or_time(limits):
    prepared = prepared_of(dataclasses.replace(FLEET, depot_capacity=np.full(5, np.inf)))
    routes = Routes.of((0, [stop]) for stop in range(40))
    recombine(prepared, routes, **limits)
    recombine(prepared, Routes.of([]), nodes=9, seconds=math.inf)
    assert prepared.run.solution is None
    recombine(prepared, routes, nodes=9, seconds=math.inf)
    assert len(prepared.run.solution.routes) == 40


def test_it_improves_on_short_runs_and_repeats():
    solutions = []
    for _ in range(2):
        prepared = prepared_of(FLEET)
        race = Race(prepared, keeps_routes=True)
        for _ in range(8):
            race.try_depots(np.ones(5, bool), Routes.of([]), 400)
        before = prepared.run.objective
        recombine(prepared, race.routes(10**4), nodes=50, seconds=math.inf)
        assert prepared.run.objective < before
        solutions.append(prepared.run.solution)
    assert solutions[0] == solutions[1]


def test_the_reduced_costs_choose_among_too_many_routes(monkeypatch):
    monkeypatch.setattr(_recombination, "_FIRST_COLUMNS", 30)
    roomy = dataclasses.replace(FLEET, depot_capacity=np.full(5, np.inf), vehicle_capacity=np.inf)
    prepared, rng = prepared_of(roomy), np.random.default_rng(0)
    prepared.offer((0, [stop]) for stop in range(40))
    good = prepared_of(roomy)
    Race(good).try_depots(np.arange(5) == 0, Routes.of([]), 3000)
    poor = Routes.of((0, rng.permutation(40)[:3]) for _ in range(500))
    routes = Routes.joined([poor, Routes.of(good.run.solution.routes)])
    recombine(prepared, routes, nodes=100, seconds=math.inf)
    assert prepared.run.objective == pytest.approx(good.run.objective)


@with_seeds(7, 70)
def test_a_route_moves_to_the_other_depot_and_the_turn_that_cost_least(seeds):
    for seed in seeds:
        if (prepared := prepared_of(small_problem(KINDS[seed % 7], seed, True))) is None:
            continue
        rng, depots, expected = np.random.default_rng(seed), prepared.depots, []
        routes, is_open = random_routes(prepared, rng), rng.random(depots) < 0.7
        routes = routes[np.arange(1, len(routes))]
        for own, stops in routes:
            others = [depot for depot in np.flatnonzero(is_open) if depot != own]
            turns = Routes.of((k, np.roll(stops, by)) for k in others for by in range(len(stops)))
            if others:
                expected.append((sorted(stops), turns.lengths(prepared.distance, depots).min()))
        moved = from_other_depots(prepared, routes, is_open)
        assert is_open[moved.depot].all()
        assert [sorted(stops) for _, stops in moved] == [stops for stops, _ in expected]
        lengths = moved.lengths(prepared.distance, depots)
        assert lengths == pytest.approx([length for _, length in expected], abs=1e-3)
