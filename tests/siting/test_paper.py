"""The figures and lemmas of Bloemhof-Ruwaard, Salomon and Van Wassenhove."""

import math
from unittest import mock

import pytest

from locroute import InputError, WasteDisposal, solve
from locroute.waste_disposal import (
    Lagrangian,
    Mip,
    RoundOff,
    Sequential,
    _methods,
    generate,
    generate_set_one,
    generate_set_two,
    lp_bound,
)
from tests.cases.siting import KINDS, optimum, small_problem
from tests.marks import with_seeds


def table_1_instance(larger):
    return WasteDisposal(
        demand=[2, 3],
        plant_capacity=[3, larger],
        plant_fixed_cost=[2, 3],
        waste_fraction=[1, 1],
        product_cost=[[0, 3], [0, 0]],
        disposal_capacity=[3, larger],
        disposal_fixed_cost=[2, 3],
        waste_cost=[[0, 3], [0, 0]],
    )


@pytest.mark.parametrize(
    ("larger", "values"), [(5, [36 / 5, 94 / 15, 94 / 15, 8]), (4, [15 / 2, 10, 10, 8])]
)
def test_table_1(larger, values):
    problem = table_1_instance(larger)
    relaxations = [("M1", "A"), ("M1", "B"), ("M2", "B"), ("M2", "C")]
    assert [lp_bound(problem, *lp) for lp in relaxations] == pytest.approx(values)
    assert solve(problem).objective == pytest.approx(10)


def test_the_appendix_corrected():
    problem = WasteDisposal(
        demand=[1, 1, 1],
        plant_capacity=[2, 2, 2],
        plant_fixed_cost=[3, 3, 3],
        waste_fraction=[1, 1, 1],
        product_cost=[[0, 3, 0], [0, 0, 3], [3, 0, 0]],
        disposal_capacity=[3, 3],
        disposal_fixed_cost=[1, 1],
        waste_cost=[[1, 1]] * 3,
    )
    assert lp_bound(problem, "M2", "A") == pytest.approx(17 / 2)


@pytest.mark.parametrize("kind", KINDS)
@with_seeds(1, 6)
def test_lemmas_1_and_2_and_that_no_bound_passes_the_optimum(kind, seeds):
    for seed in seeds:
        problem = small_problem(2, kind, seed)
        for cuts in ["", "A", "B", "AB"]:
            assert lp_bound(problem, "M1", cuts) == pytest.approx(lp_bound(problem, "M2", cuts))
        strongest = lp_bound(problem, "M2", "BC")
        assert lp_bound(problem, "M1", "AB") - 1e-6 <= strongest <= optimum(problem) + 1e-4


def test_the_lagrangian_bound_rises_past_the_lp():
    problem = generate(10, 6, 4, slack=3)
    first, last = (solve(problem, method=Lagrangian(steps=steps)) for steps in (1, 100))
    assert first.bound < lp_bound(problem) < last.bound <= optimum(problem) + 1e-4


def test_the_sequential_heuristic_can_miss_a_feasible_instance():
    problem = WasteDisposal(
        demand=[10],
        plant_capacity=[10, 10],
        plant_fixed_cost=[1, 2],
        waste_fraction=[1, 0.1],
        product_cost=[[1, 1]],
        disposal_capacity=[5],
        disposal_fixed_cost=[1],
        waste_cost=[[1], [1]],
    )
    result = solve(problem, method="sequential")
    assert (result.status, result.solution, result.objective) == ("unknown", None, math.inf)
    assert solve(problem, method=Sequential(passes=30)).objective == pytest.approx(14)


def test_round_off_reports_its_own_lp():
    problem = generate_set_two()
    result = solve(problem, method=RoundOff(cuts=""))
    assert result.bound == pytest.approx(lp_bound(problem, cuts=""))
    assert result.bound < lp_bound(problem) < result.objective


def test_set_one_has_the_utilisations_of_table_2():
    for number, plants, sites in [(1, 0.61, 0.65), (11, 0.30, 0.22), (18, 0.20, 0.06)]:
        problem = generate_set_one(number)
        total = problem.demand.sum()
        assert (problem.product_cost.shape, problem.waste_cost.shape) == ((30, 16), (16, 10))
        assert total / problem.plant_capacity.sum() == pytest.approx(plants, abs=0.01)
        waste = total * problem.waste_fraction.mean()
        assert waste / problem.disposal_capacity.sum() == pytest.approx(sites, rel=0.25)


def test_bad_settings_are_named():
    for build in [lambda: RoundOff(cuts="C"), lambda: lp_bound(table_1_instance(5), "M1", "C")]:
        with pytest.raises(InputError, match="cuts for M1 must be distinct letters out of 'AB'"):
            build()
    with pytest.raises(InputError, match="model must be one of"):
        Mip(model="M3")
    with pytest.raises(InputError, match="1,010,000 flow variables for M2"):
        lp_bound(generate(101, 100, 100), "M2")


@pytest.mark.parametrize(("model", "letters"), [("M1", "AB"), ("M2", "BC")])
def test_the_mip_takes_the_cuts_that_it_is_given(model, letters):
    problem = generate(8, 4, 3)
    with mock.patch.object(_methods, "build_model", wraps=_methods.build_model) as build:
        for cuts in (None, "", letters[0]):
            result = solve(problem, method=Mip(model=model, cuts=cuts), gap=1e-7)
            assert result.objective == pytest.approx(solve(problem, gap=1e-7).objective)
            assert build.call_args.args[2:] == (model, letters if cuts is None else cuts)


def test_with_costs_like_khumawalas_the_sequential_heuristic_is_the_worst():
    totals = dict.fromkeys([RoundOff(cuts="A"), RoundOff(cuts=""), Sequential()], 0.0)
    for seed in range(12):
        problem = generate_set_two(seed=seed, like_khumawala=True)
        for method in totals:
            totals[method] += solve(problem, method=method).objective
    assert list(totals) == sorted(totals, key=totals.get)
    assert max(totals.values()) < math.inf
