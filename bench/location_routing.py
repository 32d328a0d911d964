"""The figures of docs/location-routing.md: python -m bench.location_routing [PART ...]"""

import itertools
import math
import time

import numpy as np

import locroute
from bench.checks import check_known, require_at_most, solve_checked
from bench.common import Options, main, mean, peak_megabytes, rows_of
from bench.yardstick import instances


def gaps(options: Options, group: str, seconds: float) -> None:
    """Print how far "heuristic" ends above each best-known value: infinitely, with no solution."""
    folder, found = options.folder(f"location_routing/{group}").parent, []
    rows = [row for row in rows_of(folder / "known.csv") if row["file"].startswith(group)]
    for row in options.some(rows):
        problem = locroute.read(folder / row["file"])
        result = solve_checked(problem, method="heuristic", time_limit=options.seconds(seconds))
        check_known(result, row, 2e-4)  # some values have only four digits, such as 424.9
        found.append(result.objective / float(row["value"]) - 1)
        print(f"  {row['file']:32} {found[-1]:+.2%}")
    worst = max(found, default=math.nan)
    print(f"{len(found)} instances: {mean(found):.3%} on average, {worst:.2%} at most")


def large(options: Options) -> None:
    """5,000 customers and 100 depots in 30 s (run first, for its memory)."""
    arguments = instances.location_routing(*options.choose((5000, 100), (500, 10)), 0)
    for label, vehicles in [
        ("one tour", {}),
        ("vehicles", {"vehicle_capacity": 150, "route_cost": 10}),
    ]:
        result = solve_checked(
            locroute.LocationRouting(**arguments, **vehicles), time_limit=options.seconds(30)
        )
        print(f"{label}: {result.status}, gap {result.gap:.1%}, {result.seconds:.1f} s")
    print(f"peak memory {peak_megabytes():.0f} MB")


def prins(options: Options) -> None:
    """The gap to the best-known values, with "heuristic" in 10 s."""
    gaps(options, "prins", 10)


def tuzun(options: Options) -> None:
    """The same."""
    gaps(options, "tuzun", 10)


def barreto(options: Options) -> None:
    """The same."""
    gaps(options, "barreto", 10)


def schneider(options: Options) -> None:
    """The same in 60 s."""
    gaps(options, "schneider", 60)


def proofs(options: Options) -> None:
    """Seconds to a proof with one tour a depot, or the gap that is left, for five seeds each."""
    for (depots, customers, limit), share in itertools.product(
        [(5, 20, 5), (10, 30, 60)], [1, 0.05]
    ):
        cells = []
        for seed in options.some(range(5)):
            arguments = instances.location_routing(customers, depots, seed, fixed_share=share)
            problem = locroute.LocationRouting(**arguments)
            result = solve_checked(problem, time_limit=options.seconds(limit))
            is_optimal = result.status == "optimal"
            cells.append(f"{result.seconds:.2f}" if is_optimal else f"({result.gap:.2%})")
        print(f"{depots} × {customers}, fixed_share {share}:", *cells)


def atsp(options: Options) -> None:
    """TSPLIB's asymmetric instances in 10 s each."""
    folder = options.folder("atsp")
    for row in options.some(rows_of(folder / "known.csv"), 2):
        text = (folder / row["file"]).read_text().partition("EDGE_WEIGHT_SECTION")[2]
        flat, start = np.array(text.replace("EOF", "").split(), float), time.perf_counter()
        cost = flat.reshape(math.isqrt(len(flat)), -1)
        tour = locroute.kernels.atsp(cost, time_limit=options.seconds(10))
        seconds = time.perf_counter() - start
        require_at_most(tour.bound, float(row["value"]), f"{row['file']}: the bound is invalid")
        require_at_most(float(row["value"]), tour.value, f"{row['file']}: the optimum is beaten")
        print(f"  {row['file']:13} {tour.bound:.0f} to {tour.value:.0f}, {seconds:.2f} s")


if __name__ == "__main__":
    main(__doc__, [large, prins, tuzun, barreto, schneider, proofs, atsp])
