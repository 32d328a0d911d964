"""Matrices and from-to tables, matched by name."""

import math

import pandas as pd
import pytest

from locroute import InputError, from_tables

MATRIX = ",A,B,C\nKöln,1,2.5,3\n007,4,5,6\n"
LIST = "from,to,km\nKöln,A,1\nKöln,B,2.5\nKöln,C,3\n007,C,6\n007,B,5\n007,A,4\n"
EXPECTED = [[1, 2.5, 3], [4, 5, 6]]


@pytest.fixture
def given(tmp_path):
    def given(table, options):
        if isinstance(table, str):
            (tmp_path / "km.csv").write_text(table, "utf-8")
            table = tmp_path / "km.csv"
        return {"table": table, **options}

    return given


@pytest.fixture
def costs(given):
    def costs(table, customers=("Köln", "007"), sites="ABC", **options):
        return from_tables(
            "facility-location",
            customers={"table": {"name": list(customers)}, "demand": 1},
            sites={"table": {"name": list(sites)}, "capacity": 9, "fixed_cost": 0},
            costs=given(table, options),
        ).unit_cost.tolist()

    return costs


@pytest.fixture
def tours(given):
    return lambda table: from_tables(
        "location-routing",
        depots={"name": ["D"], "capacity": [9], "fixed_cost": [0]},
        customers={"name": ["a", "b"], "demand": [1, 1]},
        distances=given(table, {}),
    ).distance.tolist()


@pytest.mark.parametrize(
    "table",
    [
        MATRIX,
        LIST,
        "a,b,Note,town,c\n1,2.5,by ferry,KÖLN,3\n4,5,,007,6",
        "Kilometres, by road\n\nsite;007;Ko\u0308ln;\nC;6;3;\nA;4;1;\nB;5;2,5;\n",
        LIST.replace("from,to,km", "Destination,Origin,whatever"),
        LIST.replace("from,to,km", "Customer,Site,Unit cost"),
        pd.DataFrame(EXPECTED, ["Köln", "007"], list("ABC")),
        pd.DataFrame(EXPECTED, ["Köln", "007"], list("ABC")).T.reset_index(),
        pd.DataFrame(EXPECTED, ["Köln", "007"], list("ABC"))
        .stack()
        .rename_axis(["from", "to"])
        .to_frame(),
    ],
)
def test_order_and_shape_do_not_matter(costs, table):
    assert costs(table) == EXPECTED


def test_numbers_as_names(costs):
    frame = pd.DataFrame(EXPECTED, [20, 10], [1, 2, 3])
    assert costs(frame, [10, 20], [1, 2, 3]) == EXPECTED[::-1]
    square = "id,1,2\n1,1,2\n2,7,1\n"
    with pytest.raises(InputError, match="its rows may be the customers or the sites"):
        costs(square, "12", "12")
    assert costs(square, "12", "12", rows="sites") == [[1, 7], [2, 1]]
    assert costs("site,customer,cost\n1,1,1\n1,2,7\n2,1,2\n2,2,1", "12", "12") == [[1, 2], [7, 1]]


def test_missing_pairs_and_unknown_names_on_request(costs):
    forbidden = [[1, 2.5, 3], [4, math.inf, 6]]
    assert costs(LIST.replace("007,B,5\n", ""), missing=math.inf) == forbidden
    assert costs(MATRIX.replace(",5,", ",,"), missing=math.inf) == forbidden
    assert costs(MATRIX.replace(",5,", ",inf,")) == forbidden
    for table in (MATRIX, LIST):
        assert costs(table, ["007"], "CA", unknown="skip") == [[6, 4]]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (MATRIX.replace(",5,", ",,"), "km.csv, line 3, column 'B': the cell is empty"),
        (MATRIX.replace(",5,", ",-5,"), "line 3, column 'B': -5 is below 0"),
        (MATRIX.replace("007", "7"), "line 3, column 1: '7' is not among the customers or sites"),
        (MATRIX.replace("Köln", "Koln"), "did you mean 'Köln'"),
        (MATRIX.replace(",C", ",A"), "line 1, column 'A': two columns have this name"),
        (MATRIX.replace("007", "Köln"), "'Köln' is also on line 2"),
        ("1,2,3\n4,5,6\n", "needs the columns from and to, or the names of the customers or sites"),
        (LIST.replace("007,B,5\n", ""), "lacks a value for '007' and 'B'"),
        (LIST.replace("007,B,5", "007,B,"), "line 6, column 'km': the cell is empty"),
        (LIST + "Köln,B,9", "line 8, column 'from': this pair is also on line 3"),
    ],
)
def test_faults_are_located(costs, table, message):
    with pytest.raises(InputError, match=message):
        costs(table)


def test_tours_keep_directions_and_need_only_one_if_none_differ(tours):
    assert tours(",b,D,a\na,1,2,\nD,3,,4\nb,,5,6") == [[0, 4, 3], [2, 0, 1], [5, 6, 0]]
    symmetric = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert tours("from,to,km\nD,a,1\nb,D,2\na,b,3") == symmetric
    assert tours(",D,a,b\nD,0,1,2\na,,0,3\nb,,,0") == symmetric
    with pytest.raises(InputError, match="lacks a value for 'D' and 'b'"):
        tours("from,to,km\nD,a,1\na,D,9\nb,D,2\na,b,3")


def test_tours_without_a_table_of_distances_take_straight_lines():
    problem = from_tables(
        "location-routing",
        depots={"name": ["D"], "x": [0], "y": [0], "capacity": [9], "fixed_cost": [0]},
        customers={"name": ["a", "b"], "x": [3, 0], "y": [0, 4], "demand": [1, 1]},
        cost_per_distance=2,
    )
    assert problem.distance.tolist() == [[0, 6, 8], [6, 0, 10], [8, 10, 0]]


def test_the_costs_of_facilities_in_the_plane_are_matched_by_name(given):
    keys = {
        "customers": {"name": ["007", "Köln"], "x": [0, 1], "y": [0, 1], "demand": [1, 1]},
        "facilities": {"name": list("CAB"), "supply": [1, 1, 1]},
        "costs": given(MATRIX, {}),
    }
    problem = from_tables("location-allocation", **keys)
    assert problem.unit_cost.tolist() == [[6, 4, 5], [3, 1, 2.5]]
    with pytest.raises(InputError, match="facilities must be a table"):
        from_tables("location-allocation", **keys | {"facilities": 3})
