"""The same table from a file, a workbook or a data frame gives the same problem."""

import dataclasses
import math

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import locroute
from locroute import InputError, from_tables

CUSTOMERS = {"Name": ["Köln", "007"], "x": [0, 3], "y": [0.5, 4.5], "Demand": [2, 1250]}
SITES = {"site": ["A", "B"], "x": [0, 3], "y": [0.5, 0.5], "capacity": [5, math.inf]}


def build(customers=CUSTOMERS, sites=SITES, **keys):
    sites = {"table": sites, "fixed_cost": 7}
    return from_tables("facility-location", customers=customers, sites=sites, **keys)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_columns_and_constants_become_arguments():
    problem = build(cost_per_distance=2, forced_open="B")
    assert problem.unit_cost.tolist() == [[0, 6], [10, 8]]
    assert (problem.capacity.tolist(), problem.fixed_cost.tolist()) == ([5, math.inf], [7, 7])
    assert (problem.customers.names, problem.forced_open.tolist()) == (("Köln", "007"), [1])


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(CUSTOMERS),
        pd.DataFrame(CUSTOMERS, index=[5, 3]).convert_dtypes(),
        pd.DataFrame(CUSTOMERS).set_index("Name"),
        pd.DataFrame(CUSTOMERS).set_index("Name").rename_axis(None),
        pd.DataFrame(CUSTOMERS).astype(str),
        pl.DataFrame(CUSTOMERS),
        {"table": pd.DataFrame(CUSTOMERS).rename(columns={"Demand": "t"}), "demand": "t"},
        geopandas.GeoDataFrame(
            {"name": CUSTOMERS["Name"], "demand": CUSTOMERS["Demand"], "lat": 1, "lon": 1},
            geometry=geopandas.points_from_xy(CUSTOMERS["x"], CUSTOMERS["y"]),
        ),
    ],
)
def test_a_frame_reads_like_a_dict(frame):
    assert build(frame) == build()


def test_a_geometry_keeps_its_system(tmp_path):
    points = geopandas.points_from_xy([7, 8], [50, 51])
    towns = geopandas.GeoDataFrame({"name": ["A", "B"]}, geometry=points, crs=4326)
    keys = {"p": 1, "clients": towns, "sites": towns}
    assert from_tables(locroute.ObnoxiousMedian, **keys).distance[0, 1] == pytest.approx(
        131.8, 1e-3
    )
    metres = towns.to_crs(25832)
    problem = from_tables("obnoxious-median", p=1, clients=metres, sites=metres)
    assert problem.distance[0, 1] == pytest.approx(131_900, 1e-3)
    [path] = locroute.export(problem, locroute.solve(problem), tmp_path / "plan.geojson")
    assert geopandas.read_file(path).to_crs(4326).total_bounds == pytest.approx([7, 50, 8, 51])
    with pytest.raises(InputError, match="one crs, got EPSG:25832 and EPSG:3857"):
        from_tables("obnoxious-median", p=1, clients=metres, sites=towns.to_crs(3857))
    with pytest.raises(InputError, match=r"sites, row 0, .*Polygon: take its centroid"):
        from_tables(
            "obnoxious-median", p=1, clients=metres, sites=metres.assign(geometry=metres.buffer(1))
        )


def test_a_workbook_reads_like_a_dict(tmp_path):
    rows = [["Our customers"], [], [None, *CUSTOMERS], [None, "Köln", 0, 0.5, 2, "a note"], []]
    path = workbook(
        tmp_path / "a.xlsx", Notes=[["x"]], Customers=[*rows, [None, 7, 3, 4.5, "1250"]]
    )
    book = openpyxl.load_workbook(path)
    book["Customers"]["B6"].number_format = "000"
    book.save(path)
    assert build(path) == build({"table": path, "sheet": "customers"}) == build()
    with pytest.raises(InputError, match="has no sheet 'sites', only 'Notes', 'Customers'"):
        build(sites=path)
    workbook(path, Only=[list(CUSTOMERS), ["T", 0, 0, "=1+1"]])
    with pytest.raises(InputError, match=r"xlsx, sheet 'Only', row 2, column 'Demand': .* empty"):
        build(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="is not an xlsx workbook, or is damaged"):
        build(path)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, dict])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Demand": [2, None]}, "customers, row 1, column 'Demand': the cell is empty"),
        ({"Demand": [2.0, np.nan]}, "row 1, column 'Demand': the cell is empty"),
        ({"Demand": [True, False]}, "'True' is not a number"),
        ({"Name": ["A", None]}, "row 1, column 'Name': the cell is empty"),
        ({"Name": ["A", "A "]}, "'A' is also on row 0"),
    ],
)
def test_faults_in_a_frame_are_located(frame, change, message):
    with pytest.raises(InputError, match=message):
        build(frame(CUSTOMERS | change))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"customers": {"table": CUSTOMERS, "demnad": 1}}, r"'customers\.demnad': did you mean"),
        ({"customers": {"table": CUSTOMERS, "demand": -1}}, r"customers\.demand must be from 0"),
        ({"customers": {"table": CUSTOMERS, "demand": "t"}}, "the header needs a column t"),
        ({"customers": [1, 2]}, "customers must name a CSV or xlsx file, or be a data frame"),
        ({"customers": {"name": ["A"], "demand": [1]}}, "unless there is a table of distances"),
        ({"costs": {}, "cost_per_distance": 2}, "cost_per_distance cannot be given too"),
        ({"sites": SITES | {"site": [1, 2]}, "forced_open": [1]}, 'of that name write "1"'),
    ],
)
def test_faults_in_the_keys_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        build(**keys)


def test_a_misspelt_optional_column_is_not_passed_over():
    clients = {"name": ["T"], "x": [0], "y": [0], "Populaton": [5]}
    with pytest.raises(InputError, match="column 'Populaton': this may mean weight"):
        from_tables("obnoxious-median", p=1, clients=clients, sites=SITES)


def test_money_percentages_and_no_limit(tmp_path):
    path = tmp_path / "plants.csv"
    path.write_text("name;x;y;capacity;fixed cost;waste fraction\nP;0;0;unlimited;1.200,50 €;15 %")
    sites = {"table": SITES, "fixed_cost": 0}
    problem = from_tables("waste-disposal", customers=CUSTOMERS, plants=path, disposal_sites=sites)
    assert (*problem.plant_capacity, *problem.plant_fixed_cost) == (math.inf, 1200.5)
    assert problem.waste_fraction.tolist() == [0.15]


def test_roads_join_nodes_by_name():
    keys = {
        "nodes": {"name": ["T", "J", "S"], "x": [0, 3, 3], "y": [0, 0, 4]},
        "roads": {"from": ["T", "J"], "to": ["J", "S"], "one way": ["no", "Yes"]},
        "towns": {"name": ["T"], "waste": [2], "site_limit": [1], "arc_limit": [99]},
        "sites": {"name": ["Tip"], "node": ["S"], "capacity": [9], "fixed_cost": [1]},
        "reach": 1,
    }
    problem = from_tables("hazmat-routing", **keys)
    assert problem.arcs.tolist() == [[0, 1], [1, 2], [1, 0]]
    result = locroute.solve(dataclasses.replace(problem, forced_open="Tip"))
    assert (result.objective, result.solution.names) == (15, ("Tip",))
    with pytest.raises(InputError, match="roads, row 1, column 'to': 's' is not among the nodes"):
        from_tables("hazmat-routing", **keys | {"roads": {"from": ["T", "J"], "to": ["J", "s"]}})
    keys |= {"sites": {"name": ["J", "S"], "capacity": [3, 9], "fixed_cost": [1, 1]}, "reach": 5}
    weighted = from_tables("hazmat-routing", **keys, site_weight="capacity").site_exposure
    plain = from_tables("hazmat-routing", **keys).site_exposure
    assert weighted == pytest.approx(plain * [1 / 3, 1])


def test_facilities_among_degrees_are_placed_on_the_earth():
    towns = {
        "name": list("ABC"),
        "lat": [-17, -18, -16],
        "lon": [179, -179, 178],
        "demand": [1, 5, 1],
    }
    problem = from_tables("location-allocation", customers=towns, facilities=1)
    result = locroute.solve(problem)
    at = result.solution.facilities
    assert (*at.lat, *at.lon) == pytest.approx((-18, -179))
    assert result.objective == pytest.approx(
        problem.demand @ problem.customers.distance_to(at), 1e-12
    )
    with pytest.raises(InputError, match=r"row 2: 'C' is .* km from the customers' middle"):
        from_tables(
            "location-allocation", customers=towns | {"lon": [0, 0, 90]}, facilities=1, norm=1
        )


def test_an_index_counts_before_a_city_that_repeats(plan):
    index = pd.Index(["Alder", "Birch", "Cedar"], name="Kunde")
    customers = pd.DataFrame({"demand": [2, 3, 4], "city": ["Aue", "Aue", "Bonn"]}, index=index)
    assert plan(customers=customers) == plan()
