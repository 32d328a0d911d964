"""The figures of docs/obnoxious-median.md: python -m bench.obnoxious_median [PART ...]"""

import functools
import statistics
import time
from collections import Counter
from collections.abc import Iterator

import locroute
from bench.baseline import compare, problem_of, summary
from bench.checks import check_known, solve_checked
from bench.common import Options, main, peak_megabytes, ratio, rows_of
from bench.yardstick import instances


def known_instances(
    options: Options, containing: str = ""
) -> Iterator[tuple[dict[str, str], locroute.ObnoxiousMedian]]:
    folder = options.folder("obnoxious_median")
    rows = [row for row in rows_of(folder / "known.csv") if containing in row["file"]]
    for row in options.some(rows, 2):
        yield row, locroute.read(folder / row["file"], p=int(row["p"]), rows=row["rows"] or None)


def reaches(row: dict[str, str], state: locroute.Result | locroute.Progress) -> bool:
    """Whether the objective is at the best-known value or above."""
    return state.objective >= float(row["value"]) * (1 - 1e-7)


def counties(options: Options) -> None:
    """Every US county as a client and a site, p = 50, in 10 s (run first, for its memory)."""
    rows = options.some(rows_of(options.folder("places") / "us_counties_2020.csv"), 300)
    lat, lon, people = (
        [float(row[column]) for row in rows] for column in ("LATITUDE", "LONGITUDE", "POPULATION")
    )
    places = locroute.Places(lat=lat, lon=lon)
    for label, weight in [("by population", people), ("unweighted", None)]:
        problem = locroute.ObnoxiousMedian(distance=places.distance_to(places), p=50, weight=weight)
        result = solve_checked(problem, time_limit=options.seconds(10))
        print(f"{label}: {result.status}, gap {result.gap:.3%}, {result.seconds:.1f} s")
        del problem
    print(f"{len(rows)} counties, peak memory {peak_megabytes():.0f} MB")


@ratio
def baseline(options: Options) -> None:
    """Seconds to a proof, "auto" beside the plain MIP, p an eighth or a quarter of the sites."""
    found = {"plane": [], "random": []}
    for kind, clients, sites in [("plane", 60, 60), ("random", 80, 30)]:
        for seed, p in enumerate(options.some([sites // 8, sites // 4, sites // 4]), start=1):
            arguments = instances.obnoxious_median(clients, sites, p, seed, kind)
            label = f"{kind} {clients} × {sites}, p = {p}, seed {seed}"
            found[kind].append(compare(options, label, locroute.ObnoxiousMedian, arguments))
    for label, comparisons in [*found.items(), ("all", found["plane"] + found["random"])]:
        print(f"{label}: {summary(comparisons)}")


def rules(options: Options) -> None:
    """CPU seconds to a proof with sites kept apart and one within each client's reach, 10 seeds."""
    sizes = [(100, 80, 8), (150, 120, 10), (150, 120, 12)]
    for clients, sites, p in options.some(sizes):
        seconds, statuses, reached = [], Counter(), 0
        for seed in options.some(range(10)):
            arguments = instances.obnoxious_median_with_rules(clients, sites, p, seed)
            start = time.process_time()
            problem = problem_of(locroute.ObnoxiousMedian, arguments)
            result = solve_checked(problem, time_limit=options.seconds(30))
            seconds.append(time.process_time() - start)
            statuses[str(result.status)] += 1
            quick = solve_checked(problem, method="heuristic", time_limit=options.seconds(0.2))
            reached += quick.objective >= result.objective
        print(
            f"{clients} × {sites}, p = {p}: {dict(statuses)}, median "
            f"{statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s; "
            f'"heuristic" does as well in 0.2 s on {reached}'
        )


def heuristic(options: Options) -> None:
    """Best-known values of OpM_LIB that "heuristic" reaches in 1 s, for three seeds."""
    cases = list(known_instances(options, "opm_lib"))
    for seed in options.some(range(3)):
        missed = []
        for row, problem in cases:
            result = solve_checked(
                problem,
                method="heuristic",
                time_limit=options.seconds(1),
                seed=seed,
                progress=functools.partial(reaches, row),  # spares the rest of the second
            )
            check_known(result, row, 1e-7)
            if not reaches(row, result):
                missed.append(f"{row['file']} by {float(row['value']) - result.objective:g}")
        print(f"seed {seed}: {len(cases) - len(missed)} of {len(cases)}; missed {missed}")


def opm_lib(options: Options) -> None:
    """Seconds to a proof, or the gap after 20 s, on one graph of each size from 200 to 450."""
    for graph in options.some([17, 21, 26, 31, 36, 40]):
        for row, problem in known_instances(options, f"pmed{graph}.txt.table.p"):
            if ".A." in row["file"]:
                result = solve_checked(problem, time_limit=options.seconds(20))
                check_known(result, row, 1e-7)
                outcome = "proven" if result.status == "optimal" else f"gap {result.gap:.2%}"
                print(f"pmed{graph}, p = {row['p']:3}: {outcome} in {result.seconds:.3f} s")


def belotti(options: Options) -> None:
    """The paper's instances, to a gap of 0: seconds to a proof, or the gap after 3 s."""
    proven, reached, count = 0, 0, 0
    for row, problem in known_instances(options, "belotti/"):
        result = solve_checked(problem, time_limit=options.seconds(3), gap=0)
        check_known(result, row, 1e-7)
        proven += result.status == "optimal"
        reached += reaches(row, result)
        count += 1
        print(
            f"{row['file']:36} p = {row['p']:3} {result.status:8} {result.seconds:6.2f} s  "
            f"gap {result.gap:6.2%}  value {result.objective - float(row['value']):+.2f}"
        )
    print(f"{proven} of {count} proven, and {reached} at the best-known value or above")


if __name__ == "__main__":
    main(__doc__, [counties, baseline, rules, heuristic, opm_lib, belotti])
