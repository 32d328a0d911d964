"""A column that looks meaningful is used or pointed out."""

import pytest

import locroute
from locroute import InputError, InputWarning

THREE_SITES = "name,capacity,fixed_cost,{}\nNorth,9,5,{}\nSouth,9,6,{}\nFar,9,50,{}"
KM = ",North,South,Far\nAlder,1,8,99\nBirch,2,7,99\nCedar,9,1,99"


@pytest.mark.parametrize("marks", ["001", ("", "", "x"), ("no", "No", "YES"), ("0.0", "", "1.0")])
def test_a_column_forces_sites_open(plan, marks):
    result = locroute.solve(plan(sites=THREE_SITES.format("Forced open", *marks), distances=KM))
    assert (result.objective, result.solution.names) == (73, ("North", "South", "Far"))


def test_columns_and_keys_force_sites_together(plan):
    keys = {"sites": THREE_SITES.format("forced_closed", 1, 0, 0), "distances": KM}
    assert plan(**keys, forced_closed=["Far"]).forced_closed.tolist() == [0, 2]
    with pytest.raises(InputError, match="'North' is in both forced_open and forced_closed"):
        plan(**keys, forced_open=["North"])
    with pytest.raises(InputError, match="line 3, column 'forced_open': 'maybe' is neither yes"):
        plan(sites=THREE_SITES.format("forced_open", 1, "maybe", 0), distances=KM)


def test_every_problem_with_sites_reads_the_columns(build, tour, median):
    sites = {"name": ["A", "B"], "x": [0, 1], "y": [0, 0], "capacity": [9, 9], "fixed_cost": [1, 1]}
    sites |= {"forced_open": [False, True], "forced_closed": [True, False]}
    towns = {"name": ["T"], "x": [2], "y": [0], "demand": [1]}
    hazmat = build(
        "hazmat-routing",
        nodes={"name": ["A", "B", "T"], "x": [0, 1, 2], "y": [0, 0, 0]},
        roads={"from": ["T", "B"], "to": ["B", "A"]},
        towns={"name": ["T"], "waste": [1], "site_limit": [9], "arc_limit": [9]},
        sites=sites,
        reach=1,
    )
    for problem in [
        hazmat,
        median(sites=sites),
        tour(depots=sites, customers=towns, distances=None),
    ]:
        assert (problem.forced_open.tolist(), problem.forced_closed.tolist()) == ([1], [0])
    plants = {"table": sites, "waste_fraction": 0.1}
    waste = build("waste-disposal", customers=towns, plants=plants, disposal_sites=sites)
    assert (waste.plant_forced_open.tolist(), waste.disposal_forced_closed.tolist()) == ([1], [0])


@pytest.mark.parametrize("header", ["POP2010", "pop_2020", "TOT_POP", "Total population"])
def test_a_population_of_some_year_is_not_passed_over(median, header):
    with pytest.raises(InputError, match=f"column '{header}': this may mean weight"):
        median(clients=f"name,{header},x,y\nAlder,1000,0,0\nBirch,1,10,0")


@pytest.mark.parametrize(
    "header",
    [
        *["handling", "Variable", "cost", "Cost per tonne", "cost (€/t)"],
        *["max_routes", "existing", "forced_opn", "Closed"],
    ],
)
def test_a_meaningful_column_of_sites_is_pointed_out(plan, header):
    with pytest.warns(InputWarning, match="sites.csv, line 1, column") as caught:
        problem = plan(sites=THREE_SITES.format(header, 1, 1, 1), distances=KM)
    assert [repr(header) in str(each.message) for each in caught] == [True]
    assert (problem.fixed_cost.tolist(), problem.forced_open.size) == ([5, 6, 50], 0)


@pytest.mark.parametrize("header", ["Shortage penalty", "Service time (min)"])
def test_a_meaningful_column_of_customers_is_pointed_out(plan, header):
    with pytest.warns(InputWarning, match="not part of the model|may mean unmet_cost"):
        plan(customers=f"name,demand,{header}\nAlder,2,1\nBirch,3,1\nCedar,4,1")


@pytest.mark.parametrize("header", ["note", "Opening date", "open hours", "Area (m²)", "postcode"])
def test_other_columns_are_passed_over(plan, header):
    assert plan(sites=THREE_SITES.format(header, 1, 1, 1), distances=KM).fixed_cost[2] == 50


@pytest.mark.parametrize("header", ["cost (per unit)", "Cost [€/t]", "unit_cost", "variable cost"])
def test_a_cost_for_a_unit_is_never_a_fixed_cost(plan, header):
    with pytest.raises(InputError, match="the header needs a column fixed_cost"):
        plan(sites=f"name,capacity,{header}\nNorth,9,5\nSouth,9,6")


@pytest.mark.parametrize("header", ["cost", "Cost (€/year)", "cost (per site)", "cost [k€ / a]"])
def test_a_cost_for_a_period_is_one(plan, header):
    assert plan(sites=f"name,capacity,{header}\nNorth,9,5\nSouth,9,6") == plan()


def sites_with(header, north, south):
    return f"name,capacity,fixed_cost,{header}\nNorth,9,5,{north}\nSouth,9,6,{south}\n"


@pytest.mark.parametrize(
    ("header", "cell"), [("open", "08:00"), ("opened", 1999), ("required area", 500)]
)
def test_a_column_that_holds_no_marks_is_not_taken_for_forced_sites(plan, header, cell):
    assert plan(sites=sites_with(header, cell, cell)) == plan()


@pytest.mark.parametrize("column", [("status", "Existing", "Candidate"), ("locked", "x", "")])
def test_sites_that_are_marked_in_other_words_are_pointed_out(plan, column):
    with pytest.warns(InputWarning, match=f"'{column[0]}': .*forced_open"):
        plan(sites=sites_with(*column))
    assert plan(sites={"table": sites_with(*column), "ignore": [column[0]]}) == plan()


@pytest.mark.parametrize("header", ["cost (€/p.a.)", "cost (each site)", "cost (per DC)"])
def test_a_cost_for_a_site_or_a_period_is_fixed(plan, header):
    assert plan(sites=f"name,capacity,{header}\nNorth,9,5\nSouth,9,6\n") == plan()


def test_a_fixed_cost_for_a_unit_is_pointed_out(plan):
    table = "name,capacity,fixed cost (per t)\nNorth,9,5\nSouth,9,6\n"
    with pytest.warns(InputWarning, match="paid once for an open site"):
        plan(sites=table)
    assert plan(sites={"table": table, "fixed_cost": "fixed cost (per t)"}) == plan()


@pytest.mark.parametrize("header", ["Shape_Leng", "weight"])
def test_the_lengths_of_roads_under_other_headers_are_pointed_out(build, header):
    with pytest.warns(InputWarning, match=f"'{header}': this may mean length"):
        build(
            "hazmat-routing",
            nodes="name,x,y\nA,0,0\nB,9,0\n",
            roads=f"from,to,{header}\nA,B,11\n",
            towns="name,waste,site limit,arc limit\nA,1,inf,inf\n",
            sites="name,capacity,fixed_cost\nB,5,1\n",
            reach=1,
        )
