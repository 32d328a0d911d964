"""The figures of docs/obnoxious-median.md: python -m bench.obnoxious_median [PART ...]"""

import statistics
import time
from collections import Counter

import locroute
from bench.common import BASELINE_CAP, main, peak_megabytes, rows_of, yardstick


def known_instances(shared, containing=""):
    folder = shared / "data" / "obnoxious_median"
    for row in rows_of(folder / "known.csv"):
        if containing in row["file"]:
            yield (
                row,
                locroute.read(folder / row["file"], p=int(row["p"]), rows=row["rows"] or None),
            )


def reaches(result, row):
    return result.objective >= float(row["value"]) * (1 - 1e-7)


def counties(shared):
    """Every US county as a client and a site, p = 50, in 10 s (run first, for its memory)."""
    rows = rows_of(shared / "data" / "places" / "us_counties_2020.csv")
    lat, lon, people = (
        [float(row[column]) for row in rows] for column in ("LATITUDE", "LONGITUDE", "POPULATION")
    )
    places = locroute.Places(lat=lat, lon=lon)
    for label, weight in [("by population", people), ("unweighted", None)]:
        problem = locroute.ObnoxiousMedian(distance=places.distance_to(places), p=50, weight=weight)
        result = locroute.solve(problem, time_limit=10)
        print(f"{label}: {result.status}, gap {result.gap:.3%}, {result.seconds:.1f} s")
        del problem
    print(f"{len(rows)} counties, peak memory {peak_megabytes():.0f} MB")


def baseline(shared):
    """Seconds to a proof, "auto" beside the plain MIP, p an eighth or a quarter of the sites."""
    instances, plain_mip, referee = (
        yardstick(shared, name) for name in ("instances", "plain_mip", "referee")
    )
    ratios = {"plane": [], "random": []}
    for kind, clients, sites in [("plane", 60, 60), ("random", 80, 30)]:
        for seed, p in enumerate([sites // 8, sites // 4, sites // 4], start=1):
            arguments = instances.obnoxious_median(clients, sites, p, seed, kind)
            start = time.perf_counter()
            result = locroute.solve(locroute.ObnoxiousMedian(**arguments))
            seconds = time.perf_counter() - start
            mip = plain_mip.obnoxious_median(**arguments).solve(BASELINE_CAP)
            assert result.status == "optimal"
            assert referee.obnoxious_median(result.solution, **arguments) == result.objective
            assert mip.objective - 0.01 <= result.bound
            assert result.objective <= mip.bound + 0.01
            ratios[kind].append(min(mip.seconds, BASELINE_CAP) / seconds)
            print(
                f"{kind} {clients} × {sites}, p = {p}, seed {seed}: auto {1000 * seconds:.1f} ms, "
                f"MIP {mip.seconds:.1f} s{'' if mip.optimal else ' (capped)'}"
            )
    for label, values in [*ratios.items(), ("all", ratios["plane"] + ratios["random"])]:
        print(f"{label}: {statistics.geometric_mean(values):,.0f} times faster")


def heuristic(shared):
    """Best-known values of OpM_LIB that "heuristic" reaches in 1 s, for three seeds."""
    instances = list(known_instances(shared, "opm_lib"))
    for seed in range(3):
        missed = []
        for row, problem in instances:
            result = locroute.solve(
                problem,
                method="heuristic",
                time_limit=1,
                seed=seed,
                progress=lambda state, row=row: reaches(
                    state, row
                ),  # spares the rest of the second
            )
            if not reaches(result, row):
                missed.append(f"{row['file']} by {float(row['value']) - result.objective:g}")
        print(f"seed {seed}: {len(instances) - len(missed)} of {len(instances)}; missed {missed}")


def known(shared):
    """Every row of known.csv with "auto", gap 0 and 30 s (this takes about 40 minutes)."""
    tally = Counter()
    for row, problem in known_instances(shared):
        result = locroute.solve(problem, time_limit=30, gap=0)
        value, proven = float(row["value"]), result.status == "optimal"
        better = result.objective > value * (1 + 1e-7)
        assert result.bound >= value * (1 - 1e-7), "the bound is below a known solution"
        assert not (better and row["proven"] == "yes"), "a proven value was beaten"
        tally.update(
            {
                "rows": 1,
                "proven": proven,
                "proven, and not marked so in known.csv": proven and row["proven"] == "no",
                "at the best-known value or above": reaches(result, row),
                "above it": better,
            }
        )
        print(
            f"{row['file']:42} p = {row['p']:3} {result.status:8} {result.seconds:6.2f} s  "
            f"gap {result.gap:6.2%}  value {result.objective - value:+.2f}"
        )
    print(*(f"{label}: {count}" for label, count in tally.items()), sep="\n")


if __name__ == "__main__":
    main(__doc__, [counties, baseline, heuristic, known])
