"""The paper's classes of instances, and its methods without our changes."""

import statistics

import numpy as np
import pytest

from locroute import InputError, solve
from locroute.hazmat_routing import Bundle, generate_group
from locroute.hazmat_routing._paper.heuristics import Heuristics
from tests.cases.hazmat_routing import KINDS, optimum, small_problem
from tests.contract import assert_proves
from tests.marks import slow_except


@pytest.mark.parametrize(
    ("dominant", "ratios", "gaps"),
    [
        ("routing", (0.003, 0.03), (0.15, 0.4)),
        ("neither", (0.3, 3), (0.15, 0.4)),
        ("location", (30, 300), (0, 0.05)),
    ],
)
def test_a_class_has_the_papers_costs_and_root_gaps_and_few_failures(dominant, ratios, gaps):
    rows = []
    for seed in range(6):
        problem = generate_group("50-15-15", dominant=dominant, seed=seed)
        best, root = solve(problem), solve(problem, method="routing_location")
        fixed = problem.fixed_cost[best.solution.sites].sum()
        rows.append((fixed / (best.objective - fixed), 1 - root.bound / best.objective, root))
    ratio, gap, roots = zip(*rows, strict=True)
    assert ratios[0] < statistics.mean(ratio) < ratios[1]
    assert gaps[0] < statistics.mean(gap) < gaps[1]
    assert sum(root.solution is None for root in roots) <= 2


def test_no_route_leaves_a_site_in_the_class_60_15_15():
    problem = generate_group("60-15-15")
    assert not np.isin(problem.arcs[:, 0], problem.site_nodes).any()
    with pytest.raises(InputError, match="name must be"):
        generate_group("61-15-15")


@pytest.mark.parametrize("variant", ["bb", "bb1", "bb2"])
@pytest.mark.parametrize("kind", slow_except(KINDS, "both bind"))
def test_the_papers_own_search_is_exact_and_repairs_nothing(kind, variant, monkeypatch):
    monkeypatch.delattr(Heuristics, "route_near")
    for seed in range(3):
        problem = small_problem(kind, seed)
        method = Bundle(variant=variant, repair=False, depth_first=True)
        assert_proves(problem, optimum(problem), method=method)
