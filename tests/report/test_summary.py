"""The summary on a result."""

import dataclasses
import gc
import json
import math
import pickle
import weakref

import pandas as pd
import pytest

import locroute
from locroute import InputError, Places, SiteRule, from_tables, solve, summarise
from locroute._core.display import readable
from tests.examples import FOLDER, NAMES, solved

TABLES = {
    "customers": {"name": ["near", "far"], "x": [0, 0], "y": [3, 4], "demand": [3, 1]},
    "sites": {"name": ["Hub"], "x": [0], "y": [0], "capacity": [4], "fixed_cost": [100]},
}


def with_sites(fixed_cost, *rules):
    """Each site saves one customer a cost of 100."""
    count = len(fixed_cost)
    return locroute.FacilityLocation(
        demand=[1] * count,
        capacity=[math.inf] * count,
        fixed_cost=fixed_cost,
        unit_cost=[[100 * (row != site) for site in range(count)] for row in range(count)],
        site_rules=rules,
    )


@pytest.mark.parametrize("name", NAMES)
def test_it_agrees_with_the_tables_and_survives_storage(name, tmp_path):
    problem, result = solved(name)
    summary, frames = result.summary, locroute.to_frames(problem, result)
    assert sum(summary.parts.values()) == pytest.approx(result.objective)
    assert summarise(problem, result) == summary
    for site in summary.sites:
        row = frames[site.kind].set_index("name").loc[site.name]
        assert row.get("open", True)
        assert row.get("load", site.load) == pytest.approx(site.load)
        assert site.name in str(result)
    locroute.write(result, tmp_path / "result.json")
    assert locroute.read(tmp_path / "result.json").summary == summary
    assert json.loads((tmp_path / "result.json").read_text())["objective"] == result.objective


def test_distances_are_those_of_the_users_table_and_not_the_costs():
    problem, result = solved("warehouses")
    km = pd.read_csv(FOLDER / "warehouses/road-distances.csv").set_index(["from", "to"])["km"]
    flows = locroute.to_frames(problem, result)["flows"]
    flows["km"] = [
        km.get(pair, km.get(pair[::-1])) for pair in zip(flows["from"], flows.to, strict=True)
    ]
    [trips] = result.summary.distances
    assert trips.mean == pytest.approx((flows.km * flows.amount).sum() / flows.amount.sum())
    assert (trips.greatest, trips.greatest_at) == (
        pytest.approx(flows.km.max()),
        flows.to[flows.km.idxmax()],
    )


def test_handling_is_a_part_of_its_own():
    sites = TABLES["sites"] | {"unit_cost": [7]}
    problem = from_tables("facility-location", **TABLES | {"sites": sites}, cost_per_distance=2)
    for same in (problem, pickle.loads(pickle.dumps(problem))):
        summary = solve(same).summary
        assert summary.parts == {"fixed": 100, "transport": 26, "handling": 28}
        assert summary.distances == (("customers", "distance", 3.25, 3, "near", 4, "far"),)
        assert summary.binding == ("the capacity of site 'Hub'",)


def test_costs_are_never_called_distances():
    costs = {"from": ["near", "far"], "to": ["Hub", "Hub"], "cost": [50, 10]}
    problem = from_tables("facility-location", **TABLES, costs=costs)
    assert solve(problem).summary.distances[0][1:3] == ("straight line", 3.25)
    bare = dataclasses.replace(problem, customers=None)
    assert solve(bare).summary.distances[0][1:3] == ("cost", 40)


def test_straight_lines_on_the_globe_are_great_circles():
    town, site = Places(lat=[48], lon=[179]), Places(lat=[-30], lon=[-100])
    problem = dataclasses.replace(with_sites([1]), customers=town, sites=site)
    assert solve(problem).summary.distances[0].mean == pytest.approx(town.distance_to(site)[0, 0])


@pytest.mark.parametrize(
    ("fixed_cost", "rule", "line"),
    [
        ([10, 20, 30], SiteRule(at_most=2, name="two"), "two"),
        ([10, 20, 999], SiteRule(at_most=3, name="three"), None),
        (
            [10, 20, 30],
            SiteRule(at_most=45, weight=[10, 20, 30], name="b"),
            "b, with a total of 30",
        ),
        ([10, 20, 999], SiteRule(at_most=45, weight=[10, 20, 15], name="b"), None),
        ([10, 999, 999], SiteRule(at_least=2, name="two"), "two"),
        ([10, 20, 999], SiteRule(at_least=1, name="one"), None),
    ],
)
def test_a_rule_binds_if_one_site_more_or_fewer_would_break_it(fixed_cost, rule, line):
    assert solve(with_sites(fixed_cost, rule)).summary.binding == ((line,) if line else ())


def test_many_rules_and_sites_take_few_lines():
    assert len(solved("landfills")[1].summary.binding) == 4
    rules = [SiteRule([site], at_least=1) for site in range(60)]
    result = solve(with_sites([1] * 60, *rules))
    assert (len(result.summary.sites), result.summary.binding[-1]) == (60, "and 40 more rules")
    assert len(str(result).splitlines()) < 50


def test_it_names_who_is_not_covered_and_the_limits_on_routes():
    names = Places(names=["a", "b", "c"])
    problem = locroute.MaxCover(
        distance=[[0], [5], [9]], radius=1, p=1, weight=[6, 1, 3], clients=names
    )
    remarks = solve(problem).summary.remarks
    assert remarks == {"covered": "60.0% of the weight", "uncovered": "clients 'c' and 'b'"}
    routing = locroute.LocationRouting(
        distance=[[0, 1, 2], [1, 0, 1], [2, 1, 0]],
        demand=[4, 1],
        depot_capacity=[9],
        depot_fixed_cost=[0],
        vehicle_capacity=4,
        max_routes=2,
    )
    assert solve(routing).summary.binding == (
        "max_routes of depot 0",
        "vehicle_capacity = 4, on 1 of 2 routes",
    )


def test_clients_without_a_weight_are_not_called_covered():
    for radius, remark in [(2, "every client that has a weight"), (9, "every client")]:
        problem = locroute.MaxCover(distance=[[1], [9]], radius=radius, p=1, weight=[1, 0])
        assert solve(problem).summary.remarks == {"covered": remark}


def test_rounding_noise_does_not_fill_a_vehicle():
    problem = locroute.LocationRouting(
        distance=[[0, 1, 2], [1, 0, 1], [2, 1, 0]],
        demand=[0.1, 0.1],
        depot_capacity=[9],
        depot_fixed_cost=[0],
        vehicle_capacity=0.3,
    )
    assert solve(problem).summary.binding == ()


def test_a_notebook_gets_it_with_names_as_text():
    problem = dataclasses.replace(with_sites([1]), sites=Places(names=["<b>x</b>\x1b"]))
    shown = solve(problem)._repr_html_()
    assert "&lt;b&gt;x&lt;/b&gt;" in shown
    assert "<b>" not in shown
    assert "\x1b" not in shown
    assert "transport" in shown


def test_a_result_does_not_keep_its_problem_alive():
    problem = with_sites([1, 2])
    result, alive = solve(problem), weakref.ref(problem.unit_cost)
    del problem
    gc.collect()
    assert result.summary.sites
    assert alive() is None


def test_without_a_solution_there_is_none():
    problem = with_sites([1], SiteRule(at_most=0))
    result = solve(problem)
    assert result.summary is None
    assert "infeasible" in result._repr_html_()
    with pytest.raises(InputError, match="does not solve this problem"):
        summarise(problem, solve(with_sites([1])))


def test_numbers_are_rounded_for_reading():
    numbers = [6361114.04, 84.2468, 0.000123456, -1234.5678, 7.0, -0.0]
    assert list(map(readable, numbers)) == ["6,361,114", "84.25", "0.0001235", "-1,235", "7", "0"]
