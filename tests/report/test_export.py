"""CSV tables and GeoJSON."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest

import locroute
from locroute import InputError, Places, export, solve
from tests.cases import hazmat_routing as hazmat_cases
from tests.cases import location_routing as routing_cases
from tests.examples import solved

PROBLEM = locroute.FacilityLocation(
    demand=[2, 3],
    capacity=[math.inf, 9],
    fixed_cost=[1, 99],
    unit_cost=[[1, 1], [2, 1]],
    customers=Places(names=["=1+1", 'Köln, "Süd"'], x=[-1, 2], y=[0, 0]),
    sites=Places(names=["@home", "007"], x=[0, 5], y=[1, 5]),
)


def test_tables_have_the_users_names_and_no_formulas(tmp_path):
    paths = export(PROBLEM, solve(PROBLEM), tmp_path / "plan.csv")
    assert [path.name for path in paths] == ["plan.csv", "plan-customers.csv", "plan-flows.csv"]
    sites, customers, flows = (path.read_text("utf-8-sig").splitlines() for path in paths)
    assert sites[1:] == ["'@home,yes,5,inf,1,0,1", "007,no,0,9,99,5,5"]
    assert customers[1] == "'=1+1,2,-1,0"
    assert flows == ["from,to,amount,cost", "'@home,'=1+1,2,2", '\'@home,"Köln, ""Süd""",3,6']


def test_geojson_is_standard(tmp_path):
    [path] = export(PROBLEM, solve(PROBLEM).solution, tmp_path / "plan.geojson")
    features = json.loads(path.read_text(), parse_constant=pytest.fail)["features"]
    assert features[0]["properties"].items() >= {"name": "@home", "capacity": None}.items()
    assert features[4]["geometry"] == {"type": "LineString", "coordinates": [[0, 1], [-1, 0]]}


@pytest.mark.parametrize("name", ["warehouses", "paper-mills", "bakery", "parcel-hubs"])
def test_the_tables_add_up_to_the_objective(name, tmp_path):
    problem, result = solved(name)
    tables = [pd.read_csv(path) for path in export(problem, result, tmp_path / "plan.csv")]
    total = sum(table["cost"].sum() for table in tables if "cost" in table)
    total += sum(table.fixed_cost[table.open == "yes"].sum() for table in tables if "open" in table)
    assert total == pytest.approx(result.objective)


@pytest.mark.parametrize(
    "problem", [hazmat_cases.small_problem("no limits", 0), routing_cases.small_problem("plane", 0)]
)
def test_places_without_names_are_numbered_and_have_no_geojson(problem, tmp_path):
    result = solve(problem)
    sites = pd.read_csv(export(problem, result, tmp_path / "plan.csv")[0])
    assert sites.name.tolist() == list(range(len(sites)))
    with pytest.raises(InputError, match="GeoJSON needs coordinates"):
        export(problem, result, tmp_path / "plan.geojson")


def test_no_table_is_replaced_unless_all_can_be(tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    (tmp_path / "plan-flows.csv").mkdir()
    with pytest.raises(InputError, match="it is a folder"):
        export(PROBLEM, solve(PROBLEM), tmp_path / "plan.csv")
    assert [path.read_text() for path in filter(Path.is_file, tmp_path.iterdir())] == ["old"]
