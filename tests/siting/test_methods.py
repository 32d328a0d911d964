"""Every method for facility location and waste disposal against an independent MIP."""

import dataclasses
import math
import time

import numpy as np
import pytest

import locroute
from locroute import facility_location, solve, waste_disposal
from locroute._core.limits import Limits
from locroute._core.run import Run
from locroute._searches.siting import methods
from locroute._searches.siting.side_constraints import SideConstraints
from locroute.facility_location._prepare import siting_of
from tests.cases.siting import KINDS, by_mip, optimum, small_problem
from tests.contract import assert_brackets, assert_proves, assert_valid, close_to
from tests.marks import slow_except, with_seeds

ECHELONS = pytest.mark.parametrize("echelons", [1, 2])
EVERY_KIND = pytest.mark.parametrize("kind", KINDS)


@ECHELONS
@EVERY_KIND
@with_seeds(2, 20)
def test_auto_proves_the_optimum(echelons, kind, seeds):
    for seed in seeds:
        problem = small_problem(echelons, kind, seed)
        assert_proves(problem, optimum(problem))


@pytest.mark.usefixtures("no_local_search")
@ECHELONS
@EVERY_KIND
@pytest.mark.parametrize("threads", [1, 3])
@with_seeds(2, 20)
def test_the_tree_finds_the_optimum_without_heuristics(echelons, kind, threads, seeds):
    for seed in seeds:
        problem = small_problem(echelons, kind, seed)
        assert_proves(problem, optimum(problem), threads=threads)


@pytest.mark.usefixtures("no_local_search")
@EVERY_KIND
@pytest.mark.parametrize(
    ("echelons", "method"), [(1, "mip"), (2, "mip"), (2, waste_disposal.Mip(model="M2"))]
)
@with_seeds(1, 6)
def test_the_mips_prove_the_optimum(echelons, method, kind, seeds):
    for seed in seeds:
        problem = small_problem(echelons, kind, seed)
        assert_proves(problem, optimum(problem), method=method)


@ECHELONS
@EVERY_KIND
@with_seeds(2, 8)
def test_the_heuristic_comes_close(echelons, kind, seeds):
    for seed in seeds:
        problem = small_problem(echelons, kind, seed)
        result = solve(problem, method="heuristic", iteration_limit=200_000)
        assert_brackets(result, optimum(problem))
        assert result.objective <= 1.02 * optimum(problem) + 1e-5


@pytest.mark.parametrize("kind", slow_except(KINDS, "forbidden"))
@pytest.mark.parametrize(
    "method",
    [
        waste_disposal.Lagrangian(steps=12),
        waste_disposal.RoundOff(),
        waste_disposal.RoundOff(model="M2", cuts="BC"),
        waste_disposal.Sequential(),
        waste_disposal.Sequential(passes=5),
    ],
    ids=str,
)
def test_the_papers_heuristics_bracket_the_optimum(method, kind):
    failures = 0
    for seed in range(6):
        problem = small_problem(2, kind, seed)
        result = solve(problem, method=method)
        assert_valid(result, optimum(problem))
        assert result.bound > -math.inf
        failures += result.solution is None and optimum(problem) < math.inf
    # Plants that are chosen first can make more waste than the disposal sites take.
    assert failures <= (1 if isinstance(method, waste_disposal.Sequential) else 0)


@pytest.mark.usefixtures("no_local_search")
@pytest.mark.parametrize(
    "problem",
    [
        facility_location.generate(30, 24, slack=3),
        waste_disposal.generate(12, 10, 7, seed=1, slack=2),
    ],
    ids=["one echelon", "two echelons"],
)
def test_a_run_stopped_early_brackets_the_optimum_and_repeats(problem):
    limits = [{"gap": 0.05}, *({"iteration_limit": n} for n in range(1, 12))]
    results = [solve(problem, **limit) for limit in limits]
    for result in results:
        assert_brackets(result, optimum(problem))
    assert_valid(solve(problem, time_limit=0), optimum(problem))
    assert sum(result.status == "feasible" for result in results) > 2
    again = solve(problem, **limits[3])
    assert (again.solution, again.bound) == (results[3].solution, results[3].bound)


def rescaled(problem, cost, amount):
    def factor(name):
        if "fixed" in name:
            return cost * amount
        return cost if "cost" in name else amount

    names = [name for name in vars(problem) if name.endswith(("cost", "capacity", "demand"))]
    names = [name for name in names if getattr(problem, name) is not None]
    return dataclasses.replace(problem, **{n: getattr(problem, n) * factor(n) for n in names})


@ECHELONS
@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(("cost", "amount"), [(1e-6, 1), (1e9, 1), (1, 1e-6), (1, 1e9)])
@with_seeds(1, 4)
def test_units_do_not_matter(echelons, method, cost, amount, seeds):
    for seed in seeds:
        problem = small_problem(echelons, "tight", seed)
        result = solve(rescaled(problem, cost, amount), method=method, gap=1e-7)
        assert result.status in ("optimal", "infeasible")
        assert result.objective / (cost * amount) == close_to(optimum(problem))


@ECHELONS
@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.slow
def test_a_cost_of_1e12_is_as_good_as_forbidden(echelons, method):
    for seed in range(12):
        problem = small_problem(echelons, "forbidden", seed)
        costs = {
            name: np.minimum(value, 1e12)
            for name, value in vars(problem).items()
            if name.endswith("cost") and value is not None
        }
        if optimum(problem) < math.inf:
            result = solve(dataclasses.replace(problem, **costs), method=method, gap=1e-7)
            assert (result.status, result.objective) == ("optimal", close_to(optimum(problem)))


@pytest.mark.slow
def test_a_tiny_capacity_at_a_huge_cost_gives_no_warning():
    problem = locroute.FacilityLocation(
        demand=[1], capacity=[1e-300, 1], fixed_cost=[1e20, 2], unit_cost=[[0, 1]]
    )
    assert solve(problem).objective == 3


def test_the_search_honours_side_constraints_on_the_open_sites():
    binding = 0
    for seed in range(40):
        problem = small_problem(1, "plain", seed, 10)
        side = np.random.default_rng(seed).random((3, len(problem.capacity))) / 2
        limits = Limits.checked(None, None, 1e-8, 0, 1)
        run = Run(limits, maximises=False, started=time.perf_counter(), listener=None)
        siting = siting_of(problem, run)
        siting.side = SideConstraints(side, np.ones(3))
        methods.solve_by_branching(siting)
        assert run.proven
        assert run.objective == close_to(by_mip(problem, side))
        binding += run.objective > optimum(problem) + 1e-3
    assert binding > 5


@ECHELONS
@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
def test_a_start_is_never_lost(echelons, method):
    problem = small_problem(echelons, "plain", 1)
    best = solve(problem)
    assert solve(problem, method=method, start=best, time_limit=0).objective <= best.objective


@pytest.mark.data("facility_location", "waste_disposal")
@pytest.mark.parametrize(
    ("file", "options", "value"),
    [
        ("facility_location/orlib/cap44.txt", {}, 1235500.450),
        ("facility_location/orlib/capa.txt.gz", {"capacity": 12000}, 17765201.949),
        ("facility_location/avella/i300_16.txt.gz", {}, 9158.790),
        ("waste_disposal/PSC1-C1-50.txt.gz", {}, 722178),
    ],
)
def test_published_values(data, file, options, value):
    result = solve(locroute.read(data / file, **options), gap=1e-8, iteration_limit=1500)
    assert result.bound <= value * (1 + 1e-8)
    assert result.objective == pytest.approx(value, rel=1e-5)
