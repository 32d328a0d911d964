"""What the benchmark scripts share."""

import argparse
import csv
import importlib.util
import resource
import sys
from pathlib import Path

DEFAULT_SHARED = Path(__file__).resolve().parents[2] / "shared"
BASELINE_CAP = 60.0


def main(description, parts):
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
    if not (arguments.shared / "data").is_dir():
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


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def peak_megabytes():
    """Of this process so far, on Linux."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
