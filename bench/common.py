"""What the benchmark scripts share."""

import argparse
import csv
import importlib.util
import math
import sys
import time
from pathlib import Path

import locroute

DEFAULT_SHARED = Path(__file__).resolve().parents[2] / "shared"
BASELINE_CAP = 60.0


def main(description, parts, needs_data=True):
    """Run the parts named on the command line, or all. Each is given the shared folder."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(by_name)}; all by default")
    parser.add_argument(
        "--shared", type=Path, default=DEFAULT_SHARED, help="the folder with data/ and yardstick/"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if needs_data and not (arguments.shared / "data").is_dir():
        parser.error(f"{arguments.shared} has no folder data: give --shared")
    sys.stdout.reconfigure(line_buffering=True)
    for name in arguments.parts or by_name:
        print(f"\n== {name}: {by_name[name].__doc__}")
        by_name[name](arguments.shared)


def yardstick(shared, name):
    """One of the modules instances, plain_mip and referee."""
    sys.dont_write_bytecode = True
    spec = importlib.util.spec_from_file_location(name, shared / "yardstick" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def race(shared, label, name, problem_class, arguments):
    """How many times faster "auto" proves a minimisation than the plain MIP, which checks it."""
    start = time.perf_counter()
    result = locroute.solve(problem_class(**arguments))
    seconds = time.perf_counter() - start
    mip = getattr(yardstick(shared, "plain_mip"), name)(**arguments).solve(BASELINE_CAP)
    if result.solution is not None:
        value = getattr(yardstick(shared, "referee"), name)(result.solution, **arguments)
        assert math.isclose(value, result.objective)
        assert mip.bound <= result.objective * (1 + 1e-7)
    assert result.bound <= mip.objective * (1 + 1e-7)
    print(f"  {label}: {result.status} in {seconds:.3f} s, MIP {mip.seconds:.2f} s")
    return min(mip.seconds, BASELINE_CAP) / seconds


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def peak_megabytes():
    """Of this process so far, on Linux."""
    status = Path("/proc/self/status").read_text()  # getrusage would count the parent's too
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
