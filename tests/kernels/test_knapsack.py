"""The knapsack kernels against enumeration, dynamic programming, and HiGHS."""

import gzip
import itertools
import re
import signal
import sys
import threading

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.optimize import linprog

from locroute import InfeasibleError, InputError
from locroute.kernels import (
    continuous_knapsack,
    covering_knapsack,
    knapsack,
    multi_knapsack,
    subset_sum,
)
from tests.kernels.strategies import for_all, integers, numbers
from tests.marks import with_seeds


def subsets(count):
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1


@st.composite
def items(draw):
    count = draw(st.integers(0, 11))
    profit, weight = draw(numbers(count, -5, 30)), draw(numbers(count, 0, 20))
    return profit, weight, float(draw(numbers((), 0, 8 * count + 1)))


@for_all(items())
def test_the_three_forms_against_enumeration(instance):
    profit, weight, limit = instance
    profits, weights = subsets(len(profit)) @ profit, subsets(len(profit)) @ weight
    packed = knapsack(profit, weight, limit)
    assert packed.value == packed.bound == profit @ packed.x == profits[weights <= limit].max()
    assert weight @ packed.x <= limit
    filled = subset_sum(weight, limit)
    assert filled.value == weight @ filled.x == weights[weights <= limit].max()
    if weight.sum() < limit:
        with pytest.raises(InfeasibleError, match="the items weigh"):
            covering_knapsack(profit, weight, limit)
    else:
        cover = covering_knapsack(profit, weight, limit)
        assert cover.value == cover.bound == profit @ cover.x == profits[weights >= limit].min()
        assert weight @ cover.x >= limit


def by_dynamic_programming(profit, weight, capacity):
    best = np.zeros(capacity + 1)
    for gain, load in zip(profit, weight, strict=True):
        if load <= capacity:
            best[load:] = np.maximum(best[load:], best[: capacity + 1 - load] + gain)
    return best[-1]


CORRELATIONS = {
    "none": lambda weight, rng: rng.integers(1, 500, len(weight)),
    "strong": lambda weight, _: weight + 50,
    "inverse": lambda weight, _: np.maximum(weight - 50, 1),
    "almost": lambda weight, rng: weight + rng.integers(48, 53, len(weight)),
    "ceiling": lambda weight, _: 3 * -(-weight // 3),
    "real": lambda weight, rng: weight + 50 + rng.random(len(weight)),
}


@pytest.mark.parametrize("correlation", CORRELATIONS)
@with_seeds(5, 25)
def test_large_cores_against_dynamic_programming(correlation, seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        weight = rng.integers(51, 500, rng.integers(30, 250)) * (1 + seed % 2)
        profit = CORRELATIONS[correlation](weight, rng)
        capacity = int(rng.uniform(0.05, 0.9) * weight.sum())
        best = by_dynamic_programming(profit, weight, capacity)
        for scale in (1, 2.0**-7, 10**9):
            packed = knapsack(profit, weight * scale, capacity * scale)
            assert packed.value == pytest.approx(best, rel=1e-12)
            assert weight @ packed.x <= capacity
        cover = covering_knapsack(profit, weight, weight.sum() - capacity)
        assert cover.value == pytest.approx(profit.sum() - best, rel=1e-12)


@pytest.mark.parametrize(
    ("profit", "weight", "capacity", "x"),
    [
        pytest.param([], [], 5, [], id="no items"),
        pytest.param([1, 2, -1], [0, 0, 0], 0, [1, 1, 0], id="zero weights"),
        pytest.param([-1, -2], [1, 1], 5, [0, 0], id="negative profits"),
        pytest.param([1, 2], [6, 7], 5, [0, 0], id="nothing fits"),
        pytest.param([1, 2], [6, 7], 13, [1, 1], id="everything fits"),
        pytest.param([1, 2], [6, 7], np.inf, [1, 1], id="no limit"),
        pytest.param([1, 2], [0.1, 0.2], 0.3, [1, 1], id="decimal fractions"),
        pytest.param([1, 2, 4], [5e-324, 5e-324, 1e-323], 1e-323, [0, 0, 1], id="subnormal"),
        pytest.param([1, 3, 2], [2**62] * 3, 2**63, [0, 1, 1], id="totals beyond 2^63"),
        pytest.param([1, 2], [2**62 + 1, 2**62], 2**63, [0, 1], id="one unit in 2^63"),
        pytest.param([0.5, 0.25], [2**62 + 1, 2**62], 2**63, [1, 0], id="with fractional profits"),
        pytest.param([1, 2], [1e90, 2e90], 2.5e90, [0, 1], id="beyond 128 bits"),
    ],
)
def test_edge_cases(profit, weight, capacity, x):
    assert knapsack(profit, weight, capacity).x.tolist() == x
    if max(weight, default=0) < 2**53:
        assert multi_knapsack(profit, np.reshape(weight, (1, -1)), [capacity]).x.tolist() == x


@for_all(st.data(), st.integers(1, 8), st.sampled_from([53, 62, 90]))
def test_wide_integers_are_exact(data, count, bits):
    wide = st.builds(lambda a, b: (a << bits) + b, st.integers(1, 4), st.integers(0, 9))
    profit, weight = (data.draw(st.lists(wide, min_size=count, max_size=count)) for _ in "ab")
    limit = max(sum(weight[: count // 2 + 1]) - data.draw(st.integers(0, 3)), 0)

    def sums(x):
        return [sum(itertools.compress(values, x)) for values in (profit, weight)]

    every = [sums(x) for x in subsets(count)]
    gain, load = sums(knapsack(profit, weight, limit).x)
    assert (gain, load <= limit) == (max(p for p, w in every if w <= limit), True)
    gain, load = sums(covering_knapsack(profit, weight, limit).x)
    assert (gain, load >= limit) == (min(p for p, w in every if w >= limit), True)


def test_a_cheap_cover_among_very_costly_items():
    assert covering_knapsack([1e32, 0.3, 0.2, 0.25, 1e32], [5, 2, 1, 1.5, 9], 2.5).value == 0.45


def test_subset_sum_with_a_capacity_of_1e12_and_more_states_than_are_kept():
    weight = np.random.default_rng(0).integers(10**10, 10**11, 44)
    capacity = weight[::2].sum()
    assert subset_sum(weight, capacity).value == capacity


def too_hard():
    weight = np.random.default_rng(0).integers(10**12, 10**13, 100)
    return weight + weight % 7, weight, weight.sum() // 2


def test_a_time_limit_leaves_a_solution_and_a_bound():
    profit, weight, capacity = too_hard()
    early = knapsack(profit, weight, capacity, time_limit=0)
    assert weight @ early.x <= capacity
    assert early.value <= knapsack(profit, weight, capacity, time_limit=0.1).value < early.bound


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_the_kernel_which_lets_other_threads_run():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.05, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            knapsack(*too_hard())
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.data("knapsack")
def test_every_published_optimum(data):
    for line in (data / "knapsack" / "known.csv").read_text().split()[1:]:
        name, value, _ = line.split(",")
        flat = np.array((data / "knapsack" / name).read_text().split(), int)
        profit, weight = flat[2 : 2 + 2 * flat[0]].reshape(-1, 2).T
        assert knapsack(profit, weight, flat[1]).value == int(value)
    solved = 0
    for path in (data / "knapsack" / "hard").iterdir():
        for block in gzip.decompress(path.read_bytes()).decode().split("knapPI")[1:]:
            capacity, value = map(int, re.findall(r"^[cz] (\d+)", block, re.MULTILINE))
            rows = np.array(re.findall(r"^\d+,(\d+),(\d+)", block, re.MULTILINE), int)
            packed = knapsack(*rows.T, capacity)
            assert (packed.value, rows[:, 1] @ packed.x <= capacity) == (value, True)
            solved += 1
    assert solved == 600


@for_all(items(), st.data(), st.booleans())
def test_continuous_against_highs(instance, data, equality):
    profit, weight, capacity = instance
    upper = data.draw(integers(len(profit), 0, 3))
    if equality and weight @ upper < capacity:
        with pytest.raises(InfeasibleError, match="the items weigh"):
            continuous_knapsack(profit, weight, capacity, upper, equality=True)
        return
    value, x, dual = continuous_knapsack(profit, weight, capacity, upper, equality=equality)
    assert ((x >= 0) & (x <= upper)).all()
    assert weight @ x == pytest.approx(capacity) or (not equality and weight @ x < capacity)
    assert value == pytest.approx(profit @ x)
    assert dual >= 0 or equality
    bound = dual * capacity + np.maximum(profit - dual * weight, 0) @ upper
    assert value == pytest.approx(bound, abs=1e-6)
    if len(profit) and (weight[weight > 0] > 1e-3).all():
        row = ([weight], [capacity])
        rows = (None, None, *row) if equality else row
        lp = linprog(-profit, *rows, bounds=[(0, most) for most in upper])
        assert value == pytest.approx(-lp.fun, abs=1e-5)


@pytest.mark.parametrize("kind", ["random", "ties", "sorted", "one heavy", "unbounded"])
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99, 2])
def test_continuous_on_enough_items_to_be_sampled(kind, share):
    rng = np.random.default_rng(0)
    profit, weight, upper = rng.normal(1, 1, 50_000), rng.random(50_000) + 0.1, np.ones(50_000)
    if kind == "ties":
        profit = weight * rng.choice([1, 2, 4], len(weight))
    elif kind == "sorted":
        profit = weight * np.arange(len(weight))
    elif kind == "one heavy":
        upper[7], profit[7] = 1e6, 3 * weight[7]
    capacity = share * weight @ upper
    if kind == "unbounded":
        upper[::1000] = np.inf
    value, x, dual = continuous_knapsack(profit, weight, capacity, upper)
    gains = profit - dual * weight > 1e-9
    assert weight @ x <= capacity * (1 + 1e-12)
    assert value == pytest.approx(dual * capacity + (profit - dual * weight)[gains] @ upper[gains])


def test_continuous_edge_cases():
    assert continuous_knapsack([], [], 1).value == 0
    assert continuous_knapsack([3, -1, 2], [0, 0, 4], 2).x.tolist() == [1, 0, 0.5]
    assert continuous_knapsack([3, 2], [1, 4], 9, np.inf).x.tolist() == [9, 0]
    assert continuous_knapsack([1, 1], [2**62, 2**62], 2**64, 2).value == 4
    with pytest.raises(InputError, match="unbounded: nothing limits item 1"):
        continuous_knapsack([1, 1], [1, 0], 1, np.inf)


@for_all(st.data(), st.integers(0, 10), st.integers(0, 4))
def test_several_rows_against_enumeration(data, count, rows):
    profit, weight = data.draw(numbers(count, -5, 30)), data.draw(numbers((rows, count), 0, 20))
    capacity = data.draw(numbers(rows, 0, 5 * count))
    every = subsets(count)
    best = (every @ profit)[(every @ weight.T <= capacity).all(axis=1)].max()
    found = multi_knapsack(profit, weight, capacity, iteration_limit=6000, count=4)
    assert found.value == profit @ found.x == best <= found.bound
    assert (found.solutions @ weight.T <= capacity).all()
    assert len(np.unique(found.solutions, axis=0)) == len(found.solutions) <= 4
    assert found.values.tolist() == sorted(found.solutions @ profit, reverse=True)


def test_several_rows_repeat_for_a_seed_and_bound_like_the_lp():
    rng = np.random.default_rng(0)
    weight = rng.integers(1, 1000, (5, 120))
    profit, capacity = weight.mean(axis=0) + 500 * rng.random(120), weight.sum(axis=1) / 2
    first, second = (multi_knapsack(profit, weight, capacity, iteration_limit=5000) for _ in "ab")
    assert len(first.solutions) == 10
    assert (first.solutions == second.solutions).all()
    lp = -linprog(-profit, weight, capacity, bounds=(0, 1)).fun
    assert 0.99 * lp < first.value < first.bound < 1.0005 * lp
    for limit in ({"time_limit": 0}, {"iteration_limit": 0}):
        assert (weight @ multi_knapsack(profit, weight, capacity, **limit).x <= capacity).all()
