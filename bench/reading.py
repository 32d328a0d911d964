"""The figures on reading large tables, and on the command line's start."""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import locroute
from bench import common
from bench.common import in_new_process

EXAMPLE = Path(__file__).parents[1] / "examples" / "landfills" / "scenario.toml"
ROUNDS = 3

FORMS = {
    "from-to": {},
    "from-to, quoted names with commas": {"quoting": csv.QUOTE_NONNUMERIC},
    "from-to, semicolons and decimal commas": {"sep": ";", "decimal": ","},
    "from-to, as a DataFrame": {},
    "matrix": {},
    "matrix, a column for each customer": {},
}
"""Each form of the table, with pandas' options for writing it."""


def instance(form: str, shape: tuple[int, int]) -> tuple[list[str], list[str], np.ndarray]:
    """The customers' names, the sites' names, and the kilometres between them."""
    suffix = ", Süd" if "quoted" in form else ""
    customers = [f"Customer {number}{suffix}" for number in range(shape[0])]
    sites = [f"Site {number}{suffix}" for number in range(shape[1])]
    return customers, sites, np.random.default_rng(0).uniform(1, 900, shape).round(3)


def write(form: str, shape: tuple[int, int], path: Path) -> None:
    import pandas as pd

    customers, sites, km = instance(form, shape)
    frame = pd.DataFrame(km, customers, sites)
    if form.startswith("from-to"):
        frame = frame.stack().rename_axis(["from", "to"]).rename("km")
    (frame.T if "each customer" in form else frame).to_csv(path, **FORMS[form])


def with_pandas(form: str, path: Path) -> float:
    """The seconds of `pandas.read_csv`, without those of importing pandas."""
    import pandas as pd

    options = {key: value for key, value in FORMS[form].items() if key != "quoting"}
    start = time.perf_counter()
    pd.read_csv(path, **options)
    return time.perf_counter() - start


def with_locroute(form: str, shape: tuple[int, int], path: Path) -> tuple[float, float]:
    """The seconds to the finished problem, with those of importing Polars; and the peak memory."""
    customers, sites, km = instance(form, shape)
    table = path
    if "DataFrame" in form:
        import pandas as pd

        table = pd.read_csv(path)
    start = time.perf_counter()
    problem = locroute.from_tables(
        "facility-location",
        customers={"table": {"name": customers}, "demand": 1},
        sites={"table": {"name": sites}, "capacity": len(customers), "fixed_cost": 1},
        distances=table,
    )
    seconds = time.perf_counter() - start
    if not np.array_equal(problem.unit_cost, km):
        raise AssertionError(f"{form}: the table was misread")
    return seconds, common.peak_megabytes()


@common.ratio
def tables(options: common.Options) -> None:
    """5,000 customers by 500 sites, against pandas.read_csv: medians of three new processes."""
    shape = options.choose((5000, 500), (500, 100))
    for form in FORMS:
        with tempfile.TemporaryDirectory() as folder:
            path, theirs, ours = Path(folder) / "km.csv", [], []
            in_new_process(write, form, shape, path)
            for _ in options.some(range(ROUNDS)):
                theirs.append(in_new_process(with_pandas, form, path))
                ours.append(in_new_process(with_locroute, form, shape, path))
            megabytes = path.stat().st_size / 1e6
        seconds, pandas = statistics.median(run[0] for run in ours), statistics.median(theirs)
        print(
            f"  {form} ({megabytes:.0f} MB): {seconds:.2f} s, pandas {pandas:.2f} s, "
            f"{seconds / pandas:.1f} times; peak {max(run[1] for run in ours):.0f} MB"
        )


@common.ratio
def start(options: common.Options) -> None:
    """The README's example from the command line: medians of nine runs, after one to warm up.

    If LOCROUTE_OTHER_PYTHON names the Python of another install, that one takes turns with this.
    """
    pythons = [sys.executable, *filter(None, [os.environ.get("LOCROUTE_OTHER_PYTHON")])]
    for flags in (["--plot", "map.png"], []):
        times = {python: [] for python in pythons}
        with tempfile.TemporaryDirectory() as folder:
            for _ in range(options.choose(10, 2)):
                for python in pythons:
                    command = [python, "-m", "locroute", "solve", str(EXAMPLE), *flags]
                    began = time.perf_counter()
                    subprocess.run(command, cwd=folder, check=True, capture_output=True)
                    times[python].append(time.perf_counter() - began)
        ours, *others = (statistics.median(each[1:]) for each in times.values())
        against = "".join(f", {ours / other:.2f} of the other's {other:.2f} s" for other in others)
        print(f"  {'with' if flags else 'without'} the map: {ours:.2f} s{against}")


if __name__ == "__main__":
    common.main(__doc__, [tables, start])
