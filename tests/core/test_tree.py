"""The tree search, on a toy minimisation: choose one of two costs at each of 10 steps."""

import time

import numpy as np
import pytest

from locroute._core.limits import Limits
from locroute._core.run import Run
from locroute._core.tree import Node, Tree

COSTS = 1 + np.random.default_rng(0).random((10, 2))
OPTIMUM = COSTS.min(axis=1).sum()


def search(*, nodes=None, workers=1, node_bytes=1, feasible=True):
    limits = Limits.checked(None, nodes, 0, 0, workers)
    run = Run(limits, maximises=False, started=time.perf_counter(), listener=None)
    tree, sizes = Tree(run, (0, 0.0), node_bytes=node_bytes), []

    def expand(_, data):
        step, cost = data
        run.count_iterations("nodes", 1)
        sizes.append(len(tree._heap) + len(tree._stack))
        if step < len(COSTS):
            return [Node(cost + extra, (step + 1, cost + extra)) for extra in COSTS[step]]
        if feasible:
            run.report_solution(cost, "a solution")
        return []

    tree.search([expand] * workers)
    return run, max(sizes)


@pytest.mark.parametrize("workers", [1, 4])
def test_an_exhausted_tree_proves_the_optimum(workers):
    run, _ = search(workers=workers)
    assert run.proven
    assert (run.objective, run.bound) == pytest.approx((OPTIMUM, OPTIMUM))


def test_an_exhausted_tree_without_a_solution_proves_infeasibility():
    run, _ = search(feasible=False)
    assert (run.proven, run.bound, run.solution) == (True, np.inf, None)


@pytest.mark.parametrize("node_bytes", [1, 2**25])
def test_the_bound_is_valid_wherever_the_search_stops(node_bytes):
    bounds = [search(nodes=nodes, node_bytes=node_bytes)[0].bound for nodes in range(1, 1000, 37)]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= OPTIMUM + 1e-12


def test_a_full_tree_goes_depth_first():
    run, most_open = search(node_bytes=2**25)
    assert run.objective == pytest.approx(OPTIMUM)
    assert most_open <= 4 + len(COSTS) < search()[1]
