"""Rounding at a capacity, sizes beyond a kernel, and memory that runs out."""

import math
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from locroute import InfeasibleError, kernels
from locroute_kernels.siting.roads import Roads

LARGE = [1e7, 1e10, 1e13, 1e14, 1e15, 2.0**52 - 4]
SOURCES = sorted((Path(__file__).parents[2] / "kernels").rglob("*.p[xy][dix]"))


@pytest.mark.parametrize(("count", "needed"), [(200, 1), (200, 3), (5000, 1), (5000, 70)])
def test_a_small_cover_among_many_items_that_are_not_whole(count, needed):
    cover = kernels.covering_knapsack(np.ones(count), np.full(count, 0.1), needed / 10)
    assert cover.value == cover.bound == needed


def test_no_kernel_depends_on_long_double():
    assert SOURCES
    assert [path.name for path in SOURCES if re.search(r"long\s+double", path.read_text())] == []


def test_rounding_noise_fits():
    short, over = 100 * 1.15, 100 * 1.1
    assert short < 115
    assert over > 110
    assert kernels.knapsack([1], [115], short).value == 1
    assert kernels.knapsack([1, 1], [115, 2**60], short).value == 1
    assert kernels.covering_knapsack([1, 5], [110, 1], over).value == 1
    assert kernels.multi_knapsack([1], [[115]], [short]).value == 1
    assert kernels.multi_knapsack([1, 1, 1], [[0.1, 0.2, 0.25]], [0.3]).value == 2
    assert kernels.continuous_knapsack([1], [110], over, equality=True).value == 1
    assert kernels.transportation([[1]], [115], [short]).value == pytest.approx(115)
    assert kernels.tighten_flow_bounds(0, np.inf, [115], [short]).feasible


@pytest.mark.parametrize("size", [*LARGE, 2.0**53, 2.0**70])
def test_a_unit_too_much_fits_no_knapsack(size):
    profit, weight = [100, 2, 1], [size, 1, 1.5]
    assert kernels.knapsack(profit, weight, size).value == 100
    assert kernels.multi_knapsack(profit, [weight], [size]).value == 100
    crumbs = kernels.knapsack([1000] + [1] * 40, [size] + [1 / 16] * 40, size)
    assert 1000 <= crumbs.value < 1016


@pytest.mark.parametrize("size", LARGE)
def test_a_unit_too_few_covers_nothing(size):
    assert kernels.covering_knapsack([1, 9], [size + 0.5, 1], size + 1.5).value == 10
    with pytest.raises(InfeasibleError):
        kernels.covering_knapsack([1, 1], [size, 0.5], size + 1.5)
    with pytest.raises(InfeasibleError):
        kernels.continuous_knapsack([1, 1], [size, 0.5], size + 1.5, equality=True)


@pytest.mark.parametrize("size", LARGE)
def test_a_unit_too_much_is_not_shipped(size):
    apart = [[1, np.inf], [np.inf, 1]]
    for cost, demand, supply, bounds in [
        ([[1], [1]], [size, 1.5], [size + 0.5], {}),
        (apart, [size + 1, 0.5], [size, 9], {}),
        ([[1]], [size + 1.5], [np.inf], {"upper": size + 0.5}),
        ([[1, 1]], [size + 1.5], [size + 0.5, 9], {"lower": [[size + 1.5, 0]]}),
    ]:
        with pytest.raises(InfeasibleError):
            kernels.transportation(cost, demand, supply, **bounds)
        upper = np.where(np.isinf(cost), 0, bounds.get("upper", np.inf))
        assert not kernels.tighten_flow_bounds(
            bounds.get("lower", 0), upper, demand, supply
        ).feasible
    assert kernels.transportation([[1]], [size + 1.5], [np.inf], lower=size + 0.5).x == size + 1.5


@pytest.mark.parametrize("size", [1e-16, 1, 1e9, 1e13, 1e14, 1e20])
def test_totals_that_differ_by_rounding_still_balance(size):
    rng = np.random.default_rng(0)
    for _ in range(50):
        demand, supply = (size * rng.dirichlet(np.ones(count)) for count in (30, 7))
        plan = kernels.transportation(rng.random((30, 7)), demand, supply)
        assert math.fsum(plan.x.ravel()) == pytest.approx(size, rel=1e-12)
        assert kernels.tighten_flow_bounds(0, np.inf, demand, supply).feasible


@pytest.mark.parametrize(("family", "clients"), [("B", 50_000), ("B", 3000), ("C", 3000)])
def test_the_separators_memory_follows_its_limit(family, clients):
    rng = np.random.default_rng(0)
    separator = kernels.ObnoxiousSeparator(rng.random((clients, 3)), 1)
    is_violated = clients < 50_000
    x = rng.dirichlet(np.ones(3), clients) if is_violated else np.full((clients, 3), 1 / 3)
    separator.separate(x, np.full(3, 1 / 3), "A")  # loads SciPy
    tracemalloc.start()
    cuts = separator.separate(x, np.full(3, 1 / 3), family, limit=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(cuts.upper) == 10 * is_violated
    assert peak < 20e6


@pytest.mark.parametrize("family", "BC")
@pytest.mark.parametrize("limit", [0, 1, 50, 10**30])
def test_a_limit_keeps_the_best_cuts_of_all_batches(family, limit):
    rng = np.random.default_rng(1)
    separator = kernels.ObnoxiousSeparator(rng.random((300, 6)), 2)
    point = rng.dirichlet(np.ones(6), 300).round(1), 2 * rng.dirichlet(np.full(6, 9))
    every, some = (separator.separate(*point, family, limit=most) for most in (None, limit))
    assert len(every.upper) > 10_000
    assert len(some.upper) == min(limit, len(every.upper))
    assert (some.matrix != every.matrix[: len(some.upper)]).nnz == 0


def test_roads_ask_for_the_violated_limits_and_keep_no_view_of_them():
    violated, ends = np.zeros(1, bool), np.array([0])
    references = sys.getrefcount(violated)
    limits = sparse.csr_array(np.ones((1, 1)))
    roads = Roads(np.array([[0, 1]]), np.ones(1), 2, ends, ends + 1, limits, lambda: violated)
    assert roads.set_tolls(np.ones(1)).tolist() == [[2]]
    assert sys.getrefcount(violated) == references


START_A_MASTER = """
import resource, numpy as np, locroute
from locroute.location_allocation._prepare import Prepared
from locroute_kernels.allocation.branching import NodeSolver

problem = locroute.location_allocation.generate(customers={rows} - 1, facilities=1)
solver = NodeSolver(Prepared(problem, None).instance, [-1])
root = solver.root([0, 0], [1, 1], [(0, 0)], np.zeros({rows} - 1))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 200_000_000, -1))
try:
    solver.start(root, 1.0, 1.0)
except (MemoryError, ValueError) as error:
    print(repr(error))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on memory")
@pytest.mark.parametrize(
    ("rows", "error"), [(10_000, "MemoryError"), (10_001, "takes 1 to 10000 rows, got 10001")]
)
def test_a_master_that_is_too_large_raises_and_does_not_abort(rows, error):
    if "libclang_rt" in Path("/proc/self/maps").read_text():
        pytest.skip("the sanitizer ends the process itself when memory runs out")
    program = START_A_MASTER.format(rows=rows)
    assert error in subprocess.check_output([sys.executable, "-c", program], text=True)
