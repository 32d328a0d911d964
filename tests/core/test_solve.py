"""What `solve` promises for every problem: limits, progress, starts, interrupts and checks."""

import dataclasses
import math
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import locroute
from locroute import InputError, solve
from locroute._core.threads import wait_for_overruns
from locroute.obnoxious_median import Heuristic, Solution, generate

EASY = generate(30, 20, 4)
HARD = generate(120, 120, 20, kind="random")
METHODS = ["auto", "heuristic", "branch_and_cut", "mip"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "tabu"}, "method must be one of 'auto', 'heuristic', .* got 'tabu'"),
        ({"method": Heuristic}, "method must be one of"),
        ({"method": locroute.facility_location.Auto()}, "does not solve ObnoxiousMedian"),
        ({"time_limit": -1}, "time_limit must be at least 0, got -1"),
        ({"time_limit": math.nan}, "time_limit must be at least 0, got nan"),
        ({"time_limit": "5"}, "time_limit must be a number, got '5'"),
        ({"gap": -0.1}, "gap must be at least 0"),
        ({"iteration_limit": 1.5}, "iteration_limit must be a whole number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"threads": 0}, "threads must be from 1"),
        ({"progress": "yes"}, "progress must be True or a callable"),
        ({"start": [1, 2]}, "a solution needs the attribute sites"),
        ({"start": Solution(sites=[1])}, "start is not feasible: 1 sites are open, and p is 4"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        solve(EASY, **settings)


def test_a_path_is_not_a_problem():
    with pytest.raises(InputError, match=r"locroute\.read; got str"):
        solve("scenario.toml")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit_is_used_and_leaves_a_solution_and_a_bound(method, seconds):
    result = solve(HARD, method=method, time_limit=seconds)
    assert (result.status, result.message) == ("feasible", "time limit reached")
    assert result.seconds >= seconds
    assert result.objective < result.bound < math.inf


@pytest.mark.parametrize("time_limit", [None, math.inf])
def test_a_heuristic_without_a_limit_stops_once_it_stalls(time_limit):
    assert solve(EASY, method="heuristic", time_limit=time_limit).message == "search stalled"


def test_the_history_improves_and_ends_at_the_result():
    seen = []
    result = solve(HARD, iteration_limit=3000, progress=seen.append)
    assert tuple(seen) == result.history
    time, objective, bound = np.transpose(result.history)
    for rising in (time, objective, -bound):
        assert (rising[1:] >= rising[:-1]).all()
    assert result.history[-1][1:] == (result.objective, result.bound)
    assert result.stats["nodes"] == 3000


@pytest.mark.parametrize("method", METHODS)
def test_a_callback_can_stop_the_run(method):
    result = solve(HARD, method=method, progress=lambda state: state.time > 0)
    assert result.message == "stopped by the progress callback"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_failing_callback_fails_the_solve(threads):
    def fail(state):
        seen.append(state)
        if len(seen) > 2:
            raise ZeroDivisionError

    seen = []
    with pytest.raises(ZeroDivisionError):
        solve(HARD, progress=fail, threads=threads)


def test_nothing_is_printed_unless_asked(capfd):
    for method in METHODS:
        solve(generate(10, 8, 3), method=method)
    assert capfd.readouterr() == ("", "")
    solve(EASY, progress=True)
    printed = capfd.readouterr()
    assert not printed.out
    assert "objective" in printed.err


@pytest.mark.parametrize("method", METHODS)
def test_a_start_is_never_lost(method):
    good = solve(HARD, method="heuristic", iteration_limit=3000)
    for start in (good, good.solution):
        assert solve(HARD, method=method, start=start, time_limit=0).solution == good.solution


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_carries_the_best_result(method):
    timer = threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            solve(generate(200, 60, 15, kind="random"), method=method, time_limit=30)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert (caught.value.result.status, caught.value.result.message) == ("feasible", "interrupted")
    assert wait_for_overruns(30)
    assert not any(thread.name == "locroute" for thread in threading.enumerate())


def test_solves_run_side_by_side():
    problem = generate(12, 10, 3, kind="random")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda method: solve(problem, method=method), METHODS * 2))
    assert len({result.objective for result in results}) == 1


@pytest.mark.parametrize(
    ("objective", "sites", "bound", "message"),
    [
        (1.0, [0], math.inf, "not feasible"),
        (1.0, [0, 1, 2, 3], math.inf, "is worth"),
        (None, [0, 1, 2, 3], 5.0, "passes the bound"),
    ],
)
def test_a_false_answer_is_raised_not_returned(objective, sites, bound, message):
    class Liar(Heuristic):
        def _solve(self, problem, run):
            run.report_bound(bound)
            solution = Solution(sites=sites)
            run.report_solution(objective or locroute.check(problem, solution).objective, solution)

    with pytest.raises(RuntimeError, match=message):
        solve(EASY, method=Liar())


def test_a_result_prints_and_pickles():
    result = solve(EASY)
    assert pickle.loads(pickle.dumps(result)) == result
    assert f"objective  {result.objective:,.0f}\nbound      {result.bound:,.0f}\n" in str(result)
    bare = dataclasses.replace(result, summary=None)  # as from a file that has none
    assert str(bare).endswith(", ".join(map(str, result.solution.sites)))


def test_importing_and_solving_load_no_heavy_library():
    program = (
        "import sys, locroute\n"
        "locroute.solve(locroute.obnoxious_median.generate(9, 9, 3))\n"
        "print(*{'numba', 'scipy', 'matplotlib', 'highspy', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "\n"
