"""The command line, on the example that the README shows."""

import dataclasses
import inspect
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import locroute
from locroute._cli import solve as solve_command
from locroute._cli.main import main
from locroute._core.problem_type import PROBLEM_TYPES

EXAMPLE = str(Path(__file__).parents[1] / "examples" / "landfills" / "scenario.toml")


def test_the_example_gives_a_proof_names_a_file_and_a_map(tmp_path, capsys):
    output, picture = tmp_path / "result.json", tmp_path / "map.png"
    assert main(["solve", EXAMPLE, "--output", str(output), "--plot", str(picture)]) == 0
    result, printed = locroute.read(output), capsys.readouterr()
    assert result.status == "optimal"
    assert locroute.check(locroute.read(EXAMPLE), result)
    assert printed.out == f"{result}\n"
    assert printed.err == (
        "locroute: columns used: clients: name, 'latitude' as lat, 'longitude' as lon, "
        "'population' as weight; sites: name, 'latitude' as lat, 'longitude' as lon, state\n"
    )
    assert all(name in printed.out for name in result.solution.names)
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def doubtful(tmp_path, monkeypatch):
    """A scenario with a place at 0, 0, a column of notes, and names in Windows-1250."""
    monkeypatch.chdir(tmp_path)
    Path("towns.csv").write_text("name,lat,lon,note\nŁódź,51.8,19.5,\nLost,0,0,?", "cp1250")
    Path("sites.csv").write_text("name,lat,lon\nPit,52.1,20.9")
    Path("s.toml").write_text(
        'problem = "obnoxious-median"\np = 1\nclients = "towns.csv"\nsites = "sites.csv"'
    )
    return "s.toml"


def test_warnings_and_columns_take_a_line_each_and_leave_json_clean(doubtful, capsys):
    assert main(["solve", doubtful, "--json", "--output=r.json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["status"] == "optimal"
    garbled, lost, used, passed_over = printed.err.splitlines()
    assert garbled.startswith("locroute: warning: towns.csv, line 2: the file is not UTF-8")
    assert lost.startswith("locroute: warning: towns.csv, line 3: 'Lost' lies at 0, 0")
    assert used == "locroute: columns used: clients: name, lat, lon; sites: name, lat, lon"
    assert passed_over == "locroute: passed over: clients: 'note'"
    assert main(["check", doubtful, "r.json", "--encoding=cp1250"]) == 0
    assert capsys.readouterr().err.splitlines() == [lost]


def test_a_batch_prints_its_workers_warnings_once(doubtful, capfd):
    flags = ["--output=runs.jsonl", "--seed=0,1", "--workers=1", "--encoding=cp1250"]
    assert main(["batch", doubtful, *flags]) == 0
    [line] = [line for line in capfd.readouterr().err.splitlines() if "arning" in line]
    assert line.startswith("locroute: warning: s.toml: towns.csv, line 3: 'Lost' lies at 0, 0")
    assert "warning" not in Path("runs.jsonl").read_text()


def test_a_small_job_loads_neither_polars_nor_the_batches():
    script = (
        f"import sys; from locroute._cli.main import main; main(['solve', {EXAMPLE!r}]); "
        "sys.exit(bool({'polars', 'pandas', 'locroute._batch.many'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_json_is_one_object(capsys):
    arguments = ["--json", "--p", "9", "--method", "heuristic", "--iteration-limit", "50"]
    assert main(["solve", EXAMPLE, *arguments]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], len(result["solution"]["sites"])) == ("feasible", 9)
    assert result["objective"] < result["bound"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gone.toml"], "gone.toml: cannot read it"),
        ([], "Missing argument"),
        ([EXAMPLE, "--method", "magic"], "method must be one of"),
        ([EXAMPLE, "--time-limit", "soon"], "--time-limit"),
        ([EXAMPLE, "--p", "1000"], "p must be from 1 to 120"),
        ([EXAMPLE, "--output", "no/folder.json"], "cannot write it"),
        ([EXAMPLE, "--plot", "map.doc"], "must end in one of"),
        (["problem.json", "--output", "problem.json"], "named twice"),
        (["problem.json", "--plot", "map.png"], "a map needs coordinates"),
        (["problem.json", "--output", "plan.geojson"], "GeoJSON needs coordinates"),
        (["problem.json", "--output", "plan.xls"], "--output writes"),
        (["problem.json", "--start", "problem.json"], "not a stored result"),
        ([EXAMPLE, "--output", EXAMPLE.replace("scenario.toml", "sites.csv")], "named twice"),
        (["result.json"], "a stored result, not a problem"),
    ],
)
def test_bad_input_gives_one_line_and_code_2(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = locroute.ObnoxiousMedian(distance=[[1]], p=1)
    locroute.write(problem, "problem.json")
    locroute.write(locroute.solve(problem), "result.json")
    assert main(["solve", *arguments]) == 2
    printed = capsys.readouterr()
    [line] = printed.err.splitlines()
    assert message in line
    assert not printed.out


def test_a_missing_extra_says_what_to_install(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["solve", EXAMPLE, "--plot", str(tmp_path / "map.png")]) == 2
    assert 'pip install ".[plot]"' in capsys.readouterr().err


def test_ctrl_c_prints_and_stores_the_best_so_far(tmp_path, capsys, monkeypatch):
    def press(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(
        solve_command, "solve", lambda problem, **_: locroute.solve(problem, progress=press)
    )
    assert main(["solve", EXAMPLE, "--output", str(tmp_path / "r.json")]) == 130
    assert "feasible (interrupted)" in capsys.readouterr().out
    assert len(locroute.read(tmp_path / "r.json").solution.sites) == 8


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.slow
def test_a_terminal_shows_live_progress():
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "locroute", "solve", EXAMPLE, "--json"]
    printed = subprocess.check_output(command, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    assert b"objective" in shown
    assert json.loads(printed)["status"] == "optimal"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"objective": 1.0}, "the objective is 7, not 1"),
        ({"bound": 5.0}, "better than the bound"),
        ({"solution": locroute.obnoxious_median.Solution(sites=[0])}, "1 sites are open"),
        ({"solution": None}, "no solution"),
        ({"status": locroute.Status.INFEASIBLE}, 'the status "infeasible" does not fit'),
        ({"bound": float("inf")}, 'the status "optimal" does not fit'),
        ({"problem": "facility-location", "solution": None}, "the result is of facility-location"),
    ],
)
def test_check_finds_a_false_result(change, fault, tmp_path, capsys):
    problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
    locroute.write(problem, tmp_path / "p.json")
    locroute.write(dataclasses.replace(locroute.solve(problem), **change), tmp_path / "r.json")
    assert main(["check", str(tmp_path / "p.json"), str(tmp_path / "r.json")]) == 1
    assert fault in capsys.readouterr().out


@pytest.mark.parametrize("kind", PROBLEM_TYPES.values(), ids=PROBLEM_TYPES)
def test_generate_writes_what_the_generator_gives(kind, tmp_path):
    parameters = inspect.signature(kind.generate).parameters.values()
    sizes = dict(
        zip((p.name for p in parameters if p.default is p.empty), (12, 4, 3), strict=False)
    )
    flags = [f"--{name.replace('_', '-')}={size}" for name, size in sizes.items()]
    output = ["--seed=4", "--count=2", f"--output={tmp_path}/{{seed}}.json"]
    assert main(["generate", kind.name, *flags, *output]) == 0
    assert locroute.read(tmp_path / "5.json") == kind.generate(**sizes, seed=5)
    assert main(["generate", kind.name, *flags, "--count=2", f"--output={tmp_path}/a.json"]) == 2
