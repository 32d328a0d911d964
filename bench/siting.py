"""The figures of docs/facility-location.md: python -m bench.siting [PART ...]"""

import itertools
import math
from collections.abc import Iterator

import locroute
from bench.baseline import compare, summary
from bench.checks import check_known, solve_checked
from bench.common import Options, main, mean, peak_megabytes, ratio, rows_of
from bench.yardstick import instances

MISPRINTS = {("PSC2-C4-50", "539178"): "539718"}
"""The right value, by the instance and the value that is quoted for it: see docs/benchmarks.md."""


def solve_known(
    options: Options, name: str, containing: str, **settings: float
) -> Iterator[tuple[dict[str, str], locroute.Result]]:
    """Solve those rows of a folder's known.csv whose file names contain the given text."""
    folder = options.folder(name)
    rows = [row for row in rows_of(folder / "known.csv") if containing in row["file"]]
    for row in options.some(rows, 2):
        row["value"] = MISPRINTS.get((row["file"].partition(".")[0], row["value"]), row["value"])
        capacity = float(row["capacity"]) if row.get("capacity") else None
        result = solve_checked(locroute.read(folder / row["file"], capacity=capacity), **settings)
        check_known(result, row)
        yield row, result


def large(options: Options) -> None:
    """5,000 customers and 500 sites in 60 s (run first, for its memory)."""
    arguments = instances.facility_location(*options.choose((5000, 500), (500, 50)), 0)
    result = solve_checked(locroute.FacilityLocation(**arguments), time_limit=options.seconds(60))
    times = [step.time for step in result.history if step.gap < 0.02]
    close = f"under 2 % after {times[0]:.1f} s" if times else "never under 2 %"
    print(f"gap {result.gap:.3%} after {result.seconds:.1f} s, {close}")
    print(f"peak memory {peak_megabytes():.0f} MB")


@ratio
def baseline(options: Options) -> None:
    """Seconds to a proof, "auto" beside the plain MIP: slack 2, 5 and 10, three seeds or two."""
    kinds = [
        (instances.facility_location, locroute.FacilityLocation, [(100, 100), (200, 100)]),
        (instances.waste_disposal, locroute.WasteDisposal, [(100, 30, 20), (100, 50, 25)]),
    ]
    every, seeds = [], options.sample(range(3), 2)
    for generate, kind, sizes in kinds:
        for size in options.some(sizes):
            found = [
                compare(options, f"slack {slack}, seed {seed}", kind, generate(*size, seed, slack))
                for slack, seed in options.some(itertools.product([2, 5, 10], seeds))
            ]
            print(f"{generate.__name__} {size}: {summary(found)}")
            every += found
    print(f"all: {summary(every)}")


def orlib(options: Options) -> None:
    """The OR-Library optima, with a gap of 1e-8."""
    seconds, settings = [], {"gap": 1e-8, "time_limit": options.seconds(60)}
    for row, result in solve_known(options, "facility_location", "orlib", **settings):
        if result.status == "optimal" and abs(result.objective / float(row["value"]) - 1) < 1e-7:
            seconds.append(result.seconds)
        else:
            print(f"{row['file']}: {result.status} at {result.objective}, against {row['value']}")
    slowest = max(seconds, default=math.nan)
    print(f"{len(seconds)} proven at their values, the slowest in {slowest:.2f} s")


def known(options: Options) -> None:
    """The Avella and two-stage files in 10 s each."""
    for folder, part in [("facility_location", "avella"), ("waste_disposal", "PSC")]:
        excess = []
        for row, result in solve_known(options, folder, part, time_limit=options.seconds(10)):
            excess.append(result.objective / float(row["value"]) - 1)
            print(
                f"{row['file']:24} {result.status:8} {result.seconds:5.1f} s  {excess[-1]:+.3%} "
                f"from the best known, bound {result.bound:.2f}, gap {result.gap:.3%}"
            )
        print(f"{part}: {mean(excess):+.4%} on average")


if __name__ == "__main__":
    main(__doc__, [large, baseline, orlib, known])
