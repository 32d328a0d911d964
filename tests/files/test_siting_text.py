"""The OR-Library, Avella, Klose and two-stage formats."""

import pytest

from locroute import InputError

ORLIB = " 2 3 \n 50 75. \n 60 0. \n 2 \n 4. 6. \n 0 \n 9 9 \n 5 \n 5. 20 \n"
AVELLA = "3\t2\n\n2\t0\t5\n50 60\n75 0\n2 0 1\n3 0 4\n"
KLOSE = """[CFLP-PROBLEMFILE]
#customers: 3 ; #depot sites: 2

[DEPOTS]
capacity fixcost varcost xcoord ycoord name
50 75 0 1 -2 North
60 0 0.5 3 4 South

[CUSTOMERS]
demand xcoord ycoord name
2 0 0 A
0 1 1 B
5 2 2 C

[COSTMATRIX]
c= d_eucli(a,b) * 0.01
[MATRIX]
Dim 2 3
4 0 5
5 0 17.5
"""
TWO_STAGE = "1 2 3\n2\n0\n5\n99 7\n8 9\n50 75\n60 0\n2 0 1\n3 0 4\n"


@pytest.mark.parametrize("text", [ORLIB, AVELLA, KLOSE], ids=["orlib", "avella", "klose"])
def test_one_instance_in_each_format(load, text):
    problem = load(text)
    assert problem.demand.tolist() == [2, 0, 5]
    assert (problem.capacity.tolist(), problem.fixed_cost.tolist()) == ([50, 60], [75, 0])
    assert problem.unit_cost[::2].tolist() == [[2, 3], [1, 4]]


def test_klose_has_names_and_coordinates(load):
    sites = load(KLOSE).sites
    assert (sites.names, sites.y.tolist()) == (("North", "South"), [-2, 4])


def test_two_stage(load):
    problem = load(TWO_STAGE)
    assert problem.product_cost.tolist() == [[2, 3], [0, 0], [1, 4]]
    assert (problem.waste_cost.tolist(), problem.waste_fraction.tolist()) == ([[8], [9]], [1, 1])
    assert (problem.disposal_capacity, problem.disposal_fixed_cost) == (99, 7)
    assert problem.plant_capacity.tolist() == [50, 60]


def test_an_open_capacity_needs_the_option(load):
    text = ORLIB.replace("50", "capacity").replace("60", "capacity")
    with pytest.raises(InputError, match=r"line 2: .* give the option capacity"):
        load(text)
    assert load(text, capacity=8).capacity.tolist() == [8, 8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ORLIB.replace("4.", "four"), "line 5: 'four', in the customers, is not a number"),
        (ORLIB.replace("75", "-75"), "line 2: '-75.', in the sites, is not a number of 0 or more"),
        (ORLIB.replace(" 20", ""), "line 9: cut short in the customers: 9 values are due, and 8"),
        (ORLIB + "1", "line 10: '1' is more than the stated sizes call for"),
        (ORLIB.replace("2 3", "2 999999999999"), "cut short in the customers"),
        (AVELLA.replace("3\t2", "0\t2"), "customers must be a positive whole number"),
        (KLOSE.replace("[CUSTOMERS]", "[CLIENTS]"), r"the section \[CUSTOMERS\] is missing"),
        (KLOSE.replace("capacity fixcost", "fixcost capacity"), "line 5: expected 'capacity'"),
        (TWO_STAGE[:-3], "cut short in the second-stage costs"),
    ],
)
def test_faults_are_located(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
