"""A written MIP has the problem's optimum, and names that can be used."""

import dataclasses
import gzip
import math

import highspy
import numpy as np
import pytest

import locroute
from locroute import FacilityLocation, InputError, Places, SiteRule, write_mip
from tests.cases.p_dispersion import stand_in_for_infinity
from tests.marks import with_seeds
from tests.trust import variations
from tests.trust.differential import CASES

LINEAR = [name for name in CASES if name != "location-allocation"]
PROBLEM = FacilityLocation(
    demand=[4, 6],
    capacity=[10, 10, 10, 10],
    fixed_cost=[10, 30, 35, 50],
    unit_cost=[[1, 5, 1, 1], [2, 3, 1, 1]],
    customers=Places(names=["Saint-Étienne", "北京"]),
    sites=Places(names=["Łódź", "a b", "a-b", "1e5: <= 3"]),
)


def loaded(path):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 0}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def optimum_of(highs):
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("name", LINEAR)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@with_seeds(2, 40)
def test_its_optimum_is_the_problems(name, suffix, seeds, tmp_path):
    cases = CASES[name]
    for seed in seeds:
        rng = np.random.default_rng([seed, len(suffix)])
        problem = cases.draw(cases.kinds[rng.integers(len(cases.kinds))], seed, 0)
        for vary in (cases.with_options, variations.with_rules, variations.with_forced):
            problem = vary(problem, rng) if rng.random() < 0.6 else problem
        write_mip(problem, tmp_path / f"model.{suffix}")
        found = optimum_of(loaded(tmp_path / f"model.{suffix}"))
        best = cases.optimum(problem)
        if name == "p-dispersion" and best == math.inf:
            best = stand_in_for_infinity(problem)
        assert abs(found) == pytest.approx(abs(best), rel=1e-5, abs=1e-5), seed


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_variables_are_named_after_places_and_take_further_rows(suffix, tmp_path):
    write_mip(PROBLEM, tmp_path / f"model.{suffix}")
    highs = loaded(tmp_path / f"model.{suffix}")
    names = highs.getLp().col_names_
    assert {"open(Lodz)", "open(a_b#1)", "open(a_b#2)", "open(1e5_3)"} < set(names)
    assert {"flow(Saint_Etienne,Lodz)", "flow(#1,Lodz)"} < set(names)
    assert optimum_of(highs) == 26
    assert highs.getSolution().col_value[names.index("flow(#1,Lodz)")] == 6
    highs.addRow(0, 0, 1, [names.index("open(Lodz)")], [1.0])
    assert optimum_of(highs) == 45


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_rule_without_sites_is_not_lost(suffix, tmp_path):
    problem = dataclasses.replace(PROBLEM, site_rules=[SiteRule([], at_least=1)])
    write_mip(problem, tmp_path / f"model.{suffix}")
    assert optimum_of(loaded(tmp_path / f"model.{suffix}")) == math.inf


def test_it_may_be_gzipped(tmp_path):
    for name in ("model.lp", "MODEL.LP.gz"):
        write_mip(PROBLEM, tmp_path / name)
    assert gzip.decompress((tmp_path / name).read_bytes()) == (tmp_path / "model.lp").read_bytes()


@pytest.mark.parametrize(
    ("problem", "name", "message"),
    [
        (PROBLEM, "model.txt", "writes .mps and .lp"),
        (PROBLEM, "no/model.lp", "cannot write it"),
        (locroute.location_allocation.generate(5, 2), "model.lp", "has no MIP"),
        ("plan.toml", "model.lp", "problem must be one of"),
    ],
)
def test_what_cannot_be_written_is_refused(problem, name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write_mip(problem, tmp_path / name)
    assert not list(tmp_path.iterdir())
