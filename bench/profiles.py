"""Where the time goes, and what a second thread gains. Figures of docs/benchmarks.md."""

import collections
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import locroute
import locroute_kernels
from bench.common import main, yardstick

# Instances whose proofs take a second or more, and for the heuristics also larger ones.
PROOFS = {
    "obnoxious_median": [(130, 56, 7, 0, "random"), (200, 200, 25, 0)],
    "facility_location": [(200, 200, 1), (500, 100, 0)],
    "waste_disposal": [(200, 100, 50, 0), (200, 100, 50, 1)],
    "hazmat_routing": [(120, 50, 50, 0), (120, 50, 50, 1), (180, 75, 75, 0), (180, 75, 75, 2)],
    "location_routing": [(30, 10, 0, 2.5, 0.05), (30, 10, 1, 2.5, 0.05), (30, 10, 2)],
    "location_allocation": [(50, 10, 0), (50, 10, 1)],
}
SEARCHES = {
    "obnoxious_median": [(450, 450, 56, 0)],
    "facility_location": [(1000, 200, 0)],
    "waste_disposal": [(200, 100, 50, 0)],
    "hazmat_routing": [(240, 100, 100, 0)],
    "location_routing": [(200, 10, 0)],
    "location_allocation": [(50, 10, 0)],
}
SECONDS = 4


def problems(shared, name, method):
    kind = getattr(locroute, name.title().replace("_", ""))
    make = getattr(yardstick(shared, "instances"), name)
    return [kind(**make(*size)) for size in (PROOFS if method == "auto" else SEARCHES)[name]]


def work(shared, name, method):
    """What the profiler runs."""
    import scipy.optimize  # noqa: F401 (imports are not the solver's time)

    import locroute._core.highs

    instances, start = problems(Path(shared), name, method), time.perf_counter()
    while time.perf_counter() - start < SECONDS:
        for problem in instances:
            locroute.solve(problem, method=method, time_limit=SECONDS)


def shares(shared):
    """The part of the samples in kernels or HiGHS, and the Python that takes most of the rest."""
    ours = {path.name for path in Path(locroute_kernels.__file__).parent.rglob("*.so")}
    for name in PROOFS:
        for method in ("auto", "heuristic"):
            program = (
                f"from bench.profiles import work; work({str(shared)!r}, {name!r}, {method!r})"
            )
            with tempfile.NamedTemporaryFile("r") as samples:
                spy = ["py-spy", "record", "-n", "-f", "raw", "-r", "100", "-o", samples.name, "--"]
                subprocess.run([*spy, sys.executable, "-c", program], capture_output=True)
                tally = _tally(samples, ours)
            total, compiled = tally.total(), tally.pop("compiled", 0)
            rest = ", ".join(
                f"{place} {count / total:.0%}" for place, count in tally.most_common(6)
            )
            print(f"  {name} {method}: {compiled / total:.0%}; {rest}")


def _tally(samples, ours):
    """A sample is compiled if our last Python frame is followed by a kernel's or HiGHS's.

    The caller's thread, which only waits, does not count.
    """
    tally = collections.Counter()
    for line in samples:
        stack, count = line.rsplit(" ", 1)
        if re.search(r"_guarded \(|solve \(\S*_solve\.py", stack) and "supervise (" not in stack:
            frames = re.findall(r"([^;]*) \(([^;():]*)[^;()]*\)(?:;|$)", stack)
            last = max(at for at, (_, file) in enumerate(frames) if file.endswith(".py"))
            below = {Path(file).name for _, file in frames[last + 1 :]}
            is_highs = any(re.match(r"_core\.|libhighs", file) for file in below)
            if is_highs or below & ours or any(file.endswith((".pyx", ".pxi")) for file in below):
                tally["compiled"] += int(count)
            else:
                own = [
                    f for f in frames if f[1].endswith(".py") and not re.match("numpy|scipy", f[1])
                ]
                tally[f"{Path(own[-1][1]).stem}.{own[-1][0]}"] += int(count)
    return tally


def threads(shared):
    """Two threads against one: time to the proofs, or moves in 2 s. The median of three rounds."""

    def speed(instances, method, count):
        if method == "auto":
            results = [locroute.solve(problem, threads=count) for problem in instances]
            assert all(result.status == "optimal" for result in results)
            return 1 / sum(result.seconds for result in results)
        stats = locroute.solve(instances[0], method=method, threads=count, time_limit=2).stats
        return stats.get("moves") or stats["steps"]

    for name in PROOFS:
        for method in ("auto", "heuristic"):
            instances = problems(shared, name, method)
            rounds = [[speed(instances, method, count) for count in (1, 2)] for _ in range(3)]
            ratio = statistics.median(two / one for one, two in rounds)
            took = f", from {1 / rounds[-1][0]:.1f} s" if method == "auto" else ""
            print(f"  {name} {method}: {ratio:.2f} times{took}")


if __name__ == "__main__":
    main(__doc__, [shares, threads])
