"""Single sourcing and unmet demand, on instances too large for the differential run."""

import csv
import dataclasses
import math

import numpy as np
import pytest

import locroute
from locroute import FacilityLocation, InputError, SiteRule, check, solve
from locroute.facility_location import Solution, generate
from tests.cases.facility_location import CASES
from tests.cases.siting import by_mip
from tests.contract import assert_proves
from tests.marks import slow_except, with_seeds
from tests.trust.differential import without_heuristics

TWO = FacilityLocation(
    demand=[4, 6], capacity=[8, 9], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
)
PMEDCAP = (
    " 2\n 1 5\n 3 1 9\n 1 0 0 2\n 2 3 4 3\n 3 3 5 4\n 2 1\n 3 2 7\n 1 0 0 2\n 2 3 4 3\n 3 3 5 4\n"
)


@pytest.mark.parametrize("unit", slow_except([1, 0.37, 1001], 1))
@with_seeds(1, 12)
def test_the_search_alone_proves_tight_instances(unit, seeds):
    """The units choose between the knapsacks' tables, their states, and the penalties' grid."""
    for seed in seeds:
        problem, rng = generate(22, 6, seed=seed, slack=1.4), np.random.default_rng(seed)
        problem = dataclasses.replace(
            problem,
            demand=unit * problem.demand + (unit > 1) * rng.integers(0, 900, 22),
            capacity=unit * problem.capacity,
            unit_cost=problem.unit_cost / unit,
            single_source=True,
            site_rules=[SiteRule(at_most=5)] * (seed % 2),
        )
        best = by_mip(problem)
        with without_heuristics(CASES):
            assert_proves(problem, best)
        assert solve(problem, method="heuristic").objective <= 1.005 * best


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
def test_demands_that_fit_only_if_split_are_infeasible(method):
    problem = FacilityLocation(
        demand=[4, 4, 4], capacity=[6, 6], fixed_cost=[1, 1], unit_cost=np.ones((3, 2))
    )
    whole = dataclasses.replace(problem, single_source=True)
    result = solve(whole, method=method)
    assert result.status == "infeasible"
    assert "single" in result.message
    assert solve(dataclasses.replace(whole, unmet_cost=10), method=method).objective == 50
    too_large = solve(dataclasses.replace(whole, demand=[1, 7, 1]), method=method)
    assert too_large.message.startswith("customer 1 has a demand of 7 and needs a single source")


def test_check_finds_a_split_demand_and_one_that_may_not_go_unmet():
    split = Solution(sites=[0, 1], flow=[[4, 0], [4, 2]])
    [violation] = check(dataclasses.replace(TWO, single_source=True), split).violations
    assert "customer 1 is split" in violation
    short = Solution(sites=[0], flow=[[4, 0], [4, 0]], unmet=[0, 2])
    assert check(dataclasses.replace(TWO, unmet_cost=7), short) == locroute.Check(36, ())
    for changes in ({}, {"unmet_cost": [7, math.inf]}, {"unmet_cost": 7, "single_source": True}):
        assert not check(dataclasses.replace(TWO, **changes), short)
    assert not check(
        dataclasses.replace(TWO, unmet_cost=7), dataclasses.replace(short, sites=[0, 2])
    )


def test_a_start_with_split_demand_is_repaired():
    problem = generate(40, 10, slack=2)
    whole = dataclasses.replace(problem, single_source=True)
    result = solve(whole, start=solve(problem), iteration_limit=0)
    assert result.solution is None or check(whole, result)
    assert solve(whole, start=solve(problem)).objective == pytest.approx(
        solve(whole).objective, 1e-4
    )


def test_unmet_demand_is_printed_stored_exported_and_drawn(tmp_path):
    from matplotlib.figure import Figure

    problem = dataclasses.replace(generate(12, 4, slack=0.6), unmet_cost=50, single_source=True)
    result = solve(problem)
    assert f"unmet      {result.solution.unmet.sum():g}, at " in str(result)
    locroute.write(result, tmp_path / "result.json")
    assert locroute.read(tmp_path / "result.json") == result
    with locroute.export(problem, result, tmp_path / "a.csv")[1].open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["unmet"]) for row in rows] == result.solution.unmet.tolist()
    assert [row["site"] == "" for row in rows] == (result.solution.unmet > 0).tolist()
    labels = locroute.plot(problem, result, Figure().subplots()).get_legend_handles_labels()[1]
    assert "demand not met" in labels


def test_a_capacitated_p_median_file(tmp_path):
    (path := tmp_path / "pmedcap.txt").write_text(PMEDCAP)
    assert [solve(locroute.read(path, instance=n)).objective for n in (1, 2)] == pytest.approx(
        [6, 1]
    )
    assert solve(locroute.read(path, instance=1, p=3)).objective == 0
    with pytest.raises(InputError, match="it holds 2 problems: give the option instance"):
        locroute.read(path)
    path.write_text(PMEDCAP[:-9])
    with pytest.raises(InputError, match="the points"):
        locroute.read(path, instance=1)


def test_a_solution_without_unmet_demand_can_be_given_other_customers():
    solution = locroute.facility_location.Solution(sites=[0], flow=[[4]])
    assert dataclasses.replace(solution, flow=[[4], [6]]).unmet.tolist() == [0, 0]
    with pytest.raises(locroute.InputError, match="unmet must have shape"):
        dataclasses.replace(solution, flow=[[4], [6]], unmet=[1])


@pytest.mark.parametrize("unmet_cost", [None, 50])
def test_scarce_capacity_gets_a_solution_at_the_root(unmet_cost):
    if unmet_cost is None:  # the 13 largest sites hold 1 % more than the demand
        problem = generate(customers=300, sites=60, slack=3)
        scarce = {"site_rules": SiteRule(at_most=13)}
    else:
        problem = generate(customers=300, sites=60, slack=1)
        scarce = {"capacity": 0.8 * problem.capacity, "unmet_cost": unmet_cost}
    problem = dataclasses.replace(problem, single_source=True, **scarce)
    result = solve(problem, iteration_limit=1, progress=lambda now: now.objective < math.inf)
    assert (
        result.objective
        < 1.3 * solve(dataclasses.replace(problem, single_source=False), gap=0.05).objective
    )
