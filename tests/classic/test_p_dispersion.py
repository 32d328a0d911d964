"""p-dispersion beyond the differential run: coordinates, deeper trees, limits and warm starts."""

import dataclasses
import math

import numpy as np
import pytest

import locroute
from locroute import PDispersion, Places, SiteRule, solve
from locroute._searches.classic import coordinates
from locroute.p_dispersion import Solution, _auto, _heuristic, _prepare, _threshold, generate
from tests.cases import classic
from tests.cases.p_dispersion import CASES, optimum, rules_for
from tests.marks import slow, with_seeds
from tests.trust.differential import without_heuristics

METHODS = ["auto", "heuristic", "mip"]


def random_places(rng, count):
    """In the plane, on a grid with repeats and inexact ties, or anywhere on the globe."""
    kind, (x, y) = rng.integers(3), rng.random((2, count))
    if kind == 2:
        return Places(lat=180 * x - 90, lon=360 * y - 180)
    scale = rng.choice([1, 1e-170, 1e90])
    return Places(x=scale * x, y=scale * y) if kind else Places(x=x.round(1), y=y.round(1))


def has_spread(distance, problem, threshold):
    """Whether p sites are all farther apart than the threshold, by plain backtracking."""
    is_far = np.minimum(distance, distance.T) > threshold
    far = [sum(1 << int(site) for site in np.flatnonzero(row)) for row in is_far]

    def extends(chosen, candidates):
        if len(chosen) == problem.p:
            return bool(locroute.check(problem, Solution(sites=chosen)))
        while candidates.bit_count() >= problem.p - len(chosen):
            site = candidates.bit_length() - 1
            candidates ^= 1 << site
            if extends([*chosen, site], candidates & far[site]):
                return True
        return False

    return extends([], (1 << len(far)) - 1)


@with_seeds(15, 300)
def test_coordinates_agree_with_enumeration(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        problem = PDispersion(sites=random_places(rng, 13), p=classic.small_p(rng, 13, least=2))
        if seed % 2:
            problem = dataclasses.replace(problem, **classic.force_within_p(problem, rng))
        if seed % 3 == 0:
            problem = dataclasses.replace(problem, site_rules=rules_for(problem, rng))
        best = optimum(problem)
        for method in METHODS:
            with without_heuristics(CASES):
                result = solve(problem, method=method, gap=0) if method != "heuristic" else None
            result = result or solve(problem, method=method, iteration_limit=2000)
            assert all(at.bound >= best - 1e-14 * abs(best) for at in result.history), seed
            if method != "heuristic":
                assert result.status == ("optimal" if best >= 0 else "infeasible")
                assert result.objective == pytest.approx(best, rel=1e-9, abs=0), seed


@with_seeds(6, 200)
def test_deeper_trees_agree_with_backtracking_in_slices_of_any_size(seeds, monkeypatch):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        count, p = rng.integers(30, 90), rng.integers(4, 9)
        points = rng.random((count, rng.choice([2, 2, 3, 6])))
        distance = np.linalg.norm(points[:, None] - points, axis=2)
        distance = [distance, np.ceil(12 * distance), rng.random(distance.shape)][seed % 3]
        problem = PDispersion(distance=distance, p=p)
        if seed % 4 == 3:
            groups = rng.integers(2 * p, size=count)
            rules = [*SiteRule.each(groups, at_most=1), SiteRule(groups < p, at_least=2)]
            problem = dataclasses.replace(problem, site_rules=rules[: rng.choice([-1, 99])])
        for module in (_auto, _threshold):
            monkeypatch.setattr(module, "WORK_SLICE", int(rng.choice([300, 3_000_000])))
        with without_heuristics(CASES):
            result = solve(problem, gap=0, threads=1 + seed % 2)
        assert result.status == "optimal"
        assert not has_spread(distance, problem, result.objective), seed


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", [np.array, classic.as_sparse])
def test_the_objective_may_be_infinite(method, form):
    distance = np.full((5, 5), np.inf)
    distance[0, 1:] = [1, 2, 3, 0]
    distance[2, 3] = 7
    three, four = (solve(PDispersion(distance=form(distance), p=p), method=method) for p in (3, 4))
    assert (three.status, three.objective, three.bound, three.gap) == (
        "optimal",
        *[math.inf] * 2,
        0,
    )
    assert (four.status, four.objective, four.bound) == ("optimal", 7, 7)


@with_seeds(20, 200)
def test_the_check_finds_the_nearest_pair_with_a_tree(seeds, monkeypatch):
    monkeypatch.setattr(coordinates, "_FEW_PAIRS", 0)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        x, y = 0.1 * np.indices((7, 7)).reshape(2, -1)[:, rng.permutation(49)]
        places = [Places(x=x, y=y), Places(lat=x + 1, lon=y), random_places(rng, 49)][seed % 3]
        if places.x is not None and places.x.max() < 1e-100:  # beyond the tree's squares
            continue
        problem = PDispersion(sites=places, p=49)
        assert locroute.check(problem, Solution(sites=range(49))).objective == optimum(problem)


def test_a_thousand_points_are_proven_in_few_nodes_and_the_run_repeats():
    problem = generate(1000, 10, seed=1)
    first, second = (solve(problem, iteration_limit=5000) for _ in range(2))
    assert first.status == "optimal"
    assert first.solution == second.solution
    assert all(first.stats[key] == second.stats[key] for key in ("nodes", "moves"))


@pytest.mark.parametrize(("method", "counted"), [("auto", "nodes"), ("heuristic", "moves")])
def test_the_iteration_limit_holds_and_leaves_a_bound(method, counted):
    result = solve(generate(600, 30), method=method, iteration_limit=300)
    assert (result.message, result.stats[counted]) == ("iteration limit reached", 300)
    assert result.objective < result.bound < 2.1 * result.objective


@pytest.mark.parametrize("form", ["coordinates", "matrix"])
def test_a_wide_gap_is_proven_sooner(form):
    problem = generate(400, 18)
    if form == "matrix":
        problem = dataclasses.replace(problem, distance=classic.dense(problem))
    exact, rough = solve(problem), solve(problem, gap=0.1)
    assert rough.status == "optimal"
    assert rough.objective <= exact.objective <= rough.bound <= 1.1 * rough.objective
    assert rough.stats["nodes"] < exact.stats["nodes"]


def test_too_many_sites_for_a_graph_still_get_a_bound(monkeypatch):
    problem = generate(300, 8)
    best = solve(problem).objective
    for module in (_auto, _heuristic):
        monkeypatch.setattr(module, "MOST_SITES", 299)
    result = solve(problem, iteration_limit=500)
    assert "graph_seconds" not in result.stats
    assert result.objective <= best <= result.bound <= 2.001 * result.objective


def test_a_start_that_no_longer_fits_keeps_its_other_sites():
    problem = generate(200, 8)
    first = solve(problem)
    lost, *kept = first.solution.sites
    for changes in [{"forced_closed": [lost]}, {"site_rules": [SiteRule([lost], at_most=0)]}]:
        again = solve(dataclasses.replace(problem, **changes), start=first, iteration_limit=0)
        assert set(kept) < set(again.solution.sites)
    fewer = solve(dataclasses.replace(problem, p=6), start=first, iteration_limit=0)
    assert set(fewer.solution.sites) < {lost, *kept}


@pytest.mark.parametrize("method", METHODS)
def test_rules_that_conflict_are_named(method):
    rules = [SiteRule(range(6), at_most=1, name="west"), SiteRule(range(6, 12), at_most=1)]
    result = solve(dataclasses.replace(generate(12, 3), site_rules=rules), method=method)
    assert result.status == "infeasible"
    assert all(part in result.message for part in ("p = 3", "west"))


@pytest.mark.parametrize("threads", [1, slow(2)])
def test_the_heuristic_finds_the_optimum_under_rules(threads):
    problem = generate(120, 6)
    rules = [SiteRule(weight=np.arange(120) % 7, at_most=12), SiteRule(range(20), at_least=2)]
    problem = dataclasses.replace(problem, site_rules=rules, forced_open=[50])
    found = solve(problem, method="heuristic", iteration_limit=100_000, threads=threads)
    assert found.objective == solve(problem).objective


@pytest.mark.parametrize("forced_closed", [[], [3, 4]])
def test_the_only_choice_is_proven_with_no_pass_over_the_pairs(forced_closed, monkeypatch):
    monkeypatch.delattr(_prepare, "_farthest_first")
    sites = generate(20, 2).sites
    problem = PDispersion(sites=sites, p=20 - len(forced_closed), forced_closed=forced_closed)
    result = solve(problem, gap=0)
    assert (result.status, result.objective) == ("optimal", optimum(problem))
