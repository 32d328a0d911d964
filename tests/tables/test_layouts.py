"""Tables are recognised by what they hold, however they are laid out."""

import numpy as np
import pandas as pd
import pytest

import locroute
from locroute import InputError, InputWarning

KM = [[1, 8], [2, 7], [9, 1]]
CUSTOMERS, SITES = ["Alder", "Birch", "Cedar"], ["North", "South"]


def listed(header, row, customers=CUSTOMERS, sites=SITES):
    """A from-to table, with each row formatted from its site, customer, km and number."""
    rows = [
        row.format(s=site, c=customer, km=KM[i][j], n=3 * j + i + 1)
        for j, site in enumerate(sites)
        for i, customer in enumerate(customers)
    ]
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "table",
    [
        listed("InputID,TargetID,Distance", "{s},{c},{km}"),
        listed("Road distances\n\nWerk;Kunde;Strecke", "{s};{c};{km},0"),
        listed("Length,Shop,Plant", "{km},{c},{s}"),
        listed("OBJECTID,Name,A,B,DestinationRank,Total_Length", "{n},{s} - {c},{s},{c},1,{km}"),
        listed(",a,b,d", "{n},{s},{c},{km}"),
        listed("from,Shop,km", "{s},{c},{km}"),
        listed("", "{s},{c},{km}"),
        listed("Plant   Shop    km\n-----   ----   ---", "{s}   {c}   {km}"),
        listed('"Plant" "Shop" "road km"', '"{s}" "{c}" {km}'),
        listed("from,to,km,,to,to,note", "{s},{c},{km},,Alder,Birch,x"),
        listed("from,to,km", "{s},{c},{km}").replace("North,Birch", "Birch,North"),
        "North  South\n".join(["Shop   ", "Alder  1  8\nBirch  2  7\nCedar  9  1"]),
        "Author,Year,Version\nBo,2020,3\n\n,North,South\nAlder,1,8\nBirch,2,7\nCedar,9,1",
        pd.DataFrame(KM, CUSTOMERS, SITES).stack(),
        pd.DataFrame(KM, CUSTOMERS, SITES).stack().reset_index(),
        pd.DataFrame(KM, pd.CategoricalIndex(CUSTOMERS, name="region"), SITES),
    ],
)
def test_a_table_of_pairs_is_known_by_its_names(plan, table):
    problem = plan(distances=table)
    assert problem.unit_cost.tolist() == KM
    assert locroute.solve(problem).objective == 23


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("InputID,TargetID,Distance", "{s},{c},{km}"),
        ("Name,a,b,metres", "{s} - {c},{s},{c},{km}"),
        ("fid,i,j,metres", "{n},{s},{c},{km}"),
        ("", "{s},{c},{km}"),
    ],
)
def test_names_that_are_numbers_are_told_from_distances(plan, header, row):
    problem = plan(
        customers="id,demand\n1,2\n2,3\n3,4",
        sites="id,capacity,fixed_cost\n11,9,5\n12,9,6",
        distances=listed(header, row, "123", ["11", "12"]),
    )
    assert problem.unit_cost.tolist() == KM


def test_own_headers_give_the_direction_of_a_trip(tour):
    rows = "Yard,Alder,1\nAlder,Yard,2\nYard,Birch,3\nBirch,Yard,4\nAlder,Birch,5\nBirch,Alder,6"
    forward = np.array([[0, 1, 3], [2, 0, 5], [4, 6, 0]])
    assert (tour(distances="a,b,d\n" + rows).distance == forward).all()
    assert (tour(distances="TargetID,InputID,d\n" + rows).distance == forward.T).all()


@pytest.mark.parametrize(
    "table",
    [
        "0,3,4\n3,0,5\n4,5,0",
        "0;3,5;4\n3,5;0;5\n4;5;0",
        "0 3 4\n3 0 5\n4 5 0",
        "Yard,Alder,Birch\n0,3,4\n3,0,5\n4,5,0",
        "Yard,0,3,4\nAlder,3,0,5\nBirch,4,5,0",
        pd.DataFrame([[0, 3, 4], [3, 0, 5], [4, 5, 0]]),
        pd.DataFrame([[0, 3, 4], [3, 0, 5], [4, 5, 0]], columns=["Yard", "Alder", "Birch"]),
    ],
)
def test_a_matrix_without_names_is_told_how_to_get_them(tour, table):
    with pytest.raises(InputError, match="a first row that names each column, after one empty"):
        tour(distances=table)
    named = tour(distances=",Yard,Alder,Birch\nYard,0,3,4\nAlder,3,0,5\nBirch,4,5,0")
    assert named == tour()


def test_bare_distances_are_not_taken_for_names_that_are_numbers(tour):
    with pytest.raises(InputError, match="has no names along its first row"):
        tour(
            depots="id,capacity,fixed_cost\n0,9,0",
            customers="id,demand\n1,2\n2,3",
            distances={"table": "0,1,2\n1,0,2\n2,2,0", "missing": 5},
        )


def test_tables_side_by_side_are_kept_apart(plan):
    rows = listed("Plant,Shop,km,,Shop,Shop,km", "{s},{c},{km},,Alder,Birch,3")
    assert plan(distances={"table": rows, "origin": "Plant", "destination": "Shop"}) == plan()
    both = "name,demand,,name,capacity,fixed_cost\nAlder,2,,North,9,5\nBirch,3,,South,9,6\nCedar,4"
    assert plan(customers=both, sites=both) == plan()
    assert plan(customers="name,,demand\nAlder,,2\nBirch,,3\nCedar,,4") == plan()


def test_columns_aligned_with_spaces(plan):
    customers = "No.   Town     Demand\n 1    Alder         2\n 2    Birch  3\n 3    Cedar   4\n"
    assert plan(customers=customers) == plan()
    sites = "name        capacity  fixed cost\nNew North   9         5,5\nSouth       9         6"
    km = ",New North,South\nAlder,1,8\nBirch,2,7\nCedar,9,1"
    assert plan(sites=sites, distances=km).fixed_cost.tolist() == [5.5, 6]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(CUSTOMERS, name="region"),
        pd.Index(CUSTOMERS, name=0),
        pd.CategoricalIndex(CUSTOMERS),
        pd.Index([501, 502, 507], name="zip"),
        pd.Index([501, 502, 507]),
        pd.RangeIndex(3),
        pd.MultiIndex.from_arrays([["a", "a", "b"], CUSTOMERS], names=["state", "county"]),
    ],
)
def test_a_pandas_index_gives_the_names(plan, index):
    names = index.get_level_values(-1)
    customers = pd.DataFrame({"demand": [2, 3, 4]}, index)
    problem = plan(customers=customers, distances=pd.DataFrame(KM, names, SITES))
    assert problem.customers.names == tuple(map(str, names))
    assert problem.unit_cost.tolist() == KM


def test_an_index_counts_when_it_is_also_a_column_or_was_saved(plan):
    frame = pd.DataFrame({"region": CUSTOMERS, "demand": [2, 3, 4]})
    assert plan(customers=frame.set_index("region", drop=False)) == plan()
    assert plan(customers=frame.set_index("region").rename_axis(None).to_csv()) == plan()
    with pytest.raises(InputError, match="the header needs a column name"):
        plan(customers=frame)


@pytest.mark.parametrize("header", ["u,v,km", "A_NODE,B_NODE,length"])
def test_roads_may_have_their_own_headers(build, header):
    def arcs(roads):
        return build(
            "hazmat-routing",
            nodes="id,x,y\n1,0,0\n2,3,0\n3,3,4",
            roads=roads,
            towns="name,node,waste,site_limit,arc_limit\nT,1,2,1,99",
            sites="name,node,capacity,fixed_cost\nTip,3,9,1",
            reach=1,
        )

    assert arcs(header + "\n1,2,3\n2,3,1") == arcs("from,to,km\n1,2,3\n2,3,1")
    with pytest.raises(InputError, match="the header needs the columns from and to"):
        arcs("1,2,3\n2,3,1")


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("is_frame", [False, True])
def test_a_matrix_of_numbered_places_may_have_0_in_its_corner(tour, first, is_frame):
    names = [first, first + 1, first + 2]
    km = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
    rows = [[0, *names], *([name, *row] for name, row in zip(names, km, strict=True))]
    text = "Road km,by truck,draft,\n" + "\n".join(",".join(map(str, row)) for row in rows)
    problem = tour(
        depots={"name": names[:1], "capacity": [9], "fixed_cost": [0]},
        customers={"name": names[1:], "demand": [2, 3]},
        distances=pd.DataFrame(rows[1:], columns=rows[0]) if is_frame else text,
    )
    assert problem.distance.tolist() == km


def test_frames_of_pairs_as_pandas_makes_them(plan):
    pairs = [(c, s, KM[i][j]) for i, c in enumerate(CUSTOMERS) for j, s in enumerate(SITES)]
    assert plan(distances=pd.DataFrame(pairs)) == plan()
    assert plan(distances=pd.DataFrame(pairs, columns=["shop", "north", "km"])) == plan()
    pivot = pd.DataFrame(pairs, columns=["a", "b", "km"]).pivot(index="a", columns="b")
    assert plan(distances=pivot) == plan()


@pytest.mark.parametrize(
    "table",
    [
        listed("Werk,Kunde,Jahr,Strecke", "{s},{c},2024,{km} km"),
        listed("Werk,Kunde,lanes,km no tolls", "{s},{c},2,{km}"),
    ],
)
def test_another_column_of_numbers_is_not_taken_for_the_distances(plan, table):
    with pytest.raises(InputError, match="needs a column value"):
        plan(distances=table)


def test_minutes_beside_a_length_are_pointed_out(plan):
    table = listed("Werk,Kunde,minutes,road_km", "{s},{c},60,{km}")
    with pytest.warns(InputWarning, match="'minutes': this is taken .* 'road_km' is passed over"):
        plan(distances=table)
    assert plan(distances={"table": table, "value": "road_km"}) == plan()
    assert (plan(distances={"table": table, "value": "minutes"}).unit_cost == 60).all()


def test_a_triangle_that_is_padded_with_zeros_is_pointed_out(tour):
    table = ",Yard,Alder,Birch\nYard,0,3,4\nAlder,0,0,5\nBirch,0,0,0\n"
    with pytest.warns(InputWarning, match=r'every pair is 0 in one .* "no_route": \[0\]'):
        tour(distances=table)
    assert tour(distances={"table": table, "no_route": [0], "missing": np.inf}) == tour()


@pytest.mark.parametrize("leg", ["Yard,{},3\n", "{},Yard,3\n"])
def test_the_depots_legs_may_all_be_given_one_way(tour, leg):
    table = "from,to,km\n" + "".join(map(leg.format, "ABCD"))
    table += "".join(f"{a},{b},1\n" for a in "ABCD" for b in "ABCD")
    customers = {"name": list("ABCD"), "demand": [1] * 4}
    problem = tour(customers=customers, distances={"table": table, "missing": 1e12})
    assert locroute.solve(problem).objective == 9


def test_a_record_of_numbered_places_is_not_taken_for_a_matrixs_header(plan):
    problem = plan(
        customers={"name": [3, 4, 5], "demand": [1, 1, 1]},
        sites={"name": [1, 2], "capacity": [9, 9], "fixed_cost": [5, 6]},
        distances="i,j,d\n3,1,17\n4,1,8\n5,1,9\n3,2,1\n4,2,7\n5,2,8\n",
    )
    assert problem.unit_cost.tolist() == [[17, 1], [8, 7], [9, 8]]
