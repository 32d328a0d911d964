"""The transportation kernel and the logical tests, against HiGHS and their own duals."""

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.optimize import linprog

from locroute import InfeasibleError, InputError
from locroute.kernels import tighten_flow_bounds, transportation
from tests.kernels.strategies import for_all, integers, numbers


def by_highs(cost, demand, supply, lower=0, upper=np.inf):
    """The optimal value, or None if there is no flow."""
    customers, sites = cost.shape
    low, high = np.broadcast_to(lower, cost.shape), np.where(np.isinf(cost), 0, upper)
    if (low > high).any():
        return None
    lp = linprog(
        np.where(np.isinf(cost), 0, cost).ravel(),
        np.tile(np.eye(sites), customers),
        np.minimum(supply, 1e9),
        np.repeat(np.eye(customers), sites, axis=1),
        demand,
        np.column_stack([low.ravel(), high.ravel()]),
    )
    return lp.fun if lp.status == 0 else None


def assert_optimal(answer, cost, demand, supply, lower=0, upper=np.inf, slack=1e-9):
    """Feasible flows, and duals that are complementary to them."""
    x, scale = answer.x, slack * max(np.max(demand, initial=0), 1e-300)
    np.testing.assert_allclose(x.sum(axis=1), demand, rtol=0, atol=scale)
    assert (x.sum(axis=0) <= supply + scale * len(x)).all()
    assert ((x >= lower) & (x <= upper + scale)).all()
    assert answer.value == pytest.approx(cost[x > 0] @ x[x > 0], rel=1e-12, abs=1e-9)
    reduced = cost - answer.customer_dual[:, None] - answer.site_dual
    assert (reduced[x < upper - scale] >= -1e-8).all()
    assert (reduced[x > lower + scale] <= 1e-8).all()
    assert (answer.site_dual <= 0).all()
    assert (answer.site_dual[x.sum(axis=0) < supply - scale * len(x)] >= -1e-8).all()


@st.composite
def instances(draw, shape):
    cost = draw(numbers(shape, -3, 9))
    cost[draw(integers(shape, 0, 6)) == 6] = np.inf
    unit = draw(st.sampled_from([1, 0.1]))
    demand, supply = draw(integers(shape[0], 0, 6)), draw(integers(shape[1], 0, 12))
    if draw(st.booleans()):
        supply[-1] += max(demand.sum() - supply.sum(), 0)
    if draw(st.integers(0, 5)) == 5:
        supply[0] = np.inf
    bounds = {}
    if draw(st.booleans()):
        bounds["lower"] = unit * (draw(integers(shape, 0, 9)) == 9)
    if draw(st.booleans()):
        bounds["upper"] = bounds.get("lower", 0) + unit * (5 - draw(integers(shape, 0, 5)))
    return (cost, unit * demand, unit * supply), bounds


@for_all(st.data(), st.tuples(st.integers(1, 7), st.integers(1, 6)))
def test_cold_and_warm_against_highs(data, shape):
    start = None
    for _ in range(3):
        problem, bounds = data.draw(instances(shape))
        value = by_highs(*problem, **bounds)
        if value is None:
            with pytest.raises(InfeasibleError):
                transportation(*problem, **bounds, start=start)
            continue
        start = transportation(*problem, **bounds, start=start)
        assert start.value == pytest.approx(value, abs=1e-7)
        assert_optimal(start, *problem, **bounds)


def random_problem(customers, sites, seed=0):
    rng = np.random.default_rng(seed)
    demand, supply = rng.random(customers), rng.random(sites)
    return rng.random((customers, sites)), demand / demand.sum(), supply / supply.sum()


@pytest.mark.parametrize("shape", [(150, 150), (900, 12), (12, 900)])
@pytest.mark.parametrize("bounded", [False, True])
def test_larger_problems_and_their_warm_starts(shape, bounded):
    cost, demand, supply = random_problem(*shape)
    bounds = {"upper": 3 * np.outer(demand, supply)} if bounded else {}
    answer, rng = None, np.random.default_rng(1)
    for _ in range(4):
        answer = transportation(cost, demand, supply, **bounds, start=answer)
        assert_optimal(answer, cost, demand, supply, **bounds)
        cost, supply = cost * rng.uniform(0.9, 1.1, shape), supply * rng.uniform(1, 1.1, shape[1])


def test_any_basis_is_safe_to_start_from():
    problem, rng = random_problem(6, 5), np.random.default_rng(0)
    cold = transportation(*problem, upper=0.2)
    for _ in range(300):
        basis = rng.integers(-2, 14, rng.integers(16))
        basis[11:] = rng.integers(2**62)
        warm = transportation(*problem, upper=0.2, start=cold._replace(basis=basis))
        assert warm.value == pytest.approx(cold.value)
    with pytest.raises(
        InputError, match=r"start must be the answer to a problem of shape \(5, 5\)"
    ):
        transportation(*random_problem(5, 5), start=cold)


@pytest.mark.parametrize("scale", [1, 1e12])
def test_float32_amounts_against_float64_ones(scale):
    for seed in range(10):
        cost, demand, supply = random_problem(40, 30, seed)
        demand, supply = scale * demand, scale * supply
        value = transportation(cost, demand, supply).value
        for amounts in [(demand.astype(np.float32), supply), (demand, supply.astype(np.float32))]:
            answer = transportation(cost, *amounts)
            assert answer.value == pytest.approx(value, rel=1e-5)
            assert_optimal(answer, cost, *amounts, slack=1e-6)


def test_rounding_within_a_part_that_is_cut_off():
    cost = np.array([[1, np.inf], [1, np.inf], [np.inf, 1]])
    assert transportation(cost, [0.1, 0.2, 1], [0.3, 5]).value == pytest.approx(1.3)


def test_one_whole_unit_too_few_is_not_rounding():
    with pytest.raises(InfeasibleError, match="demand is 1000000001, and the total supply 10000"):
        transportation([[1]], [10**9 + 1], [10**9])


@pytest.mark.parametrize("levels", [1, 2, 10**6])
def test_uniform_and_highly_degenerate(levels):
    cost = np.random.default_rng(0).integers(levels, size=(960, 5)) / levels
    problem = cost, np.full(960, 1 / 960), np.full(5, 1 / 5)
    assert_optimal(transportation(*problem), *problem)


@pytest.mark.parametrize("share", [0.02, 0.7])
def test_costs_of_1e32_do_not_spoil_the_precision(share):
    for seed in range(10):
        cost, _, _ = random_problem(40, 40, seed)
        amounts = np.ones(40), np.ones(40)
        start = transportation(cost, *amounts)
        is_huge = np.random.default_rng(seed + 99).random(cost.shape) < share
        forbidden = transportation(np.where(is_huge, np.inf, cost), *amounts)
        cost[is_huge] = 1e32
        for answer in (transportation(cost, *amounts), transportation(cost, *amounts, start=start)):
            assert answer.value == pytest.approx(forbidden.value, rel=1e-12)
            assert_optimal(answer, cost, *amounts)


def test_a_cost_of_1e32_is_paid_when_it_must_be():
    answer = transportation([[1, 1e32], [2, 1e32], [5, 1]], [1, 1, 1], [1.5, 9])
    assert (answer.value, answer.x[2].tolist()) == (0.5e32, [0, 1])


@pytest.mark.parametrize(
    ("cost", "supply", "lower", "message"),
    [
        ([[1, 1], [np.inf, np.inf]], [5, 5], None, "customer 1 has a demand, and no site"),
        (np.full((2, 2), np.inf), [5, 5], None, "customer 0 has a demand, and no site"),
        ([[1, 1], [1, np.inf]], [1, 5], None, "the demand of customer 1 cannot be met"),
        (np.ones((2, 2)), [5, 5], [[0, 0], [2, 1]], "lower bounds of customer 1"),
        (np.ones((2, 2)), [5, 1], [[0, 1], [0, 1]], "lower bounds at site 1"),
        ([[1, np.inf], [1, 1]], [5, 5], 1, "customer 0 has a lower bound on a pair of infinite"),
    ],
)
def test_infeasibility_says_why(cost, supply, lower, message):
    with pytest.raises(InfeasibleError, match=message):
        transportation(cost, [2, 2], supply, lower=lower)


def test_a_lower_bound_above_its_upper_bound_is_refused():
    with pytest.raises(InputError, match=r"lower\[0, 1\] must be at most its upper bound"):
        transportation([[1, 1]], [2], [5, 5], lower=[[0, 2]], upper=[[2, 1]])


def test_zero_rows_and_columns():
    cost = np.array([[np.inf, np.inf, np.inf], [0, 4, 2], [1, 1, 1]])
    problem = cost, np.array([0, 3, 0]), np.array([0, 2, 2])
    assert_optimal(transportation(*problem), *problem)
    for customers, sites in [(0, 0), (0, 3), (3, 0), (2, 2)]:
        empty = transportation(np.ones((customers, sites)), np.zeros(customers), np.zeros(sites))
        assert (empty.value, empty.x.shape) == (0, (customers, sites))
    with pytest.raises(InfeasibleError, match="customer 0"):
        transportation(np.ones((1, 0)), [1], [])


def propagated_bounds(lower, upper, demand, supply):
    """The same tests on whole arrays, until nothing changes. None if bounds cross."""
    most = np.minimum(supply, demand.sum())
    lines = [(1, demand[:, None], demand[:, None]), (0, most - (most.sum() - demand.sum()), most)]
    while True:
        before = lower, upper
        for axis, least_sum, most_sum in lines:
            upper = np.minimum(upper, lower + most_sum - lower.sum(axis, keepdims=True))
            lower = np.maximum(lower, upper + least_sum - upper.sum(axis, keepdims=True))
            if (lower > upper).any():
                return None
        if np.array_equal(before, (lower, upper)):
            return before


@for_all(st.data(), st.tuples(st.integers(1, 4), st.integers(1, 4)), st.sampled_from([1, 0.1]))
def test_the_logical_tests_reach_the_fixed_point_and_cut_off_no_flow(data, shape, unit):
    flow = data.draw(integers(shape, 0, 5))
    demand, supply = flow.sum(axis=1), flow.sum(axis=0) + data.draw(integers(shape[1], 0, 3)) // 3
    lower = np.maximum(flow - data.draw(integers(shape, -1, 4)), 0)
    upper = lower + data.draw(integers(shape, 0, 6))
    tight = tighten_flow_bounds(unit * lower, unit * upper, unit * demand, unit * supply)
    expected = propagated_bounds(lower, upper, demand, supply)
    assert tight.feasible == (expected is not None)
    cost = data.draw(integers(shape, -5, 5))
    value = by_highs(cost, demand, supply, lower, upper)
    if expected is None:
        assert value is None
        return
    np.testing.assert_allclose(tight[:2], unit * np.array(expected), atol=1e-9)
    assert tight.unique == np.array_equal(*expected)
    assert by_highs(cost, demand, supply, *expected) == pytest.approx(value)


def test_a_unique_completion():
    tight = tighten_flow_bounds(0, [[0, np.inf], [np.inf, np.inf]], [2, 5], [4, 3])
    assert (tight.feasible, tight.unique, tight.lower.tolist()) == (True, True, [[0, 2], [4, 1]])
    assert not tighten_flow_bounds(0, np.inf, [2, 5], [4, np.inf]).unique
    assert not tighten_flow_bounds(0, np.inf, [2, 5], [4, 2]).feasible
