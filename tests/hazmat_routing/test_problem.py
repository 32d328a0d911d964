"""The problem's arguments, its solutions' routes, its check, and why it can be infeasible."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import quad

import locroute
from locroute import HazmatRouting, InputError, Places, check, solve
from locroute.hazmat_routing import RoadNetwork, Route, Solution
from tests.cases.hazmat_routing import KINDS, small_problem
from tests.marks import slow_except

# Node 0 has the waste. The costly site at node 1 lies on the short way to the cheap one at node 2.
LINE = HazmatRouting(
    arcs=[[0, 1], [1, 2], [0, 2]],
    arc_cost=[1, 1, 5],
    supply=[10, 0, 0],
    site_nodes=[1, 2],
    capacity=[10, np.inf],
    fixed_cost=[100, 1],
    site_exposure=[[1, 0], [0, 1]],
    site_exposure_limit=[np.inf, 1],
    arc_exposure=sparse.csr_matrix([[1, 0, 0], [0, 0, 1]]),
    arc_exposure_limit=[6, np.inf],
    nodes=Places(names=["Aue", "Bonn", "Celle"]),
    towns=Places(names=["Aue", "Celle"]),
)
METHODS = ["auto", "heuristic", "mip", "bundle", "location_routing", "routing_location"]


def test_a_solution_has_routes_and_exposures_and_passes_a_closed_site():
    result = solve(LINE)
    solution = result.solution
    assert (result.objective, solution.sites.tolist()) == (pytest.approx(33), [1])
    assert solution.routes == (
        Route((0, 1, 2), (0, 1), 1, pytest.approx(6)),
        Route((0, 2), (2,), 1, pytest.approx(4)),
    )
    assert solution.arc_exposure == pytest.approx([6, 4])
    assert (solution.site_exposure.tolist(), solution.arc_exposure_limit[0]) == ([0, 1], 6)
    assert "100% from transport" in str(result)


@pytest.mark.parametrize("kind", slow_except(KINDS, "odd roads"))
def test_routes_are_paths_that_carry_all_waste_within_the_flows(kind):
    routes = 0
    for seed in range(15):
        problem = small_problem(kind, seed)
        if solution := solve(problem).solution:
            flow, sent, taken = 0 * solution.flow, 0 * problem.supply, 0 * solution.disposed
            for nodes, arcs, site, amount in solution.routes:
                assert problem.arcs[list(arcs)].tolist() == [
                    [*nodes[t : t + 2]] for t in range(len(arcs))
                ]
                assert nodes[-1] == problem.site_nodes[site]
                flow[list(arcs)] += amount
                sent[nodes[0]] += amount
                taken[site] += amount
            assert (sent, taken) == (
                pytest.approx(problem.supply),
                pytest.approx(solution.disposed),
            )
            assert (flow <= solution.flow + 1e-9).all()
            routes += len(solution.routes)
    assert routes > 10


def test_a_start_with_a_cycle_in_its_flow_gets_simple_paths():
    circular = dataclasses.replace(LINE, arcs=[[0, 1], [1, 0], [1, 2]], arc_exposure_limit=[99, 99])
    start = Solution(sites=[1], flow=[13, 3, 10], disposed=[0, 10])
    routes = locroute.hazmat_routing._check.as_solution(circular, start).routes
    assert routes == (Route((0, 1, 2), (0, 2), 1, 10),)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arc_cost": [np.inf, 1, np.inf]}, "the town 'Aue' (node 0) has no road to any site"),
        ({"capacity": [3, 4]}, "the total waste is 10, and the total capacity of the sites is 7"),
        ({"arc_exposure_limit": [6, 3]}, "exposure from transport for towns 'Aue', 'Celle'"),
        ({"site_exposure_limit": [0.5, 0.5]}, "exposure from sites for towns 'Aue', 'Celle'"),
        (
            {"site_exposure_limit": [5, 0.5]},
            "from sites for town 'Celle' and the limits on exposure from transport for town 'Aue'",
        ),
    ],
)
def test_infeasibility_is_explained(method, changes, message):
    result = solve(dataclasses.replace(LINE, **changes), method=method)
    assert result.status == "infeasible"
    assert result.message.endswith(message)


@pytest.mark.parametrize("method", METHODS)
def test_no_waste_and_no_roads(method):
    assert solve(dataclasses.replace(LINE, supply=[0, 0, 0]), method=method).objective == 0
    roadless = {"arcs": [], "arc_cost": [], "arc_exposure": [[], []], "supply": [0, 0, 4]}
    result = solve(dataclasses.replace(LINE, **roadless), method=method)
    assert (result.objective, result.solution.routes) == (1, (Route((2,), (), 1, 4),))


def test_check_lists_every_broken_rule():
    problem = dataclasses.replace(LINE, site_exposure_limit=[0.5, 1])
    assert check(problem, Solution(sites=[0], flow=[12, 0, -1], disposed=[12, 1])).violations == (
        "the flow on arc 2 is negative",
        "node 0 has a supply of 10 and is rid of 11",
        "node 2 has a supply of 0 and is rid of 2",
        "site 1 is closed and has a flow of 1",
        "site 0 has a capacity of 10 and a flow of 12",
        "town 0 has an exposure from sites of 1 and a limit of 0.5",
        "town 0 has an exposure from transport of 12 and a limit of 6",
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arcs": [[0, 1], [1, 3], [0, 2]]}, r"arcs\[1, 1\] must be at most 2, got 3"),
        ({"site_nodes": [1, -1]}, r"site_nodes\[1\] must be at least 0"),
        ({"supply": [-10, 0, 0]}, r"supply\[0\] must be at least 0"),
        ({"arc_exposure": sparse.eye(2)}, r"arc_exposure must be real, of shape \(any, 3\)"),
        ({"arc_exposure": -sparse.eye(2, 3, 1)}, r"arc_exposure\[0, 1\] must be from 0"),
        ({"site_exposure_limit": [1]}, r"site_exposure_limit must have shape \(2,\)"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(LINE, **changes)


def test_a_sparse_matrix_stays_sparse_when_stored_and_pickled(tmp_path):
    assert sparse.issparse(LINE.arc_exposure)
    for item in (LINE, solve(LINE)):
        locroute.write(item, tmp_path / "stored.json")
        assert locroute.read(tmp_path / "stored.json") == pickle.loads(pickle.dumps(item)) == item


def built(nodes, capacity=9, **settings):
    network = RoadNetwork(nodes=nodes, roads=[[0, 1], [1, 2], [2, 3]], one_way=[False, True, False])
    return HazmatRouting.from_network(
        network,
        town_nodes=[0, 2],
        waste=[3, 4],
        site_nodes=[1, 3],
        capacity=capacity,
        fixed_cost=2,
        **settings,
    )


def test_from_network_integrates_the_decay_along_each_road():
    x, y = np.array([0, 3, 3, 40.0]), np.array([0, 4, 1, 1.0])
    problem = built(Places(names=list("abcd"), x=x, y=y), reach=2, cost_per_length=10)
    assert problem.arcs.tolist() == [[0, 1], [1, 2], [2, 3], [1, 0], [3, 2]]
    assert (problem.arc_cost.tolist(), problem.supply.tolist()) == (
        [50, 30, 370, 50, 370],
        [3, 0, 4, 0],
    )
    assert (problem.towns.names, problem.sites.names) == (("a", "c"), ("b", "d"))
    assert problem.site_exposure == pytest.approx(np.exp([[-25 / 4, -np.inf], [-9 / 4, -np.inf]]))
    points = x + 1j * y
    for (row, town), (arc, ends) in zip(
        [(0, 0), (1, 2)] * 5, list(enumerate(problem.arcs)) * 2, strict=True
    ):
        start, end = points[ends] - points[town]
        integral, _ = quad(lambda t, a=start, b=end: np.exp(-(abs(a + t * (b - a)) ** 2) / 4), 0, 1)
        assert problem.arc_exposure[row, arc] == pytest.approx(integral * abs(end - start))


def test_from_network_weights_a_site_by_its_size():
    nodes = Places(x=[0, 3, 3, 4], y=[0, 4, 1, 1])
    plain = built(nodes, reach=2, capacity=[2, 8]).site_exposure
    for weight, factors in [("capacity", [0.25, 1]), ([3, 0], [3, 0])]:
        weighted = built(nodes, reach=2, capacity=[2, 8], site_weight=weight)
        assert weighted.site_exposure == pytest.approx(plain * factors)
    with pytest.raises(InputError, match=r"capacity\[1\] must be finite for site_weight"):
        built(nodes, reach=2, capacity=[2, np.inf], site_weight="capacity")


def test_from_network_on_the_globe_works_in_kilometres():
    x, y = np.array([0, 3, 3, 4.0]), np.array([0, 4, 1, 1.0])
    flat = built(Places(x=x, y=y), reach=2)
    round_ = built(Places(lat=60 + y / 111.195, lon=179.98 + x / 55.597), reach=2)
    assert round_.arc_cost == pytest.approx(flat.arc_cost, rel=2e-3)
    assert round_.arc_exposure.toarray() == pytest.approx(flat.arc_exposure.toarray(), rel=0.02)
