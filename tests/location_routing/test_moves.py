"""The kernels keep costs by deltas. Each must equal the recomputed cost, on asymmetric matrices."""

import itertools
from collections import Counter

import numpy as np
import pytest

from locroute._searches.route_annealing import Durations, distances_of, new_search
from locroute_kernels.routing.subtours import violated_sets
from locroute_kernels.routing.tabu import TourTabu
from locroute_kernels.routing.tours import Tours
from tests.marks import with_seeds

DEPOTS, CUSTOMERS, ROUTE_COST = 5, 17, 3


def instance(seed):
    rng = np.random.default_rng(seed)
    return (
        rng.integers(1, 99, (DEPOTS + CUSTOMERS,) * 2) * 1.0,
        rng.integers(1, 9, CUSTOMERS) * 1.0,
        rng.integers(15, 50, DEPOTS) * 1.0,
        rng.integers(1, 99, DEPOTS) * 1.0,
    )


def recomputed(routes, distance, demand, capacity, vehicle=np.inf):
    """The cost of travel, and the excess, of routes that each begin with their depot."""
    assert sorted(place for route in routes for place in route[1:]) == list(
        range(DEPOTS, len(distance))
    )
    loads = np.array([demand[np.array(route[1:]) - DEPOTS].sum() for route in routes])
    at_depots = np.bincount([route[0] for route in routes], loads, DEPOTS)
    travel = sum(ROUTE_COST + distance[route, np.roll(route, -1)].sum() for route in routes)
    return travel, (loads - vehicle).clip(0).sum() + (at_depots - capacity).clip(0).sum()


@pytest.mark.parametrize("changed", [False, True])
def test_each_move_of_the_tabu_search_changes_the_cost_by_its_delta(changed):
    made = Counter()
    for seed in range(20):
        distance, demand, capacity, opening = instance(seed)
        tours = Tours(distance, demand, capacity, opening, ROUTE_COST)
        for customer in range(CUSTOMERS):
            tours.add(customer % (2 + seed % 4), DEPOTS + customer)
        changes = dict.fromkeys(["resets_penalty", "remembers_sets", "reinserts"], changed)
        tabu = TourTabu(tours, demand.sum(), 5.0, 1, 10, 100, **changes)
        for step in range(120):
            if step % 20 == 19:
                made[tabu.diversify()] += 1
            else:
                tabu.intensify(1, 1000)
            cost, excess, lists = tours.state()
            assert (tabu.cost, tabu.excess) == (cost, excess)
            routes = [[depot, *tour] for depot, tour in enumerate(lists) if tour]
            travel, overload = recomputed(routes, distance, demand, capacity)
            assert overload == excess
            # What is left of the cost must be the fixed costs of open depots that have no tour.
            rest = cost - travel - opening[[route[0] for route in routes]].sum()
            idle = [opening[depot] for depot, tour in enumerate(lists) if not tour]
            assert rest in map(sum, itertools.product(*((0, fixed) for fixed in idle)))
    assert min(made[3], made[4], made[5]) > 0


def test_the_penalty_rises_only_while_every_solution_is_infeasible():
    distance, demand, _, opening = instance(0)
    for room, expected in [(1, 2 ** (1 / 9)), (999, 1 / 2)]:
        tours = Tours(distance, demand, np.full(DEPOTS, room * 1.0), opening, 0)
        for customer in range(CUSTOMERS):
            tours.add(customer % 3, DEPOTS + customer)
        tabu = TourTabu(tours, 0, 1.0, 5, 10, 100)
        tabu.intensify(10, 1000)
        assert tabu.penalty == pytest.approx(expected)


@pytest.mark.parametrize("vehicle", [None, 14.0])
@with_seeds(1, 5)
def test_each_step_of_the_annealing_keeps_the_cost_and_the_excess(vehicle, seeds):
    for seed in seeds:
        distance, demand, capacity, opening = instance(seed)
        distances = distances_of(distance, DEPOTS)
        search = new_search(distances, demand, (capacity, opening), vehicle, ROUTE_COST, seed)
        search.load(np.arange(DEPOTS) != 2, np.empty(0, np.intc))
        for _ in range(300):
            search.anneal(1, 30.0)
            cost, excess, sequence = search.current()
            routes = np.split(sequence, np.flatnonzero(sequence < DEPOTS)[1:])
            depots = [route[0] for route in routes]
            travel, overload = recomputed(routes, distance, demand, capacity, vehicle or np.inf)
            assert (cost, excess) == (travel + opening[np.unique(depots)].sum(), overload)
            assert 2 not in depots
            assert vehicle or len(set(depots)) == len(depots)


@with_seeds(1, 5)
def test_each_step_of_the_annealing_keeps_the_overtime_and_the_number_of_routes(seeds):
    for seed in seeds:
        distance, demand, _, opening = instance(seed)
        time, most = instance(seed + 9)[0], np.array([2, 0, 1, 1, 3], np.intc)
        search = new_search(
            distances_of(distance, DEPOTS),
            demand,
            (np.full(DEPOTS, 999.0), opening),
            999,
            ROUTE_COST,
            seed,
            max_routes=most,
            durations=Durations(time, time.T.copy(), 80, 30),
        )
        search.load(np.ones(DEPOTS, bool), np.array([1, 5, 2, 6, 2, 7], np.intc))
        overtimes = set()
        for _ in range(300):
            search.anneal(1, 30.0)
            _, excess, sequence = search.current()
            routes = np.split(sequence, np.flatnonzero(sequence < DEPOTS)[1:])
            assert excess == sum(max(time[at, np.roll(at, -1)].sum() - 80, 0) for at in routes)
            assert (np.bincount([route[0] for route in routes], minlength=DEPOTS) <= most).all()
            overtimes.add(excess)
        assert len(overtimes) > 3


def test_separation_gives_only_violated_sets_and_misses_no_subtour():
    sets = np.array([[0, *marks] for marks in itertools.product([0, 1], repeat=6)][1:], bool)
    found = Counter()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        edge = rng.random((7, 7)) * (rng.random((7, 7)) < 0.6)
        edge, share = edge + edge.T, np.append(0, rng.random(6) * (seed % 2))
        marks = violated_sets(edge, share, 1e-6)
        cuts, every = (((some @ edge) * ~some).sum(axis=1) for some in (marks, sets))
        assert not marks[:, 0].any()
        assert (cuts < 2 * np.ceil(marks @ share).clip(1)).all()
        assert len(marks) or every.min() >= 2
        found[bool(len(marks)), every.min() < 2] += 1
    assert min(found[True, True], found[True, False], found[False, False]) > 0
