"""The bundle method's master problem, when SciPy's solver gives up."""

from unittest import mock

import numpy as np
import pytest

from locroute.hazmat_routing._paper import bundle

GIVES_UP = mock.Mock(side_effect=RuntimeError("Maximum number of iterations reached."))


def stops_too_soon(matrix, target, maxiter):
    return np.eye(matrix.shape[1])[0], 1.0


@pytest.mark.parametrize("nnls", [GIVES_UP, stops_too_soon], ids=["gives up", "is wrong"])
@pytest.mark.parametrize("seed", range(20))
def test_another_solver_finds_the_same_step(seed, nnls):
    rng = np.random.default_rng(seed)
    master = rng.normal(size=(12, 5))[rng.integers(12, size=30)], rng.random(30), rng.random(5), 2.0
    expected, _ = bundle.solve_master(*master)
    with mock.patch.object(bundle, "nnls", nnls):
        step, weights = bundle.solve_master(*master)
    assert step == pytest.approx(expected, abs=1e-6)
    assert weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("value", [0, np.nan])
def test_a_useless_answer_ends_the_ascent_with_the_bound_so_far(value):
    def oracle(price):
        return 1 + price.sum(), [bundle.Linearisation(1.0, np.ones(2), np.zeros(2, bool))]

    with mock.patch.object(bundle, "_nonnegative_least_squares", return_value=np.full(3, value)):
        assert bundle.maximise(oracle, np.zeros(2), [], lambda bound: False).bound == 1
