"""The pool of routes, and races that are run several times or on given depots."""

import dataclasses
import itertools
import math
import time

import numpy as np
import pytest

from locroute import check
from locroute._core.limits import Limits
from locroute._core.run import Run
from locroute._searches.route_annealing import distances_of, new_search
from locroute.location_routing import Solution, generate
from locroute.location_routing._heuristic import Race
from locroute.location_routing._prepare import prepare
from locroute.location_routing._routes import Routes
from tests.cases import random_rules
from tests.cases.location_routing import KINDS, LIMITS, optimum, small_problem, with_limits
from tests.location_routing.test_moves import CUSTOMERS, DEPOTS, ROUTE_COST, instance
from tests.marks import with_seeds

FLEET = dataclasses.replace(generate(40, 5), vehicle_capacity=80, route_cost=10)


def prepared_of(problem, threads=1):
    limits = Limits.checked(math.inf, None, 0, 0, threads)
    run = Run(limits, maximises=False, started=time.perf_counter(), listener=None)
    return prepare(problem, run)


def varied(seed):
    """Every other one has a limit on its routes, and every third has site rules."""
    problem = small_problem(KINDS[seed % len(KINDS)], seed, seed % 5 > 0, 7)
    problem = with_limits(problem, seed, [LIMITS[seed // 2 % 4]] if seed % 2 else [])
    if seed % 3:
        return problem
    rules = random_rules(np.random.default_rng(seed), len(problem.depot_capacity))
    return dataclasses.replace(problem, site_rules=rules)


def faults_of(problem, route):
    """What `check` holds against this route by itself."""
    alone = dataclasses.replace(problem, site_rules=())
    found = check(alone, Solution(depots=[route[0]], routes=[route]))
    return [fault for fault in found.violations if "is not visited" not in fault]


def watched_search(seed, most_routes, most_stops):
    """Return the pool, and each route's least length and best plan by a look at every step."""
    distance, demand, capacity, opening = instance(seed)
    distance += np.random.default_rng(seed).integers(2**20, size=distance.shape) / 2**20
    distances = distances_of(distance, DEPOTS)
    search = new_search(distances, demand, (capacity + 10, opening), 20, ROUTE_COST, seed)
    search.keep_routes(most_routes, most_stops, math.inf)
    met = {}
    for step in range(900):
        if step % 300 == 0:
            search.load(np.arange(DEPOTS) != step // 300, np.empty(0, np.intc))
        else:
            search.anneal(1, 40.0)
        cost, excess, sequence = search.current()
        for route in [] if excess else np.split(sequence, np.flatnonzero(sequence < DEPOTS)[1:]):
            key, now = frozenset(route.tolist()), (distance[route, np.roll(route, -1)].sum(), cost)
            met[key] = tuple(map(min, now, met.get(key, now), strict=True))
    _, length, value, depot, size, stops = search.pool.contents()
    routes = Routes(depot, np.append(0, size.cumsum()), stops)
    assert (routes.lengths(distance, DEPOTS) == length).all()
    keys = [frozenset([depot, *(DEPOTS + stop for stop in stops)]) for depot, stops in routes]
    assert len(set(keys)) == len(keys)
    return dict(zip(keys, zip(length, value, strict=True), strict=True)), met


@with_seeds(2, 10)
def test_the_pool_holds_the_cheapest_order_and_the_best_plan_of_each_route_met(seeds):
    for seed in seeds:
        pool, met = watched_search(seed, 10**4, 10**5)
        assert len(met) > 100
        assert pool == met


@pytest.mark.parametrize(("most_routes", "most_stops"), [(40, 10**5), (10**4, 8 * CUSTOMERS)])
def test_a_full_pool_keeps_the_routes_of_the_best_plans(most_routes, most_stops):
    pool, met = watched_search(0, most_routes, most_stops)
    assert 10 < len(pool) <= most_routes
    assert sum(len(key) - 1 for key in pool) <= most_stops
    worst = max(value for _, value in pool.values())
    assert {key for key, (_, value) in met.items() if value < worst} <= set(pool) < set(met)


@pytest.mark.parametrize("threads", [1, 2])
@with_seeds(14, 140)
def test_a_race_keeps_only_distinct_and_feasible_routes(threads, seeds):
    kept = 0
    for seed in seeds:
        if (prepared := prepared_of(problem := varied(seed), threads)) is None:
            continue
        race = Race(prepared, keeps_routes=True)
        race.run(1500)
        routes = list(race.routes(1000))
        assert len({(depot, frozenset(stops)) for depot, stops in routes}) == len(routes)
        assert not any(faults_of(problem, route) for route in routes)
        assert list(race.routes(3)) == routes[:3]
        kept += len(routes)
    assert kept > 30


def test_the_incumbents_routes_come_first_and_keeping_them_changes_nothing():
    plain, keeping = prepared_of(FLEET), prepared_of(FLEET)
    races = Race(plain), Race(keeping, keeps_routes=True)
    for race in races:
        race.run(8000)
    assert plain.run.solution == keeping.run.solution
    assert len(races[0].routes(10)) == 0
    best = keeping.run.solution.routes
    assert {(depot, frozenset(stops)) for depot, stops in races[1].routes(len(best))} == {
        (depot, frozenset(stops)) for depot, stops in best
    }


def test_several_races_repeat_and_each_takes_its_own_steps():
    outcomes = []
    for _ in range(2):
        prepared = prepared_of(FLEET)
        race = Race(prepared, keeps_routes=True)
        for steps in [2000, 20_000, 500]:
            before = prepared.run.stats.get("steps", 0)
            race.run(steps)
            assert steps <= prepared.run.stats["steps"] - before <= 1.02 * steps
        outcomes.append((prepared.run.solution, list(race.routes(10**5))))
    assert outcomes[0] == outcomes[1]


def test_a_race_for_some_seconds_ends_although_the_run_has_no_limit():
    prepared = prepared_of(FLEET)
    Race(prepared).run(seconds=0.05)
    assert check(FLEET, prepared.run.solution)
    assert not prepared.run.stopped


@with_seeds(14, 140)
def test_trying_every_set_of_depots_from_overlapping_routes_finds_the_optimum(seeds):
    for seed in seeds:
        if (prepared := prepared_of(problem := varied(seed))) is None:
            continue
        rng, race, costs = np.random.default_rng(seed), Race(prepared), []
        for depots in itertools.product([False, True], repeat=prepared.depots):
            start = Routes.of(
                (rng.integers(prepared.depots), rng.integers(prepared.customers, size=3))
                for _ in range(3)
            )
            costs.append(race.try_depots(np.array(depots), start, 2000))
            assert prepared.run.objective <= costs[-1] * (1 + 1e-12)
        assert costs[0] == math.inf
        assert min(costs) == pytest.approx(optimum(problem))


def test_trying_depots_uses_no_others():
    roomy = dataclasses.replace(FLEET, depot_capacity=np.full(5, np.inf))
    prepared, depots = prepared_of(roomy), np.arange(5) == 3
    cost = Race(prepared).try_depots(depots, Routes.of([(0, [1, 2]), (3, [2, 5])]), 500)
    assert list(prepared.run.solution.depots) == [3]
    assert cost == pytest.approx(prepared.run.objective)
