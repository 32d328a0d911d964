"""A large MIP is searched in a child process, which ends with its run."""

import subprocess
import sys
import threading
import time

import psutil
import pytest

import locroute
from locroute import facility_location, solve
from locroute._core.errors import InternalError
from locroute._core.highs import child, mip
from locroute._core.threads import wait_for_overruns

SMALL = facility_location.generate(30, 12, seed=2)


@pytest.fixture
def children(monkeypatch):
    """Count every MIP as large, and list the processes that are started."""
    started, start = [], child._started

    def noted():
        started.append(start())
        return started[-1]

    monkeypatch.setattr(mip, "_MOST_IN_PROCESS", 0)
    monkeypatch.setattr(child, "_started", noted)
    return started


def assert_is_proven(result):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(solve(SMALL, gap=0).objective, rel=1e-4)


def test_the_child_proves_the_optimum(children):
    assert_is_proven(solve(SMALL, method="mip"))
    assert [process.poll() is not None for process in children] == [True]


def test_the_child_proves_that_there_is_no_solution(children):
    problem = locroute.FacilityLocation(
        demand=[3, 3, 3],
        capacity=[5, 5],
        fixed_cost=[1, 1],
        unit_cost=[[1, 2]] * 3,
        single_source=True,
    )
    assert solve(problem, method="mip").status == "infeasible"
    assert children


@pytest.mark.parametrize("executable", ["", "/opt/maps/viewer", "/absent/python"])
def test_without_an_interpreter_the_search_stays_in_the_process(children, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert_is_proven(solve(SMALL, method="mip"))
    assert children == [None]


def test_a_child_that_cannot_import_us_leaves_the_search_to_its_parent(children, monkeypatch):
    monkeypatch.setattr(child, "_PROGRAM", "import absent_module")
    assert_is_proven(solve(SMALL, method="mip"))
    assert len(children) == 1


def test_a_child_that_dies_is_an_error(children, monkeypatch):
    monkeypatch.setattr(child, "_PROGRAM", f"import os; os.write(1, {child._READY!r})")
    with pytest.raises(InternalError, match="process was ended"):
        solve(SMALL, method="mip")
    assert len(children) == 1


def test_a_child_that_makes_no_callbacks_is_killed_when_the_run_stops(children, monkeypatch):
    program = f"import os, time; os.write(1, {child._READY!r}); time.sleep(600)"
    monkeypatch.setattr(child, "_PROGRAM", program)
    search = child.search_in_child

    def stopped_soon(model, start, listener, run):
        threading.Timer(0.2, run.stop, ["interrupted"]).start()
        return search(model, start, listener, run)

    monkeypatch.setattr(mip, "search_in_child", stopped_soon)
    assert solve(SMALL, method="mip").status == "feasible"
    assert wait_for_overruns(60)
    assert [process.poll() is not None for process in children] == [True]


@pytest.mark.slow
def test_the_child_ends_when_its_parent_is_killed():
    script = (
        "import locroute; "
        "locroute.solve(locroute.facility_location.generate(500, 500), method='mip')"
    )
    with subprocess.Popen([sys.executable, "-c", script]) as parent:
        try:
            while not (found := psutil.Process(parent.pid).children()):
                assert parent.poll() is None
                time.sleep(0.05)
            while sum(found[0].cpu_times()[:2]) < 2:
                time.sleep(0.05)
        finally:
            parent.kill()
    deadline = time.monotonic() + 20
    while is_running(found[0]):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
