"""What every method of a minimisation must do, given the optimum from an independent MIP."""

import math

import pytest

from locroute import solve


def close_to(value):
    return pytest.approx(value, rel=2e-6, abs=2e-5)  # the MIP's own tolerances


def assert_brackets(result, best):
    assert result.bound <= best or result.bound == close_to(best)
    assert result.objective >= best or result.objective == close_to(best)
    assert result.status != "infeasible" or best == math.inf


def assert_proves(problem, best, **settings):
    result = solve(problem, gap=1e-8, **settings)
    assert result.status == ("optimal" if best < math.inf else "infeasible")
    assert result.objective == close_to(best)
    assert result.bound == close_to(best)
    return result
