"""Arguments, plain cases and the check."""

import pickle

import numpy as np
import pytest

from locroute import InputError, LocationAllocation, check, solve
from locroute.location_allocation import Solution

ARGUMENTS = {"points": [[0, 0], [3, 4]], "demand": [2, 1], "supply": [1, 2]}
METHODS = ["auto", "heuristic", "alternating", "discrete_partition", "continuous_partition"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": [[0, 0]]}, r"points must have shape \(2, 2\)"),
        ({"points": [[0, 0], [np.nan, 1]]}, r"points\[1, 0\] must be a number"),
        ({"demand": [1, -1]}, r"demand\[1\] must be at least 0"),
        ({"supply": []}, "supply must not be empty"),
        ({"unit_cost": [[1, 1], [1, np.inf]]}, r"unit_cost\[1, 1\] must be at most"),
        ({"norm": 0.5}, "norm must be at least 1"),
        ({"norm": np.inf}, "norm must be finite"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(InputError, match=message):
        LocationAllocation(**ARGUMENTS | change)


def test_it_pickles():
    problem = LocationAllocation(**ARGUMENTS, norm=1.5)
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize("method", METHODS)
def test_too_little_supply_is_infeasible_with_both_totals(method):
    result = solve(LocationAllocation(**ARGUMENTS | {"supply": [1, 1]}), method=method)
    assert result.status == "infeasible"
    assert result.message == "the total demand is 3, and the total supply is 2"


@pytest.mark.parametrize("method", [method for method in METHODS if method != "alternating"])
@pytest.mark.parametrize(
    "change", [{}, {"demand": [0, 0]}, {"supply": [0, 1, 1, 1]}, {"points": [[7, 7], [7, 7]]}]
)
def test_an_optimum_of_zero_is_proven(method, change):
    result = solve(LocationAllocation(**ARGUMENTS | change), method=method)
    assert (result.status, result.objective, result.bound) == ("optimal", 0, 0)
    assert "\nfacilities " in str(result)


@pytest.mark.parametrize(("norm", "distance"), [(1, 7), (2, 5), (1e9, 4)])
def test_the_check_prices_a_solution_and_lists_its_faults(norm, distance):
    problem = LocationAllocation(**ARGUMENTS, unit_cost=[[1, 1], [10, 1]], norm=norm)
    found = check(problem, Solution(locations=[[0, 0], [0, 0]], flow=[[1, 0], [1, 0]]))
    assert found.objective == pytest.approx(10 * distance)
    assert found.violations == (
        "customer 0 has a demand of 2 and a flow of 1",
        "facility 0 has a capacity of 1 and a flow of 2",
    )
