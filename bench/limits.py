"""The figures of docs/limits.md. Each run has a process of its own, so it is a first call."""

import concurrent.futures
import dataclasses
import functools
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import locroute
from bench.common import main, peak_megabytes
from locroute._core.threads import await_late
from locroute._families import FAMILIES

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
def pickled(name, size):
    return pickle.dumps(FAMILIES[name].generate(*size))


def measure(data, method, seconds, interrupts):
    """The result or a refusal; by when it came; by when all threads had ended; and the memory."""
    problem, start = pickle.loads(data), time.perf_counter()
    if interrupts:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        timer = threading.Timer(seconds, os.kill, [os.getpid(), signal.SIGINT])
        timer.start()
    try:
        result = locroute.solve(problem, method=method, time_limit=60 if interrupts else seconds)
    except KeyboardInterrupt as interrupt:
        result = interrupt.result
    except locroute.InputError:
        result = None
    returned = time.perf_counter() - start
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    await_late()
    ended = time.perf_counter() - start
    return result and dataclasses.replace(result, solution=None), returned, ended, peak_megabytes()


def table(positions, seconds, interrupts=False):
    context, worst = multiprocessing.get_context("spawn"), [0, 0]
    for name, sizes in SIZES.items():
        for size in (sizes[position] for position in positions):
            for method in (method.name for method in FAMILIES[name].methods):
                with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
                    job = pool.submit(measure, pickled(name, size), method, seconds, interrupts)
                    result, returned, ended, memory = job.result()
                worst = [max(worst[0], returned - seconds), max(worst[1], ended - seconds)]
                outcome = "refused" if result is None else f"{result.status}, gap {result.gap:.2%}"
                late = f", its thread {ended:.2f} s" if ended > returned + 0.1 else ""
                print(
                    f"  {name} {size} {method}: {outcome}, {returned:.2f} s{late}, {memory:.0f} MB"
                )
    print("the latest return {:+.2f} s, the latest thread {:+.2f} s".format(*worst))


def sizes(_):
    """Every method for up to 3 s, at the usual size and at ten times that."""
    table([0, 1], 3)


def overshoot(_):
    """Every method at the largest sizes, with a limit of 1 s."""
    table([2], 1)


def interrupt(_):
    """Every method at the two larger sizes, with Ctrl-C after 2 s."""
    table([1, 2], 2, interrupts=True)


def importing(_):
    """Seconds for `import locroute` beyond Python's own start: the best of five."""

    def seconds(program):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", program], check=True)
        return time.perf_counter() - start

    bare, ours = (min(seconds(code) for _ in range(5)) for code in ("", "import locroute"))
    print(f"{ours - bare:.2f} s")


if __name__ == "__main__":
    main(__doc__, [importing, overshoot, interrupt, sizes], needs_data=False)
