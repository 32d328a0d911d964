"""Facility location with a sparse `unit_cost`, in which an absent pair is forbidden."""

import dataclasses
import json
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import KDTree

import locroute
from locroute import FacilityLocation, InputError, Places, SiteRule, check, solve
from locroute.facility_location import Solution, generate
from tests.cases.facility_location import made_sparse
from tests.marks import slow_except

SMALL = {"demand": [4, 6], "capacity": [8, 9, 9], "fixed_cost": [10, 30, 1]}


def listed(*entries, shape=(2, 3)):
    row, site, cost = zip(*entries, strict=True)
    return sparse.coo_array((cost, (row, site)), shape)


@pytest.fixture
def problem():
    return FacilityLocation(**SMALL, unit_cost=listed((1, 1, 3), (0, 0, 0), (1, 0, 2), (0, 1, 5)))


def test_a_stored_zero_is_free_and_an_absent_pair_is_forbidden(problem):
    result = solve(problem)
    assert isinstance(problem.unit_cost, sparse.csr_array)
    assert isinstance(result.solution.flow, sparse.csr_array)
    assert (result.objective, result.solution.flow.toarray().tolist()) == (
        54,
        [[4, 0, 0], [4, 2, 0]],
    )


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (listed((0, 0, 1), (0, 0, 2)), r"unit_cost\[0, 0\] is listed twice"),
        (listed((1, 2, -1)), r"unit_cost\[1, 2\] must be at least 0"),
        (listed((1, 2, np.nan)), r"unit_cost\[1, 2\] must be a number"),
        (listed((1, 2, 1e50)), "must be at most 1e\\+40, or infinite"),
        (listed((0, 0, 1), shape=(3, 2)), r"must have shape \(2, 3\), got \(3, 2\)"),
        (sparse.dia_array(np.eye(2, 3)), "cannot tell a cost of 0 from an absent pair"),
    ],
)
def test_bad_costs_are_refused(cost, message):
    with pytest.raises(InputError, match=message):
        FacilityLocation(**SMALL, unit_cost=cost)


def test_later_changes_to_the_users_matrix_do_not_reach_the_problem():
    cost = listed((0, 0, 1.0), (1, 1, 2.0)).tocsr()
    problem = FacilityLocation(**SMALL, unit_cost=cost)
    cost.data[:] = 9
    assert problem.unit_cost.data.tolist() == [1, 2]


@pytest.mark.parametrize("kind", [np.array, sparse.coo_matrix, sparse.csc_array])
def test_check_takes_flows_of_either_kind(problem, kind):
    dense = dataclasses.replace(problem, unit_cost=[[0, 5, np.inf], [2, 3, np.inf]])
    for each in (problem, dense):
        good = Solution(sites=[0, 1], flow=kind(np.array([[4, 0, 0], [0, 6, 0]])))
        assert check(each, good).objective == 58
        assert solve(each, start=good, time_limit=0).objective <= 58
        bad = Solution(sites=[0, 2], flow=kind(np.array([[4, 0, 0], [0, 0, 6]])))
        assert check(each, bad).violations == (
            "the flow between customer 1 and site 2 is forbidden",
        )
    with pytest.raises(InputError, match=r"flow\[1, 0\] must be finite"):
        Solution(sites=[0], flow=listed((1, 0, np.inf)))


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (sparse.csr_array((2, 3)), "customers 0 and 1 have a demand of 10"),
        (listed((0, 0, 1), (1, 0, 1)), "have a capacity of 8 (only site 0)"),
    ],
)
def test_a_shortage_is_named(cost, message):
    result = solve(FacilityLocation(**SMALL, unit_cost=cost))
    assert result.status == "infeasible"
    assert message in result.message


def test_problems_and_results_are_stored_whole(problem, tmp_path):
    for name, value in {"problem": problem, "result": solve(problem)}.items():
        locroute.write(value, tmp_path / f"{name}.json")
        assert locroute.read(tmp_path / f"{name}.json") == value
        assert pickle.loads(pickle.dumps(value)) == value


OPTIONS = {
    "plain": {},
    "single source": {"single_source": True},
    "unmet demand": {"unmet_cost": 4},
    "rules": {"site_rules": [SiteRule(at_most=6)], "forced_open": [0], "forced_closed": [1]},
}


@pytest.mark.parametrize("options", OPTIONS)
def test_all_that_is_written_is_as_for_dense_costs(options, tmp_path):
    dense = generate(25, 10, seed=3)
    cost = np.where(dense.unit_cost < 6, dense.unit_cost, np.inf)
    dense, written = dataclasses.replace(dense, unit_cost=cost, **OPTIONS[options]), []
    for name, each in {"dense": dense, "sparse": made_sparse(dense)}.items():
        (folder := tmp_path / name).mkdir()
        result = solve(each, gap=0)
        assert solve(each, method="mip").objective == pytest.approx(result.objective, rel=1e-4)
        locroute.export(each, result, folder / "plan.csv")
        locroute.write_mip(each, folder / "model.lp")
        written.append([path.read_text() for path in sorted(folder.iterdir())])
    assert written[0] == written[1]


def test_sparse_costs_and_flows_are_stored_as_version_2(tmp_path):
    """A release that knows only version 1 then asks for an upgrade."""
    problem = made_sparse(generate(8, 3, seed=1))
    for item in (problem, solve(problem)):
        locroute.write(item, path := tmp_path / "stored.json")
        assert json.loads(path.read_text())["format_version"] == 2
        assert locroute.read(path) == item


@pytest.mark.parametrize("options", slow_except(OPTIONS, "plain"))
def test_nothing_makes_the_costs_dense(options, tmp_path):
    """A dense mask of these pairs would take 120 MB."""
    customers, sites, rng = 30_000, 4000, np.random.default_rng(0)
    homes, depots = rng.random((customers, 2)), rng.random((sites, 2))
    distance, nearest = KDTree(depots).query(homes, 5)
    start = np.arange(0, distance.size + 1, 5)
    options = OPTIONS[options]
    if "site_rules" in options:
        options = options | {"site_rules": [SiteRule(at_most=3900)]}
    tracemalloc.start()
    problem = FacilityLocation(
        demand=np.ones(customers),
        capacity=np.full(sites, 40),
        fixed_cost=np.full(sites, 0.1),
        unit_cost=sparse.csr_array((distance.ravel(), nearest.ravel(), start), (customers, sites)),
        customers=Places(x=homes[:, 0], y=homes[:, 1]),
        sites=Places(x=depots[:, 0], y=depots[:, 1]),
        **options,
    )
    result = solve(problem, iteration_limit=1, time_limit=60)
    assert check(problem, result)
    locroute.export(problem, result, tmp_path / "plan.csv")
    locroute.write(problem, tmp_path / "problem.json")
    locroute.write(result, tmp_path / "result.json")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


@pytest.mark.parametrize("kind", [sparse.lil_array, sparse.dok_array])
def test_formats_that_drop_an_assigned_zero_give_a_warning(kind):
    costs = kind((1, 2))
    costs[0, 0], costs[0, 1] = 0, 50
    with pytest.warns(locroute.InputWarning, match="drops each cost that is set to 0"):
        locroute.FacilityLocation(demand=[1], capacity=[1, 1], fixed_cost=[0, 0], unit_cost=costs)
