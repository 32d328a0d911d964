"""Shifts and fleets from tables, and the routes' figures in exports."""

import numpy as np
import pandas as pd
import pytest

import locroute
from locroute import InputError, InputWarning

DEPOTS = {"name": ["West", "East"], "x": [0, 1000], "y": [0, 0], "capacity": [9, 9]}
DEPOTS["fixed_cost"] = [1, 1]
CUSTOMERS = {"name": ["Aue", "Bonn"], "x": [200, 700], "y": [0, 0], "demand": [2, 3]}
NAMES = DEPOTS["name"] + CUSTOMERS["name"]
KM = abs(np.array([0, 1000, 200, 700])[:, None] - [0, 1000, 200, 700])


def build(**keys):
    return locroute.from_tables(
        "location-routing", **{"depots": DEPOTS, "customers": CUSTOMERS} | keys
    )


@pytest.mark.parametrize("distances", [None, pd.DataFrame(KM, NAMES, NAMES)])
@pytest.mark.parametrize("rate", [0, 3])
def test_durations_come_from_distances_and_never_from_their_price(distances, rate):
    keys = {"distances": distances, "cost_per_distance": rate}
    assert build(**keys).duration is None
    assert build(**keys, max_route_duration=700).duration.tolist() == KM.tolist()
    problem = build(**keys, max_route_duration=7, speed=100)
    assert problem.duration.tolist() == (KM / 100).tolist()
    assert (problem.max_route_duration, problem.distance.tolist()) == (7, (rate * KM).tolist())


def test_one_from_to_table_may_hold_both_distances_and_durations():
    one, other = np.nonzero(KM)
    legs = {"from": np.take(NAMES, one), "to": np.take(NAMES, other), "km": KM[one, other]}
    legs = pd.DataFrame(legs | {"Travel time (min)": 10 * one + other})
    problem = build(distances=legs, durations=legs)
    assert problem.distance.tolist() == KM.tolist()
    assert problem.duration[one, other].tolist() == (10 * one + other).tolist()


def test_service_times_and_max_routes_are_columns_or_one_number():
    problem = build(
        depots=DEPOTS | {"Max routes": ["2", ""]}, customers=CUSTOMERS | {"Service time": [5, 6]}
    )
    assert (problem.max_routes.tolist(), problem.service_time.tolist()) == ([2, np.inf], [5, 6])
    problem = build(
        depots={"table": DEPOTS, "max_routes": 2}, customers={"table": CUSTOMERS, "service_time": 5}
    )
    assert (problem.max_routes.tolist(), problem.service_time.tolist()) == ([2, 2], [5, 5])
    problem = build(max_routes=2, service_time=5)
    assert (problem.max_routes, problem.service_time) == (2, 5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"speed": 0}, "speed must be more than 0"),
        ({"speed": 1, "durations": pd.DataFrame(KM, NAMES, NAMES)}, "speed cannot be given too"),
        ({"speed": 1, "costs": pd.DataFrame(KM, NAMES, NAMES)}, "speed needs distances"),
        ({"max_routes": 1, "depots": DEPOTS | {"max_routes": [1, 2]}}, "both as a key and in"),
        ({"depots": DEPOTS | {"max_routes": [1, 2.5]}}, "'max_routes': 2.5 is not a whole number"),
        (
            {"max_route_duration": 9, "customers": CUSTOMERS | {"service_time_min": [1, 2]}},
            "this may mean service_time",
        ),
        (
            {"max_route_duration": 9, "customers": CUSTOMERS | {"service_time": ["1", "long"]}},
            "'long' is not a number",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        build(**keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"customers": CUSTOMERS | {"service_time": ["1", "long"]}}, "times are passed over"),
        ({"depots": DEPOTS | {"vehicles": [1, 2]}}, "this may mean max_routes"),
        ({"speed": 1, "customers": CUSTOMERS | {"unloading": [1, 2]}}, "may mean service_time"),
    ],
)
def test_a_column_that_is_passed_over_gives_a_warning(keys, message):
    with pytest.warns(InputWarning, match=message):
        problem = build(**keys)
    assert (problem.service_time, problem.max_routes) == (0, np.inf)


def test_the_export_has_each_routes_load_and_duration(tmp_path):
    problem = build(speed=100, service_time=0.5, max_route_duration=7)
    *_, path = locroute.export(problem, locroute.solve(problem), tmp_path / "plan.csv")
    assert pd.read_csv(path)[["load", "duration"]].to_numpy().tolist() == [[2, 4.5], [3, 6.5]]
