"""`sweep`, from Python and from the command line."""

import dataclasses
import math
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import locroute
from locroute import InputError, InputWarning, SiteRule, solve, sweep
from locroute._batch import job
from locroute._cli.main import main
from locroute._sweep.values import parsed
from tests.examples import FOLDER

MEDIAN = locroute.p_median.generate(clients=30, sites=12, p=3)
SITING = locroute.facility_location.generate(20, 8)


def objectives(found):
    return pytest.approx([run.objective for run in found.runs], rel=1e-4, nan_ok=True)


@pytest.fixture
def starts(monkeypatch):
    """For each p that is solved, the number of sites in its start."""
    seen = {}

    def recording(problem, start, **settings):
        seen[problem.p] = start and len(start.solution.sites)
        return solve(problem, start=start, **settings)

    monkeypatch.setattr(job, "solve", recording)
    return seen


@pytest.fixture
def warehouses(tmp_path, monkeypatch):
    shutil.copytree(FOLDER / "warehouses", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return "scenario.toml"


def test_each_run_starts_from_its_neighbour_and_is_the_optimum(starts):
    found = sweep(MEDIAN, "p", [2, 3, 99, 4])
    assert starts == {2: None, 3: 2, 4: 3}
    expected = [solve(dataclasses.replace(MEDIAN, p=p)).objective for p in (2, 3, 4)]
    assert [*expected[:2], math.nan, expected[2]] == objectives(found)
    assert [run.status for run in found.runs] == ["optimal", "optimal", "invalid", "optimal"]
    counts = found.times_chosen["sites"]
    assert (len(counts), sum(counts.values())) == (12, 9)


def test_each_worker_takes_a_stretch_of_values(starts):
    with ThreadPoolExecutor(2) as executor:
        found = sweep(MEDIAN, "p", range(1, 7), executor=executor, workers=2)
    assert starts == {1: None, 2: 1, 3: 2, 4: None, 5: 4, 6: 5}
    assert [run.value for run in found.runs] == [1, 2, 3, 4, 5, 6]


def test_a_problem_takes_the_scenarios_rules_and_one_number_for_all():
    for key, value, change in [
        ("p", 5, {"site_rules": [SiteRule(at_least=5, at_most=5)]}),
        ("budget", 2000, {"site_rules": [SiteRule(at_most=2000, weight=SITING.fixed_cost)]}),
        ("capacity", 70, {"capacity": [70] * 8}),
    ]:
        expected = solve(dataclasses.replace(SITING, **change)).objective
        assert solve(SITING).objective != pytest.approx(expected)
        assert [expected] == objectives(sweep(SITING, key, [value]))


def test_a_rule_of_the_same_key_is_replaced(warehouses):
    found = sweep(locroute.read(warehouses), "max_sites", [8], read_options={})
    assert found.runs[0].result.summary.distances[0].measure == "distance"
    tight = dataclasses.replace(SITING, site_rules=[SiteRule(at_most=0, name="max_sites = 0")])
    assert sweep(tight, "max_sites", [8]).runs[0].status == "optimal"


@pytest.mark.parametrize("workers", [None, 2])
def test_a_scenarios_key_is_as_if_the_file_were_edited(warehouses, workers):
    found, text = (
        sweep(warehouses, "cost_per_distance", [0.05, 0.3], workers=workers),
        Path(warehouses).read_text(),
    )
    expected = []
    for rate in ("0.05", "0.3"):
        Path(warehouses).write_text(text.replace("0.15", rate))
        expected.append(solve(locroute.read(warehouses)).objective)
    assert expected == objectives(found)
    assert found.runs[1].result.summary.distances[0].greatest <= 450


def test_a_tables_option_or_an_argument_can_be_varied(warehouses):
    option, argument = (sweep(warehouses, key, [30_000]) for key in ("sites.capacity", "capacity"))
    assert [option.runs[0].objective] == objectives(argument)
    assert {site.capacity for site in option.runs[0].result.summary.sites} == {30_000}


def test_a_benchmark_file_is_read_with_each_value(tmp_path):
    path = tmp_path / "three.tsp"
    path.write_text(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 9 0\n"
    )
    assert objectives(sweep(path, "p", [1, 2])) == [9, 3]
    anywhere = sweep(path, "facilities", [1, 2])
    assert objectives(anywhere) == [9, 3]
    assert anywhere.export(tmp_path / "sweep.csv") == [tmp_path / "sweep.csv"]


def test_a_function_may_make_the_problems_and_a_warning_comes_once():
    def make(p):
        places = locroute.Places(lat=[50, 51, 0], lon=[9, 8, 0])
        return locroute.PMedian(clients=places, sites=places, p=p)

    with pytest.warns(InputWarning) as caught:
        assert sweep(make, "depots", [1, 2, 3]).runs[2].objective == 0
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (("pp", [1]), {}, "unknown key 'pp'"),
        (("p", [50, 60]), {}, "p must be"),
        (("p", []), {}, "values must have"),
        (("p", "123"), {}, "values must be a list"),
        (("p", [1]), {"method": "bundle"}, "method must be"),
        (("p", [1]), {"time_limit": -1}, "time_limit"),
        (("budget", [1]), {}, "budget needs fixed costs"),
    ],
)
def test_what_no_value_can_mend_is_an_error(arguments, settings, message):
    with pytest.raises(InputError, match=message):
        sweep(MEDIAN, *arguments, **settings)


def test_the_command_writes_a_row_for_each_value_infeasible_or_not(warehouses, capsys):
    outputs = ["--output=sweep.csv", "--output=sweep.xlsx", "--plot=sweep.png"]
    assert main(["sweep", warehouses, "--vary", "max_sites=3..5", *outputs]) == 0
    table, sites = pd.read_csv("sweep.csv"), pd.read_csv("sweep-sites.csv")
    assert table.max_sites.tolist() == [3, 4, 5]
    assert table.status.tolist() == ["infeasible", "optimal", "optimal"]
    assert table.change[2] == pytest.approx(table.objective[2] - table.objective[1])
    assert (table.fixed_cost + table.transport_cost)[2] == pytest.approx(table.objective[2])
    assert (len(sites), sites.times_chosen.sum(), sites.share.max()) == (14, 9, 1)
    assert list(pd.read_excel("sweep.xlsx", sheet_name=None)) == ["sweep", "sites"]
    assert Path("sweep.png").read_bytes().startswith(b"\x89PNG")
    printed = capsys.readouterr()
    assert "max_sites = 3: no solution" in printed.out
    assert printed.err.count("columns used") == 1


def test_an_output_may_not_replace_an_input(warehouses, capsys):
    assert main(["sweep", warehouses, "--vary=p=4", "--output=sites.csv"]) == 2
    assert "named twice" in capsys.readouterr().err


def test_ctrl_c_keeps_the_runs_that_have_ended(warehouses, monkeypatch):
    def interrupted(problem, start, **settings):
        if start is not None:
            raise KeyboardInterrupt
        return solve(problem, **settings)

    monkeypatch.setattr(job, "solve", interrupted)
    assert main(["sweep", warehouses, "--vary=p=4..6", "--output=sweep.csv"]) == 130
    assert pd.read_csv("sweep.csv").p.tolist() == [4]


def test_the_plot_has_the_objective_the_bound_and_what_is_infeasible():
    found = sweep(SITING, "max_sites", [5, 0, 4])
    lines = {line.get_label(): line for line in found.plot(Figure().subplots()).lines}
    assert list(lines) == ["objective", "bound", "infeasible"]
    assert lines["bound"].get_xydata()[2].tolist() == [5, found.runs[0].bound]
    ax = sweep(SITING, "budget", [math.inf, 3000]).plot(Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["inf", "3000"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("p=3..5", [3, 4, 5]),
        ("p = 5..3", [5, 4, 3]),
        ("r=0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        ("r=1,10..35:10,inf", [1, 10, 20, 30, math.inf]),
        ("b=1e6,2.5e6", [1_000_000, 2_500_000]),
        ("s=true,../a.csv", [True, "../a.csv"]),
    ],
)
def test_values_as_text(text, values):
    found = parsed(text)[1]
    assert (found, [*map(type, found)]) == (values, [*map(type, values)])


@pytest.mark.parametrize(
    "text",
    ["p", "p=", "=3", "p=1,,2", "p=3..", "p=3-9", "r=0.1..0.5", "p=1..5:0", "p=1..1e9", "b=1,000"],
)
def test_doubtful_text_is_refused(text):
    with pytest.raises(InputError, match="--vary"):
        parsed(text)
