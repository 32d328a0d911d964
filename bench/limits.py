"""The figures of docs/limits.md. Each run has a process of its own, so it is a first call."""

import concurrent.futures
import functools
import multiprocessing
import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import locroute
from bench.common import Options, main, peak_megabytes, ratio
from locroute._core.problem_type import PROBLEM_TYPES
from locroute._core.threads import wait_for_overruns

# For each problem: the usual size, ten times the entries, and the largest that we claim.
SIZES = {
    "obnoxious-median": [(200, 200, 25), (630, 630, 50), (3200, 3200, 200)],
    "facility-location": [(200, 100), (630, 320), (5000, 500)],
    "waste-disposal": [(100, 50, 25), (320, 160, 80), (5000, 400, 200)],
    "hazmat-routing": [(120, 50, 50), (380, 160, 160), (2000, 400, 200)],
    "location-routing": [(30, 10), (100, 30), (5000, 100)],
    "location-allocation": [(30, 5), (100, 15), (10_000, 50)],
}


@functools.lru_cache(1)
def pickled(name: str, size: tuple[int, ...]) -> bytes:
    return pickle.dumps(PROBLEM_TYPES[name].generate(*size))


class Measurement(NamedTuple):
    outcome: str
    returned: float
    """Seconds until the call returned."""
    ended: float
    """Seconds until all its threads had ended."""
    megabytes: float


def measure(data: bytes, method: str, seconds: float, interrupts: bool) -> Measurement:
    """Solve a pickled problem, with a time limit or with Ctrl-C after that many seconds."""
    problem, start = pickle.loads(data), time.perf_counter()
    timer = threading.Timer(seconds, os.kill, [os.getpid(), signal.SIGINT])
    signal.signal(signal.SIGINT, signal.default_int_handler)
    result, outcome = None, "interrupted before the search began"
    try:
        try:
            if interrupts:
                timer.start()
            result = locroute.solve(
                problem, method=method, time_limit=60 if interrupts else seconds
            )
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            timer.cancel()
    except KeyboardInterrupt as interrupt:
        result = getattr(interrupt, "result", result)
    except locroute.InputError:
        outcome = "refused"
    returned = time.perf_counter() - start
    wait_for_overruns()
    if result is not None:
        outcome = f"{result.status}, gap {result.gap:.2%}"
    # A large MIP has a child process, whose peak counts as no less than our size at its start.
    megabytes = peak_megabytes() + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return Measurement(outcome, returned, time.perf_counter() - start, megabytes)


def table(options: Options, positions: list[int], limit: float, interrupts: bool = False) -> None:
    """Run every method at these positions of `SIZES`. A quick run has "auto" at the usual size."""
    context, seconds = multiprocessing.get_context("spawn"), options.seconds(limit)
    worst = [0.0, 0.0]
    for name, sizes in SIZES.items():
        for size in (sizes[position] for position in options.choose(positions, [0])):
            for method in options.some(method.name for method in PROBLEM_TYPES[name].methods):
                with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
                    job = pool.submit(measure, pickled(name, size), method, seconds, interrupts)
                    outcome, returned, ended, memory = job.result()
                worst = [max(worst[0], returned - seconds), max(worst[1], ended - seconds)]
                late = f", its thread {ended:.2f} s" if ended > returned + 0.1 else ""
                print(
                    f"  {name} {size} {method}: {outcome}, {returned:.2f} s{late}, {memory:.0f} MB"
                )
    print("the latest return {:+.2f} s, the latest thread {:+.2f} s".format(*worst))


def sizes(options: Options) -> None:
    """Every method for up to 3 s, at the usual size and at ten times that."""
    table(options, [0, 1], 3)


def overshoot(options: Options) -> None:
    """Every method at the largest sizes, with a limit of 1 s."""
    table(options, [2], 1)


def interrupt(options: Options) -> None:
    """Every method at the two larger sizes, or the largest, with Ctrl-C after 2 s."""
    table(options, options.sample([2, 1], 2), 2, interrupts=True)


@ratio
def importing(options: Options) -> None:
    """Seconds for `import locroute` beyond Python's own start: the best of five."""

    def seconds(program: str) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", program], check=True)
        return time.perf_counter() - start

    bare, ours = (
        min(seconds(code) for _ in options.some(range(5))) for code in ("", "import locroute")
    )
    print(f"{ours - bare:.2f} s")


if __name__ == "__main__":
    main(__doc__, [importing, overshoot, interrupt, sizes])
