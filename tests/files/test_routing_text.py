"""The .dat and JSON formats of location-routing."""

import json

import pytest

from locroute import InputError, InputWarning, read, solve

DAT = "2\n1\n\n0\t0\n\n1\t1\n3\t-4\n\n70\n\n140\n\n11\n12\n\n900\n\n1000\n\n0\n"
JSON = json.dumps(
    {
        "customers": [{"demand": 11, "x": 1, "y": 1}, {"demand": 12, "x": 3, "y": -4}],
        "depots": [{"capacity": 140, "costs": 900, "x": 0, "y": 0}],
        "vehicle_capacity": 70,
        "vehicle_costs": 1000,
    }
)


def test_whole_distances_are_a_hundred_times_the_line_rounded_up(load):
    problem = load(DAT)
    assert problem.distance[0].tolist() == [0, 142, 500]
    assert (problem.vehicle_capacity, problem.route_cost, problem.demand.tolist()) == (
        70,
        1000,
        [11, 12],
    )
    assert (problem.depot_capacity, problem.depot_fixed_cost) == (140, 900)
    assert load(JSON) == load(DAT.replace("0\t0", "0 0 7 7")) == problem


def test_the_flag_1_leaves_distances_unrounded(load):
    assert load(DAT[:-2] + "1").distance[0].tolist() == [0, 2**0.5, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DAT[:-3], "cut short in the route cost and the flag"),
        (DAT[:-2] + "2", "the last number must be 0 .* or 1, got 2"),
        (DAT.replace("11", "-11"), "line 13: '-11', in the demands, is not"),
        (JSON.replace("costs", "cost", 1), "the key 'costs' is missing"),
        (JSON.replace("11", "-11"), r"instance: demand\[0\] must be at least 0"),
        (JSON[:-9], "the JSON is damaged"),
    ],
)
def test_faults_are_located(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


AKCA = "2\t1\t70\t1000\t0\n0\t2012.5\t0\n1\t1\t1\t11\n2\t3\t-4\t12\n3\t0\t0\t900\t140\t2\n"


def test_akca(load):
    assert load(AKCA) == load(DAT[:-2] + "1")


@pytest.mark.parametrize(("flag", "row"), [(1, [0, 2, 5]), (2, [0, 1, 5])])
def test_akcas_flag_says_how_distances_are_rounded(load, flag, row):
    assert load(AKCA.replace(".5\t0", f".5\t{flag}")).distance[0].tolist() == row
    with pytest.raises(InputError, match=r"the flag must be 0 .* got 3"):
        load(AKCA.replace(".5\t0", ".5\t3"))


def test_what_akcas_files_say_beyond_the_problem_is_pointed_out(load):
    with pytest.warns(InputWarning, match="add 46 to the objective"):
        load(AKCA.replace("1000\t0", "1000\t2"))
    with pytest.warns(InputWarning, match="too few vehicles"):
        load(AKCA.replace("\t70", "\t15").replace("140\t2", "140\t1"))


@pytest.mark.data("location_routing")
@pytest.mark.parametrize("name", ["r30x5a-1", "r30x5b-1", "r40x5a-1", "r40x5b-1"])
@pytest.mark.slow
def test_akcas_files_give_the_values_that_they_state(data, name):
    path = data / "location_routing" / "akca" / name
    result = solve(read(path), method="heuristic", time_limit=3)
    assert result.objective == pytest.approx(float(path.read_text().split()[6]), abs=0.02)
