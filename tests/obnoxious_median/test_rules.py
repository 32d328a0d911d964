"""Site rules, against enumeration."""

import dataclasses

import numpy as np
import pytest

import locroute
from locroute import ObnoxiousMedian, SiteRule
from locroute._searches.implied_rules import without_implied
from locroute.obnoxious_median import Solution, generate
from locroute_kernels.obnoxious.ranking import rank_sites
from locroute_kernels.obnoxious.ruled_search import RuledSearch
from tests.cases import meets_rules
from tests.cases.obnoxious_median import KINDS, optimum, ruled_problem, rules_for
from tests.marks import slow, with_seeds

METHODS = ["auto", "branch_and_cut", "mip", "heuristic"]
DISTANCE = [[1, 5, 9, 4], [7, 2, 4, 3]]


def apart_and_in_reach(clients, sites, p, seed=0, apart=500, reach=1200):
    problem = generate(clients, sites, p, seed=seed)
    between = problem.sites.distance_to(problem.sites)
    rules = SiteRule.min_separation(between, apart / p**0.5)
    rules += SiteRule.max_distance(problem.distance, reach / p**0.5)
    return dataclasses.replace(problem, site_rules=rules)


def assert_decides(problem, **settings):
    """Return whether the problem has a solution."""
    result, best = locroute.solve(problem, gap=1e-8, **settings), optimum(problem)
    assert result.status == ("optimal" if best > -np.inf else "infeasible")
    assert result.objective == pytest.approx(best, rel=1e-8)
    assert result.bound >= best * (1 - 1e-14)
    return best > -np.inf


def best_by_single_nodes(problem, cutoff):
    """Run the kernel with nothing but a cutoff, and store and load every node on the way."""
    order, ranked, _ = rank_sites(problem.distance, problem.weight, problem.p)
    search, sites = RuledSearch(order, ranked, problem.p, problem._rules.rows), order.shape[1]
    waiting = [(np.inf, np.zeros(sites, np.int8), np.ones(sites, np.float32))]
    while waiting:
        bound, *node = waiting.pop()
        found, left = search.search_below(*node, bound, cutoff, 10**9, 1)
        waiting += left
        if found is not None:
            checked = locroute.check(problem, Solution(sites=found))
            assert checked
            cutoff = max(cutoff, checked.objective)
    return cutoff


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("method", "seeds"),
    [
        ("auto", 10),
        ("branch_and_cut", 3),
        ("mip", 3),
        slow("auto", 80),
        slow("branch_and_cut", 20),
        slow("mip", 20),
    ],
)
def test_exact_methods_decide_without_heuristics(method, seeds, kind):
    sizes = (20, 18) if method == "auto" else ()
    for seed in range(seeds):
        assert_decides(ruled_problem(kind, seed, *sizes), method=method)


@pytest.mark.parametrize("kind", KINDS)
@with_seeds(12, 120)
def test_the_tightest_cutoff_does_not_prune_the_optimum(kind, seeds):
    solved = 0
    for seed in seeds:
        problem = ruled_problem(kind, seed, 25, 20)
        if (best := optimum(problem)) > 0:
            assert best_by_single_nodes(problem, best * (1 - 1e-9)) == pytest.approx(best, 1e-12)
            solved += 1
    assert solved >= len(seeds) // 4


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize(("sites", "p"), [(22, 4), slow(24, 6)])
@with_seeds(2, 8)
@pytest.mark.slow
def test_sites_on_a_map_where_the_search_branches_on_groups(sites, p, seeds):
    feasible = 0
    for seed in seeds:
        feasible += assert_decides(apart_and_in_reach(20, sites, p, seed), threads=1 + seed % 2)
        problem = generate(20, sites, p, seed=seed)
        rules = rules_for(problem, np.random.default_rng(seed))
        assert_decides(dataclasses.replace(problem, site_rules=rules))
    assert feasible


@with_seeds(2, 10)
def test_more_sites_than_two_words_of_bits(seeds):
    for seed in seeds:
        small = apart_and_in_reach(30, 22, 4, seed)
        column = np.random.default_rng(seed).permutation(300)
        distance = np.ones((30, 300))
        distance[:, column[:22]] = small.distance
        rules = [dataclasses.replace(rule, sites=column[rule.sites]) for rule in small.site_rules]
        rules.append(SiteRule(column[22:], at_most=0))
        wide, best = ObnoxiousMedian(distance=distance, p=4, site_rules=rules), optimum(small)
        assert best_by_single_nodes(wide, best - 0.5) == best


@pytest.mark.parametrize("kind", KINDS)
def test_the_heuristic_finds_small_optima(kind):
    for seed in range(8):
        problem = ruled_problem(kind, seed)
        result = locroute.solve(problem, method="heuristic", iteration_limit=1000, gap=0)
        assert result.objective == pytest.approx(optimum(problem), rel=1e-9)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_heuristic_finds_the_optimum_under_tight_rules(threads):
    problem = apart_and_in_reach(80, 60, 7, apart=650, reach=950)
    proof = locroute.solve(problem, gap=0)
    result = locroute.solve(problem, method="heuristic", iteration_limit=5000, threads=threads)
    assert (proof.status, result.objective) == ("optimal", proof.objective)


def test_the_check_names_a_broken_rule():
    rule = SiteRule([1, 2], at_most=1, name="apart")
    problem = ObnoxiousMedian(distance=DISTANCE, p=2, site_rules=[rule])
    [violation] = locroute.check(problem, Solution(sites=[1, 2])).violations
    assert violation.startswith('the rule "apart" is broken')


@pytest.mark.parametrize("method", METHODS)
def test_a_conflict_names_p_and_only_the_rules_to_blame(method):
    rules = [SiteRule([site], at_least=1, name=f"r{site}") for site in (0, 1)]
    rules.append(SiteRule([2, 3], at_most=1, name="harmless"))
    problem = ObnoxiousMedian(distance=DISTANCE, p=2, forced_open=[3], site_rules=rules)
    result = locroute.solve(problem, method=method)
    assert result.status == "infeasible"
    assert 'p = 2; the rule "r0"; the rule "r1" (with the sites that are forced' in result.message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("rule", "status"),
    [
        (SiteRule([0, 1], at_least=2), "optimal"),
        (SiteRule([0, 2, 3], at_most=1), "optimal"),
        (SiteRule([0, 1], at_most=1), "infeasible"),
        (SiteRule([0, 2], at_least=2), "infeasible"),
    ],
)
def test_forced_sites_that_are_already_p(method, rule, status):
    problem = ObnoxiousMedian(distance=DISTANCE, p=2, forced_open=[0, 1], site_rules=[rule])
    assert locroute.solve(problem, method=method).status == status


@pytest.mark.parametrize("method", METHODS)
def test_a_start_that_breaks_new_rules_is_repaired(method):
    problem = apart_and_in_reach(20, 16, 4)
    earlier = locroute.solve(dataclasses.replace(problem, site_rules=()))
    assert not locroute.check(problem, earlier)
    result = locroute.solve(problem, method=method, start=earlier, iteration_limit=0)
    assert locroute.check(problem, result)
    with pytest.raises(locroute.InputError, match="start is not feasible"):
        locroute.solve(problem, method=method, start=earlier.solution)


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("method", METHODS[:3])
def test_a_budget_that_is_passed_by_less_than_the_tolerance_of_highs(method):
    rule = SiteRule(weight=[1e9, 1e9 + 1, 1e9, 1e9 - 1], at_most=2e9)
    problem = ObnoxiousMedian(distance=[[1, 8, 9, 2]], p=2, site_rules=[rule])
    assert assert_decides(problem, method=method)


def test_a_budget_binds_although_one_weight_rounds_to_nothing():
    rule = SiteRule(weight=[1e-30, 2, 2, 2, 1, 1], at_most=3)
    problem = ObnoxiousMedian(distance=[[1, 9, 9, 9, 5, 4]], p=2, site_rules=[rule])
    assert best_by_single_nodes(problem, 4.5) == 5


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("nearest", [0, 1.5])
@pytest.mark.parametrize("method", METHODS[:3])
def test_rules_that_leave_an_optimum_far_below_the_distances(method, nearest):
    distance = [[nearest / 2, nearest, 1e12, 1e12, 1e12]]
    rules = [SiteRule([0, 1], at_least=1)]
    assert assert_decides(ObnoxiousMedian(distance=distance, p=2, site_rules=rules), method=method)


def test_dropping_implied_rules_keeps_the_same_solutions():
    problem = apart_and_in_reach(40, 10, 4, apart=1)
    fewer = without_implied(problem._rules)
    assert len(fewer) < len(problem._rules) / 2
    for is_open in (np.arange(1024)[:, None] >> np.arange(10) & 1).astype(bool):
        assert fewer.are_met(is_open) == meets_rules(problem.site_rules, is_open)
