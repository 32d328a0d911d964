"""Each reusable kernel beside its peer. conftest.py prints the ratios."""

import warnings

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from bench.peers import OrTools, tighten_by_sweeps, tighten_by_work_list
from locroute import kernels

LIBRARY = pytest.mark.parametrize("library", ["locroute", "peer"])


@pytest.fixture(scope="module")
def or_tools():
    with OrTools() as process:
        yield process


@pytest.mark.data("knapsack")
@LIBRARY
@pytest.mark.parametrize("count", [1000, 2000, 5000, 10000])
@pytest.mark.parametrize("kind", [1, 2, 3])
def test_knapsack(benchmark, data, or_tools, quick, kind, count, library):
    if quick and count > 1000:
        pytest.skip("a quick run takes only the smallest instances")
    benchmark.group = f"knapsack / OR-Tools: class {kind}, {count} items"
    flat = np.array((data / "knapsack" / f"knapPI_{kind}_{count}_1000_1").read_text().split(), int)
    profit, weight = flat[2 : 2 + 2 * count].reshape(-1, 2).T
    optimum = profit @ flat[2 + 2 * count :]
    if library == "locroute":
        assert benchmark(kernels.knapsack, profit, weight, flat[1]).value == optimum
    else:
        or_tools.load(profit, weight, flat[1])
        answers = []
        benchmark(lambda: answers.append(or_tools.solve()))
        values, seconds = np.transpose(answers)
        benchmark.extra_info["seconds"] = np.median(seconds)
        assert (values <= optimum).all()
        if (values < optimum).any():
            benchmark.extra_info["note"] = "OR-Tools missed the optimum within its time limit"


def by_sorting(profit, weight, capacity, upper):
    order = np.argsort(-profit / weight)
    used = np.cumsum((weight * upper)[order])
    split, x = np.searchsorted(used, capacity), np.zeros(len(profit))
    x[order[:split]] = upper[order[:split]]
    x[order[split]] = (capacity - used[split - 1]) / weight[order[split]]
    return np.einsum("i,i", profit, x), x


@LIBRARY
def test_continuous_knapsack(benchmark, library):
    benchmark.group = "continuous_knapsack / argsort and cumsum: a million items"
    profit, weight, upper = np.random.default_rng(0).random((3, 1_000_000))
    arguments = profit, weight, weight @ upper / 2, upper
    solve = kernels.continuous_knapsack if library == "locroute" else by_sorting
    assert benchmark(solve, *arguments)[0] == pytest.approx(by_sorting(*arguments)[0])


@pytest.mark.benchmark(group="continuous_knapsack: a whole call on 3 items")
def test_continuous_knapsack_overhead(benchmark):
    ones = np.ones(3)
    assert benchmark(kernels.continuous_knapsack, ones, ones, 1.5, ones).value == 1.5


@pytest.mark.data("knapsack")
@pytest.mark.parametrize(("name", "label"), [("mknapcb1", "5.100"), ("mknapcb4", "10.100")])
def test_multi_knapsack(benchmark, data, quick, name, label):
    seconds = 0.02 if quick else 1
    benchmark.group = f"multi_knapsack: {seconds} s on each of {name}"
    folder = data / "knapsack" / "multidimensional"
    lines = map(str.split, (folder / "mkcbres.txt").read_text().splitlines())
    known = [float(line[1]) for line in lines if line and line[0].startswith(f"{label}-")][:30]
    blocks = np.array((folder / f"{name}.txt").read_text().split()[1:], float).reshape(30, -1)

    def gaps():
        for block, best in zip(blocks, known, strict=True):
            count, rows = block[:2].astype(int)
            profit, *weight = block[3:-rows].reshape(rows + 1, count)
            found = kernels.multi_knapsack(profit, weight, block[-rows:], time_limit=seconds)
            assert found.bound >= best
            yield 1 - found.value / best

    found = benchmark.pedantic(lambda: np.array(list(gaps())), rounds=1)
    benchmark.extra_info["note"] = (
        f"mean gap {found.mean():.4%}, {(found <= 0).sum()} of 30 reached"
    )


def transport_problem(shape, kind):
    rng = np.random.default_rng(0)
    cost = rng.random(shape) if kind == "random" else cdist(*(rng.random((n, 2)) for n in shape))
    demand, supply = (rng.random(n) + 0.1 for n in shape)
    return cost, demand / demand.sum(), supply / supply.sum()


SHAPES = pytest.mark.parametrize("shape", [(1000, 1000), (10000, 50)], ids=str)
KINDS = pytest.mark.parametrize("kind", ["plane", "random"])


@LIBRARY
@KINDS
@SHAPES
def test_transportation(benchmark, shape, kind, library):
    with warnings.catch_warnings(action="ignore"):  # compiling POT finds bad escape sequences
        import ot

    benchmark.group = f"transportation {shape} / POT: {kind}"
    cost, demand, supply = transport_problem(shape, kind)
    calls = {
        "locroute": lambda: kernels.transportation(cost, demand, supply).x,
        "peer": lambda: ot.emd(demand, supply, cost, numItermax=10**8),
    }
    x = benchmark(calls[library])
    assert (cost * x).sum() == pytest.approx(kernels.transportation(cost, demand, supply).value)


@LIBRARY
@pytest.mark.parametrize("change", ["every cost by up to 1 %", "1 % of the costs anew"])
@KINDS
@SHAPES
def test_transportation_warm(benchmark, shape, kind, change, library):
    benchmark.group = f"warm {shape}, {change} / cold: {kind}"
    (cost, demand, supply), rng = transport_problem(shape, kind), np.random.default_rng(1)
    start = kernels.transportation(cost, demand, supply) if library == "locroute" else None
    if change.startswith("every"):
        cost = cost * rng.uniform(0.99, 1.01, shape)
    else:
        cost = np.where(rng.random(shape) < 0.01, rng.permuted(cost), cost)
    value = benchmark(kernels.transportation, cost, demand, supply, start=start).value
    assert value == pytest.approx(kernels.transportation(cost, demand, supply).value)


@LIBRARY
@pytest.mark.parametrize("in_numpy", [tighten_by_work_list, tighten_by_sweeps])
def test_tighten_flow_bounds(benchmark, in_numpy, library):
    benchmark.group = f"tighten_flow_bounds, {in_numpy.__name__} / NumPy: 50 customers, 10 sites"
    rng = np.random.default_rng(0)
    demand = np.ceil(rng.exponential(20, 50))
    supply = 1.0 + rng.multinomial(demand.sum() - 10, np.full(10, 0.1))
    flow = kernels.transportation(rng.random((50, 10)), demand, supply).x
    # A node deep in a search: most flows are fixed at those of a vertex.
    fixed = rng.random(flow.shape) < 0.7
    arguments = np.where(fixed, flow, 0), np.where(fixed, flow, np.inf), demand, supply
    solve = kernels.tighten_flow_bounds if library == "locroute" else in_numpy
    np.testing.assert_equal(benchmark(solve, *arguments)[:2], tighten_by_sweeps(*arguments))


def by_scipy(points, weight, norm):
    def value_and_gradient(x):
        difference = x - points
        distance = np.linalg.norm(difference, norm, axis=1)
        slope = difference / distance[:, None]
        return weight @ distance, weight @ (np.sign(slope) * np.abs(slope) ** (norm - 1))

    start = weight @ points / weight.sum()
    found = minimize(value_and_gradient, start, jac=True, method="L-BFGS-B", tol=1e-9)
    return found.fun, found.x


@LIBRARY
@pytest.mark.parametrize("norm", [2, 1.647])
def test_weber(benchmark, norm, library):
    benchmark.group = f"weber, norm {norm} / SciPy: 100 points, 10 instances"
    rng = np.random.default_rng(0)
    instances = [(100 * rng.random((100, 2)), rng.exponential(20, 100)) for _ in range(10)]
    solve = kernels.weber if library == "locroute" else by_scipy
    answers = benchmark(lambda: [solve(*instance, norm) for instance in instances])
    for answer, instance in zip(answers, instances, strict=True):
        assert answer[0] == pytest.approx(kernels.weber(*instance, norm).bound, rel=1e-9)


@LIBRARY
def test_weber_batch(benchmark, library):
    benchmark.group = "weber_batch on two threads / one: 20,000 rows of 100"
    rng = np.random.default_rng(0)
    points, weights = rng.random((100, 2)), rng.random((20_000, 100))
    batch = benchmark(kernels.weber_batch, points, weights, threads=1 + (library == "locroute"))
    assert (batch.bound >= batch.value * (1 - 1e-9)).all()
