"""The figures of docs/facility-location.md: python -m bench.siting [PART ...]"""

import itertools
import statistics

import locroute
from bench.common import main, peak_megabytes, race, rows_of, yardstick


def known_instances(folder, containing=""):
    for row in rows_of(folder / "known.csv"):
        if containing in row["file"]:
            capacity = float(row["capacity"]) if row.get("capacity") else None
            yield (
                row["file"],
                float(row["value"]),
                locroute.read(folder / row["file"], capacity=capacity),
            )


def large(shared):
    """5,000 customers and 500 sites in 60 s (run first, for its memory)."""
    arguments = yardstick(shared, "instances").facility_location(5000, 500, 0)
    result = locroute.solve(locroute.FacilityLocation(**arguments), time_limit=60)
    first = next(step.time for step in result.history if step.gap < 0.02)
    print(f"gap {result.gap:.3%} after {result.seconds:.1f} s, under 2 % after {first:.1f} s")
    print(f"peak memory {peak_megabytes():.0f} MB")


def baseline(shared):
    """Seconds to a proof, "auto" beside the plain MIP: slack 2, 5 and 10, three seeds each."""
    instances = yardstick(shared, "instances")
    kinds = [
        ("facility_location", locroute.FacilityLocation, [(100, 100), (200, 100)]),
        ("waste_disposal", locroute.WasteDisposal, [(100, 30, 20), (100, 50, 25)]),
    ]
    every = []
    for name, problem, sizes in kinds:
        for size in sizes:
            ratios = []
            for slack, seed in itertools.product([2, 5, 10], range(3)):
                arguments = getattr(instances, name)(*size, seed, slack)
                ratios.append(race(shared, f"slack {slack}, seed {seed}", name, problem, arguments))
            print(f"{name} {size}: {statistics.geometric_mean(ratios):.0f} times faster")
            every += ratios
    print(f"all: {statistics.geometric_mean(every):.0f} times faster, at least {min(every):.1f}")


def orlib(shared):
    """The OR-Library optima, with a gap of 1e-8."""
    seconds = []
    for name, value, problem in known_instances(shared / "data" / "facility_location", "orlib"):
        result = locroute.solve(problem, gap=1e-8, time_limit=60)
        if result.status == "optimal" and abs(result.objective / value - 1) < 1e-7:
            seconds.append(result.seconds)
        else:
            print(f"{name}: {result.status} at {result.objective}, against {value}")
    print(f"{len(seconds)} proven at their values, the slowest in {max(seconds):.2f} s")


def known(shared):
    """The Avella and two-stage files in 30 s each."""
    for folder, part in [("facility_location", "avella"), ("waste_disposal", "PSC")]:
        excess = []
        for name, value, problem in known_instances(shared / "data" / folder, part):
            result = locroute.solve(problem, time_limit=30)
            if result.bound > value * (1 + 1e-6):
                print(f"{name}: THE BOUND IS ABOVE THE LISTED VALUE, so one of them is wrong")
            excess.append(result.objective / value - 1)
            print(
                f"{name:24} {result.status:8} {result.seconds:5.1f} s  {excess[-1]:+.3%} from the "
                f"best known, bound {result.bound:.2f}, gap {result.gap:.3%}"
            )
        print(f"{part}: {statistics.mean(excess):+.4%} on average")


if __name__ == "__main__":
    main(__doc__, [large, baseline, orlib, known])
