"""Every piece of advice in a message works when it is followed.

That on workbooks, encodings, coordinates and bare matrices is followed in those files' tests.
"""

import json
import math
import re

import geopandas
import pytest

import locroute
from locroute import InputError, InputWarning
from tests.tables.conftest import DEFAULTS

KM = DEFAULTS["facility-location"]["distances"]
LIST = "North,Alder,1\nNorth,Birch,2\nNorth,Cedar,9\nSouth,Alder,8\nSouth,Birch,7\nSouth,Cedar,1"
SITES = "name,capacity,fixed_cost,{}\nNorth,9,5,1\nSouth,9,6,0"


def complaint(build, **keys):
    with pytest.raises((InputError, InputWarning)) as caught:
        build(**keys)
    return str(caught.value)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    return json.dumps(value)


@pytest.mark.parametrize(
    "keys",
    [
        {"distances": KM + "Elm,3,3"},
        {"distances": "from,to,km\n" + LIST + "\nEast,Elm,?"},
        {"distances": KM.replace("9", "2147483647")},
        {"distances": KM.replace("9", "3.4028235e38")},
        {"distances": KM.replace("9", "-1")},
        {"distances": {"table": KM.replace("9,1", ","), "missing": 500}},
        {"customers": "name,code,demand\nA. Ltd,Alder,2\nB. Ltd,Birch,3\nC. Ltd,Cedar,4"},
        {"customers": "name,demand (t),demand (kg)\nAlder,2,2000\nBirch,3,3000\nCedar,4,4000"},
        {"distances": KM.replace("9", "NULL")},
        {"distances": {"table": KM.replace("9", "999999").replace("8", "-1"), "no_route": -1}},
        {"sites": SITES.format("note").replace(",1", ",Łódź").encode("cp1250")},
        {"sites": SITES.format("existing")},
        {"sites": SITES.format("cost per tonne")},
        {"sites": {"table": SITES.format("max_routes,note"), "ignore": "note"}},
    ],
)
def test_each_key_that_a_message_spells_out_can_be_pasted(plan, keys, tmp_path):
    message = complaint(plan, **keys)
    pasted = re.findall(r"(\w+)=(\{.*?\})", message)
    assert pasted, message
    problems = [plan(**keys | {role: eval(value)}) for role, value in pasted]
    assert all(problem.demand.tolist() == [2, 3, 4] for problem in problems)

    def scenario(lines):
        (tmp_path / "s.toml").write_text(
            "\n".join(['problem = "facility-location"', *lines.values()])
        )
        return locroute.read(tmp_path / "s.toml")

    lines = {}
    for role, given in (DEFAULTS["facility-location"] | keys).items():
        value = given | {"table": f"{role}.csv"} if isinstance(given, dict) else f"{role}.csv"
        lines[role] = f"{role} = {as_toml(value)}"
    pasted = re.findall(r"((\w+) = \{.*?\})", complaint(scenario, lines=lines))
    assert [scenario(lines | {role: line}) for line, role in pasted] == problems


@pytest.mark.parametrize(
    ("keys", "advice", "options"),
    [
        ({"customers": "Shop,demand\nAlder,2\nBirch,3\nCedar,4"}, "name", {"name": "Shop"}),
        ({"customers": "name,t\nAlder,2\nBirch,3\nCedar,4"}, "demand", {"demand": "t"}),
        (
            {"sites": "name,capacity,cost (per unit)\nNorth,9,5\nSouth,9,6"},
            "fixed_cost",
            {"fixed_cost": "cost (per unit)"},
        ),
        ({"distances": "a,b,c,d\n" + LIST.replace("\n", ",5\n")}, "value", {"value": "c"}),
    ],
)
def test_a_column_can_be_named(plan, keys, advice, options):
    [role] = keys
    assert f'.csv", "{advice}": "its header"}}' in complaint(plan, **keys)
    assert plan(**{role: {"table": keys[role], **options}}) == plan()


def test_both_ends_can_be_named_where_the_names_do_not_tell(plan):
    rows = [f"{row},{row.split(',')[1]}" for row in LIST.splitlines()]
    table = "\n".join(["a,b,km,c", *rows])
    assert '"origin": "its header", "destination": "its header"' in complaint(plan, distances=table)
    assert plan(distances={"table": table, "origin": "a", "destination": "b"}) == plan()


def test_coordinates_can_be_named(median):
    table = "name,Breite,Länge\nAlder,50,7"
    keys = {"sites": "name,lat,lon\nPit,51,7"}
    assert '"lat": "its header", "lon": "its header"' in complaint(median, clients=table, **keys)
    problem = median(clients={"table": table, "lat": "Breite", "lon": "Länge"}, **keys)
    assert problem.distance[0, 0] == pytest.approx(111.195, rel=1e-5)


def test_a_near_miss_can_be_used_or_ignored(median):
    table = "name,POP2010,x,y\nAlder,1000,0,0\nBirch,1,10,0"
    message = complaint(median, clients=table)
    assert re.search(r'"weight": "POP2010"}; if not, say .* "ignore": \["POP2010"\]}', message)
    assert median(clients={"table": table, "weight": "POP2010"}).weight.tolist() == [1000, 1]
    assert median(clients={"table": table, "ignore": ["POP2010"]}) == median()


def test_missing_can_be_set(plan, tour, median):
    for build, table in [
        (plan, KM.replace("9", "")),
        (tour, "from,to,km\nYard,Alder,3\nYard,Birch,4"),
        (median, "from,to,km\nAlder,West,1\nAlder,East,1\nBirch,East,1"),
    ]:
        assert "set distances.missing" in complaint(build, distances=table)
        problem = build(distances={"table": table, "missing": 77})
        assert 77 in (problem.unit_cost if build is plan else problem.distance)
    assert (
        tour(distances={"table": "from,to,km\nYard,Alder,3", "missing": math.inf}).distance[0, 2]
        == math.inf
    )


def test_the_rows_can_be_stated(median):
    places, table = "name\nA\nB", ",A,B\nA,0,1\nB,2,0"
    keys = {"clients": places, "sites": places}
    assert '"rows": "clients"}' in complaint(median, **keys, distances=table)
    assert median(**keys, distances={"table": table, "rows": "clients"}).distance[0, 1] == 1


@pytest.mark.parametrize(
    ("wrong", "advice", "mended"),
    [
        ("Alder,2\nBirch, Old,3", "in double quotes", 'Alder,2\n"Birch, Old",3'),
        ("Alder,2\nBirch,3\nTotal,5", "holds totals: remove it", "Alder,2\nBirch,3"),
        ("Alder,2\n#REF!,3", "mend the formula", "Alder,2\nBirch,3"),
    ],
)
def test_a_file_can_be_mended(plan, wrong, advice, mended):
    km = {"table": KM + '"Birch, Old",1,1', "unknown": "skip"}
    assert advice in complaint(plan, customers="name,demand\n" + wrong, distances=km)
    assert plan(customers="name,demand\n" + mended, distances=km).demand.tolist() == [2, 3]


def test_separators_can_be_added_and_columns_renamed(plan):
    aligned = "name   note   demand\nAlder  new    2\nBirch         3\nCedar  old    4"
    assert "line 3: no separator was found" in complaint(plan, customers=aligned)
    separated = "name,note,demand\nAlder,new,2\nBirch,,3\nCedar,old,4"
    assert "rename or remove" in complaint(plan, customers=separated.replace("note", "demand"))
    assert plan(customers=separated) == plan()


def test_the_decimal_mark_can_be_stated(plan):
    customers = "name;demand\nAlder;2,000\nBirch;3\nCedar;4"
    assert 'add decimal = "." or decimal = ","' in complaint(plan, customers=customers)
    assert plan(customers=customers, decimal=",") == plan()
    assert plan(customers=customers, decimal=".").demand[0] == 2000


def test_a_site_can_be_forced_by_a_name_that_is_a_number(median):
    sites = "name,x,y\n1,0,0\n2,5,5"
    assert 'write "1"' in complaint(median, sites=sites, forced_open=[1])
    assert median(sites=sites, forced_open=["1"]).forced_open.tolist() == [0]


def test_shapes_can_be_replaced_by_their_centroids(median):
    areas = geopandas.GeoSeries.from_xy([-2, 9], [0, 0]).buffer(1, cap_style="square")
    sites = geopandas.GeoDataFrame({"name": ["West", "East"]}, geometry=areas)
    assert "take its centroid" in complaint(median, sites=sites)
    assert median(sites=sites.set_geometry(sites.centroid)) == median()


def test_advice_on_facilities_in_the_plane(build):
    def place(**keys):
        return build("location-allocation", **keys)

    far = "name,lat,lon,demand\nA,10,0,1\nB,10,90,1"
    assert "give x and y in a projection" in complaint(place, customers=far, facilities=1, norm=1)
    customers = "name,x,y,demand\nA,0,1100,1\nB,9000,1100,1"
    pinned = "name,supply,x,y\nHub,9,1,"
    assert "give both to pin" in complaint(place, customers=customers, facilities=pinned)
    assert place(customers=customers, facilities="name,supply\nHub,9").supply.tolist() == [9]
