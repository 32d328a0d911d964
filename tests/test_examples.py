"""Each example runs from its scenario to its tables, its GeoJSON and its pictures."""

import geopandas
import pytest

import locroute
from locroute._cli.main import main
from locroute._core.problem_type import PROBLEM_TYPES
from tests.examples import NAMES, scenario, solved
from tests.marks import slow_except


def test_each_problem_has_an_example():
    assert sorted(solved(name)[1].problem for name in NAMES) == sorted(PROBLEM_TYPES)


@pytest.mark.parametrize("name", slow_except(NAMES, "paper-mills"))
def test_an_example_runs_and_checks(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    outputs = [f"--output=plan.{suffix}" for suffix in ("json", "csv", "geojson")]
    pictures = ["--plot=map.svg", "--plot-history=history.svg"]
    assert main(["solve", str(scenario(name)), "--iteration-limit=5000", *outputs, *pictures]) == 0
    problem, result = solved(name)
    assert locroute.read("plan.json").solution == result.solution
    assert result.status == ("feasible" if name == "bakery" else "optimal")
    assert main(["check", str(scenario(name)), "plan.json"]) == 0
    assert "valid: feasible" in capsys.readouterr().out
    assert all((tmp_path / file).stat().st_size > 1000 for file in ("map.svg", "history.svg"))
    west, south, east, north = geopandas.read_file("plan.geojson").total_bounds
    assert -10 < west < east < 25 < 35 < south < north < 56  # in Europe: longitude comes first
    locroute.write(problem, "problem.json")
    assert locroute.read("problem.json") == problem


@pytest.mark.slow
def test_the_bakerys_routes_are_proven():
    assert locroute.solve(locroute.read(scenario("bakery"))).status == "optimal"
