"""Sites that are forced open or closed, and starts from before a change."""

import dataclasses
import itertools
import math

import numpy as np
import pandas as pd
import pytest

import locroute
from locroute import InputError, Places, check, solve
from locroute._core.problem_type import type_of
from tests.cases import hazmat_routing as hazmat_cases
from tests.cases import location_routing as routing_cases
from tests.cases import obnoxious_median as obnoxious_cases
from tests.cases import siting as siting_cases
from tests.contract import assert_brackets, assert_proves, assert_valid
from tests.marks import slow_except
from tests.trust.variations import with_forced

NAMED = locroute.FacilityLocation(
    demand=[4],
    capacity=[9, 9, 9],
    fixed_cost=[1, 2, 3],
    unit_cost=[[1, 1, 1]],
    sites=Places(names=["2", "Köln", "C"]),
)


@pytest.mark.parametrize("seed", slow_except(range(8), 0, 1))
@pytest.mark.parametrize(
    ("cases", "arguments"),
    [
        (siting_cases, (1, "plain")),
        (siting_cases, (2, "plain")),
        (hazmat_cases, ("both bind",)),
        (routing_cases, ("zero demands",)),
    ],
)
def test_every_method_honours_forced_sites(cases, arguments, seed):
    problem = with_forced(cases.small_problem(*arguments, seed), np.random.default_rng(seed))
    best = cases.optimum(problem)
    for method in type_of(problem).methods:
        result = solve(problem, method=method.name, iteration_limit=300)
        may_fail = method.name == "routing_location"  # it gives up at a limit on exposure
        (assert_valid if may_fail else assert_brackets)(result, best)
    assert_proves(problem, best)
    package = getattr(locroute, type_of(problem).name.replace("-", "_"))
    for bound in {"lp_bound", "split_bound"} & set(package.__all__):
        assert getattr(package, bound)(problem) <= best * (1 + 1e-6)


@pytest.mark.parametrize("method", ["auto", "heuristic", "branch_and_cut", "mip"])
def test_obnoxious_methods_honour_forced_sites(method):
    plain = locroute.obnoxious_median.generate(12, 8, 3, kind="random")
    for opened, closed in [([0], []), ([], [1, 2]), ([1, 5], [0]), ([2, 3, 4], [7])]:
        problem = dataclasses.replace(plain, forced_open=opened, forced_closed=closed)
        best = max(
            plain.distance[:, sites].min(axis=1).sum()
            for sites in map(list, itertools.combinations(set(range(8)) - set(closed), 3))
            if set(opened) <= set(sites)
        )
        result = solve(problem, method=method)
        assert result.objective == best == obnoxious_cases.optimum(problem) <= result.bound


@pytest.mark.parametrize(
    "given",
    [
        [1],
        1,
        "Köln",
        "Ko\u0308ln",
        {"Köln"},
        np.array([1]),
        [False, True, False],
        np.arange(3) == 1,
        pd.Series([False, True, False], dtype="boolean"),
    ],
)
def test_a_site_is_given_by_index_name_or_mask(given):
    problem = dataclasses.replace(NAMED, forced_open=given, forced_closed="2")
    assert (problem.forced_open.tolist(), problem.forced_closed.tolist()) == ([1], [0])
    result = solve(problem)
    assert (result.solution.names, result.objective) == (("Köln",), 6)
    assert result.history[-1][1:] == (6, result.bound) == pytest.approx((6, 6))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([True], "as a mask, must have 3 entries"),
        (True, "as a mask"),
        ([True, 2, 0], "all True or False"),
        ([0, 1, 1], "lists site 1 twice"),
        ([3], "must be from 0 to 2, got 3"),
        ([-1], "must be from 0 to 2"),
        (["Koln"], "did you mean 'Köln'"),
        (["C"], "'C' is in both forced_open and forced_closed"),
        ([[0]], "must hold indices or names"),
        ({"C": False}, "must be a list of indices or names, or a boolean mask"),
    ],
)
def test_a_wrong_list_of_sites_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(NAMED, forced_open=given, forced_closed=[2])


@pytest.mark.parametrize(
    ("sites", "message"),
    [(None, "the sites have no names"), (Places(names=["Köln", "Ko\u0308ln", "C"]), "of 2 sites")],
)
def test_a_name_must_identify_one_site(sites, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(NAMED, sites=sites, forced_open="Köln")


def test_the_check_and_the_reasons_speak_of_forced_sites():
    problem = dataclasses.replace(NAMED, forced_open=[1], forced_closed=[0])
    assert check(problem, solve(NAMED)).violations == (
        "site 1 is forced open and is closed",
        "site 0 is forced closed and is open",
    )
    infeasible = solve(dataclasses.replace(NAMED, forced_closed=[0, 1, 2]))
    assert (infeasible.status, infeasible.bound) == ("infeasible", math.inf)
    assert "forced open or closed" in infeasible.message
    with pytest.raises(InputError, match="p is 1, but 2 sites are forced open"):
        locroute.ObnoxiousMedian(distance=[[1, 2, 3]], p=1, forced_open=[0, 1])


CHANGES = [
    (locroute.obnoxious_median.generate(30, 20, 4), "sites", "forced_closed"),
    (locroute.facility_location.generate(40, 12), "sites", "forced_closed"),
    (locroute.waste_disposal.generate(30, 10, 6), "plants", "plant_forced_closed"),
    (locroute.hazmat_routing.generate(30, 10, 10, kn=0.9, ka=1), "sites", "forced_closed"),
    (locroute.location_routing.generate(15, 6), "depots", "forced_closed"),
    (locroute.location_allocation.generate(20, 3), None, None),
]


@pytest.mark.parametrize(("problem", "sites", "argument"), CHANGES, ids=lambda x: type(x).__name__)
def test_an_earlier_result_starts_the_changed_problem(problem, sites, argument, monkeypatch):
    earlier = solve(problem, method="heuristic", iteration_limit=500)
    sense = -1 if type_of(problem).maximises else 1
    for method in ("auto", "heuristic"):
        again = solve(problem, method=method, start=earlier, time_limit=0)
        assert sense * again.objective <= sense * earlier.objective
    if sites is None:
        changed = dataclasses.replace(problem, demand=problem.demand * 0.9)
    else:
        changed = dataclasses.replace(problem, **{argument: getattr(earlier.solution, sites)[:1]})
    with pytest.raises(InputError, match=r"start is not feasible.*give the whole result"):
        solve(changed, start=earlier.solution)
    monkeypatch.setattr(type_of(problem).methods[0], "_solve", lambda *_: None)
    repaired = solve(changed, start=earlier)
    assert check(changed, repaired)
    if sites is not None:
        assert len(
            np.intersect1d(getattr(repaired.solution, sites), getattr(earlier.solution, sites))
        )


def test_a_result_for_other_places_is_refused():
    small, large = (locroute.facility_location.generate(5, sites) for sites in (3, 4))
    with pytest.raises(InputError, match="start is from a problem with other places: flow"):
        solve(small, start=solve(large))
    with pytest.raises(InputError, match="a result of facility-location, not of obnoxious-median"):
        solve(CHANGES[0][0], start=solve(small))
