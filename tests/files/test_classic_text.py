"""OR-Library graphs, TSPLIB points and cities, as the five classic models."""

import numpy as np
import pytest

import locroute
from locroute import InputError, Places

GRAPH = " 4 5 2 \n 1 2 1 \n 2 3 4 \n 3 4 0 \n 2 1 7 \n 1 4 20 \n"
PATHS = [[0, 7, 11, 11], [7, 0, 4, 4], [11, 4, 0, 0], [11, 4, 0, 0]]
POINTS = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 4 5\nEOF\n"
PLACES = Places(x=[0, 1, 4], y=[0, 1, 5])
CITY = (
    "TYPE : MCLP\nEDGE_WEIGHT_TYPE : COORD\nDIMENSION : 2\nNODE_COORD_SECTION\t\n"
    "40.00 -074.5\n40.01 -074.5\nDEMAND_SECTION\n5\n6\nEOF\n"
)
MODELS = [
    ("p-median", locroute.PMedian, {"p": 3}),
    ("p-center", locroute.PCenter, {"p": 3}),
    ("max-cover", locroute.MaxCover, {"p": 3, "radius": 4}),
    ("set-cover", locroute.SetCover, {"radius": 4}),
    ("p-dispersion", locroute.PDispersion, {"p": 3}),
]


def test_a_graph_is_a_median_in_which_the_last_repeated_edge_counts(load):
    assert load(GRAPH) == locroute.PMedian(distance=PATHS, p=2)


@pytest.mark.parametrize(("name", "model", "options"), MODELS)
def test_each_model_is_made_of_both_formats(load, name, model, options):
    assert load(GRAPH, problem=name, **options) == model(distance=PATHS, **options)
    more = {} if name == "p-dispersion" else {"clients": PLACES}
    more |= {"round_down": True} if name == "p-median" else {}
    assert load(POINTS, problem=name, **options) == model(sites=PLACES, **options, **more)


def test_the_options_choose_a_problem_that_is_not_named(load):
    assert isinstance(load(POINTS, facilities=2), locroute.LocationAllocation)
    assert isinstance(load(POINTS, p=2), locroute.PMedian)
    assert isinstance(load(POINTS, p=2, radius=1), locroute.MaxCover)


def test_parts_of_a_graph_that_nothing_joins_are_too_far(load):
    assert np.isinf(load("4 2 2\n1 2 5\n3 4 6\n").distance[:2, 2:]).all()


def test_a_two_stage_file_in_lines_of_three_is_no_graph(load):
    assert isinstance(load("1 1 2\n3 4 9\n5 1 9\n1 1 2\n"), locroute.WasteDisposal)


def test_a_citys_radius_is_in_metres_on_its_own_sphere(load):
    apart = 6_378_100 * np.radians(0.01)
    for radius, covered in [(apart + 0.01, 11), (apart - 0.01, 6)]:
        problem = load(CITY, p=1, radius=radius)
        assert locroute.check(problem, locroute.max_cover.Solution(sites=[1])).objective == covered


def test_a_stored_problem_takes_another_radius_and_no_other_name(tmp_path):
    locroute.write(locroute.SetCover(distance=PATHS, radius=1), path := tmp_path / "cover.json")
    assert locroute.read(path, radius=5, problem="set-cover").radius == 5
    with pytest.raises(InputError, match="states the problem 'set-cover', not 'p-center'"):
        locroute.read(path, problem="p-center")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (GRAPH[:-9], {}, "cut short in the edges"),
        (GRAPH + "1 3 2\n", {}, "line 7: '1' is more than the stated sizes"),
        (GRAPH.replace("3 4 0", "3 5 0"), {}, "line 4: 5 is not a node"),
        (GRAPH.replace("3 4 0", "0 4 0"), {}, "line 4: 0 is not a node"),
        (GRAPH.replace("3 4 0", "3 1.5 0"), {}, "line 4: 1.5 is not a node"),
        (GRAPH.replace("3 4 0", "3 4 -1"), {}, "line 4: '-1'"),
        (GRAPH.replace("4 5 2", "5 5 2"), {}, "no edge ends at node 5"),
        (GRAPH, {"problem": "set-cover"}, "give the option radius"),
        (GRAPH, {"problem": "set-cover", "p": 1}, "as set-cover, has no option 'p'"),
        (GRAPH, {"problem": "waste-disposal"}, "not waste-disposal"),
        (GRAPH, {"problem": "median"}, "problem must be one of"),
        (POINTS, {"problem": "p-center"}, "give the option p"),
        (POINTS, {"p": 1, "facilities": 1}, "no problem that has the options p and facilities"),
        (POINTS.replace("3 4 5\nEOF", ""), {"p": 1}, "cut short"),
        *[
            (POINTS.replace("EUC_2D", kind), {"p": 1}, "EDGE_WEIGHT_TYPE must be one of")
            for kind in ("GEO", "ATT", "MAN_2D", "EUC_3D", "EXPLICIT")
        ],
        (CITY.replace("6\nEOF", ""), {"p": 1, "radius": 1}, "cut short in the demands"),
        (CITY.replace(": 2", ": 1"), {"p": 1, "radius": 1}, "expected 'DEMAND_SECTION'"),
    ],
)
def test_faults_are_named(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)
