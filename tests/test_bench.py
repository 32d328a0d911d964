"""The benchmark scripts fail on a wrong answer, and only on that."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import locroute
from bench import baseline, checks, common, profiles
from bench.__main__ import SCRIPTS
from bench.yardstick import instances

MINIMISED = locroute.FacilityLocation(demand=[4], capacity=[9], fixed_cost=[6], unit_cost=[[1]])
MAXIMISED = locroute.ObnoxiousMedian(distance=[[1, 10]], p=1)
"""The optimum of both is 10."""


def test_a_failure_lets_the_other_parts_run_and_a_skip_is_none(tmp_path, capsys):
    def wrong(_):
        checks.require_at_most(2, 1, "the bound")

    def needs_data(options):
        options.folder("atsp")

    def last(_):
        print("the end")

    parts = [wrong, needs_data, last]
    with pytest.raises(SystemExit, match=r"^failed parts: wrong$"):
        common.main("", parts, [f"--shared={tmp_path}"])
    printed = capsys.readouterr()
    assert "the bound: 2 is above 1" in printed.err
    assert f"skipped, because the public instances are not in {tmp_path}/data/atsp" in printed.out
    assert printed.out.endswith("the end\n")
    (tmp_path / "atsp").mkdir()
    common.main("", parts, ["needs_data", "--data", str(tmp_path)])
    assert "skipped" not in capsys.readouterr().out
    with pytest.raises(SystemExit, match="2"):
        common.main("", parts, ["--data", str(tmp_path / "misspelt")])


def test_the_two_kinds_of_parts_are_all_of_them_and_every_script_is_run(capsys):
    @common.ratio
    def timed(_):
        print("timed")

    def thinned(options):
        print(options.sample(range(5), 2))

    common.main("", [timed, thinned], ["--only=ratios"])
    assert capsys.readouterr().out.endswith("\ntimed\n")
    common.main("", [timed, thinned], ["--only=others", "--sample"])
    assert capsys.readouterr().out == "\n== thinned: None\n[0, 2, 4]\n"
    scripts = Path(common.__file__).parent.glob("[a-z]*.py")
    assert {path.stem for path in scripts if "main(__doc__" in path.read_text("utf-8")} == set(
        SCRIPTS
    )


@pytest.mark.parametrize(
    ("problem", "better", "worse"), [(MINIMISED, "9", "11"), (MAXIMISED, "11", "9")]
)
def test_a_result_may_improve_on_a_known_value_and_not_contradict_it(problem, better, worse):
    result = checks.solve_checked(problem)
    checks.check_known(result, {"file": "a", "value": "10", "proven": "yes"})
    checks.check_known(result, {"file": "a", "value": worse, "proven": "no"})
    for value, proven in [(better, "no"), (worse, "yes")]:
        with pytest.raises(checks.WrongAnswer):
            checks.check_known(result, {"file": "a", "value": value, "proven": proven})
    with pytest.raises(checks.WrongAnswer, match="the referee finds an objective of 10"):
        checks.check_solution(problem, dataclasses.replace(result, objective=10.1))


def test_a_deviation_to_the_wrong_side_is_an_error():
    exact = checks.solve_checked(MINIMISED)
    assert checks.percent_below(9, exact) == pytest.approx(10) == checks.percent_above(11, exact)
    with pytest.raises(checks.WrongAnswer):
        checks.percent_below(11, exact)
    with pytest.raises(checks.WrongAnswer):
        checks.percent_above(9, exact)


@pytest.mark.parametrize(
    ("kind", "arguments", "factor"),
    [
        (locroute.FacilityLocation, instances.facility_location(5, 3, 0), 1.01),
        (locroute.ObnoxiousMedian, instances.obnoxious_median(5, 3, 1, 0), 0.99),
    ],
)
def test_the_plain_mip_exposes_an_invalid_bound(kind, arguments, factor, tmp_path, monkeypatch):
    def compare():
        # HiGHS fixes its thread count once for each calling thread, and other tests use this one.
        with ThreadPoolExecutor(1) as thread:
            options = common.Options(tmp_path, quick=False)
            return thread.submit(baseline.compare, options, "", kind, arguments).result()

    assert compare().proven
    result = locroute.solve(kind(**arguments))
    invalid = dataclasses.replace(result, bound=factor * result.objective)
    monkeypatch.setattr(locroute, "solve", lambda *_, **__: invalid)
    with pytest.raises(checks.WrongAnswer, match="passes our bound"):
        compare()


def test_a_missed_proof_is_reported(tmp_path, monkeypatch, capsys):
    solve = locroute.solve
    monkeypatch.setattr(locroute, "solve", lambda problem, **_: solve(problem, iteration_limit=5))
    monkeypatch.setattr(profiles, "PROOFS", {"location_routing": [(30, 10, 1, 2.5, 0.05)]})
    profiles.threads(common.Options(tmp_path, quick=True))
    assert "no proof of (30, 10, 1, 2.5, 0.05) with threads=1" in capsys.readouterr().out
