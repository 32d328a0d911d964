"""The five classic models in storage, exports, maps, batches and on the command line."""

import csv
import json
import math
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import locroute
from locroute import Places
from locroute._cli.main import main
from locroute.p_median import Solution
from tests.cases.classic import as_sparse
from tests.marks import slow_except

INF = math.inf
TOWNS = Places(names=["Aue", "Bonn", "inf"], x=[0, 3, 30], y=[0, 4, 40])
MATRIX = np.array([[0, 5, INF], [5, 0, 45], [INF, 45, 0]])
FORMS = {"dense": MATRIX, "sparse": as_sparse(MATRIX), "coordinates": None}
MODELS = {
    "p-median": (locroute.PMedian, {"clients": TOWNS, "p": 2, "weight": [3, 2, 0.5]}),
    "p-center": (locroute.PCenter, {"clients": TOWNS, "p": 2}),
    "max-cover": (locroute.MaxCover, {"clients": TOWNS, "p": 1, "radius": 5, "weight": [3, 2, 1]}),
    "set-cover": (locroute.SetCover, {"clients": TOWNS, "radius": 5, "times": [2, 1, 0]}),
    "p-dispersion": (locroute.PDispersion, {"p": 2}),
}


def problem_of(name, form="dense"):
    model, arguments = MODELS[name]
    return model(distance=FORMS[form], sites=TOWNS, **arguments)


def tables_of(problem, sites, folder):
    paths = locroute.export(problem, Solution(sites=sites), folder / "plan.csv")
    rows = [list(csv.reader(path.read_text("utf-8-sig").splitlines())) for path in paths]
    return [{name: values for name, *values in zip(*table, strict=True)} for table in rows]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_stored_and_pickled_as_it_is(name, form, tmp_path):
    problem = problem_of(name, form)
    for item in (problem, locroute.solve(problem)):
        locroute.write(item, path := tmp_path / "stored.json")
        assert json.loads(path.read_text(), parse_constant=pytest.fail)["format_version"] == 2
        assert locroute.read(path) == item == pickle.loads(pickle.dumps(item))
    assert all(problem != problem_of(name, other) for other in FORMS if other != form)


@pytest.mark.parametrize("form", FORMS)
def test_a_cover_lists_each_clients_site_and_each_sites_load(form, tmp_path):
    sites, clients = tables_of(problem_of("max-cover", form), [0], tmp_path)
    assert (sites["open"], sites["load"]) == (["yes", "no", "no"], ["5", "0", "0"])
    assert clients["covered"] == ["yes", "yes", "no"]
    far = ("Aue", "50") if form == "coordinates" else ("", "inf")
    assert clients["nearest_site"] == ["Aue", "Aue", far[0]]
    assert clients["distance"] == ["0", "5", far[1]]


def test_the_other_tables(tmp_path):
    assert tables_of(problem_of("p-median"), [0, 1], tmp_path)[0]["load"] == ["3", "2.5", "0"]
    assert tables_of(problem_of("p-center"), [0, 1], tmp_path)[0]["load"] == ["1", "2", "0"]
    clients = tables_of(problem_of("set-cover"), [0, 1], tmp_path)[1]
    assert (clients["times"], clients["times_covered"]) == (["2", "1", "0"], ["2", "2", "0"])
    one_way = locroute.PDispersion(distance=[[0, 9, 9], [9, 0, 9], [2, 9, 0]], p=2)
    [sites] = tables_of(one_way, [0, 2], tmp_path)
    assert (sites["nearest_site"], sites["distance"]) == (["2", "", "0"], ["2", "", "2"])


def test_a_map_shows_who_is_not_covered():
    ax = locroute.plot(problem_of("max-cover"), Solution(sites=[0]), Figure().subplots())
    drawn = {dots.get_label(): dots.get_offsets().tolist() for dots in ax.collections}
    assert (drawn["clients"], drawn["not covered"]) == ([[0, 0], [3, 4]], [[30, 40]])


@pytest.mark.slow
def test_an_infinite_objective_goes_through_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    locroute.write(problem_of("p-dispersion", "sparse"), "problem.json")
    outputs = [f"--output=plan.{suffix}" for suffix in ("json", "csv", "geojson")]
    assert main(["solve", "problem.json", *outputs, "--plot=a.svg", "--plot-history=b.svg"]) == 0
    assert "objective  inf\nbound      inf\ngap        0.0000%" in capsys.readouterr().out
    assert main(["check", "problem.json", "plan.json"]) == 0
    assert main(["batch", "problem.json", "--workers=1", "--output=runs.jsonl"]) == 0
    line = json.loads((tmp_path / "runs.jsonl").read_text())
    assert (line["status"], line["objective"], line["gap"]) == ("optimal", "inf", 0)


@pytest.mark.parametrize("name", slow_except(list(MODELS), "max-cover"))
def test_a_graph_is_solved_checked_and_set_beside_its_known_value(
    name, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graph").write_text("4 3 2\n1 2 1\n2 3 4\n3 4 2\n")
    best = {"p-median": 3, "p-center": 2, "max-cover": 3, "set-cover": 3, "p-dispersion": 7}[name]
    radius = "1" * name.endswith("cover")
    options = ["graph", f"--problem={name}", *[f"--radius={radius}"] * len(radius)]
    assert main(["solve", *options, "--output=plan.json"]) == 0
    assert locroute.read("plan.json").objective == best
    assert main(["check", *options, "plan.json"]) == 0
    (tmp_path / "known.csv").write_text(
        f"file,radius,value\ngraph,9,1\ngraph,{radius},{2 * best}\n"
    )
    capsys.readouterr()
    assert main(["batch", *options, "--workers=1", "--known=known.csv", "--output=runs.jsonl"]) == 0
    assert "50.0" in capsys.readouterr().out
