"""Batches on local processes."""

import concurrent.futures
import os
import shutil
import signal
import sys
import time
import weakref
from pathlib import Path

import psutil
import pytest

import locroute
from locroute import InputError, solve, solve_each, solve_many
from locroute._cli.main import main
from locroute.obnoxious_median import generate
from tests.examples import FOLDER

BATCH = ["batch", "--output", "out.jsonl", "--workers", "2"]
SLOW = ["--method", "heuristic", "--time-limit", "1.2"]


@pytest.fixture
def threads():
    with concurrent.futures.ThreadPoolExecutor(2) as executor:
        yield executor


def test_outcomes_are_those_of_solve_in_order(files):
    problem = locroute.facility_location.generate(20, 6)
    given = [problem, "gone.json", Path(files[0])]
    outcomes = solve_many(given, workers=2, method=["auto", "mip"], seed=[0, 1])
    assert [(o.file, o.method, o.seed) for o in outcomes[2:5]] == [
        ("problem 0", "mip", 0),
        ("problem 0", "mip", 1),
        ("gone.json", "auto", 0),
    ]
    assert [o.status for o in outcomes] == ["optimal"] * 4 + ["error"] * 4 + ["optimal"] * 4
    assert outcomes[0].solution == solve(problem).solution
    assert "gone.json: cannot read it" in outcomes[4].message


def test_a_run_that_raises_is_an_error_and_the_batch_goes_on(files, threads, monkeypatch):
    monkeypatch.setattr(locroute.obnoxious_median.Heuristic, "_solve", lambda *_: 1 / 0)
    outcomes = solve_many(files[:1], executor=threads, method=["heuristic", "auto"])
    assert [outcome.status for outcome in outcomes] == ["error", "optimal"]
    assert outcomes[0].message.startswith("ZeroDivisionError")


@pytest.mark.slow
def test_the_command_records_skips_and_compares(files, lines, capsys):
    Path("[bold]bad.txt").write_text("nonsense")
    best = solve(locroute.read(files[0])).objective
    Path("known.csv").write_text(f"file,p,value\nx/0.json,3,{best / 0.9}\nx/0.json,4,1\n")
    command = [*BATCH, *files, "[bold]bad.txt", "--seed", "0-1", "--known", "known.csv"]
    assert main(command) == 1
    printed = capsys.readouterr()
    assert "[bold]bad.txt" in printed.out
    assert "[bold]bad.txt: not in a known format" in printed.err
    assert printed.out.count("10.000%") == 3
    first = lines()
    assert sorted(line["status"] for line in first) == ["error"] * 2 + ["optimal"] * 8
    assert {(x["objective"], x["bound"]) for x in first if x["file"] == "0.json"} == {(best, best)}
    locroute.write(generate(9, 9, 2), "[bold]bad.txt")
    assert main(command) == 0
    assert "10 runs: 8 done before, 0 failed" in capsys.readouterr().out
    assert lines()[:10] == first


def test_a_changed_file_table_or_setting_is_run_again(files, threads):
    shutil.copytree(FOLDER / "warehouses", "w")

    def rerun(**settings):
        given = [*files[:2], "w/scenario.toml", generate(5, 5, 2)]
        outcomes = solve_many(given, executor=threads, output="out.jsonl", **settings)
        assert all(outcome.status == "optimal" for outcome in outcomes)
        return [outcome.index for outcome in outcomes if not outcome.skipped]

    assert (rerun(), rerun()) == ([0, 1, 2, 3], [])
    shutil.copy(files[3], files[1])
    with Path("w/sites.csv").open("a") as file:
        file.write("\n")
    assert rerun() == [1, 2]
    assert rerun(time_limit=50) == rerun(method="mip") == [0, 1, 2, 3]
    assert (rerun(solutions="kept"), rerun(solutions="kept")) == ([0, 1, 2, 3], [])
    assert [locroute.read(path).status for path in Path("kept").iterdir()] == ["optimal"] * 4


@pytest.mark.parametrize(("cut", "again"), [(1, 0), (2, 1), (150, 1)])
def test_a_truncated_last_line_is_repaired(files, lines, threads, cut, again):
    solve_many(files, executor=threads, output="out.jsonl")
    os.truncate("out.jsonl", Path("out.jsonl").stat().st_size - cut)
    outcomes = solve_many(files, executor=threads, output="out.jsonl")
    assert sum(not outcome.skipped for outcome in outcomes) == again
    assert sorted(line["file"] for line in lines()) == files


def test_version_1_of_the_output_is_still_recognised(tmp_path, monkeypatch, threads):
    shutil.copytree(Path(__file__).parents[1] / "files" / "stored", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    [outcome] = solve_many(["problem-1.json"], executor=threads, output="batch-1.jsonl")
    assert (outcome.skipped, outcome.objective) == (True, locroute.read("result-1.json").objective)


@pytest.mark.parametrize("content", ["a,b\n1,2\n", "no line end", '{"format": "locroute"}\n'])
def test_another_file_is_not_taken_for_the_output(files, content):
    Path("out.jsonl").write_text(content)
    with pytest.raises(InputError, match="line 1: this is not the output of a batch"):
        solve_many(files, output="out.jsonl")
    assert Path("out.jsonl").read_text() == content


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "magic"], "method must be one of"),
        (["--seed", "5-1"], "--seed must be"),
        (["--time-limit", "-1"], "time_limit must be"),
        (["--known", "gone.csv"], "cannot read it"),
        (["--scheduler", "tcp://127.0.0.1:1"], "not both"),
        (["--output", "no/out.jsonl"], "cannot write it"),
    ],
)
def test_bad_settings_are_refused_before_any_run(files, arguments, message, capsys):
    assert main([*BATCH, *files, *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out.jsonl").exists()


def test_only_the_instances_under_way_are_held(threads):
    alive = weakref.WeakValueDictionary()

    def instances():
        for seed in range(60):
            alive[seed] = problem = generate(5, 5, 2, seed=seed)
            yield problem

    assert max(len(alive) for _ in solve_each(instances(), executor=threads, workers=2)) <= 8


def workers_of(process):
    return [c for c in psutil.Process(process.pid).children() if "LokyProcess" in str(c.cmdline())]


@pytest.mark.slow
def test_a_dead_worker_costs_one_run(files, lines, launch):
    process = launch(sys.executable, "-m", "locroute", *BATCH, *files, *SLOW)
    lines(2)
    time.sleep(0.1)
    worker = workers_of(process)[0]
    assert worker.environ()["OPENBLAS_NUM_THREADS"] == "1"
    worker.kill()
    assert process.wait(60) == 1
    assert sorted(line["status"] for line in lines()) == ["error"] + ["feasible"] * 3
    assert any("its worker died" in line["message"] for line in lines())


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
@pytest.mark.slow
def test_a_stopped_batch_leaves_no_workers_and_goes_on(files, lines, launch, sent, code):
    process = launch(sys.executable, "-m", "locroute", *BATCH, *files, *SLOW)
    lines(1)
    workers = workers_of(process)
    assert len(workers) == 2
    process.send_signal(sent)
    assert process.wait(10) == code
    _, left = psutil.wait_procs(workers, 2)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)
    assert main([*BATCH, *files, *SLOW]) == 0
    assert sorted(line["file"] for line in lines()) == files
