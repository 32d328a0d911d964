"""Limits on the routes' durations and on their number, against brute force."""

import dataclasses
import itertools
import pickle

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import locroute
from locroute import InputError, LocationRouting, Places, check, solve
from locroute.location_routing import Route, Solution, _heuristic, generate, lp_bound, split_bound
from locroute.location_routing._mip import compact_model
from tests.cases import random_forcing, random_rules
from tests.cases.location_routing import KINDS, LIMITS, optimum, small_problem, with_limits
from tests.contract import assert_brackets, assert_proves, assert_valid, close_to
from tests.marks import with_seeds
from tests.trust.differential import faults

ALONE_AND_IN_PAIRS = pytest.mark.parametrize(
    "limits",
    [*itertools.combinations(LIMITS, 1), *itertools.combinations(LIMITS, 2)],
    ids=" and ".join,
)
BOTH_FORMS = pytest.mark.parametrize("vehicles", [False, True])

LINE = LocationRouting(
    distance=abs(np.array([0, 10, 2, 4, 7])[:, None] - [0, 10, 2, 4, 7]),
    demand=[2, 3, 4],
    depot_capacity=[20, 20],
    depot_fixed_cost=[100, 101],
    vehicle_capacity=9,
    service_time=[1, 2, 3],
    customers=Places(names=["Aue", "Bonn", "Celle"]),
)
"""Depots at 0 and 10, and customers at 2, 4 and 7."""


def limited(seed, limits, vehicles, most=7):
    kind = KINDS[(seed + len("".join(limits))) % len(KINDS)]
    return with_limits(small_problem(kind, seed, vehicles, most), seed, limits)


@pytest.fixture
def no_heuristic(monkeypatch):
    monkeypatch.setattr(_heuristic.Race, "run", lambda *_, **__: None)


@pytest.mark.usefixtures("no_heuristic")
@ALONE_AND_IN_PAIRS
@pytest.mark.parametrize(("method", "vehicles"), [("auto", False), ("mip", False), ("mip", True)])
@with_seeds(1, 8)
def test_the_exact_methods_find_the_optimum_without_heuristics(limits, method, vehicles, seeds):
    for seed in seeds:
        problem = limited(seed, limits, vehicles, 8 if method == "auto" else 6)
        assert_proves(problem, optimum(problem), method=method, time_limit=20)


@ALONE_AND_IN_PAIRS
@BOTH_FORMS
@with_seeds(1, 8)
def test_the_heuristic_and_the_bounds_bracket_the_optimum(limits, vehicles, seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._auto._MOST_FOR_EXACT", (0, 0))
    for seed in seeds:
        problem = limited(seed, limits, vehicles)
        result = solve(problem, iteration_limit=10_000, threads=1 + seed % 2)
        assert_brackets(result, optimum(problem))
        assert result.objective <= 1.03 * optimum(problem)


@with_seeds(6, 40)
def test_bounds_hold_with_paths_from_the_nearest_depot_only(seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._timing._MOST_PATH_WORK", 0)
    for seed in seeds:
        problem = limited(seed, ["own times", "service"], seed % 2 == 1, 6)
        assert_proves(problem, optimum(problem))


@with_seeds(8, 80)
def test_the_compact_model_needs_no_further_rows(seeds):
    for seed in seeds:
        problem = limited(seed, LIMITS[seed % 5 :], seed % 2 == 1, 5)
        rng, depots = np.random.default_rng(seed), len(problem.depot_capacity)
        rules = random_rules(rng, depots) if seed % 3 == 0 else ()
        problem = dataclasses.replace(problem, site_rules=rules, **random_forcing(rng, depots))
        if (problem.distance == 1e12).any():  # beyond a solver that does not scale its costs
            continue
        builder = compact_model(problem)
        named = [builder.open, builder.first, builder.last, builder.arc, builder.serves]
        indices = np.concatenate([each.ravel() for each in [*named, *builder.flows.values()]])
        model = builder.build(np.inf)
        assert indices.tolist() == list(range(len(model.cost)))
        found = milp(
            model.cost,
            integrality=builder.integer,
            bounds=Bounds(model.lower, model.upper),
            constraints=LinearConstraint(*model.rows),
            options={"mip_rel_gap": 0},
        )
        assert (found.fun if found.success else np.inf) == pytest.approx(optimum(problem))


@BOTH_FORMS
@with_seeds(4, 40)
def test_a_start_from_before_the_limits_is_repaired(vehicles, seeds):
    for seed in seeds:
        problem = limited(seed, LIMITS, vehicles, 6)
        free = dataclasses.replace(problem, max_route_duration=None, max_routes=None)
        if (earlier := solve(free)).solution is not None:
            forced = random_forcing(np.random.default_rng(seed), len(problem.depot_capacity))
            problem = dataclasses.replace(problem, **forced)
            assert_valid(solve(problem, start=earlier, iteration_limit=1), optimum(problem))
            assert_proves(problem, optimum(problem), start=earlier)


def test_the_heuristic_finds_the_few_routes_that_are_quick_enough():
    rng, problem = np.random.default_rng(0), generate(40, 4, slack=10)
    duration = rng.integers(5, 100, problem.distance.shape)
    for depot, customers in enumerate(np.split(4 + rng.permutation(40), 4)):
        duration[[depot, *customers], [*customers, depot]] = 10
    problem = dataclasses.replace(problem, duration=duration, max_route_duration=140)
    assert solve(problem, method="heuristic", iteration_limit=30_000).status == "feasible"


def test_the_exact_search_ends_where_the_limit_forces_a_leg_of_1e12():
    assert not list(faults("location-routing", 979))


def test_a_customer_may_be_in_reach_only_by_way_of_others():
    duration = np.array([[0, 1, 50, 50], [50, 0, 1, 50], [50, 50, 0, 1], [1, 50, 50, 0]])
    problem = LocationRouting(
        distance=duration.T,
        demand=[1, 1, 1],
        depot_capacity=[3],
        depot_fixed_cost=[0],
        duration=duration,
        max_route_duration=4,
    )
    for method in ["auto", "heuristic", "mip"]:
        assert solve(problem, method=method).solution.routes == ((0, (0, 1, 2)),)


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
@pytest.mark.parametrize(
    ("service", "limit", "depots"),
    [([0.1, 0.1, 0.1], 0.3, 1), ([1e12, 1e12, 1e12 + 1], 3e12, 2), ([0, 0, 0], 0, 1)],
)
def test_rounding_noise_fits_the_limit_and_a_whole_unit_does_not(method, service, limit, depots):
    times = {"duration": np.zeros((5, 5)), "service_time": service, "max_route_duration": limit}
    result = solve(dataclasses.replace(LINE, vehicle_capacity=None, **times), method=method)
    assert len(result.solution.depots) == depots


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"max_route_duration": 9.5},
            "no route can visit customer 'Bonn' and be back within the max_route_duration of 9.5: "
            "a trip to 'Bonn' takes at least 10",
        ),
        ({"max_route_duration": 12, "max_routes": [5, 0]}, "a trip to 'Celle' takes at least 17"),
        ({"max_routes": 0}, "max_routes is 0 for every depot"),
        (
            {"max_routes": 1, "vehicle_capacity": 4},
            "the total demand is 9, and with their max_routes the depots can deliver 8",
        ),
        (
            {"max_route_duration": 40, "service_time": 30, "vehicle_capacity": None},
            "needs 3 routes within the max_route_duration of 40, and one tour a depot makes 2",
        ),
        (
            {"max_route_duration": 12, "depot_capacity": [20, 3]},
            "no depot can both send a route to customer 'Celle' and hold the demand",
        ),
    ],
)
def test_infeasibility_is_explained(changes, message):
    for method in ["auto", "heuristic", "mip"]:
        result = solve(dataclasses.replace(LINE, **changes), method=method)
        assert result.status == "infeasible"
        assert message in result.message


def test_a_proof_of_infeasibility_names_the_limits():
    problem = dataclasses.replace(LINE, max_route_duration=10, max_routes=1)
    assert solve(problem).message.endswith("routes that keep max_route_duration and max_routes")


def test_the_bounds_count_the_routes_that_the_time_needs():
    problem = dataclasses.replace(
        generate(30, 3), vehicle_capacity=np.inf, route_cost=1e6, service_time=1000
    )
    result = solve(dataclasses.replace(problem, max_route_duration=3900), iteration_limit=2000)
    assert 8e6 < result.bound < result.objective == close_to(1e7 + result.objective % 1e6)


def test_check_names_late_routes_and_too_many():
    problem = dataclasses.replace(LINE, max_route_duration=10, max_routes=[1, 0])
    assert check(problem, Solution(depots=[0], routes=[(0, [0]), (0, [1, 2])])).violations == (
        "route 1 takes 19, and max_route_duration is 10",
        "depot 0 has a max_routes of 1 and runs 2",
    )


@pytest.mark.parametrize("changes", [{"max_route_duration": 99}, {"max_routes": [1, 0]}])
def test_the_papers_methods_refuse_the_limits_by_name(changes):
    problem = dataclasses.replace(LINE, vehicle_capacity=None, max_routes=1)
    assert solve(problem, method="tabu").solution.durations.tolist() == [20]
    methods = [lambda given, name=name: solve(given, method=name) for name in ("tabu", "rounding")]
    for call in (lp_bound, split_bound, *methods):
        with pytest.raises(InputError, match=f"cannot honour {next(iter(changes))}"):
            call(dataclasses.replace(problem, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_route_duration": -1}, "max_route_duration must be at least 0"),
        ({"max_route_duration": [1, 2]}, "max_route_duration must be a number"),
        ({"service_time": [1, 2]}, r"service_time must have shape \(3,\)"),
        ({"service_time": np.inf}, "service_time must be from 0"),
        ({"duration": np.ones((3, 3))}, r"duration must have shape \(5, 5\)"),
        ({"max_routes": 1.5}, "max_routes must be a whole number"),
        ({"max_routes": [1, 0.5]}, r"max_routes\[1\] must be a whole number"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(LINE, **changes)


def test_a_route_has_a_load_and_a_duration_and_is_still_a_pair(tmp_path):
    problem = dataclasses.replace(LINE, max_route_duration=12, max_routes=[1, np.inf])
    result = solve(dataclasses.replace(problem, forced_open=[1]))
    locroute.write(result, tmp_path / "result.json")
    locroute.write(problem, tmp_path / "problem.json")
    assert locroute.read(tmp_path / "problem.json") == problem
    assert "loads      5, 4\ndurations  11, 9" in str(result)
    for copy in (
        result,
        locroute.read(tmp_path / "result.json"),
        pickle.loads(pickle.dumps(result)),
    ):
        solution = copy.solution
        assert [(route.load, route.duration) for route in solution.routes] == [(5, 11), (4, 9)]
        assert (solution.loads.tolist(), solution.durations.tolist()) == ([5, 4], [11, 9])
    depot, customers = route = solution.routes[1]
    assert route == (depot, customers) == Route(1, (2,))
    assert repr(route) == "Route(depot=1, customers=(2,))"
    assert pickle.loads(pickle.dumps(route)).load == 4
    assert route._replace(depot=0).duration is None
    with pytest.raises(AttributeError):
        route.load = 0
    bare = Solution(depots=solution.depots, routes=solution.routes)
    assert (bare, hash(bare)) == (solution, hash(solution))
    assert dataclasses.replace(solution, routes=[(0, [0, 1, 2])]).loads is None
