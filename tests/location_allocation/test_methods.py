"""Every method against the enumeration of vertices, and the methods against each other."""

import itertools

import numpy as np
import pytest

from locroute import InputError, LocationAllocation, read, solve
from locroute.kernels import transportation, weber
from locroute.location_allocation import (
    ContinuousPartition,
    DiscretePartition,
    _small,
    generate,
)
from tests.cases.location_allocation import INTEGER_KINDS, KINDS, optimum, small_problem
from tests.contract import assert_brackets, assert_proves
from tests.marks import slow_except, with_seeds

PAPER = [
    DiscretePartition(),
    DiscretePartition(bound="projected"),
    DiscretePartition(branching="7.18c", supports=True),
    DiscretePartition(branching="7.4"),
    DiscretePartition(branching="error"),
    ContinuousPartition(),
    ContinuousPartition(interior=1, supports=False),
]


@pytest.fixture
def no_local_search(monkeypatch):
    """The tree must find the optimum itself, so a bound that is too high shows."""
    monkeypatch.setattr(_small._Worker, "run_heuristic", lambda self: None)


@pytest.mark.usefixtures("no_local_search")
@pytest.mark.parametrize("kind", KINDS)
@with_seeds(2, 12)
def test_auto_proves_the_optimum(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        assert_proves(problem, optimum(problem), time_limit=20)
        assert_brackets(solve(problem, iteration_limit=1), optimum(problem))


@pytest.mark.parametrize("method", PAPER, ids=repr)
@pytest.mark.parametrize("kind", slow_except(INTEGER_KINDS, "plain"))
def test_the_papers_methods_prove_the_optimum(kind, method):
    problem = small_problem(kind, INTEGER_KINDS.index(kind) + PAPER.index(method))
    assert_proves(problem, optimum(problem), method=method)
    assert_brackets(solve(problem, method=method, iteration_limit=2), optimum(problem))


def test_the_rlt_bound_is_stronger_than_the_projected_one():
    problem = generate(6, 2, seed=1)
    weak, strong = (
        solve(problem, method=DiscretePartition(bound=bound), iteration_limit=1).bound
        for bound in ("projected", "rlt")
    )
    assert weak < strong <= optimum(problem)


def test_heuristic_backtracking_keeps_the_bounds_of_what_it_skips():
    problems = [generate(4, 3, seed=seed) for seed in range(6)]
    method = DiscretePartition(heuristic_backtracking=True, passes=1)
    results = [solve(problem, method=method) for problem in problems]
    for problem, result in zip(problems, results, strict=True):
        assert_brackets(result, optimum(problem))
    assert any(result.status == "feasible" for result in results)


def test_a_second_pass_finds_what_the_first_skipped():
    worst = dict.fromkeys([1, 2], 1.0)
    for seed, passes in itertools.product(range(20), worst):
        problem = generate(4, 3, seed=seed)
        result = solve(
            problem, method=DiscretePartition(heuristic_backtracking=True, passes=passes)
        )
        assert_brackets(result, optimum(problem))
        worst[passes] = max(worst[passes], result.objective / optimum(problem))
    assert worst[2] < 1.01 < 1.1 < worst[1]


@pytest.mark.parametrize("method", ["discrete_partition", "continuous_partition"])
def test_the_papers_methods_refuse_fractions_and_huge_models(method):
    with pytest.raises(InputError, match=r"demand\[\d\] must be a whole number for method"):
        solve(small_problem("fractional", 0), method=method)
    with pytest.raises(InputError, match="its limit is 500,000"):
        solve(generate(3000, 10), method=method)


@pytest.mark.parametrize("kind", KINDS)
@with_seeds(2, 6)
def test_the_heuristic_finds_tiny_optima(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed)
        result = solve(problem, method="heuristic")
        assert result.objective == pytest.approx(optimum(problem), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("method", ["alternating", "heuristic"])
@pytest.mark.parametrize("supply", [40, np.inf])
def test_heuristics_end_in_a_local_optimum(method, supply):
    points = np.random.default_rng(0).random((200, 2))
    problem = LocationAllocation(points=points, demand=np.ones(200), supply=[supply] * 5)
    result = solve(problem, method=method, iteration_limit=30)
    locations, flow = result.solution.locations, result.solution.flow
    rates = np.linalg.norm(points[:, None] - locations, axis=2)
    assert transportation(rates, problem.demand, problem.supply).value == pytest.approx(
        result.objective
    )
    assert sum(weber(points, column).value for column in flow.T) == pytest.approx(result.objective)


@pytest.mark.parametrize("norm", [1, 1.647, 2])
def test_bounds_never_pass_what_another_run_finds(norm, no_local_search):
    problem = generate(14, 4, seed=3, norm=norm)
    found = solve(problem, method="heuristic").objective
    for threads in (1, 2):
        result = solve(problem, threads=threads)
        assert result.status == "optimal"
        assert result.bound <= found <= result.objective * (1 + 1e-4)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_a_run_repeats(method):
    one, other = (solve(generate(20, 6), method=method, iteration_limit=9) for _ in range(2))
    assert (one.solution, one.bound) == (other.solution, other.bound)


@pytest.mark.parametrize("method", ["auto", "heuristic", "alternating", "discrete_partition"])
def test_a_start_is_never_lost(method):
    problem = generate(12, 4)
    best = solve(problem)
    assert solve(problem, method=method, start=best, time_limit=0).objective <= best.objective


@pytest.mark.data("location_allocation")
def test_p654_reaches_its_published_value(data):
    problem = read(data / "location_allocation" / "p654.tsp", facilities=10)
    assert solve(problem, method="heuristic").objective == pytest.approx(115339.0328, rel=1e-7)
