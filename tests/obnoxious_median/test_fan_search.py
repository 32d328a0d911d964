"""The search without rules: each child's bound against enumeration, and the rounds."""

import itertools

import numpy as np
import pytest

import locroute
from locroute.obnoxious_median import _auto, generate
from locroute_kernels.obnoxious.fan_search import FanSearch
from locroute_kernels.obnoxious.ranking import rank_sites
from locroute_kernels.states import CLOSED, FREE, OPEN
from tests.cases.obnoxious_median import KINDS, optimum, small_problem
from tests.marks import with_seeds


def assert_children_hold_every_better_solution(distance, weight, p, rng):
    """Expand single nodes, from multipliers of all sizes, and at cutoffs near the optimum."""
    count = distance.shape[1]
    chosen = np.array(list(itertools.combinations(range(count), p)))
    values = weight @ distance[:, chosen].min(axis=2)
    is_open = np.zeros((len(chosen), count), bool)
    np.put_along_axis(is_open, chosen, True, axis=1)

    def best_of(state):
        agrees = is_open[:, state == OPEN].all(axis=1) & ~is_open[:, state == CLOSED].any(axis=1)
        return values[agrees].max(initial=-np.inf) * (1 - 1e-14)

    search = FanSearch(*rank_sites(distance, weight, p)[:2], p)
    for spread, part in itertools.product([0, 1, 6], [0.5, 0.95, 1 - 1e-9, 1.05]):
        multiplier = (10 ** rng.uniform(-spread, spread, count)).astype(np.float32)
        waiting = [(np.inf, np.full(count, FREE, np.int8), multiplier)]
        for _ in range(20):
            if not waiting:
                break
            bound, state, multiplier = waiting.pop(rng.integers(len(waiting)))
            sites, left = search.search_below(
                state, multiplier, bound, part * values.max(), 2**60, 1
            )
            found = -np.inf if sites is None else weight @ distance[:, sites].min(axis=1)
            kept = [best_of(child[1]) for child in left]
            assert all(child[0] >= best for child, best in zip(left, kept, strict=True))
            assert max(search.pruned_bound, found, *kept) >= best_of(state) * (1 - 1e-14)
            assert search.pruned_bound <= part * values.max()
            waiting += left


@pytest.mark.parametrize("kind", KINDS)
@with_seeds(3, 40)
def test_children_hold_every_better_solution(kind, seeds):
    for seed in seeds:
        problem = small_problem(kind, seed, 25, 14)
        rng = np.random.default_rng(seed)
        assert_children_hold_every_better_solution(problem.distance, problem.weight, problem.p, rng)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e80])
@with_seeds(4, 40)
def test_single_precision_hides_no_solution(scale, seeds):
    """Each site harms its own clients, so the bound is exact, and the harms differ by 1e-8."""
    for seed in seeds:
        rng = np.random.default_rng(seed)
        harm = np.vstack([np.diag(1 + 1e-8 * rng.random(12)) for _ in range(20)])
        weight = np.repeat(10 ** rng.uniform(-9 * (seed % 2), 1, 20), 12)
        assert_children_hold_every_better_solution(scale * (2 - harm), weight, 4, rng)


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("threads", [1, 2])
def test_rounds_lower_the_bound_step_by_step_to_the_optimum(monkeypatch, threads):
    monkeypatch.setattr(_auto, "_FIRST_TRY", 0)
    problem = generate(80, 20, 6, kind="random")
    best, bounds = optimum(problem), set()
    for limit in (1, 3, 10, 30, 100, None):
        result = locroute.solve(problem, iteration_limit=limit, gap=0, threads=threads)
        assert result.objective <= best * (1 + 1e-12)
        assert result.bound >= best * (1 - 1e-12)
        bounds.add(result.bound)
    assert result.status == "optimal"
    assert len(bounds) > 2
