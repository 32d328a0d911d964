"""The paper's methods on the paper's instances give the paper's results."""

import itertools
import math
import statistics

import pytest

from locroute import solve
from locroute.location_routing import Rounding, Tabu, generate_group, lp_bound, split_bound
from tests.cases.location_routing import KINDS, optimum, small_problem
from tests.contract import assert_valid, close_to
from tests.marks import slow, slow_except

CHANGES = "strong_lp", "repair", "reset_penalty", "remember_sets", "reinsert"


def group_s1(seeds):
    return [generate_group(f"S1{ratio}", seed=seed) for ratio in "abcde" for seed in seeds]


@pytest.mark.parametrize("seeds", [range(5), slow(range(100, 105)), slow(range(200, 205))], ids=str)
def test_the_tabu_search_misses_no_more_than_in_table_2_1(seeds):
    above = [solve(p, method="tabu").objective / solve(p, gap=0).objective for p in group_s1(seeds)]
    assert sum(ratio > 1 + 1e-6 for ratio in above) <= 2
    assert max(above) <= 1.0013


def test_without_our_changes_it_can_miss_the_best_depots():
    problem = generate_group("S1b", seed=1)
    plain = Tabu(reset_penalty=False, remember_sets=False, reinsert=False)
    assert solve(problem, method=plain).objective > 1.1 * solve(problem, method="tabu").objective


def test_it_finds_the_one_depot_that_can_replace_two():
    assert solve(generate_group("S2a", seed=3), method="tabu").solution.depots.tolist() == [4]


def test_the_tabu_search_reports_the_better_bound():
    for problem in group_s1([0]):
        expected = max(lp_bound(problem), split_bound(problem))
        assert solve(problem, method="tabu").bound == close_to(expected)


def test_only_the_repair_keeps_every_rounding_feasible():
    problems = group_s1(range(4))
    for repair in (True, False):
        costs = [solve(problem, method=Rounding(repair=repair)).objective for problem in problems]
        assert all(map(math.isfinite, costs)) == repair


def test_the_papers_lp_is_as_weak_as_in_table_2_1():
    ratios = [lp_bound(p, strong_lp=False) / solve(p).objective for p in group_s1(range(2))]
    assert 0.8 < statistics.mean(ratios) < 0.93


@pytest.mark.parametrize("kind", slow_except(KINDS, "asymmetric"))
def test_every_choice_of_changes_is_valid(kind):
    for seed, flags in enumerate(itertools.product([False, True], repeat=len(CHANGES))):
        problem = small_problem(kind, seed % 8)
        method = Tabu(**dict(zip(CHANGES, flags, strict=True)), iterations=100)
        assert_valid(solve(problem, method=method), optimum(problem))
