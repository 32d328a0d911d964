"""Solves in threads, in processes, after the user's own HiGHS, many times, and read-only."""

import concurrent.futures
import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import highspy
import psutil
import pytest

import locroute
import locroute_kernels
from locroute import solve
from locroute._core import threads
from locroute._core.problem_type import PROBLEM_TYPES, type_of
from tests.trust.differential import CASES

PROBLEMS = [cases.sample() for cases in CASES.values()]
RUNS = [(problem, method.name) for problem in PROBLEMS for method in type_of(problem).methods]


def outcome(run):
    result = solve(run[0], method=run[1], iteration_limit=50)
    return result.status, result.objective, result.bound


@pytest.fixture(scope="module")
def alone():
    return list(map(outcome, RUNS))


@pytest.mark.slow
def test_threads_give_what_each_gives_alone(alone):
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outcome, RUNS * 2)) == alone * 2


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
@pytest.mark.slow
def test_processes_give_the_same(alone, start):
    context = multiprocessing.get_context(start)
    with concurrent.futures.ProcessPoolExecutor(2, context) as pool:
        jobs = [pool.submit(solve, a, method=b, iteration_limit=50) for a, b in RUNS]
        results = [job.result(60) for job in jobs]
    assert [(r.status, r.objective, r.bound) for r in results] == alone


@pytest.mark.slow
def test_the_users_own_highs_keeps_its_thread_count(alone):
    def use_highs():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.maximize(highs.addBinary())
        return highs.getObjectiveValue()

    with concurrent.futures.ThreadPoolExecutor(1) as user:
        assert user.submit(use_highs).result() == 1
        assert list(user.map(outcome, RUNS)) == alone
        assert user.submit(use_highs).result() == 1


@pytest.mark.parametrize("problem", PROBLEMS, ids=PROBLEM_TYPES)
@pytest.mark.slow
def test_repeated_solves_do_not_leak(problem):
    def after(rounds):
        for method in [method.name for method in type_of(problem).methods] * rounds:
            outcome((problem, method))
        gc.collect()
        own = psutil.Process()
        return own.memory_info().rss, len(gc.get_objects()), own.num_threads(), own.num_fds()

    before, later = after(5), after(15)
    growth = [b - a for a, b in zip(before, later, strict=True)]
    # A joined thread may not have left the system yet. A leak would add one for each solve.
    assert all(more <= most for more, most in zip(growth, [8e6, 100, 5, 0], strict=True)), growth


def test_a_late_method_is_left_behind_and_changes_nothing():
    release, seen, problem = threading.Event(), [], PROBLEMS[1]

    class Stuck(locroute.facility_location.Auto):
        def _solve(self, problem, run):
            run.report_bound(1)
            release.wait(60)
            run.report_bound(2)

    result = solve(problem, method=Stuck(), time_limit=0.2, progress=seen.append)
    assert (result.status, result.bound, result.message) == ("unknown", 1, "time limit reached")
    assert not threads.wait_for_overruns(0)
    release.set()
    assert threads.wait_for_overruns(60)
    assert [state.bound for state in seen] == [1]


@pytest.mark.parametrize(
    ("name", "size", "method"),
    [
        ("obnoxious-median", (1100, 1000, 5), "mip"),
        ("obnoxious-median", (600, 500, 5), "branch_and_cut"),
        ("facility-location", (2100, 500), "mip"),
        ("waste-disposal", (300, 80, 50), locroute.waste_disposal.Mip(model="M2")),
        ("location-routing", (300, 10), "mip"),
        ("location-routing", (300, 10), "rounding"),
        ("location-allocation", (3000, 10), "discrete_partition"),
    ],
)
def test_a_model_beyond_its_limit_is_refused(name, size, method):
    problem = PROBLEM_TYPES[name].generate(*size)
    with pytest.raises(locroute.InputError, match=r'its limit is [\d,]+: use method "auto"'):
        solve(problem, method=method, time_limit=5)


def test_a_first_solve_from_arrays_compiles_nothing(tmp_path):
    for index, problem in enumerate(PROBLEMS):
        locroute.write(problem, tmp_path / f"{index}.json")
    program = (
        "import glob, sys, locroute\n"
        "for path in glob.glob('*.json'):\n"
        "    locroute.solve(locroute.read(path))\n"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path) == b"False\n"


@pytest.mark.slow
def test_an_installation_where_nothing_can_be_cached(tmp_path):
    """Files stand where the folders would go, because root may write to read-only ones."""
    for package in (locroute, locroute_kernels):
        folder = Path(package.__file__).parent
        shutil.copytree(folder, tmp_path / folder.name, ignore=shutil.ignore_patterns("__py*"))
    for path in list(tmp_path.rglob("__init__.py")):
        path.with_name("__pycache__").touch()
    program = (
        "import locroute, locroute.kernels.jit, locroute_kernels\n"
        "places = locroute.Places(lat=[0, 1], lon=[0, 0])\n"
        "problem = locroute.ObnoxiousMedian(distance=places.distance_to(places), p=1)\n"
        "print(round(locroute.solve(problem).objective), locroute_kernels.__file__)"
    )
    nowhere = str(tmp_path / "locroute" / "__pycache__")
    env = os.environ | {"HOME": nowhere, "XDG_CACHE_HOME": nowhere, "PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", program], env=env, cwd=tmp_path)
    assert printed.decode().startswith(f"111 {tmp_path}")
