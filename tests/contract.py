"""What every method of a minimisation must do, given the optimum from an independent solver.

The optimum `best` is infinite if the instance is infeasible.
"""

import math

import pytest

from locroute import solve


def close_to(value):
    return pytest.approx(value, rel=2e-6, abs=2e-5)  # the MIP's own tolerances


def assert_valid(result, best):
    """Nothing in the result is false. A run that found nothing passes: prefer `assert_brackets`."""
    assert result.bound <= best or result.bound == close_to(best)
    assert result.objective >= best or result.objective == close_to(best)
    if result.status == "infeasible":
        assert best == math.inf
    if result.solution is not None:
        assert sum(result.summary.parts.values()) == close_to(result.objective)


def assert_brackets(result, best):
    """The optimum lies between a finite bound and the cost of a solution, if there is one."""
    assert_valid(result, best)
    if best < math.inf:
        assert result.status in ("optimal", "feasible")
        assert math.isfinite(result.bound)
        assert math.isfinite(result.objective)


def assert_proves(problem, best, **settings):
    result = solve(problem, gap=1e-8, **settings)
    assert result.status == ("optimal" if best < math.inf else "infeasible")
    assert result.objective == close_to(best)
    assert result.bound == close_to(best)
    return result
