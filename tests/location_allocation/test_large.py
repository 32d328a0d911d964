"""The search for many customers: its smoothed dual, its pricing, its branching and the whole."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

from locroute import LocationAllocation, Places, read, solve
from locroute._core.run import Run
from locroute.location_allocation import _auto, generate
from locroute.location_allocation._large.groups import Group, best_split, halves
from locroute.location_allocation._prepare import prepare
from locroute_kernels.allocation.locator import Locator
from locroute_kernels.allocation.smoothed_dual import SmoothedDual
from locroute_kernels.quasi_newton import QuasiNewton
from tests.cases.location_allocation import CASES, KINDS, optimum
from tests.contract import assert_brackets
from tests.marks import slow_except, with_seeds
from tests.trust.differential import patched


def kernels_of(problem):
    prepared = prepare(problem, Run.standalone())
    return prepared, Locator(prepared.instance, prepared.cost_by_facility)


def rates_from(problem, facility, points):
    """Shape (points, customers)."""
    distance = np.linalg.norm(points[:, None] - problem.points, problem.norm, axis=2)
    return distance * problem._costs[:, facility]


def net_costs(problem, facility, points, price):
    gain = price - rates_from(problem, facility, points)
    order = np.argsort(-gain, axis=1)
    filled = np.minimum(problem.demand[order].cumsum(axis=1), problem.supply[facility])
    gain = np.take_along_axis(gain, order, axis=1).clip(0)
    return -(gain * np.diff(filled, prepend=0)).sum(axis=1)


def lp_over(problem, pool):
    """Each facility is a mixture of the pool's points, with flows in proportion."""
    points, (customers, facilities) = len(pool), problem._costs.shape
    sites, demand = facilities * points, problem.demand
    rates = np.vstack([rates_from(problem, facility, pool) for facility in range(facilities)])
    linking = [np.eye(sites * customers), -np.kron(np.eye(sites), demand[:, None])]
    loads = [np.kron(np.eye(sites), np.ones(customers)), -np.diag(problem.supply.repeat(points))]
    served = [np.tile(np.eye(customers), sites), np.zeros((customers, sites))]
    placed = [np.zeros((facilities, rates.size)), np.kron(np.eye(facilities), np.ones(points))]
    return linprog(
        np.append(rates, np.zeros(sites)),
        np.block([linking, loads]),
        np.zeros(rates.size + sites),
        np.block([served, placed]),
        np.append(demand, np.ones(facilities)),
    ).fun


@pytest.mark.parametrize("seed", range(3))
def test_the_smoothed_dual_approaches_the_lp_over_its_pool(seed):
    problem = generate(12, 3, seed=seed)
    pool, (_, locator) = problem.points[:6].copy(), kernels_of(problem)
    value = lp_over(problem, pool)
    unit, price = value / problem.demand.sum(), np.zeros(12)
    for accuracy in np.geomspace(0.1, 1e-4, 30):
        dual = SmoothedDual(locator, price, np.full(12, 3 * unit), accuracy * unit)
        for facility in range(3):
            dual.add_group(facility, 1, accuracy * value / 10, pool)
        method = QuasiNewton(dual, price, 1 / problem.demand)
        method.advance(200, 10**9)
        price = method.point().clip(0)
    assert method.value == pytest.approx(value, rel=1e-3)
    assert dual.outcome()[1].reshape(3, 6).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("norm", [1, 1.647, 2])
@pytest.mark.parametrize("work", [10**5, 10**9])
def test_pricing_on_long_lists_is_below_every_point_of_a_grid(norm, work):
    """High prices and small supplies leave most customers outbid."""
    problem, rng = generate(400, 12, seed=1, norm=norm), np.random.default_rng(0)
    (prepared, locator), price = kernels_of(problem), rng.uniform(150, 160, 400)
    box = np.array(prepared.box)
    grid = np.array(list(itertools.product(*np.linspace(*box, 50).T)))
    locator.set_prices(price)
    for facility in range(3):
        bound, found = locator.search(facility, box, box[0], 1.0, 0.0, 5, work)
        least = net_costs(problem, facility, np.vstack([grid, found]), price).min()
        assert bound <= least
        assert work < 10**9 or bound >= least - 1.001


def test_the_halves_hold_every_way_to_place_identical_facilities():
    box, candidates = np.array([[0.0, 0], [9, 9]]), np.array([[1.0, 5], [2, 5], [8, 5]])
    groups = [Group(np.arange(3), box, candidates, np.array([1, 0.5, 1.5]))]
    split = best_split(groups, np.ones(3))
    assert (split.axis, split.at, split.below) == (0, 5, 1)
    ranges = [
        [group.box[:, 0] for group in half for _ in group.facilities]
        for half in halves(groups, split)
    ]
    for xs in itertools.combinations_with_replacement([1, 8], 3):
        holds = [
            any(
                all(low <= x <= high for x, (low, high) in zip(order, half, strict=True))
                for order in itertools.permutations(xs)
            )
            for half in ranges
        ]
        assert holds == [xs.count(1) > 1, xs.count(1) <= 1]
    assert best_split([dataclasses.replace(groups[0], weight=np.ones(3))], np.ones(3)) is None


@pytest.mark.parametrize("kind", slow_except(KINDS, "plain", "identical", "prohibitive"))
@with_seeds(3, 14)
def test_bounds_hold_without_heuristics(kind, seeds):
    for seed in seeds:
        problem = CASES.draw(kind, seed, 0)
        with patched(CASES.as_if_large | CASES.heuristics_off):
            assert_brackets(solve(problem, iteration_limit=10), optimum(problem))


def with_unit_costs(problem):
    return dataclasses.replace(problem, unit_cost=None)


VARIANTS = {
    "pair costs": lambda problem: problem,
    "supplies that share their pricing": lambda problem: dataclasses.replace(
        with_unit_costs(problem), supply=problem.demand.sum() * np.array([0.33, 0.335, 0.34])
    ),
    "identical": lambda problem: dataclasses.replace(with_unit_costs(problem), supply=[np.inf] * 3),
    "pinned": lambda problem: dataclasses.replace(problem, pinned={1: (150, -20)}),
    "globe": lambda problem: LocationAllocation(
        customers=Places(lon=problem.points[:, 0], lat=problem.points[:, 1] - 50),
        demand=problem.demand,
        supply=problem.supply,
    ),
}


@pytest.mark.parametrize("variant", slow_except(VARIANTS, "supplies that share their pricing"))
def test_both_searches_prove_the_same_optimum(variant):
    problem = VARIANTS[variant](generate(40, 3, seed=2))
    best = solve(problem, gap=1e-6)
    with patched(CASES.as_if_large):
        result = solve(problem, gap=1e-3, threads=2)
        with patched(CASES.heuristics_off):
            alone = solve(problem, iteration_limit=3)
    assert best.status == result.status == "optimal"
    assert max(result.bound, alone.bound) <= best.objective <= result.objective * (1 + 1e-6)
    assert alone.bound > 0.8 * best.objective


def test_a_run_on_many_customers_repeats():
    one, other = (solve(generate(150, 4), iteration_limit=2) for _ in range(2))
    assert (one.solution, one.bound) == (other.solution, other.bound)
    assert one.bound > 0.9 * one.objective


def test_on_a_huge_problem_the_heuristics_moves_are_iterations():
    result = solve(generate(900, 3), iteration_limit=5)
    assert (result.status, result.stats["moves"]) == ("feasible", 5)


@pytest.mark.slow
def test_and_a_run_without_limits_ends(monkeypatch):
    monkeypatch.setattr(_auto, "_MOST_ROWS", 0)
    problem = generate(60, 12)
    result = solve(problem, time_limit=math.inf)
    assert 0.8 * result.objective < result.bound
    assert result.bound <= solve(problem, method="heuristic", iteration_limit=2000).objective


@pytest.mark.data("location_allocation")
def test_p654_is_proven_at_its_published_value(data):
    result = solve(read(data / "location_allocation" / "p654.tsp", facilities=10))
    assert result.status == "optimal"
    assert result.bound <= 115339.0328 * (1 + 1e-9) <= result.objective * (1 + 2e-9)
