"""Every kernel and its `jit` twin takes any layout, changes nothing, and refuses bad input."""

import subprocess
import sys

import numpy as np
import pytest

from locroute import InfeasibleError, InputError, kernels
from locroute.kernels import jit
from tests.marks import slow

ITEMS = {"profit": [4, 5, 6], "weight": [2, 3, 4], "capacity": 6.0}
AMOUNTS = {"demand": [2, 3, 1], "supply": [4, 3]}
BOUNDS = {"lower": [[0, 1], [0, 0], [0, 0]], "upper": [[2, 2], [2, 2], [1, 1]]}
POINTS = [[0, 0], [4, 1], [1, 5]]
CALLS = {
    "knapsack": ITEMS,
    "covering_knapsack": {"cost": [4, 5, 6], "weight": [2, 3, 4], "amount": 6.0},
    "subset_sum": {"weight": [2, 3, 4], "capacity": 8.0},
    "continuous_knapsack": ITEMS | {"upper": [1, 2, 1]},
    "multi_knapsack": {"profit": [4, 5, 6], "weight": [[2, 3, 4], [4, 1, 2]], "capacity": [7, 5]},
    "transportation": {"cost": [[1, 2], [3, 7], [2, 1]]} | AMOUNTS | BOUNDS,
    "tighten_flow_bounds": BOUNDS | AMOUNTS,
    "weber": {"points": POINTS, "weight": [2, 3, 3]},
    "weber_batch": {"points": POINTS, "weights": [[2, 3, 3], [1, 1, 1]]},
}
MAY_BE_NEGATIVE = {"profit", "cost", "points"}
KERNELS = [pytest.param(kernels, name, id=name) for name in CALLS]
TWINS = [pytest.param(jit, name, id=f"jit.{name}") for name in jit.__all__]


def awkward(array):
    """Integer, Fortran-order, strided and read-only, all at once."""
    wider = np.asfortranarray(np.repeat(array.astype(np.int32), 2, axis=-1))[..., ::2]
    wider.flags.writeable = False
    return wider


def read_only(array):
    array.flags.writeable = False
    return array


def arguments(name, form=lambda array: array):
    return {
        key: form(np.array(value, float)) if isinstance(value, list) else value
        for key, value in CALLS[name].items()
    }


def assert_same_and_left_alone(module, name, form):
    expected, given = getattr(kernels, name)(**arguments(name)), arguments(name, form)
    answer = getattr(module, name)(**given)
    assert type(answer) is type(expected)
    np.testing.assert_equal(tuple(answer), tuple(expected))
    np.testing.assert_equal(given, arguments(name))


@pytest.mark.parametrize("name", CALLS)
def test_every_layout_gives_the_same_and_is_left_alone(name):
    for form in [np.copy, awkward, np.ndarray.tolist, np.float32, np.asfortranarray, read_only]:
        assert_same_and_left_alone(kernels, name, form)


@pytest.mark.parametrize("form", [np.copy, slow(awkward)])  # Numba compiles anew for each
@pytest.mark.parametrize("name", jit.__all__)
def test_a_twin_gives_what_its_kernel_gives(name, form):
    assert_same_and_left_alone(jit, name, form)


@pytest.mark.parametrize(("module", "name"), KERNELS + TWINS)
def test_bad_values_and_shapes_are_refused(module, name):
    for key, good in arguments(name).items():
        wrong = [np.nan, -np.inf] + ([] if key in MAY_BE_NEGATIVE else [-1.0])
        if isinstance(good, np.ndarray):
            last = np.arange(good.size).reshape(good.shape) == good.size - 1
            wrong = [np.where(last, value, good) for value in wrong]
        for bad in wrong:
            with pytest.raises(InputError, match=key if module is kernels else "NaN"):
                getattr(module, name)(**arguments(name) | {key: bad})
        if isinstance(good, np.ndarray) and name != "subset_sum":
            shapes = [good[..., 1:].copy(), good[..., :0].copy()]
            for bad in shapes + ([good[None]] if module is kernels else []):
                with pytest.raises(InputError, match="shape"):
                    getattr(module, name)(**arguments(name) | {key: bad})


@pytest.mark.slow
def test_the_twins_options():
    profit, weight = np.array([4.0, -5]), np.array([2.0, 3])
    assert jit.continuous_knapsack(profit, weight, 1.0).x.tolist() == [0.5, 0]
    assert jit.continuous_knapsack(profit, weight, 7.0, 2.0, True).x.tolist() == [2, 1]
    assert jit.knapsack(profit[:0], weight[:0], 1.0).value == 0
    cost = np.array([[1.0, 2], [1, 3]])
    first = jit.transportation(cost, weight, weight + 1)
    assert (first.value, jit.transportation(-cost, weight, weight + 1, start=first).value) == (
        7,
        -12,
    )
    with pytest.raises(InfeasibleError, match="customer 1"):
        jit.transportation(np.where([[0], [1]], np.inf, cost), weight, weight)
    with pytest.raises(InputError):
        jit.weber(cost, weight, 0.5)


@pytest.mark.slow
def test_a_users_cached_function_calls_the_twins(tmp_path):
    (tmp_path / "user.py").write_text("""
import numba, numpy as np
from locroute.kernels import jit

@numba.njit(cache=True)
def everything(a, m):
    return (
        jit.knapsack(a, a, 2.5).value,
        jit.continuous_knapsack(a, a, 2.5).value,
        jit.transportation(m, a, a).value,
        jit.tighten_flow_bounds(0 * m, m, a, a).feasible,
        jit.weber(m, a).value,
    )

print(*everything(np.array([1.0, 2]), np.array([[1.0, 1], [4, 5]])))
print(len(everything.stats.cache_hits))
""")
    command = [sys.executable, "-W", "error", str(tmp_path / "user.py")]
    printed = [subprocess.check_output(command, text=True) for _ in range(2)]
    assert printed == [f"2.0 2.5 10.0 True 5.0\n{hits}\n" for hits in (0, 1)]
