"""Batches on a real Dask cluster, which the test starts on 127.0.0.1."""

import json
import shutil
import subprocess
import sys
import time

import pytest

from locroute._cli.main import main
from tests.examples import FOLDER

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.mark.slow
def test_a_batch_outlives_a_worker_and_needs_no_shared_disk(files, lines, launch, tmp_path):
    scheduler_file, elsewhere = tmp_path / "scheduler.json", tmp_path / "elsewhere"
    elsewhere.mkdir()  # the workers' folder, from which the relative paths lead nowhere
    launch(
        *DASK, "scheduler", *LOCAL, "--port", "0", "--scheduler-file", scheduler_file, cwd=elsewhere
    )
    own = [
        "--scheduler-file",
        scheduler_file,
        "--nthreads",
        "1",
        "--no-nanny",
        "--local-directory",
        ".",
    ]
    workers = [launch(*DASK, "worker", *LOCAL, *own, cwd=elsewhere) for _ in range(2)]
    deadline = time.monotonic() + 60
    while not (scheduler_file.exists() and scheduler_file.read_text().endswith("}")):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    shutil.copytree(FOLDER / "paper-mills", "mills")
    command = [
        sys.executable,
        "-m",
        "locroute",
        "batch",
        *files,
        "mills/scenario.toml",
        "gone.json",
    ]
    command += ["--output", "out.jsonl", "--method", "heuristic", "--time-limit", "0.3"]
    address = json.loads(scheduler_file.read_text())["address"]
    batch = launch(*command, "--seed", "0-2", "--scheduler", address, stdout=subprocess.PIPE)
    lines(4)
    workers[0].kill()
    assert b"18 runs: 0 done before, 3 failed" in batch.communicate(timeout=90)[0]
    assert batch.returncode == 1
    assert len({line["key"] for line in lines()}) == len(lines()) == 18
    assert all((line["status"] == "error") == (line["file"] == "gone.json") for line in lines())


def test_a_missing_extra_says_what_to_install(files, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["batch", *files, "--output", "out.jsonl", "--scheduler", "127.0.0.1:1"]) == 2
    assert 'pip install ".[cluster]"' in capsys.readouterr().err
