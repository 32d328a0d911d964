"""The wrapper around HiGHS."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

from locroute._core.highs import LinearProgram, MixedIntegerProgram
from locroute._core.limits import Limits
from locroute._core.model import Model, Rows
from locroute._core.run import Run


def row(coefficients, lower, upper):
    return Rows.of(sparse.csr_array([coefficients], dtype=float), lower, upper)


def program(maximises, scale=1.0):
    limits = Limits.checked(None, None, 0, 0, 1)
    run = Run(limits, maximises=maximises, started=time.perf_counter(), listener=None)
    model = Model(scale * np.array([3.0, 1]), np.zeros(2), np.ones(2), row([1, 1], 0.5, 1.5), scale)
    return LinearProgram(model, run)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e25])
@pytest.mark.parametrize(("maximises", "value"), [(True, 4.5), (False, 1.5)])
def test_the_bound_is_the_optimum_in_any_unit(maximises, value, scale):
    assert program(maximises, scale).solve().bound / scale == pytest.approx(value)


def test_rows_and_bounds_can_change():
    lp = program(maximises=True)
    lp.add_rows(Rows.stacked(row([1, 0], -np.inf, 0.75), row([0, 1], -np.inf, 0.9)))
    first = lp.solve()
    assert first.bound == pytest.approx(4)
    lp.drop_slack_rows(first.x)
    lp.set_bounds(np.array([0]), np.zeros(1), np.zeros(1))
    assert lp.solve().x == pytest.approx([0, 1])
    lp.add_rows(row([1, 1], 2, np.inf))
    assert lp.solve() is None


def test_an_exception_in_a_callback_of_highs_reaches_the_caller():
    offers = []

    def offer(x):
        offers.append(x)
        if len(offers) == 1:
            raise ZeroDivisionError

    cost, weight = np.random.default_rng(0).uniform(1, 2, (2, 20))
    model = Model(cost, np.zeros(20), np.ones(20), row(weight, 10, np.inf))
    program = MixedIntegerProgram(model, Run.standalone(), np.ones(20, bool))
    # As in a solve, HiGHS has a thread of its own, for which it fixes its thread count.
    with ThreadPoolExecutor(1) as thread, pytest.raises(ZeroDivisionError):
        thread.submit(program.solve, None, offer).result()


@pytest.mark.slow
def test_the_users_own_highs_runs_are_neither_disturbed_nor_disturbing():
    script = """
import highspy, locroute
def theirs():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVariable(0, 1, obj=1)
    print(highs.run().name)
for _ in range(2):
    problem = locroute.obnoxious_median.generate(12, 10, 3, kind="random")
    print(locroute.solve(problem, method="mip").status)
    theirs()
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["optimal", "kOk"] * 2
