"""Distances along a table of roads."""

import math

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

from locroute import InputError, InputWarning, from_tables, solve

ROADS = (
    "from,to,km,one way\nNorth,Alder,1,\nAlder,Birch,2,yes\nBirch,Cedar,3,no\nCedar,South,4,no\n"
)
SPOTS = {101: (9.00, 48.00), 7: (9.01, 48.00), 9_000_000_001: (9.02, 48.00), 5: (9.01, 48.01)}
SHOPS = "name,lat,lon,demand\nAlder,48.0001,9.0101,1\nBirch,48.0099,9.0099,1\n"
DEPOTS = "name,lat,lon,capacity,fixed_cost\nWest,48,8.9999,9,1\nEast,48,9.0201,9,1\n"
BY_OSM = [[750, 760], [1850, 1860]]


@pytest.fixture
def by_road(plan):
    return lambda roads=ROADS, **keys: plan(**{"distances": None, "roads": roads} | keys)


def osm_edges():
    """As OSMnx gives them: a two-way road has a row each way, and some cells hold lists."""
    rows = [(101, 7, 0, 750, False), (7, 101, 0, 750, False), (101, 7, 1, 900, True)]
    rows += [(9_000_000_001, 7, 0, 760, True), (7, 5, 0, 1100, True), (5, 101, 0, 1400, True)]
    frame = pd.DataFrame(rows, columns=["u", "v", "key", "length", "oneway"])
    frame = frame.assign(osmid=[1, 1, [2, 3], 4, 5, 6], name=["A", "A", ["B", "C"], None, "D", "D"])
    lines = [LineString([SPOTS[u], (9.005, 48.002), SPOTS[v]]) for u, v, *_ in rows]
    frame = frame.assign(highway="residential", reversed=False, junction=None)
    return geopandas.GeoDataFrame(frame, geometry=lines, crs=4326).set_index(["u", "v", "key"])


def osm_nodes():
    x, y = np.transpose(list(SPOTS.values()))
    frame = pd.DataFrame({"y": y, "x": x, "junction": None}, pd.Index(SPOTS, name="osmid"))
    return geopandas.GeoDataFrame(frame, geometry=geopandas.points_from_xy(x, y), crs=4326)


@pytest.mark.parametrize("seed", range(6))
def test_distances_are_those_of_floyd_and_warshall(build, seed):
    rng, count = np.random.default_rng(seed), 12
    ring = np.column_stack([np.arange(count), np.roll(np.arange(count), 1)])
    ends = np.vstack([ring, rng.integers(count, size=(14, 2))])
    length, is_one_way = rng.integers(0, 9, len(ends)), rng.random(len(ends)) < 0.6
    way = np.where(np.eye(count), 0, np.inf)
    for (tail, head), km, one_way in zip(ends, length, is_one_way, strict=True):
        way[tail, head] = min(way[tail, head], km)
        way[head, tail] = min(way[head, tail], np.inf if one_way else km)
    for node in range(count):
        way = np.minimum(way, way[:, [node]] + way[node])

    def places(stem, nodes, **columns):
        names = [f"{stem}{at}" for at in range(len(nodes))]
        return pd.DataFrame({"name": names, "node": nodes, **columns})

    served, serving, tips = (rng.integers(count, size=size) for size in rng.integers(1, 9, 3))
    roads = {"from": ends[:, 0], "to": ends[:, 1], "length": length, "one_way": is_one_way}
    customers, sized = places("c", served, demand=1), {"capacity": 9, "fixed_cost": 1}
    waste = build(
        "waste-disposal",
        customers=customers,
        plants=places("p", serving, waste_fraction=1, **sized),
        disposal_sites=places("t", tips, **sized),
        roads=roads,
        waste_cost_per_distance=2,
    )
    assert np.array_equal(waste.product_cost, way[np.ix_(serving, served)].T)
    assert np.array_equal(waste.waste_cost, 2 * way[np.ix_(serving, tips)])
    keys = {"clients": places("c", served), "sites": places("p", serving), "roads": roads}
    assert np.array_equal(build("obnoxious-median", **keys).distance, way[np.ix_(served, serving)])
    keys = {"depots": places("p", serving, **sized), "customers": customers, "roads": roads}
    stops = np.append(serving, served)
    tours = build("location-routing", distances=None, **keys)
    assert np.array_equal(tours.distance, way[np.ix_(stops, stops)])


def test_places_are_at_the_nodes_of_their_names_and_rules_measure_by_road(by_road):
    assert by_road(cost_per_distance=2).unit_cost.tolist() == [[2, math.inf], [6, 14], [12, 8]]
    assert np.isfinite(by_road(max_distance=4).unit_cost).sum() == 3
    assert [len(by_road(min_separation=km).site_rules) for km in (10, 11)] == [0, 1]
    costs = ",North,South\nAlder,9,9\nBirch,9,9\nCedar,9,9"
    assert solve(by_road(costs=costs, max_distance=4)).objective == 92


@pytest.mark.parametrize(
    "keys",
    [
        lambda: {"roads": osm_edges()},
        lambda: {"roads": osm_edges().to_crs(25832)},
        lambda: {"roads": osm_edges().to_csv()},
        lambda: {"roads": osm_edges(), "nodes": osm_nodes()},
        lambda: {"roads": osm_edges().to_csv(), "nodes": osm_nodes().to_csv()},
    ],
    ids=["frame", "projected", "file", "with nodes", "two files"],
)
def test_an_osmnx_table_works_as_it_is(by_road, keys):
    assert by_road(customers=SHOPS, sites=DEPOTS, **keys()).unit_cost.tolist() == BY_OSM


def test_a_name_that_is_a_number_does_not_outweigh_coordinates(by_road):
    shops = SHOPS.replace("Alder", "5").replace("Birch", "7")
    assert by_road(osm_edges(), customers=shops, sites=DEPOTS).unit_cost.tolist() == BY_OSM


def test_without_lengths_roads_are_straight(by_road):
    problem = by_road(osm_edges().drop(columns="length"), customers=SHOPS, sites=DEPOTS)
    assert problem.unit_cost[0] == pytest.approx(0.744, abs=0.001)


def test_what_is_doubtful_is_named(by_road):
    with pytest.warns(InputWarning, match="up to 11. km from customer 'Birch'"):
        by_road(osm_edges(), customers=SHOPS.replace("48.0099", "49.01"), sites=DEPOTS)
    with pytest.warns(InputWarning, match="no roads join site 'South' to any of the customers"):
        by_road(ROADS.replace("4,no", "4,yes"))
    flipped = osm_edges()
    flipped.iloc[0, flipped.columns.get_loc("geometry")] = flipped.geometry.iloc[1]
    with pytest.warns(InputWarning, match="row 0: the line does not end where other roads put"):
        by_road(flipped, customers=SHOPS, sites=DEPOTS)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"roads": ROADS.replace("North,Alder,1,", "Alder,North,1,y")}, "join customer 'Alder' to"),
        ({"roads": ROADS.replace("Cedar", "Ceder")}, "no road begins or ends at customer 'Cedar'"),
        ({"roads": ROADS.replace("2,yes", "-2,yes")}, "line 3, column 'km': -2 is below 0"),
        ({"roads": ROADS.replace("yes", "maybe")}, "'maybe' is neither yes nor no"),
        ({"roads": "from,to\nNorth,Alder\n"}, "needs a column length, unless the nodes or"),
        ({"roads": "from,to\nA,B\n", "nodes": "name\nA\nB"}, "length, unless the nodes have"),
        ({"roads": "from,to,km,wkt\nNorth,Alder,1,POINT (1 2)\n"}, "must be one LINESTRING"),
        ({"customers": "name,demand,node\nShop,1,Aldre\n"}, "line 2.*did you mean 'Alder'"),
        ({"distances": ",North,South\nAlder,1,8\nBirch,2,7\nCedar,9,1"}, "roads would have no"),
        (
            {
                "nodes": "name,x,y\nA,5e5,5e6\nB,6e5,5e6",
                "roads": "from,to\nA,B",
                "customers": SHOPS,
            },
            "customers and the roads' nodes are in different coordinates",
        ),
    ],
)
def test_what_is_wrong_is_named(by_road, keys, message):
    with pytest.raises(InputError, match=message):
        by_road(**keys)


def test_other_problems_name_what_the_roads_do_not_join(median, tour):
    roads = "from,to,km\nAlder,West,1\nBirch,East,1\n"
    with pytest.raises(InputError, match="join client 'Alder' to site 'East', and this problem"):
        median(roads=roads)
    roads = "from,to,km,oneway\nYard,Alder,1,no\nAlder,Birch,1,yes\n"
    with pytest.raises(InputError, match="no roads join customer 'Birch' to any of the depots"):
        tour(distances=None, roads=roads)


def test_a_way_as_long_as_the_radius_is_within_it():
    problem = from_tables(
        "set-cover",
        clients={"name": ["Aue", "Celle"]},
        roads={"from": ["Aue", "Bonn"], "to": ["Bonn", "Celle"], "km": [0.1, 0.2]},
        radius=0.3,
    )
    assert solve(problem).objective == 1
