"""Site rules on the depots, against brute force."""

import dataclasses

import numpy as np
import pytest

import locroute
from locroute import InputError, SiteRule, check, solve
from locroute.location_routing import Solution, _heuristic, generate, lp_bound, split_bound
from tests.cases import random_forcing, random_rules
from tests.cases.location_routing import KINDS, LIMITS, optimum, small_problem, with_limits
from tests.contract import assert_brackets, assert_proves, assert_valid
from tests.location_routing.test_limits import LINE
from tests.marks import with_seeds

METHODS = pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])


def ruled(seed, vehicles):
    """Every other one also has one of the limits on its routes, and every third forced depots."""
    rng = np.random.default_rng(seed)
    problem = small_problem(KINDS[seed % len(KINDS)], seed, vehicles, 6)
    depots = len(problem.depot_capacity)
    problem = with_limits(problem, seed, [LIMITS[seed // 2 % 4]] if seed % 2 else [])
    forced = random_forcing(rng, depots) if seed % 3 == 0 else {}
    return dataclasses.replace(problem, site_rules=random_rules(rng, depots), **forced)


@pytest.mark.parametrize(("method", "vehicles"), [("auto", False), ("mip", False), ("mip", True)])
@with_seeds(8, 80)
def test_the_exact_methods_find_the_optimum_without_heuristics(
    method, vehicles, seeds, monkeypatch
):
    monkeypatch.setattr(_heuristic.Race, "run", lambda *_, **__: None)
    for seed in seeds:
        problem = ruled(seed, vehicles)
        assert_proves(problem, optimum(problem), method=method)


@pytest.mark.parametrize("vehicles", [False, True])
@with_seeds(6, 80)
def test_the_heuristic_and_the_bounds_bracket_the_optimum(vehicles, seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._auto._MOST_FOR_EXACT", (0, 0))
    for seed in seeds:
        problem = ruled(seed, vehicles)
        result = solve(problem, iteration_limit=10_000, threads=1 + seed % 2)
        assert_brackets(result, optimum(problem))
        assert result.objective <= 1.03 * optimum(problem)


@with_seeds(8, 60)
def test_a_start_from_before_the_rules_is_repaired(seeds):
    for seed in seeds:
        problem = ruled(seed, seed % 4 < 2)
        if (earlier := solve(dataclasses.replace(problem, site_rules=()))).solution is not None:
            assert_valid(solve(problem, start=earlier, iteration_limit=1), optimum(problem))
            assert_proves(problem, optimum(problem), start=earlier)


@METHODS
@pytest.mark.parametrize("vehicle", [None, 9])
def test_a_depot_that_only_meets_a_rule_is_paid_for_and_has_no_route(method, vehicle):
    problem = dataclasses.replace(
        LINE, vehicle_capacity=vehicle, route_cost=50, site_rules=[SiteRule(at_least=2)]
    )
    result = solve(problem, method=method)
    assert (result.solution.depots.tolist(), len(result.solution.routes)) == ([0, 1], 1)
    assert result.objective == 100 + 101 + 50 + 14
    assert result.bound >= 100 + 101 + 50
    [broken] = check(problem, Solution(depots=[0], routes=result.solution.routes)).violations
    assert broken.startswith("site_rules[0] (at least 2 of all depots) is broken")


@METHODS
def test_a_rule_that_conflicts_with_the_shift_is_named(method):
    rules = [SiteRule(at_least=1, name="harmless"), SiteRule(at_most=1, name="one depot")]
    result = solve(
        dataclasses.replace(LINE, max_route_duration=12, site_rules=rules), method=method
    )
    assert (result.status, "harmless" in result.message) == ("infeasible", False)
    assert "one depot" in result.message
    assert "a depot that can serve customer 'Celle'" in result.message


def test_a_conflict_that_only_the_search_finds_is_named():
    rules = [SiteRule(at_least=1, name="harmless"), SiteRule(at_most=1, name="one depot")]
    problem = dataclasses.replace(
        LINE, vehicle_capacity=None, max_route_duration=19, site_rules=rules
    )
    assert solve(problem).message == 'no solution meets the rule "one depot"'


def test_the_heuristic_finds_depots_under_many_tight_rules():
    problem = dataclasses.replace(generate(80, 60, slack=8), vehicle_capacity=150)
    rules = SiteRule.min_separation(problem.depots, 18)
    rules += SiteRule.max_distance(problem.distance[60:, :60], 25)
    result = solve(
        dataclasses.replace(problem, site_rules=rules), method="heuristic", iteration_limit=5000
    )
    assert (len(rules) > 200, result.status) == (True, "feasible")


def test_the_papers_methods_refuse_rules_by_name():
    problem = dataclasses.replace(LINE, vehicle_capacity=None, site_rules=[SiteRule(at_most=1)])
    methods = [lambda given, name=name: solve(given, method=name) for name in ("tabu", "rounding")]
    for call in (lp_bound, split_bound, *methods):
        with pytest.raises(InputError, match="site_rules"):
            call(problem)


def test_rules_are_stored(tmp_path):
    problem = dataclasses.replace(LINE, site_rules=[SiteRule([1], at_least=1)])
    locroute.write(problem, tmp_path / "problem.json")
    assert locroute.read(tmp_path / "problem.json") == problem != LINE
