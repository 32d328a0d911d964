"""The problem's arguments, and the check of a solution."""

import dataclasses
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import locroute
from locroute import InputError, LocationRouting, check, solve
from locroute.location_routing import Route, Solution

PROBLEM = LocationRouting(
    distance=np.arange(25).reshape(5, 5) + 0.25,
    demand=[2, 3, 4],
    depot_capacity=[6, np.inf],
    depot_fixed_cost=[100, 200],
    route_cost=1000,
)


def test_check_adds_up_unrounded_distances_in_their_direction():
    found = check(PROBLEM, Solution(depots=[0, 1], routes=[(0, [2, 0]), Route(1, (1,))]))
    assert (found.objective, found.violations) == (2300 + 4 + 22 + 10 + 8 + 16 + 1.25, ())


def test_check_takes_any_object_with_depots_and_routes():
    route = SimpleNamespace(depot=1, customers=[0, 1, 2])
    found = check(PROBLEM, SimpleNamespace(depots=[1], routes=[route]))
    assert (found.objective, found.violations) == (1200 + 7 + 13 + 19 + 21 + 1, ())
    with pytest.raises(InputError, match="a route needs a depot and customers"):
        check(PROBLEM, SimpleNamespace(depots=[1], routes=[[0, 1, 2]]))


def test_check_lists_every_broken_rule():
    solution = Solution(depots=[0], routes=[(0, [2, 2]), (0, [7]), (1, [1])])
    assert check(PROBLEM, solution).violations == (
        "customer 7 is not one of 0 to 2",
        "customer 2 is listed more than once",
        "customer 0 is not visited",
        "route 2 leaves depot 1, which is not open",
        "depot 0 has a capacity of 6 and a load of 8",
        "depot 0 runs 2 tours",
    )
    with_vehicles = dataclasses.replace(PROBLEM, vehicle_capacity=5)
    assert "route 0 carries 8, and a vehicle holds 5" in check(with_vehicles, solution).violations


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distance": np.ones((3, 3))}, r"distance must have shape \(5, 5\)"),
        ({"depot_capacity": [1]}, r"depot_capacity must have shape \(2,\)"),
        ({"vehicle_capacity": -1}, "vehicle_capacity must be at least 0"),
        ({"route_cost": np.nan}, "route_cost must be from 0"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(PROBLEM, **changes)


def test_problems_and_results_are_stored_and_pickled_whole(tmp_path):
    for item in (PROBLEM, dataclasses.replace(PROBLEM, vehicle_capacity=np.inf), solve(PROBLEM)):
        locroute.write(item, tmp_path / "stored.json")
        assert locroute.read(tmp_path / "stored.json") == pickle.loads(pickle.dumps(item)) == item
