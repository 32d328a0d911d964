import json
import subprocess
import time

import pytest

import locroute


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Four small stored problems in the working folder."""
    monkeypatch.chdir(tmp_path)
    names = [f"{seed}.json" for seed in range(4)]
    for seed, name in enumerate(names):
        locroute.write(locroute.obnoxious_median.generate(20, 15, 3, seed=seed), name)
    return names


@pytest.fixture
def lines(tmp_path):
    """Reads the output, once it has `least` lines."""

    def lines(least=0, path=tmp_path / "out.jsonl"):
        deadline = time.monotonic() + 60
        while not path.exists() or path.read_text().count("\n") < least:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return [json.loads(x, parse_constant=pytest.fail) for x in path.read_text().splitlines()]

    return lines


@pytest.fixture
def launch():
    """Starts processes that end with the test."""
    processes = []

    def launch(*command, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen(command, **quiet | options))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.communicate()
