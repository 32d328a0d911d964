"""The p-median's searches, on instances that are too large for the differential run."""

import dataclasses

import numpy as np
import pytest

import locroute
from bench.yardstick import plain_mip
from locroute import Places, PMedian, SiteRule, check, solve
from locroute._core.rules import NO_RULES
from locroute.p_median import _auto, _coarse, _neighbours, generate
from locroute.p_median._annealing import _crossover
from locroute.p_median._groups import grouped
from locroute_kernels.median.ascent import Ascent
from locroute_kernels.median.lists import CostLists
from locroute_kernels.median.swaps import Swaps
from tests.cases import classic
from tests.cases.p_median import CASES, optimum
from tests.contract import assert_brackets, assert_proves
from tests.marks import slow_except
from tests.trust.differential import without_heuristics


def with_gap(seed, clients=60, sites=16, p=4):
    """Distances that are drawn on their own leave the LP a gap, so the tree has to close it."""
    return PMedian(distance=np.random.default_rng(seed).integers(1, 200, (clients, sites)), p=p)


def whole_lists(problem):
    (start, site, cost), _ = problem._distances.closest(problem._site_count)
    return CostLists(problem._site_count, start, site, cost, np.full(len(start) - 1, 1e6))


@pytest.mark.parametrize("seed", slow_except(range(30), 0, 1, 2))
def test_the_tree_alone_finds_the_optimum(seed):
    problem = with_gap(seed)
    if seed % 2:
        cost = np.arange(16) % 5
        rules = [SiteRule(weight=cost, at_most=6), SiteRule(range(5), at_least=2)]
        problem = dataclasses.replace(problem, site_rules=rules)
    with without_heuristics(CASES):
        assert assert_proves(problem, optimum(problem), threads=1 + seed % 3).stats["nodes"] > 0


@pytest.mark.parametrize("seed", slow_except(range(8), 0))
def test_it_agrees_with_the_plain_mip_on_a_grid(seed):
    places = classic.grid_places(np.random.default_rng(seed), 70, side=12)
    problem = PMedian(clients=places, sites=places, p=9 + seed, round_down=seed % 2 == 0)
    best = plain_mip.p_median(classic.dense(problem), problem.p).solve(60)
    result = solve(problem, gap=0)
    assert result.status == "optimal"
    assert best.bound - 1e-6 <= result.objective <= best.objective + 1e-6


@pytest.mark.parametrize("seed", slow_except(range(10), 0))
def test_the_cuts_of_highs_keep_the_bound_valid(seed, monkeypatch):
    monkeypatch.setattr(_auto, "_TURNS_OF_CUTS", [(0, 1), (0, 10_000)])
    problem = with_gap(seed)
    with without_heuristics(CASES):
        assert "mip_seconds" in assert_proves(problem, optimum(problem)).stats


@pytest.mark.parametrize("seed", slow_except(range(18), 0, 1, 2))
def test_grouped_clients_keep_the_bound_valid(seed, monkeypatch):
    for name, value in {"_FEW_ENTRIES": 0, "_SHORT_LIST": 0, "_FIRST_ENTRIES": 900}.items():
        monkeypatch.setattr(_coarse, name, value)
    problem = generate(900, 14, 3, seed=seed)
    if seed % 3 == 1:
        clients, sites = (
            Places(lat=at.x / 20, lon=at.y / 20) for at in (problem.clients, problem.sites)
        )
        problem = dataclasses.replace(
            problem, clients=clients, sites=sites, forced_open=[seed % 14]
        )
    elif seed % 3 == 2:
        rule = SiteRule(weight=np.arange(14), at_most=12)
        problem = dataclasses.replace(
            problem, round_down=True, site_rules=[rule], forced_closed=[3]
        )
    best = optimum(problem)
    result = assert_proves(problem, best)
    assert "grouping_seconds" in result.stats
    # If the clients' own lists do not fit, the groups' bound is the last.
    monkeypatch.setattr(_coarse, "most_entries", lambda clients: 3200)
    monkeypatch.setattr(_coarse, "_FIRST_ENTRIES", 3200)
    result = solve(problem, gap=0)
    assert_brackets(result, best)
    assert result.gap < (0.2 if problem.site_rules else 0.02)


def test_groups_keep_the_weight_and_its_centre():
    rng = np.random.default_rng(0)
    points, weight = rng.integers(30, size=(500, 2)).astype(float), rng.random(500) + 0.1
    groups = grouped(points, weight, 40)
    assert len(groups.weight) == 40
    assert groups.weight @ groups.centre == pytest.approx(weight @ points)
    assert np.abs(points - groups.centre[groups.of_client]).max() < 6
    assert len(grouped(np.ones((9, 2)), np.ones(9), 5).weight) == 1


def test_lists_that_cannot_grow_still_give_a_valid_bound(monkeypatch):
    monkeypatch.setattr(_neighbours, "most_entries", lambda clients: 2 * clients)
    problem = generate(40, 10, 3)
    assert_proves(problem, optimum(problem))


def test_the_ascent_reaches_the_bound_of_the_lp():
    problem = with_gap(0)
    relaxed = plain_mip.p_median(problem.distance, problem.p).solve(relax=True).objective
    ascent = Ascent(60, problem.p, NO_RULES.among(16).rows)
    ascent.start(whole_lists(problem), np.zeros(16, np.int8), np.zeros(60), np.zeros(16), 0.1)
    for _ in range(100):
        ascent.advance(np.inf)
    assert relaxed * (1 - 1e-3) < ascent.bound <= relaxed < optimum(problem) - 1
    assert ascent.point()[1].sum() == pytest.approx(problem.p)


@pytest.mark.parametrize("seed", range(5))
def test_a_descent_ends_where_no_swap_gains(seed):
    problem = with_gap(seed, p=5)
    swaps = Swaps(whole_lists(problem), np.zeros(16, np.int8), NO_RULES.among(16).rows, seed)
    swaps.start_from(np.arange(16) < 5)
    assert swaps.sweep(500.0, 10**9) > 0
    while swaps.sweep(0, 10**9):
        pass
    is_open, sets = swaps.open_sites(), classic.all_site_sets(problem)
    values, moved = classic.nearest_distances(problem).sum(axis=1), (sets != is_open).sum(axis=1)
    assert values[moved == 0] <= values[moved == 2].min()


def test_a_crossover_takes_the_better_site_in_each_region():
    places = Places(x=[0, 1, 2, 100, 101, 102], y=[0] * 6)
    lists = whole_lists(PMedian(clients=places, sites=places, p=2))
    child = _crossover(lists, np.isin(range(6), [1, 3]), np.isin(range(6), [0, 4]))
    assert np.flatnonzero(child).tolist() == [1, 4]


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
def test_a_client_that_no_site_reaches_is_named(method):
    distance = [[1, 2], [np.inf, np.inf], [np.inf, 3]]
    problem = PMedian(distance=distance, p=1, clients=Places(names=["Aue", "Borkum", "Celle"]))
    result = solve(problem, method=method)
    assert (result.status, result.message) == ("infeasible", "no site reaches client 'Borkum'")
    result = solve(dataclasses.replace(problem, weight=[1, 0, 1]), method=method)
    assert (result.objective, result.solution.nearest.tolist()) == (5, [1, -1, 1])


def test_clients_that_p_sites_cannot_all_reach_are_named():
    distance = classic.as_sparse(np.where(np.eye(3), 0, np.inf))
    problem = PMedian(distance=distance, p=2, clients=Places(names=["Aue", "Bonn", "Celle"]))
    result = solve(problem)
    assert result.status == "infeasible"
    assert all(word in result.message for word in ["p = 2", "Aue", "Bonn", "Celle"])


@pytest.mark.parametrize("p", [3, 8])
def test_an_earlier_result_is_repaired_for_another_p(p):
    problem = generate(80, 30, 5)
    earlier, changed = solve(problem), dataclasses.replace(problem, p=p)
    seen = []
    result = solve(changed, start=earlier, progress=lambda at: seen.append(at) or True)
    assert check(changed, result)
    assert np.isin(result.solution.sites, earlier.solution.sites).sum() == min(p, 5)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_a_run_repeats_exactly(method):
    problem = with_gap(0, 200, 80, 8)
    one, other = (solve(problem, method=method, iteration_limit=20, seed=3) for _ in range(2))
    assert one.status == "feasible"
    assert (one.solution, one.bound) == (other.solution, other.bound)


def test_the_three_forms_of_distances_agree():
    problem = generate(900, 300, 25)
    distance = classic.dense(problem)
    forms = None, distance, classic.as_sparse(np.where(distance < 400, distance, np.inf))
    results = [solve(dataclasses.replace(problem, distance=each), gap=1e-7) for each in forms]
    assert {result.status for result in results} == {locroute.Status.OPTIMAL}
    assert np.ptp([result.objective for result in results]) < 2e-7 * results[0].objective
