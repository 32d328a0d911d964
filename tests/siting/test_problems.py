"""The problems' arguments, their checks, and why they can be infeasible."""

import dataclasses
import math
import pickle
import re

import numpy as np
import pytest

import locroute
from locroute import FacilityLocation, InputError, Places, WasteDisposal, check, solve
from locroute.waste_disposal import Solution, lp_bound

ONE_ECHELON = FacilityLocation(
    demand=[4, 6],
    capacity=[8, np.inf],
    fixed_cost=[10, 30],
    unit_cost=[[1, np.inf], [2, 3]],
    customers=Places(names=["Ulm", "Jena"]),
    sites=Places(names=["north", "south"]),
)
TWO_ECHELONS = WasteDisposal(
    demand=[4, 6],
    plant_capacity=[8, 7],
    plant_fixed_cost=[10, 30],
    waste_fraction=[0.5, 2],
    product_cost=[[1, np.inf], [2, 3]],
    disposal_capacity=[20],
    disposal_fixed_cost=[5],
    waste_cost=[[1], [1]],
)


@pytest.mark.parametrize(
    ("problem", "changes", "message"),
    [
        (ONE_ECHELON, {"demand": [4, -1]}, r"demand\[1\] must be at least 0"),
        (ONE_ECHELON, {"demand": []}, "demand must not be empty"),
        (ONE_ECHELON, {"fixed_cost": [1, np.inf]}, r"fixed_cost\[1\] must be at most"),
        (ONE_ECHELON, {"capacity": [np.nan, 1]}, r"capacity\[0\] must be a number"),
        (ONE_ECHELON, {"unit_cost": [[1, 2]]}, r"unit_cost must have shape \(2, 2\)"),
        (ONE_ECHELON, {"unit_cost": [[1, 1e300], [1, 1]]}, "at most 1e.40, or infinite"),
        (TWO_ECHELONS, {"waste_fraction": [1]}, r"waste_fraction must have shape \(2,\)"),
        (TWO_ECHELONS, {"waste_cost": [[1, 1]]}, r"waste_cost must have shape \(2, 1\)"),
    ],
)
def test_bad_arguments_are_named(problem, changes, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(problem, **changes)


@pytest.mark.parametrize(
    ("problem", "changes", "message"),
    [
        (
            ONE_ECHELON,
            {"capacity": [8, 1]},
            "demand is 10, and the total capacity of the sites is 9",
        ),
        (ONE_ECHELON, {"capacity": [3, 9]}, "customer 'Ulm' has a demand of 4, and the sites"),
        (
            TWO_ECHELONS,
            {"plant_capacity": [8, 1]},
            "is 10, and the total capacity of the plants is 9",
        ),
        (TWO_ECHELONS, {"disposal_capacity": [7]}, "8 of waste, .* of the disposal sites is 7"),
    ],
)
def test_a_shortfall_names_the_level_and_both_totals(problem, changes, message):
    short = dataclasses.replace(problem, **changes)
    papers = ["lagrangian", "round_off", "sequential"] if problem is TWO_ECHELONS else []
    for method in ["auto", "heuristic", "mip", *papers]:
        result = solve(short, method=method)
        assert (result.status, result.solution, result.bound) == ("infeasible", None, math.inf)
        assert re.search(message, result.message)
    assert problem is ONE_ECHELON or lp_bound(short) == math.inf


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip", "lagrangian", "round_off"])
def test_infeasibility_that_no_total_shows_is_proven(method):
    # Either of the first two customers fits into the only plant that may serve them, but not both.
    problem = dataclasses.replace(
        TWO_ECHELONS, demand=[5, 5, 1], product_cost=[[1, np.inf], [1, np.inf], [1, 1]]
    )
    assert solve(problem, method=method).status == "infeasible"


def test_no_demand_opens_nothing():
    for problem in (ONE_ECHELON, TWO_ECHELONS):
        for method in ["auto", "heuristic", "mip"]:
            result = solve(dataclasses.replace(problem, demand=[0, 0]), method=method)
            assert (result.status, result.objective) == ("optimal", 0)


def test_a_solution_has_sites_names_and_flows():
    result = solve(ONE_ECHELON)
    assert (result.objective, result.solution.flow.tolist()) == (58, [[4, 0], [4, 2]])
    assert result.solution.names == ("north", "south")
    assert all(name in str(result) for name in result.solution.names)


def test_check_lists_every_broken_rule():
    solution = Solution(
        plants=[0, 5], disposal_sites=[], product_flow=[[3, 1], [7, -0.5]], waste_flow=[[4], [1]]
    )
    assert check(TWO_ECHELONS, solution).violations == (
        "plant 5 is not one of 0 to 1",
        "the flow between customer 1 and plant 1 is negative",
        "the flow between customer 0 and plant 1 is forbidden",
        "customer 1 has a demand of 6 and a flow of 6.5",
        "plant 1 is closed and has a flow of 0.5",
        "plant 0 has a capacity of 8 and a flow of 10",
        "plant 0 has a waste of 5 and a flow of 4",
        "disposal site 0 is closed and has a flow of 5",
    )


@pytest.mark.parametrize(
    "problem", [ONE_ECHELON, TWO_ECHELONS], ids=["one echelon", "two echelons"]
)
def test_problems_and_results_are_stored_and_pickled_whole(problem, tmp_path):
    infeasible = solve(dataclasses.replace(problem, demand=[40, 6]))
    for item in (problem, solve(problem), infeasible):
        locroute.write(item, tmp_path / "stored.json")
        assert locroute.read(tmp_path / "stored.json") == pickle.loads(pickle.dumps(item)) == item
