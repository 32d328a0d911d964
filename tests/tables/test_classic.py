"""The five classic models out of tables."""

import math

import numpy as np
import pytest
from scipy import sparse

import locroute
from locroute import InputError, InputWarning, SiteRule
from tests.cases.classic import dense

INF = math.inf
TOWNS = "name,x,y,population\nAlder,0,0,5\nBirch,30,40,2\nCedar,300,400,1\n"
CLIENTS, SITES = "name\nAlder\nBirch\nCedar\n", "name\nNorth\nSouth\n"
LIST = "from,to,km\nAlder,North,0\nBirch,North,2\nCedar,South,1\n"
LISTED = [[0, INF], [2, INF], [INF, 1]]
KEYS = {
    "p-median": {"p": 2},
    "p-center": {"p": 2},
    "max-cover": {"p": 2, "radius": 60},
    "set-cover": {"radius": 60},
    "p-dispersion": {"p": 2},
}
SERVICE = list(KEYS)[:4]


@pytest.fixture
def model(build):
    """With one table of places, which is the sites of p-dispersion and the clients of the rest."""

    def model(name, places=TOWNS, **keys):
        role = "sites" if name == "p-dispersion" else "clients"
        return build(name, **KEYS[name] | {role: places} | keys)

    return model


def forbidding(table, **options):
    return {"table": table, "missing": INF, **options}


def violations(problem, *sites):
    return locroute.check(problem, locroute.p_median.Solution(sites=sites)).violations


@pytest.mark.parametrize("name", KEYS)
def test_coordinates_alone_make_no_matrix(model, name):
    problem = model(name)
    assert problem.distance is None
    assert problem.sites.names == ("Alder", "Birch", "Cedar")
    assert dense(problem)[0].tolist() == [0, 50, 500]
    if name in ("p-median", "max-cover"):
        assert problem.weight.tolist() == [5, 2, 1]


def test_coordinates_have_no_limit_on_the_pairs(model):
    line = np.arange(21_000)
    towns = {"name": line, "x": 1000.0 * line, "y": line % 2}
    towns["x"][1] = 2
    problem = model("p-median", towns, max_distance=1500, min_separation=5)
    assert problem.distance.shape == (21_000, 21_000)
    assert problem.distance.nnz == 3 * 21_000 - 4
    assert [rule.sites.tolist() for rule in problem.site_rules] == [[0, 1]]


@pytest.mark.parametrize("name", SERVICE)
@pytest.mark.parametrize(
    "table",
    [
        LIST,
        "site,client,km\nNorth,Alder,0\nNorth,Birch,2\nSouth,Cedar,1\n",
        "from,to,km\nNorth,Alder,0\nBirch,North,2\nSouth,Cedar,1\nCedar,North,inf\n",
        LIST + "Alder,South,\n",
    ],
)
def test_a_list_that_lacks_pairs_is_sparse_and_keeps_its_zeros(model, name, table):
    problem = model(name, CLIENTS, sites=SITES, distances=forbidding(table))
    assert sparse.issparse(problem.distance)
    assert dense(problem).tolist() == LISTED


def test_a_missing_pair_is_pointed_out_and_an_empty_cell_refused(model):
    with pytest.warns(InputWarning, match="'Alder' and 'South' and for 2 more pairs, .* too far"):
        assert dense(model("p-median", CLIENTS, sites=SITES, distances=LIST)).tolist() == LISTED
    with pytest.raises(InputError, match=r"line 5.*the cell is empty"):
        model("p-median", CLIENTS, sites=SITES, distances=LIST + "Alder,South,\n")


@pytest.mark.parametrize(
    ("distances", "far"),
    [
        (",South,North\nAlder,inf,0\nBirch,inf,2\nCedar,1,inf\n", INF),
        (LIST + "Alder,South,9\nBirch,South,9\nCedar,North,9\n", 9),
        ({"table": LIST, "missing": 9}, 9),
        ({"table": LIST, "missing": 1e12}, INF),
    ],
)
def test_a_matrix_or_a_whole_list_is_dense(model, distances, far):
    problem = model("p-center", CLIENTS, sites=SITES, distances=distances)
    assert problem.distance.tolist() == [[0, far], [2, far], [far, 1]]


@pytest.mark.parametrize("name", KEYS)
def test_among_one_table_one_direction_will_do(model, name):
    problem = model(name, CLIENTS, distances=forbidding("from,to,km\nAlder,Birch,4\n"))
    assert dense(problem).tolist() == [[0, 4, INF], [4, 0, INF], [INF, INF, 0]]


@pytest.mark.parametrize(
    ("header", "options", "is_turned"),
    [("from,to", {}, False), ("from,to", {"rows": "sites"}, True), ("site,client", {}, True)],
)
@pytest.mark.parametrize("missing", [INF, 99])
def test_among_one_table_a_trip_starts_at_the_client(model, header, options, is_turned, missing):
    table = f"{header},km\nAlder,Birch,4\nBirch,Alder,5\nAlder,Cedar,6\n"
    problem = model("p-median", CLIENTS, distances={"table": table, "missing": missing, **options})
    expected = np.array([[0, 4, 6], [5, 0, missing], [missing, missing, 0]])
    assert np.array_equal(dense(problem), expected.T if is_turned else expected)


def test_two_tables_of_the_same_names_need_a_direction(model):
    table = "from,to,km\nAlder,Birch,4\nBirch,Alder,5\nAlder,Alder,0\n"
    with pytest.raises(InputError, match="its rows may be the clients or the sites"):
        model("p-median", CLIENTS, sites=CLIENTS, distances=forbidding(table))
    problem = model("p-median", CLIENTS, sites=CLIENTS, distances=forbidding(table, rows="sites"))
    assert dense(problem)[0, 1] == 5


def test_a_town_without_a_distance_to_its_own_site_is_pointed_out(model):
    distances = forbidding("from,to,km\nBirch,Alder,4\nCedar,Alder,5\n")
    with pytest.warns(InputWarning, match="the site of its own name, such as 'Alder'"):
        model("p-median", CLIENTS, sites="name\nAlder\nNorth\n", distances=distances)


@pytest.mark.parametrize("name", KEYS)
def test_roads_give_shortest_paths_and_name_a_place_that_is_cut_off(model, name):
    roads = "from,to,km\nAlder,Birch,4\nBirch,Cedar,3\n"
    assert model(name, CLIENTS, roads=roads).distance[0].tolist() == [0, 4, 7]
    with pytest.warns(InputWarning, match="no roads join .* 'Cedar'"):
        model(name, CLIENTS, roads="from,to,km\nAlder,Birch,4\nCedar,Dale,3\n")


def test_a_client_that_no_site_reaches_is_named(model):
    roads = "from,to,km\nAlder,North,4\nBirch,South,3\nCedar,Dale,1\n"
    with pytest.raises(InputError, match="no roads join client 'Cedar'"):
        model("p-median", CLIENTS, sites=SITES, roads=roads)
    with pytest.warns(InputWarning, match="no roads join client 'Cedar'"):
        model("max-cover", CLIENTS, sites=SITES, roads=roads)
    distances = forbidding("from,to,km\nAlder,North,0\nBirch,South,2\n")
    with pytest.warns(InputWarning, match="no site reaches client 'Cedar'"):
        model("max-cover", CLIENTS, sites=SITES, distances=distances)
    for name in ("p-median", "p-center", "set-cover"):
        problem = model(name, CLIENTS, sites=SITES, distances=distances)
        assert "'Cedar'" in violations(problem, 0, 1)[0]


@pytest.mark.parametrize("name", ["p-median", "p-center", "max-cover"])
@pytest.mark.parametrize("form", ["coordinates", "matrix"])
def test_max_distance_holds_with_the_limit_included(model, name, form):
    matrix = ",Alder,Birch,Cedar\nAlder,0,50,500\nBirch,50,0,450\nCedar,500,450,0\n"
    keys = {"distances": matrix} if form == "matrix" else {}
    assert not violations(model(name, max_distance=450, **keys), 0, 1)
    assert "'Cedar'" in violations(model(name, max_distance=449, **keys), 0, 1)[0]


@pytest.mark.parametrize("name", KEYS)
def test_rules_and_forced_sites_come_from_the_one_table(model, name):
    towns = (
        "name,x,y,cost,zone,forced_open\nAlder,0,0,5,a,\nBirch,30,40,2,a,\nCedar,300,400,1,b,x\n"
    )
    rules = [{"each": "zone", "at_least": 1}]
    problem = model(name, towns, budget=4, min_separation=51, rules=rules, forced_closed=["Alder"])
    assert (problem.forced_open.tolist(), problem.forced_closed.tolist()) == ([2], [0])
    assert problem.site_rules[0] == SiteRule(at_most=4, weight=[5, 2, 1], name="budget = 4")
    assert problem.site_rules[3:] == tuple(SiteRule.min_separation(problem.sites, 51))
    assert len(problem.site_rules) == 4
    assert len(model(name, min_separation=50).site_rules) == 0


def test_min_separation_takes_a_list_of_distances_or_asks_for_one(model):
    distances = forbidding("from,to,km\nCedar,Birch,4\n")
    [rule] = model("p-center", CLIENTS, distances=distances, min_separation=5).site_rules
    assert rule.sites.tolist() == [1, 2]
    with pytest.raises(InputError, match="unless there is a table of site_distances"):
        model("p-center", CLIENTS, sites=SITES, distances=forbidding(LIST), min_separation=5)


@pytest.mark.parametrize("name", ["p-median", "p-center"])
def test_sites_beyond_max_distance_are_still_kept_apart(model, name):
    matrix = ",Alder,Birch,Cedar\nAlder,0,6,20\nBirch,6,0,14\nCedar,20,14,0\n"
    problem = model(name, CLIENTS, distances=matrix, max_distance=4, min_separation=7)
    assert [rule.sites.tolist() for rule in problem.site_rules] == [[0, 1]]


def test_set_cover_has_costs_times_and_counts(model):
    towns = "name,x,y,cost,times\nAlder,0,0,5,2\nBirch,30,40,2,1\nCedar,300,400,1,0\n"
    problem = model("set-cover", towns, min_sites=1, max_sites=2)
    assert (problem.cost.tolist(), problem.times.tolist()) == ([5, 2, 1], [2, 1, 0])
    assert [rule.name for rule in problem.site_rules] == ["min_sites = 1", "max_sites = 2"]
    assert model("set-cover", times=2, p=3).times == 2
    with pytest.raises(InputError, match="both as a key and in the table"):
        model("set-cover", towns, times=2)
    with pytest.raises(InputError, match=r"line 2.*1\.5 is not a whole number"):
        model("set-cover", towns.replace("5,2\n", "5,1.5\n"))


@pytest.mark.parametrize(
    ("name", "header", "message"),
    [
        ("p-center", "weight", "every client counts alike"),
        ("p-median", "capacity", "no site has a capacity"),
        ("max-cover", "radius", "radius is no column"),
        ("set-cover", "annual rent", "may mean fixed_cost"),
        ("p-median", "households", "may mean weight"),
    ],
)
def test_a_column_that_is_not_used_is_pointed_out(model, name, header, message):
    with pytest.warns(InputWarning, match=message):
        model(name, TOWNS.replace("population", header))


def test_demand_is_a_weight(model):
    assert model("p-median", TOWNS.replace("population", "demand")).weight.tolist() == [5, 2, 1]
