"""The Weber kernel against a nested search and known optima."""

import numpy as np
import pytest
from hypothesis import strategies as st

from locroute.kernels import weber, weber_batch
from tests.kernels.strategies import for_all, numbers
from tests.marks import with_seeds

NORMS = [1, 1.001, 1.2, 1.647, 2, 3, 50, 1e6, np.inf]


def cost(points, weight, norm, at):
    """At each location along the last axis but one of `at`."""
    difference = np.abs(np.asarray(at)[..., None, :] - points)
    big = difference.max(axis=-1)
    return big * np.linalg.norm(difference / (big + (big == 0))[..., None], norm, axis=-1) @ weight


def by_grid_refinement(evaluate, low, high):
    """The minima of convex functions of one variable, by ever finer grids."""
    for _ in range(12):
        grid = np.linspace(low, high, 17, axis=-1)
        values = evaluate(grid)
        best, step = low + values.argmin(axis=-1) * (high - low) / 16, (high - low) / 16
        low, high = best - step, best + step
    return values.min(axis=-1)


def by_search(points, weight, norm):
    def best_on_verticals(x):
        def along(y):
            return cost(points, weight, norm, np.stack(np.broadcast_arrays(x[:, None], y), axis=-1))

        return by_grid_refinement(along, np.full(len(x), points[:, 1].min()), points[:, 1].max())

    return by_grid_refinement(best_on_verticals, points[:, 0].min(), points[:, 0].max())


def assert_certified(points, weight, norm, known=np.inf):
    answer = weber(points, weight, norm)
    assert answer.value == pytest.approx(cost(points, weight, norm, answer.x), rel=1e-12)
    assert answer.value * (1 - 1e-9) <= answer.bound <= min(answer.value, known)
    return answer


@for_all(st.data(), st.integers(1, 9), st.sampled_from(NORMS))
def test_against_a_nested_search(data, count, norm):
    points, weight = data.draw(numbers((count, 2), -4, 4)), data.draw(numbers(count, 0, 4))
    assert_certified(points, weight, norm, by_search(points, weight, norm))


@pytest.mark.parametrize("norm", NORMS)
@with_seeds(35, 200)
def test_clustered_points_and_uneven_weights_are_certified(norm, seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        count = rng.integers(2, 60)
        points = rng.normal(size=(count, 2)) * rng.lognormal(0, seed % 5, (count, 1))
        points[:, 1] *= 10.0 ** -(seed % 7)
        weight = rng.lognormal(0, seed % 4, count)
        assert_certified(points, weight, norm, cost(points, weight, norm, points).min())


CROSS = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]]


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize(
    ("points", "weight", "x"),
    [
        pytest.param([[3, 1], [0, 0], [5, 7]], [5, 1, 1], [3, 1], id="optimum on a point"),
        pytest.param(CROSS, [1, 1, 1, 1, 1], [0, 0], id="the start is a point, and optimal"),
        pytest.param([[0, 0], [1, 0], [-9, 0]], [1, 9, 1], [1, 0], id="the start is a point"),
        pytest.param([[2, 3]] * 4, [1, 2, 3, 4], [2, 3], id="all coincide"),
        pytest.param([[1, 1]] * 3 + [[0, 5], [4, 0]], [1] * 5, [1, 1], id="repeated"),
        pytest.param([[t, 2 * t] for t in (0, 1, 3, 7, 8)], [1] * 5, [3, 6], id="collinear"),
        pytest.param([[0.1, 0.7]], [2], [0.1, 0.7], id="one point"),
        pytest.param([[9, 9], [1, 2], [-50, 0]], [0, 1, 0], [1, 2], id="zero weights"),
    ],
)
def test_optima_on_a_point_are_exact(points, weight, x, norm):
    assert assert_certified(np.array(points), np.array(weight), norm).x.tolist() == x


def test_all_weights_zero():
    assert weber([[1, 2], [3, 4]], [0, 0])[::2] == (0, 0)


@pytest.mark.parametrize("norm", [1, 1.647, 2, 3, np.inf])
def test_coordinates_near_1e7_that_differ_by_units(norm):
    rng = np.random.default_rng(0)
    points, weight = rng.integers(0, 9, (12, 2)), rng.random(12)
    near = weber(points, weight, norm)
    far = assert_certified(points + 1e7, weight, norm, near.value)
    assert far.x - 1e7 == pytest.approx(near.x, abs=1e-6)


def test_the_fermat_point():
    assert weber([[-1, 0], [1, 0], [0, 5]], [1, 1, 1]).x == pytest.approx([0, 3**-0.5], abs=1e-8)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_is_its_rows(threads):
    rng = np.random.default_rng(0)
    points, weights = rng.random((20, 2)), rng.random((50, 20))
    batch = weber_batch(points, weights, 1.5, threads=threads)
    for row, weight in enumerate(weights):
        np.testing.assert_equal([part[row] for part in batch], list(weber(points, weight, 1.5)))
    assert weber_batch(points, weights[:0], threads=threads).x.shape == (0, 2)
