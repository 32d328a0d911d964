"""Where the time goes, and what a second thread gains. Figures of docs/benchmarks.md."""

import collections
import re
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

import locroute
import locroute_kernels
from bench.checks import check_consistent, is_proven, solve_checked
from bench.common import Options, Skipped, main, ratio
from bench.yardstick import instances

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
FINISHED = "the work is finished"


def problems(name: str, method: str, quick: bool) -> dict[tuple[Any, ...], Any]:
    """The instances of a problem, under their generator's arguments."""
    kind = getattr(locroute, name.title().replace("_", ""))
    sizes = (PROOFS if method == "auto" else SEARCHES)[name][: 1 if quick else None]
    return {size: kind(**getattr(instances, name)(*size)) for size in sizes}


def work(name: str, method: str, quick: bool, seconds: float) -> None:
    """What the profiler runs."""
    import scipy.optimize  # noqa: F401 (imports are not the solver's time)

    import locroute._core.highs

    cases, start = problems(name, method, quick), time.perf_counter()
    while time.perf_counter() - start < seconds:
        for problem in cases.values():
            locroute.solve(problem, method=method, time_limit=seconds)
    print(FINISHED)


def shares(options: Options) -> None:
    """The part of the samples in kernels or HiGHS, and the Python that takes most of the rest."""
    py_spy = shutil.which("py-spy", path=sysconfig.get_path("scripts")) or shutil.which("py-spy")
    if py_spy is None:
        raise Skipped('py-spy is not installed: pip install ".[bench]"')
    ours = {path.name for path in Path(locroute_kernels.__file__).parent.rglob("*.so")}
    for name in PROOFS:
        for method in ("auto", "heuristic"):
            arguments = name, method, options.quick, options.choose(SECONDS, 1)
            program = [sys.executable, "-c", f"from bench.profiles import work; work{arguments}"]
            with tempfile.NamedTemporaryFile("r") as samples:
                spy = [py_spy, "record", "-n", "-f", "raw", "-r", "100", "-o", samples.name, "--"]
                ran = subprocess.run([*spy, *program], capture_output=True, text=True)
                tally = _tally(samples, ours)
            # py-spy's exit status is not that of the program that it runs.
            if FINISHED not in ran.stdout or not tally:
                raise RuntimeError(f"no profile of {name} {method}:\n{ran.stdout}{ran.stderr}")
            total, compiled = tally.total(), tally.pop("compiled", 0)
            rest = ", ".join(
                f"{place} {count / total:.0%}" for place, count in tally.most_common(6)
            )
            print(f"  {name} {method}: {compiled / total:.0%}; {rest}")


def _tally(samples: Iterable[str], ours: set[str]) -> collections.Counter[str]:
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


@ratio
def threads(options: Options) -> None:
    """Two threads against one: time to the proofs, or moves in 2 s. The median of three rounds."""
    for name in PROOFS:
        print(f"  {name} auto: {_speedup_of_proofs(options, name)}")
        print(f"  {name} heuristic: {_speedup_of_moves(options, name)}")


def _speedup_of_proofs(options: Options, name: str) -> str:
    """An instance is reported and left out at its first run that ends without a proof."""
    cases, counts = problems(name, "auto", options.quick), [1, 2] * options.choose(3, 1)
    seconds, misses = [], []
    for size, problem in cases.items():
        results = []
        for count in counts:
            last = solve_checked(problem, threads=count, time_limit=options.choose(None, 2))
            results.append(last)
            check_consistent(*results)
            if not is_proven(last):
                misses.append(
                    f"\n    no proof of {size} with threads={count}: "
                    f"a gap of {last.gap:.2%} after {last.seconds:.1f} s"
                )
                break
        else:
            seconds.append([result.seconds for result in results])
    text = f"{len(seconds)} of {len(cases)} proven in every run"
    if seconds:
        one, two = np.sum(seconds, axis=0).reshape(-1, 2).T
        text = f"{np.median(one / two):.2f} times, from {one[-1]:.1f} s; {text}"
    return text + "".join(misses)


def _speedup_of_moves(options: Options, name: str) -> str:
    [problem] = problems(name, "heuristic", options.quick).values()

    def moves(count: int) -> float:
        limit = options.seconds(2)
        stats = solve_checked(problem, method="heuristic", threads=count, time_limit=limit).stats
        return stats.get("moves") or stats.get("steps", 0)

    rounds = [(moves(1), moves(2)) for _ in options.some(range(3))]
    ratios = [two / one for one, two in rounds if one]
    return f"{statistics.median(ratios):.2f} times" if ratios else "no move was made in time"


if __name__ == "__main__":
    main(__doc__, [shares, threads])
