"""Every method and variant against an independent MIP."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

from locroute import InputError, solve
from locroute.hazmat_routing import Bundle, generate
from locroute.hazmat_routing._proximal import solve_master
from tests.contract import assert_brackets, assert_proves, close_to
from tests.hazmat_cases import KINDS, optimum, small_problem

EVERY_KIND = pytest.mark.parametrize("kind", KINDS)


def test_the_cases_have_binding_limits_and_infeasible_ones():
    for kind in KINDS[1:4]:
        rises = []
        for seed in range(25):
            problem = small_problem(kind, seed)
            endless = np.full(len(problem.site_exposure), np.inf)
            free = dataclasses.replace(
                problem, site_exposure_limit=endless, arc_exposure_limit=endless
            )
            rises.append(optimum(problem) - optimum(free))
        assert math.inf in rises
        assert sum(1e-3 < rise < math.inf for rise in rises) >= 3


@EVERY_KIND
def test_auto_proves_the_optimum(kind):
    for seed in range(25):
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem))


@pytest.mark.usefixtures("no_local_search")
@EVERY_KIND
@pytest.mark.parametrize("settings", [{}, {"threads": 3}, {"method": "mip"}], ids=str)
def test_the_trees_find_the_optimum_unaided(kind, settings):
    for seed in range(8 if settings else 25):
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem), **settings)


@pytest.mark.parametrize("variant", ["bb", "bb1", "bb2", "bb3"])
@pytest.mark.parametrize("branching", "ab")
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("location", ["MKP", "IP"])
def test_every_variant_of_the_bundle_method_proves_the_optimum(location, exact, branching, variant):
    method = Bundle(location=location, exact=exact, branching=branching, variant=variant)
    for kind in KINDS:
        problem = small_problem(kind, len(variant) + "ab".index(branching) + 2 * exact)
        assert_proves(problem, optimum(problem), method=method)


@EVERY_KIND
@pytest.mark.parametrize("method", ["heuristic", "location_routing", "routing_location"])
def test_the_heuristics_bracket_the_optimum(method, kind):
    for seed in range(8):
        problem = small_problem(kind, seed)
        result = solve(problem, method=method, iteration_limit=100_000)
        assert_brackets(result, optimum(problem))
        assert method != "heuristic" or result.objective <= 1.05 * optimum(problem) + 1e-5


@pytest.mark.parametrize("ka", [0.35, 0.16, 0.05])
def test_generated_instances_whose_routing_limits_are_slack_binding_or_impossible(ka):
    problem = generate(30, 12, 10, seed=1, ka=ka, kn=0.7)
    result = assert_proves(problem, optimum(problem))
    if ka == 0.05:
        assert "exposure from transport" in result.message
    else:
        share = (result.solution.arc_exposure / result.solution.arc_exposure_limit).max()
        assert (share > 0.999) == (ka == 0.16)


MIDDLING = generate(30, 12, 10, seed=1, ka=0.16, kn=0.7)


@pytest.mark.parametrize("method", ["auto", "bundle", "mip"])
def test_a_run_stopped_early_brackets_the_optimum(method):
    for limit in [{"time_limit": 0}, {"gap": 0.1}, *({"iteration_limit": n} for n in (1, 2, 5))]:
        assert_brackets(solve(MIDDLING, method=method, **limit), optimum(MIDDLING))


def test_subgradients_are_handed_down_and_come_from_the_tabu_search():
    stats = solve(MIDDLING, method=Bundle(variant="bb1", location="MKP", node_limit=9)).stats
    assert stats["nodes"] == 9
    assert min(stats["inherited_subgradients"], stats["epsilon_subgradients"]) > 0
    assert stats["root_bound"] <= stats["first_son_bound"]


def test_the_exact_location_problems_bound_at_least_as_well():
    bounds = {
        (location, exact): solve(
            MIDDLING, method=Bundle(location=location, exact=exact, node_limit=1)
        ).bound
        for location, exact in itertools.product(["MKP", "IP"], [False, True])
    }
    assert bounds["IP", True] >= 0.999 * max(bounds.values())
    assert bounds["MKP", True] >= 0.999 * bounds["MKP", False]


def test_the_approximate_mode_saves_nodes_and_claims_no_proof():
    exact, rough = (solve(MIDDLING, method=Bundle(epsilon=epsilon)) for epsilon in (0, 0.1))
    assert (exact.status, rough.status) == ("optimal", "feasible")
    assert rough.stats["nodes"] < exact.stats["nodes"]
    assert 0.9 * rough.objective <= rough.bound <= optimum(MIDDLING)


def test_the_master_problem_against_a_general_solver():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        slopes, errors, price = rng.uniform(-1, 1, (6, 4)), rng.random(6), rng.random(4) / 5
        step, weights = solve_master(slopes, errors, price, 2.0)
        general = minimize(
            lambda z: z[1:] @ z[1:] / 4 - z[0],
            np.zeros(5),
            bounds=[(None, None), *((-most, None) for most in price)],
            constraints={"type": "ineq", "fun": lambda z, g=slopes, e=errors: e + g @ z[1:] - z[0]},
            tol=1e-12,
        )
        assert step == pytest.approx(general.x[1:], abs=0.02)
        assert np.maximum(2 * weights @ slopes, -price) == pytest.approx(step, abs=0.02)


@pytest.mark.parametrize("method", ["auto", "mip", "bundle"])
@pytest.mark.parametrize(("cost", "amount"), [(1e-6, 1), (1e9, 1), (1, 1e-6), (1, 1e9)])
def test_units_do_not_matter(method, cost, amount):
    factors = dict.fromkeys(["supply", "capacity", "arc_exposure_limit"], amount)
    factors |= {"arc_cost": cost, "fixed_cost": cost * amount}
    for seed in range(4):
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
