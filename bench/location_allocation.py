"""The figures of docs/location-allocation.md: python -m bench.location_allocation [PART ...]"""

import itertools
import math
import statistics

import numpy as np

import locroute
from bench.common import main, peak_megabytes, rows_of, yardstick
from locroute.location_allocation import ContinuousPartition, DiscretePartition

KINDS = list(itertools.product([2, 1.647, 1], [True, False]))
PAPER = {
    "projected": DiscretePartition(bound="projected"),
    "discrete": DiscretePartition(),
    "continuous": ContinuousPartition(),
}
PAPER_CAP = 10


def solved(shared, size, seed, norm=2, pair_costs=True, **settings):
    arguments = yardstick(shared, "instances").location_allocation(*size, seed, norm, pair_costs)
    result = locroute.solve(locroute.LocationAllocation(**arguments), gap=1e-3, **settings)
    value = yardstick(shared, "referee").location_allocation(result.solution, **arguments)
    assert math.isclose(value, result.objective, abs_tol=1e-9)
    return result


def cell(result):
    return f"{result.seconds:.3f}" if result.status == "optimal" else f"({result.gap:.1%})"


def prove(shared, size, seconds):
    excess = []
    for norm, pair_costs in KINDS:
        results = [solved(shared, size, s, norm, pair_costs, time_limit=seconds) for s in range(5)]
        print(f"  norm {norm}, pair costs {pair_costs}:", *map(cell, results))
        for seed, result in enumerate(results):
            if result.status == "optimal":
                found = solved(
                    shared, size, seed, norm, pair_costs, method="heuristic", time_limit=1
                )
                assert result.bound <= found.objective * (1 + 1e-12)
                excess.append(found.objective / result.objective - 1)
    print(
        f"{len(excess)} of 30 proven; the heuristic in 1 s is {statistics.mean(excess):.3%} above "
        f"them on average, and {max(excess):.2%} at most"
    )


def large(shared):
    """10,000 customers and 50 facilities in 60 s (run first, for its memory)."""
    result = solved(shared, (10_000, 50), 0, time_limit=60)
    arguments = yardstick(shared, "instances").location_allocation(10_000, 50, 0)
    points, cost, found = arguments["points"], arguments["unit_cost"], result.solution
    rates = cost * np.linalg.norm(points[:, None] - found.locations, axis=2)
    flows = locroute.kernels.transportation(rates, arguments["demand"], arguments["supply"]).value
    places = locroute.kernels.weber_batch(points, (cost * found.flow).T).value.sum()
    print(f"{result.seconds:.1f} s, {result.stats['moves']} moves, {peak_megabytes():.0f} MB")
    print(f"new flows or locations would gain {1 - min(flows, places) / result.objective:.0e}")


def five(shared):
    """Seconds to a gap of 0.1 % on 30 × 5, or the gap after 2 s."""
    prove(shared, (30, 5), 2)


def fifty(shared):
    """The same on 50 × 10, in 30 s."""
    prove(shared, (50, 10), 30)


def square(shared):
    """The same on 10 × 10."""
    prove(shared, (10, 10), 30)


def reach(shared):
    """The same on larger instances, in 60 s: norm 2, pair costs, one seed."""
    for size in [(400, 3), (200, 5), (100, 10), (30, 15)]:
        print(f"  {size[0]} × {size[1]}:", cell(solved(shared, size, 0, time_limit=60)))


def paper(shared):
    """Method "auto" beside the paper's methods, which are stopped and counted at 10 s."""
    ratios = []
    for seed, (norm, pair_costs) in enumerate(KINDS):
        size = (10, 5) if seed % 3 else (8, 4)
        auto = solved(shared, size, seed, norm, pair_costs)
        others = [
            solved(shared, size, seed, norm, pair_costs, method=method, time_limit=PAPER_CAP)
            for method in PAPER.values()
        ]
        assert all(r.bound <= auto.objective and auto.bound <= r.objective for r in others)
        ratios.append(min(other.seconds for other in others) / auto.seconds)
        cells = (f"{name} {cell(other)}" for name, other in zip(PAPER, others, strict=True))
        print(
            f"  {size}, norm {norm}, pair costs {pair_costs}: auto {cell(auto)}", *cells, sep=", "
        )
    print(f"{statistics.geometric_mean(ratios):.0f} times faster than the best of them on each")


def tables(shared):
    """The sizes of Tables 7.2 and 7.8: seconds, or the gap after 10 s, and nodes."""
    sizes = [(4, 2), (5, 3), (9, 3), (8, 4), (5, 5), (10, 5), (20, 2), (30, 2), (30, 5), (10, 10)]
    print(" " * 8, *(f"{name:>18}" for name in ["auto", *PAPER]))
    for size in sizes:
        results = [
            solved(shared, size, 0, method=method, time_limit=PAPER_CAP)
            for method in ["auto", *PAPER.values()]
        ]
        cells = (f"{cell(r):>11}{r.stats.get('nodes', 0):7}" for r in results)
        print(f"{size[0]:3} × {size[1]:2}", *cells)


def p654(shared):
    """The gap to the best-known values, with "heuristic" in 10 s."""
    folder, gaps = shared / "data" / "location_allocation", []
    for row in rows_of(folder / "known.csv"):
        problem = locroute.read(folder / row["file"], facilities=int(row["facilities"]))
        result = locroute.solve(problem, method="heuristic", time_limit=10)
        gaps.append(result.objective / float(row["value"]) - 1)
        print(f"  {row['facilities']:>3}: {gaps[-1]:+.4%} after {result.history[-1].time:.2f} s")
    print(f"{len(gaps)} instances: {max(gaps):.4%} at most")


if __name__ == "__main__":
    main(__doc__, [large, five, fifty, square, reach, paper, tables, p654])
