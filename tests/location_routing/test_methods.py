"""Every method and both bounds against dynamic programming."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

from locroute import InputError, LocationRouting, Places, solve
from locroute.location_routing import (
    Tabu,
    _heuristic,
    generate,
    generate_group,
    lp_bound,
    split_bound,
)
from tests.cases.location_routing import KINDS, optimum, shortest_tours, small_problem
from tests.contract import assert_brackets, assert_proves, assert_valid, close_to
from tests.marks import slow_except, with_seeds

EVERY_KIND = pytest.mark.parametrize("kind", KINDS)
BOTH_FORMS = pytest.mark.parametrize("vehicles", [False, True])


@pytest.fixture
def no_heuristic(monkeypatch):
    """The heuristic finds every small optimum first, which would hide a wrong bound."""
    monkeypatch.setattr(_heuristic.Race, "run", lambda *_, **__: None)


@EVERY_KIND
@BOTH_FORMS
@with_seeds(2, 12)
def test_auto_proves_the_optimum(kind, vehicles, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed, vehicles, 6 if vehicles else 8)
        assert_proves(problem, optimum(problem), time_limit=20)


@pytest.mark.usefixtures("no_heuristic")
@EVERY_KIND
@with_seeds(3, 15)
def test_the_exact_search_finds_the_optimum_without_heuristics(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem), time_limit=20)


@pytest.mark.usefixtures("no_heuristic")
@pytest.mark.parametrize("kind", KINDS[:-1])
@BOTH_FORMS
@with_seeds(1, 4)
def test_the_mip_finds_the_optimum_without_heuristics(kind, vehicles, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed, vehicles, 6)
        assert_proves(problem, optimum(problem), method="mip")


@EVERY_KIND
@BOTH_FORMS
@pytest.mark.parametrize("threads", [1, 2])
@with_seeds(1, 6)
def test_the_heuristic_finds_small_optima(kind, vehicles, threads, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed, vehicles)
        result = solve(problem, method="heuristic", iteration_limit=20_000, threads=threads)
        assert_brackets(result, optimum(problem))
        assert result.objective <= 1.03 * optimum(problem)


@pytest.mark.parametrize("kind", slow_except(KINDS, "asymmetric"))
def test_the_papers_bounds_and_heuristics_bracket_the_optimum(kind):
    roundings = 0
    for seed in range(8):
        problem = small_problem(kind, seed)
        plain, profitable = (split_bound(problem, profitable=flag) for flag in (False, True))
        assert plain <= profitable <= optimum(problem) * (1 + 1e-12)
        assert lp_bound(problem) <= optimum(problem) * (1 + 1e-9)
        rounded, improved = (solve(problem, method=method) for method in ("rounding", "tabu"))
        assert_valid(rounded, optimum(problem))  # a rounding may break a capacity
        roundings += rounded.solution is not None
        assert_brackets(improved, optimum(problem))
        assert improved.objective <= rounded.objective
    assert roundings >= 3


@EVERY_KIND
@with_seeds(2, 10)
def test_the_bounds_of_auto_hold_with_vehicles(kind, monkeypatch, seeds):
    monkeypatch.setattr("locroute.location_routing._auto._MOST_FOR_EXACT", (0, 0))
    for seed in seeds:
        problem = small_problem(kind, seed, True)
        assert_brackets(solve(problem, iteration_limit=20_000), optimum(problem))


def test_the_split_bound_is_its_two_terms():
    problem = small_problem("asymmetric", 1, most=5)
    depots = len(problem.depot_capacity)
    free_returns = np.where(np.arange(len(problem.distance)) < depots, 0, problem.distance)
    cost = problem.depot_fixed_cost + problem.distance[depots:, :depots].min(axis=0)
    sets = (np.arange(2**depots)[:, None] >> np.arange(depots)) & 1
    enough = sets[sets @ problem.depot_capacity >= problem.demand.sum()]
    expected = shortest_tours(free_returns)[-1] + (enough @ (cost + problem.route_cost)).min()
    assert split_bound(problem, profitable=False) == expected


@pytest.mark.parametrize("round_nonzeros", [1, 10**6])
@pytest.mark.parametrize("near", [1, 2, 5])
def test_with_one_depot_rlr1_is_the_subtour_lp(near, round_nonzeros, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._paper.rlr1._ROUND_NONZEROS", round_nonzeros)
    size = 9
    points = np.random.default_rng(near).random((size, 2))
    points[near + 1 :] += 10  # a far cluster, of most customers or of few
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    tail, head = np.nonzero(1 - np.eye(size))
    sets = np.array(list(itertools.product([False, True], repeat=size))[1:-1])
    leaving = sets[:, tail] & ~sets[:, head]
    degrees = np.vstack([np.eye(size)[:, tail], np.eye(size)[:, head]])
    full_lp = linprog(
        distance[tail, head], -1.0 * leaving, -np.ones(len(sets)), degrees, np.ones(2 * size)
    )
    problem = LocationRouting(
        distance=distance, demand=np.ones(size - 1), depot_capacity=[np.inf], depot_fixed_cost=[0]
    )
    assert lp_bound(problem) == pytest.approx(full_lp.fun)


def test_on_the_papers_instances_the_tabu_search_and_the_split_bound_come_close():
    problem = generate_group("S2c")
    best, result = solve(problem).objective, solve(problem, method="tabu")
    assert lp_bound(problem) < split_bound(problem) <= best <= result.objective < 1.05 * best
    assert split_bound(problem) > 0.97 * best
    assert result.stats["moves"] > solve(problem, method=Tabu(phases=0)).stats["moves"]


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_a_run_with_an_iteration_limit_repeats_and_keeps_its_start(method):
    problem = dataclasses.replace(generate(60, 6, fixed_share=0.1), vehicle_capacity=90)
    first, second = (solve(problem, method=method, iteration_limit=9000) for _ in "ab")
    assert (first.solution, first.bound) == (second.solution, second.bound)
    assert solve(problem, method=method, start=first, time_limit=0).objective <= first.objective


@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_units_do_not_matter(scale):
    problem = small_problem("asymmetric", 2)
    names = ["distance", "demand", "depot_capacity", "depot_fixed_cost", "route_cost"]
    scaled = dataclasses.replace(
        problem, **{name: getattr(problem, name) * scale for name in names}
    )
    result = solve(scaled, gap=1e-7)
    assert (result.status, result.objective / scale) == ("optimal", close_to(optimum(problem)))


NO_PACKING = LocationRouting(
    distance=np.ones((5, 5)),
    demand=[4, 4, 4],
    depot_capacity=[7, 7],
    depot_fixed_cost=[1, 1],
    customers=Places(names=["Aue", "Bonn", "Celle"]),
)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [1, 8, 1]}, "customer 'Bonn' has a demand of 8, and the largest depot holds 7"),
        ({"vehicle_capacity": 3}, "customer 'Aue' has a demand of 4, and a vehicle holds 3"),
        ({"demand": [5, 5, 5]}, "demand is 15, and the total capacity of the depots is 14"),
        ({}, "cannot be shared among the depots within their capacities"),
    ],
)
def test_infeasibility_is_explained(changes, message):
    for method in ["auto", "heuristic", "mip"]:
        result = solve(dataclasses.replace(NO_PACKING, **changes), method=method)
        assert (result.status, result.message.endswith(message)) == ("infeasible", True)


def test_a_search_that_finds_no_packing_says_unknown():
    # Each depot alone can be filled to the brim, but only with the one small customer.
    problem = LocationRouting(
        distance=np.ones((8, 8)),
        demand=[5, 5, 5, 5, 4],
        depot_capacity=[9, 9, 9],
        depot_fixed_cost=[1, 1, 1],
    )
    assert solve(problem, method="heuristic").status == "unknown"
    for method in ["auto", "mip", "rounding", "tabu"]:  # these have a bound that proves it
        assert solve(problem, method=method).status == "infeasible"


def test_closing_every_depot_is_infeasible():
    problem = dataclasses.replace(NO_PACKING, demand=[1, 1, 1], forced_closed=[0, 1])
    result = solve(problem)
    assert (result.status, result.message) == ("infeasible", "every depot is forced closed")
    assert lp_bound(problem) == split_bound(problem) == math.inf


def test_the_papers_methods_refuse_vehicles():
    problem = small_problem("plane", 0, True)
    for call in (lp_bound, split_bound, lambda given: solve(given, method="tabu")):
        with pytest.raises(InputError, match="is for one tour a depot"):
            call(problem)
