"""Every method and variant against an independent MIP."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

from locroute import InputError, solve
from locroute.hazmat_routing import Bundle, generate
from locroute.hazmat_routing._paper import branch_and_bound
from locroute.hazmat_routing._paper.bundle import solve_master
from locroute_kernels.roads.search import LpSearch
from locroute_kernels.states import CLOSED, OPEN
from tests.cases.hazmat_routing import KINDS, optimum, small_problem
from tests.contract import assert_brackets, assert_proves, assert_valid, close_to
from tests.marks import slow, slow_except, with_seeds

EVERY_KIND = pytest.mark.parametrize("kind", KINDS)


@pytest.mark.slow
def test_the_cases_have_binding_limits_and_infeasible_ones():
    for kind in KINDS[1:4]:
        increases = []
        for seed in range(25):
            problem = small_problem(kind, seed)
            unlimited = np.full(len(problem.site_exposure), np.inf)
            free = dataclasses.replace(
                problem, site_exposure_limit=unlimited, arc_exposure_limit=unlimited
            )
            increases.append(optimum(problem) - optimum(free))
        assert math.inf in increases
        assert sum(1e-3 < increase < math.inf for increase in increases) >= 3


@EVERY_KIND
@with_seeds(3, 25)
def test_auto_proves_the_optimum(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem))


@pytest.mark.usefixtures("no_local_search")
@EVERY_KIND
@pytest.mark.parametrize("settings", [{}, {"threads": 3}, {"method": "mip"}], ids=str)
@with_seeds(3, 25)
def test_the_trees_find_the_optimum_without_heuristics(kind, settings, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem), **settings)


@pytest.mark.parametrize("variant", ["bb", "bb1", "bb2", "bb3"])
@pytest.mark.parametrize("branching", ["a", slow("b")])
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("location", ["MKP", "IP"])
@pytest.mark.parametrize("kind", slow_except(KINDS, "both bind"))
def test_every_variant_of_the_bundle_method_is_exact(kind, location, exact, branching, variant):
    method = Bundle(location=location, exact=exact, branching=branching, variant=variant)
    problem = small_problem(kind, len(variant) + "ab".index(branching) + 2 * exact)
    assert_proves(problem, optimum(problem), method=method)


@EVERY_KIND
@with_seeds(2, 8)
def test_the_heuristic_comes_close(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        result = solve(problem, method="heuristic", iteration_limit=100_000)
        assert_brackets(result, optimum(problem))
        assert result.objective <= 1.05 * optimum(problem) + 1e-5


@pytest.mark.parametrize("kind", slow_except(KINDS, "both bind"))
@pytest.mark.parametrize("method", ["location_routing", "routing_location"])
def test_the_papers_heuristics_are_valid_and_seldom_fail(method, kind):
    failures = 0
    for seed in range(8):
        problem = small_problem(kind, seed)
        result = solve(problem, method=method)
        assert_valid(result, optimum(problem))
        failures += result.solution is None and optimum(problem) < math.inf
    assert failures <= 2


@pytest.mark.parametrize("ka", [slow(0.35), 0.16, 0.05])
def test_generated_instances_whose_routing_limits_are_slack_binding_or_impossible(ka):
    problem = generate(30, 12, 10, seed=1, ka=ka, kn=0.7)
    result = assert_proves(problem, optimum(problem))
    if ka == 0.05:
        assert "exposure from transport" in result.message
    else:
        share = (result.solution.arc_exposure / result.solution.arc_exposure_limit).max()
        assert (share > 0.999) == (ka == 0.16)


MEDIUM = generate(30, 12, 10, seed=1, ka=0.16, kn=0.7)


@pytest.mark.parametrize("method", ["auto", slow("bundle"), "mip"])
def test_a_run_stopped_early_brackets_the_optimum(method):
    assert_valid(solve(MEDIUM, method=method, time_limit=0), optimum(MEDIUM))
    for limit in [{"gap": 0.1}, *({"iteration_limit": n} for n in (1, 2, 5))]:
        assert_brackets(solve(MEDIUM, method=method, **limit), optimum(MEDIUM))


@pytest.mark.usefixtures("no_local_search")
def test_auto_proves_the_optimum_when_it_takes_turns_with_highs(monkeypatch):
    """It does so only after many nodes with a wide gap, unless these thresholds are lowered."""
    monkeypatch.setattr("locroute._searches.siting.branch_and_bound._FIRST_PAUSE", 1)
    monkeypatch.setattr("locroute.hazmat_routing._auto._WIDE_GAP", 0)
    monkeypatch.setattr("locroute.hazmat_routing._auto._MOST_FOR_LP", 0)
    assert "mip_seconds" in assert_proves(MEDIUM, optimum(MEDIUM)).stats


@pytest.mark.usefixtures("no_local_search")
def test_the_tree_with_an_lp_at_each_node_proves_the_optimum(monkeypatch):
    searches = []

    def recorded(*arguments):
        searches.append(LpSearch(*arguments))
        return searches[-1]

    monkeypatch.setattr("locroute.hazmat_routing._auto._TIGHT", 0)
    monkeypatch.setattr("locroute.hazmat_routing._auto.LpSearch", recorded)
    assert_proves(MEDIUM, optimum(MEDIUM))
    assert sum(search.nodes for search in searches) > 1


def test_subgradients_are_inherited_and_come_from_the_tabu_search():
    stats = solve(MEDIUM, method=Bundle(variant="bb1", location="MKP", node_limit=9)).stats
    assert stats["nodes"] == 9
    assert min(stats["inherited_subgradients"], stats["epsilon_subgradients"]) > 0


def test_the_lagrangian_bound_of_each_node_holds_for_its_branch(monkeypatch):
    """The tree raises each bound to its parent's, so the dual's own bounds are tested here."""
    nodes = []

    class RecordingDual(branch_and_bound.LagrangianDual):
        def __init__(self, prepared, settings, routing, heuristics, state, *others):
            super().__init__(prepared, settings, routing, heuristics, state, *others)
            self.forced = {"forced_open": state == OPEN, "forced_closed": state == CLOSED}

        def solve(self, is_done):
            answer = super().solve(is_done)
            nodes.append((answer.bound, dataclasses.replace(MEDIUM, **self.forced)))
            return answer

    monkeypatch.setattr(branch_and_bound, "LagrangianDual", RecordingDual)
    stats = solve(MEDIUM, method=Bundle(variant="bb1", location="MKP", node_limit=4)).stats
    assert len(nodes) == 4
    for bound, branch in nodes:
        assert 0.5 * optimum(MEDIUM) < bound <= optimum(branch) * (1 + 1e-6)
    (root, _), (first_child, _) = nodes[:2]
    assert stats["root_bound"] == root < first_child == stats["first_son_bound"]


@pytest.mark.slow
def test_the_exact_location_problems_bound_at_least_as_well():
    bounds = {
        (location, exact): solve(
            MEDIUM, method=Bundle(location=location, exact=exact, node_limit=1)
        ).bound
        for location, exact in itertools.product(["MKP", "IP"], [False, True])
    }
    assert all(0 < bound <= optimum(MEDIUM) * (1 + 1e-6) for bound in bounds.values())
    assert bounds["IP", True] >= 0.999 * max(bounds.values())
    assert bounds["MKP", True] >= 0.999 * bounds["MKP", False]


@pytest.mark.slow
def test_the_approximate_mode_saves_nodes_and_claims_no_proof():
    exact, approximate = (solve(MEDIUM, method=Bundle(epsilon=epsilon)) for epsilon in (0, 0.1))
    assert (exact.status, approximate.status) == ("optimal", "feasible")
    assert approximate.stats["nodes"] < exact.stats["nodes"]
    assert 0.9 * approximate.objective <= approximate.bound <= optimum(MEDIUM)


def test_the_master_problem_against_a_general_solver():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        subgradients, errors, price = rng.uniform(-1, 1, (6, 4)), rng.random(6), rng.random(4) / 5
        step, weights = solve_master(subgradients, errors, price, 2.0)
        general = minimize(
            lambda z: z[1:] @ z[1:] / 4 - z[0],
            np.zeros(5),
            bounds=[(None, None), *((-most, None) for most in price)],
            constraints={
                "type": "ineq",
                "fun": lambda z, g=subgradients, e=errors: e + g @ z[1:] - z[0],
            },
            tol=1e-12,
        )
        allowed = 0.01 * np.abs(general.x[1:]).max()  # its step size may be 1 % shorter
        assert step == pytest.approx(general.x[1:], abs=allowed)
        assert np.maximum(2 * weights @ subgradients, -price) == pytest.approx(step, abs=allowed)


@pytest.mark.parametrize("method", ["auto", "mip", "bundle"])
@pytest.mark.parametrize(("cost", "amount"), [(1e-6, 1), (1e9, 1), (1, 1e-6), (1, 1e9)])
@with_seeds(1, 4)
def test_units_do_not_matter(method, cost, amount, seeds):
    factors = dict.fromkeys(["supply", "capacity", "arc_exposure_limit"], amount)
    factors |= {"arc_cost": cost, "fixed_cost": cost * amount}
    for seed in seeds:
        problem = small_problem("routes bind", seed)
        changes = {name: getattr(problem, name) * factor for name, factor in factors.items()}
        result = solve(dataclasses.replace(problem, **changes), method=method, gap=1e-7)
        assert result.status in ("optimal", "infeasible")
        assert result.objective / (cost * amount) == close_to(optimum(problem))


@pytest.mark.parametrize("settings", [{"variant": "bb4"}, {"location": "LP"}, {"epsilon": 2}])
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Bundle(**settings)


def test_location_routing_repairs_the_surrogates_sites():
    assert solve(generate(60, 15, 15), method="location_routing").solution is not None
