"""Branch-cut-and-price as a whole, with the heuristic off."""

import dataclasses
import math

import numpy as np
import pytest

import locroute
from bench.common import rows_of
from locroute import LocationRouting, solve
from locroute._core.tree import Node
from locroute.location_routing import generate
from tests.cases import random_rules
from tests.cases.location_routing import CASES, KINDS, draw, optimum
from tests.contract import assert_proves, assert_valid
from tests.marks import slow_except, with_seeds

NO_LISTS = {"reduction._MOST_ARCS_FOR_LISTING": 0}
SHORT_MEMORY = {"network._NEIGHBOURS": 0, "processing._LONGEST_CYCLE": 0}
NO_CUTS = {
    "cuts._LEAST_VIOLATION": 9,
    "cuts._LEAST_SUBSET_VIOLATION": 9,
    "depot_cuts._LEAST_VIOLATION": 9,
}
HANDICAPS = {
    "none": {},
    "no lists": NO_LISTS,
    "short memory": NO_LISTS | {"network._NEIGHBOURS": 1},
    "only branching": NO_LISTS | SHORT_MEMORY | NO_CUTS,
    "lists after branching": NO_CUTS | {"reduction._MOST_LISTED": 25, "reduction._SHRINKAGE": 1},
    "rough duals first": {"search._LEAST_FOR_ASCENT": 1, "ascent._MOST_CYCLES": 2},
    "coarse levels": NO_LISTS | {"network._MOST_EXACT_LOAD": 0, "network._COARSE_LEVELS": 3},
}
"""Small problems are over at once. With parts of the search switched off, the others must work."""


@pytest.fixture
def alone(monkeypatch):
    for name, stand_in in CASES.heuristics_off.items():
        monkeypatch.setattr(f"locroute.{name}", stand_in)
    monkeypatch.setattr("locroute.location_routing._auto._MOST_FOR_MIP", 0)


def crowded(seed):
    """Nine customers in the plane, with depots and vehicles that leave the root a gap."""
    rng = np.random.default_rng(seed)
    xy, demand = rng.random((12, 2)), rng.integers(3, 12, 9)
    distance = np.round(40 * np.linalg.norm(xy[:, None] - xy, axis=2))
    return LocationRouting(
        distance=distance + rng.integers(6, size=(12, 12)) * (seed % 2),
        demand=demand,
        depot_capacity=np.ceil(demand.sum() * rng.uniform(0.35, 0.65, 3)),
        depot_fixed_cost=rng.integers(0, 30, 3),
        vehicle_capacity=rng.integers(14, 28) if seed % 3 else None,
        route_cost=seed % 4,
    )


@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize(
    "handicap", slow_except(list(HANDICAPS), "none", "no lists", "rough duals first")
)
@with_seeds(3, 14)
def test_the_search_proves_the_optimum(handicap, seeds, monkeypatch):
    for name, value in HANDICAPS[handicap].items():
        monkeypatch.setattr(f"locroute.location_routing._exact.{name}", value)
    for seed in seeds:
        varied = draw(KINDS[seed % len(KINDS)], seed, 0)
        if seed % 5 == 2:
            rules = random_rules(np.random.default_rng(seed), len(varied.depot_capacity))
            varied = dataclasses.replace(varied, site_rules=rules)
        for problem in (crowded(seed), varied):
            assert_proves(problem, optimum(problem), time_limit=60, threads=1 + seed % 2)


@pytest.mark.usefixtures("alone")
@with_seeds(1, 8)
def test_the_bound_holds_wherever_the_search_stops(seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._auto.primal_steps", lambda *_: 0)
    monkeypatch.setattr("locroute.location_routing._auto._WIDE_GAP", 1)
    for seed in seeds:
        problem, bounds = crowded(seed), set()
        for rounds in range(1, 60, 6):
            result = solve(problem, iteration_limit=11 * rounds)
            assert_valid(result, optimum(problem))
            bounds.add(result.bound)
        assert len(bounds) > 1


@pytest.mark.usefixtures("alone")
@with_seeds(1, 8)
def test_every_lagrangian_bound_of_the_root_holds(seeds, monkeypatch):
    """Exact pricing at every step gives bounds from duals that are far from the best."""
    from locroute.location_routing._exact import column_generation as generation

    bounds, certify = [], generation.certify
    attempts = [(generation.Effort.EXACT, 0.5), (generation.Effort.EXACT, 0)]
    monkeypatch.setattr(generation.ColumnGeneration, "_attempts", lambda *_: attempts)
    monkeypatch.setattr(generation, "certify", lambda *a: bounds.append(certify(*a)) or bounds[-1])
    monkeypatch.setattr(
        "locroute.location_routing._exact.processing.Processor._branched", lambda *_: []
    )
    monkeypatch.setattr("locroute.location_routing._prepare.Prepared.offer", lambda *_: None)
    for seed in seeds:
        bounds.clear()
        problem = dataclasses.replace(crowded(seed), depot_capacity=np.full(3, 45))
        solve(problem)
        assert len(bounds) > 5
        assert 0.8 * optimum(problem) < max(each.bound for each in bounds) <= optimum(problem)


@pytest.mark.usefixtures("alone")
@with_seeds(2, 12)
def test_rough_duals_give_a_valid_bound_near_the_optimum(seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._exact.search._LEAST_FOR_ASCENT", 1)
    monkeypatch.setattr("locroute.location_routing._auto._WIDE_GAP", 1)
    tree = "locroute.location_routing._exact.search.BranchCutAndPrice._expand"
    monkeypatch.setattr(tree, lambda _, bound, __: [Node(bound)])
    for seed in seeds:
        problem = dataclasses.replace(crowded(seed), depot_capacity=np.full(3, 45))
        assert 0.8 * optimum(problem) < solve(problem).bound <= optimum(problem)


@pytest.mark.usefixtures("alone")
def test_a_depot_that_is_overfull_by_a_hair_is_cut_off():
    problem = LocationRouting(
        distance=np.abs(np.subtract.outer(*[[0, 50, 1, 2, 3]] * 2)),
        demand=[1e10, 1e10, 1e10 + 1],
        depot_capacity=[3e10, 3e10],
        depot_fixed_cost=[1, 1],
        vehicle_capacity=1.5e10,
    )
    assert_proves(problem, 2 + 2 + 4 + 94)


@pytest.mark.usefixtures("alone")
def test_a_packing_that_cannot_be_done_is_proven_so():
    problem = LocationRouting(
        distance=np.ones((16, 16)),
        demand=[4] * 7 + [6] * 7,
        depot_capacity=[100, 100],
        depot_fixed_cost=[1, 1],
        vehicle_capacity=9,
        max_routes=[4, 5],
    )
    result = solve(problem)
    assert result.status == "infeasible"
    assert "max_routes" in result.message


def test_pricing_that_is_too_hard_leaves_a_valid_bound_and_the_time_to_the_heuristic(monkeypatch):
    monkeypatch.setattr("locroute.location_routing._exact.pricing._MOST_LABELS", 5)
    problem = dataclasses.replace(generate(customers=14, depots=3), vehicle_capacity=80)
    result = solve(problem, iteration_limit=60_000)
    assert (result.status, result.message) == ("feasible", "iteration limit reached")
    monkeypatch.undo()
    assert result.bound < solve(problem).objective == pytest.approx(result.objective)


@pytest.mark.parametrize("vehicle", slow_except([None, 90], 90))
def test_a_search_repeats_and_proves_the_same_on_two_threads(vehicle):
    problem = dataclasses.replace(generate(customers=20, depots=4), vehicle_capacity=vehicle)
    first, again, shared = (solve(problem, threads=threads) for threads in (1, 1, 2))
    assert first.status == shared.status == "optimal"
    assert (first.solution, first.stats["lps"]) == (again.solution, again.stats["lps"])
    assert shared.objective == pytest.approx(first.objective, rel=1e-4)


@pytest.mark.slow
def test_without_any_limit_a_search_that_gains_too_little_ends(monkeypatch):
    monkeypatch.setattr("locroute.location_routing._auto._FIRST_RACE", 50)
    monkeypatch.setattr("locroute.location_routing._auto._FULL_RACE", 100)
    monkeypatch.setattr("locroute.location_routing._auto._LEAST_PROGRESS", 0.999)
    problem = dataclasses.replace(generate(customers=90, depots=8), vehicle_capacity=300)
    assert solve(problem, time_limit=math.inf).status == "feasible"


@pytest.mark.slow
@pytest.mark.data("location_routing")
@pytest.mark.parametrize("name", ["20-5", "50-5-1.", "50-5-3.", "100-5-2.", "Gaspelle", "Min27"])
def test_no_bound_passes_a_known_value(data, name):
    folder = data / "location_routing"
    rows = [row for row in rows_of(folder / "known.csv") if f"coord{name}" in row["file"]]
    assert rows
    for row in rows:
        result = solve(locroute.read(folder / row["file"]), time_limit=8)
        assert 0.95 * float(row["value"]) < result.bound <= float(row["value"]) * (1 + 2e-4)


def test_a_depot_can_be_filled_to_the_unit_where_doubles_barely_count_units():
    demand = np.array([6, 15, 12, 3, 6, 15]) * 10**14 + [2, 0, 3, 2, 3, 0]
    problem = LocationRouting(
        distance=1 - np.eye(8),
        demand=demand,
        depot_capacity=[demand[[0, 2, 4, 5]].sum(), demand[[1, 3]].sum()],
        depot_fixed_cost=[1, 1],
    )
    result = solve(problem)
    assert (result.status, result.objective) == ("optimal", 10)
