"""Pairs that no route joins, however a table says so."""

import math

import pytest

import locroute
from locroute import InputError, InputWarning

KM = ",North,South\nAlder,1,8\nBirch,2,7\nCedar,{},1"
NO_ROAD_TO_BIRCH = "from,to,km\nYard,Alder,4\nYard,Birch,\nAlder,Birch,"


@pytest.mark.parametrize("word", ["NULL", "null", "NA", "#N/A", "nan", "None", "-", "\\N", ""])
def test_a_word_for_no_value_is_a_missing_pair(plan, word):
    problem = plan(distances={"table": KM.format(word), "missing": math.inf})
    assert (problem.unit_cost[2, 0], locroute.solve(problem).objective) == (math.inf, 23)
    with pytest.raises(InputError, match=r"line 4, column 'North': .* set distances\.missing"):
        plan(distances=KM.format(word))


@pytest.mark.parametrize("number", ["2147483647", "999999", "9999", "214748364.7", "1e9"])
def test_a_routers_large_number_is_pointed_out_and_kept(plan, number):
    with pytest.warns(InputWarning, match="line 4, column 'North': .* a number for no route"):
        assert plan(distances=KM.format(number)).unit_cost[2, 0] == float(number)


@pytest.mark.parametrize("number", ["-1", "-9999", "3.4e38", "1.7976931348623157e308"])
def test_a_number_that_is_no_length_forbids_the_pair(plan, median, number):
    with pytest.warns(InputWarning, match="taken for no route, so such pairs are forbidden"):
        assert plan(distances=KM.format(number)).unit_cost[2, 0] == math.inf
    with pytest.raises(InputError, match=r"line 2, column 'East': .* set distances\.missing"):
        median(distances=f",West,East\nAlder,1,{number}\nBirch,2,3")


def test_a_long_way_among_long_ways_is_ordinary(plan):
    metres = ",North,South\nAlder,9999,8000\nBirch,2000,7000\nCedar,9000,1000"
    assert plan(distances=metres).unit_cost.max() == 9999


@pytest.mark.parametrize("mark", ["inf", "", "-", "x", "-1", "9999", "NULL", "#DIV/0!", "1e99"])
def test_any_diagonal_will_do(tour, mark):
    table = f",Yard,Alder,Birch\nYard,{mark},3,4\nAlder,3,{mark},5\nBirch,4,5,{mark}"
    assert tour(distances=table) == tour()


def test_a_one_way_road_stays_one(tour):
    for cell, options in [("inf", {}), ("", {"missing": math.inf})]:
        table = f",Yard,Alder,Birch\nYard,0,3,4\nAlder,3,0,{cell}\nBirch,4,5,0"
        problem = tour(distances={"table": table, **options})
        assert problem.distance.tolist() == [[0, 3, 4], [3, 0, math.inf], [4, 5, 0]]


@pytest.mark.parametrize("missing", ["inf", "1e12", "1e9"])
def test_a_stop_that_no_road_reaches_is_named(tour, tmp_path, missing):
    tour(distances={"table": NO_ROAD_TO_BIRCH, "missing": math.inf})  # writes the tables
    (tmp_path / "s.toml").write_text(
        'problem = "location-routing"\ndepots = "depots.csv"\ncustomers = "customers.csv"\n'
        f'distances = {{table = "distances.csv", missing = {missing}}}\ncost_per_distance = 0.5'
    )
    result = locroute.solve(locroute.read(tmp_path / "s.toml"))
    assert result.status == "infeasible"
    assert "'Birch'" in result.message


@pytest.mark.parametrize("missing", ["inf", "1e12"])
def test_a_group_that_outweighs_its_sites_is_named(plan, tmp_path, missing):
    km = "from,to,km\nNorth,Alder,1\nNorth,Birch,2\nSouth,Cedar,1"
    sites = "name,capacity,fixed_cost\nNorth,4,5\nSouth,9,6"
    plan(sites=sites, distances={"table": km, "missing": math.inf})  # writes the tables
    (tmp_path / "s.toml").write_text(
        'problem = "facility-location"\ncustomers = "customers.csv"\nsites = "sites.csv"\n'
        f'distances = {{table = "distances.csv", missing = {missing}}}'
    )
    result = locroute.solve(locroute.read(tmp_path / "s.toml"))
    assert result.status == "infeasible"
    assert all(name in result.message for name in ("'Alder'", "'Birch'", "'North'"))
    assert "Cedar" not in result.message


def test_a_missing_that_a_plan_could_outweigh_is_a_price(plan, tour):
    costly = "name,capacity,fixed_cost\nNorth,9,5e9\nSouth,9,6"
    problem = plan(sites=costly, distances={"table": KM.format(""), "missing": 1e9})
    assert problem.unit_cost[2, 0] == 1e9
    with pytest.warns(InputWarning, match="customer 'Birch' can be reached only by pairs that"):
        problem = tour(distances={"table": NO_ROAD_TO_BIRCH, "missing": 1e9}, route_cost=1e9)
    assert problem.distance[0, 2] == 1e9


def test_waste_disposal_forbids_big_m_pairs_in_both_echelons(build):
    keys = {
        "customers": "name,demand\nAlder,2",
        "plants": "name,capacity,fixed_cost,waste_fraction\nP,9,1,0.5\nQ,9,1,0.5",
        "disposal_sites": "name,capacity,fixed_cost\nTip,9,1",
        "product_costs": {"table": "from,to,cost\nP,Alder,1", "missing": 1e12},
    }
    waste = "from,to,cost\nP,Tip,2"
    problem = build("waste-disposal", **keys, waste_costs={"table": waste, "missing": 1e12})
    assert problem.product_cost.tolist() == [[1, math.inf]]
    assert problem.waste_cost.tolist() == [[2], [math.inf]]
    with pytest.warns(InputWarning, match="plant 'Q' can be reached only by"):
        build("waste-disposal", **keys, waste_costs={"table": waste, "missing": 500})
