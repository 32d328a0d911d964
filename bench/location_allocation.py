"""The figures of docs/location-allocation.md: python -m bench.location_allocation [PART ...]"""

import functools
import itertools
import math
from typing import Any

import numpy as np

import locroute
from bench.baseline import Comparison, summary
from bench.checks import WrongAnswer, check_consistent, check_known, is_proven, solve_checked
from bench.common import Options, main, mean, ratio, rows_of
from bench.yardstick import instances
from locroute._core.globe import FlatMap
from locroute.location_allocation import ContinuousPartition, DiscretePartition
from locroute_kernels.sphere import EARTH_RADIUS_KM

KINDS = list(itertools.product([2, 1.647, 1], [True, False]))
"""The norm, and whether unit costs differ from pair to pair."""
PAPER = {
    "projected": DiscretePartition(bound="projected"),
    "discrete": DiscretePartition(),
    "continuous": ContinuousPartition(),
}
PAPER_SECONDS = 10


def solved(
    size: tuple[int, int], seed: int, norm: float = 2, pair_costs: bool = True, **settings: Any
) -> locroute.Result:
    arguments = instances.location_allocation(*size, seed, norm, pair_costs)
    return solve_checked(locroute.LocationAllocation(**arguments), gap=1e-3, **settings)


def cell(result: locroute.Result) -> str:
    """The seconds to a proof, or the gap in brackets."""
    return f"{result.seconds:.3f}" if result.status == "optimal" else f"({result.gap:.1%})"


def prove(options: Options, size: tuple[int, int], seconds: float) -> None:
    excess, kinds, seeds = [], options.some(KINDS), options.some(range(3))
    for norm, pair_costs in kinds:
        run = functools.partial(solved, size, norm=norm, pair_costs=pair_costs)
        results = [run(seed, time_limit=options.seconds(seconds)) for seed in seeds]
        print(f"  norm {norm}, pair costs {pair_costs}:", *map(cell, results))
        for seed, result in zip(seeds, results, strict=True):
            if result.status == "optimal":
                found = run(seed, method="heuristic", time_limit=options.seconds(1))
                check_consistent(result, found)
                excess.append(found.objective / result.objective - 1)
    print(f"{len(excess)} of {len(kinds) * len(seeds)} proven")
    if excess:
        print(
            f"the heuristic in 1 s is {mean(excess):.3%} above them on average, and "
            f"{max(excess):.2%} at most"
        )


def five(options: Options) -> None:
    """Seconds to a gap of 0.1 % on 30 × 5, or the gap after 2 s."""
    prove(options, (30, 5), 2)


def fifty(options: Options) -> None:
    """The same on 50 × 10, in 30 s."""
    prove(options, (50, 10), 30)


def square(options: Options) -> None:
    """The same on 10 × 10."""
    prove(options, (10, 10), 30)


def solved_on_earth(
    size: tuple[int, int], seed: int, reach: float, pins: int, seconds: float
) -> locroute.Result:
    """Lay a seeded instance's square over `reach` degrees each way from 40° N, 170° E."""
    arguments = instances.location_allocation(*size, seed, 2, seed % 2 == 0)
    points = arguments.pop("points")
    flat = (2 * (points - points.min()) / np.ptp(points) - 1) * np.radians(reach) * EARTH_RADIUS_KM
    lon, lat = FlatMap(np.array([[170.0, 40.0]])).to_degrees(flat).T
    places, pinned = (
        locroute.Places(lat=lat, lon=lon),
        {at: (lon[at], lat[at]) for at in range(pins)},
    )
    problem = locroute.LocationAllocation(**arguments, customers=places, pinned=pinned)
    result = locroute.solve(problem, gap=1e-3, time_limit=seconds)
    if (found := result.solution) is not None:  # the referee knows only the plane
        assert found.facilities is not None
        rates = places.distance_to(found.facilities) * arguments.get("unit_cost", 1)
        if not math.isclose(value := (rates * found.flow).sum(), result.objective):
            raise WrongAnswer(f"the great circles give {value}, not {result.objective}")
    return result


def globe(options: Options) -> None:
    """Seconds to a gap of 0.1 % on the globe, or the gap after 30 s."""
    seeds, seconds = options.some(range(2)), options.seconds(30)
    for size, pins in options.some([((30, 5), 0), ((30, 5), 2), ((50, 10), 0), ((50, 10), 4)], 2):
        for region, reach in [("a country", 5), ("a continent", 30), ("the world", 150)]:
            results = [solved_on_earth(size, seed, reach, pins, seconds) for seed in seeds]
            print(f"  {size[0]} × {size[1]}, {pins} pinned, {region}:", *map(cell, results))


@ratio
def paper(options: Options) -> None:
    """Method "auto" beside the paper's methods, which are stopped and counted at 10 s."""
    found, cap = [], options.seconds(PAPER_SECONDS)
    for seed, (norm, pair_costs) in enumerate(options.some(KINDS)):
        size = (10, 5) if seed % 3 else (8, 4)
        auto = solved(size, seed, norm, pair_costs)
        others = [
            solved(size, seed, norm, pair_costs, method=method, time_limit=cap)
            for method in PAPER.values()
        ]
        check_consistent(auto, *others)
        fastest = min(other.seconds for other in others)
        found.append(Comparison(fastest / auto.seconds, is_proven(auto), auto.seconds))
        cells = (f"{name} {cell(other)}" for name, other in zip(PAPER, others, strict=True))
        print(
            f"  {size}, norm {norm}, pair costs {pair_costs}: auto {cell(auto)}", *cells, sep=", "
        )
    print(f"against the best of them on each: {summary(found)}")


def p654(options: Options) -> None:
    """The gap to the best-known values, with "heuristic" in 2 s."""
    folder, gaps = options.folder("location_allocation"), []
    for row in options.some(rows_of(folder / "known.csv"), 2):
        problem = locroute.read(folder / row["file"], facilities=int(row["facilities"]))
        result = solve_checked(problem, method="heuristic", time_limit=options.seconds(2))
        check_known(result, row)
        gaps.append(result.objective / float(row["value"]) - 1)
        print(f"  {row['facilities']:>3}: {gaps[-1]:+.4%} after {result.history[-1].time:.2f} s")
    print(f"{len(gaps)} instances: {max(gaps, default=math.nan):.4%} at most")


if __name__ == "__main__":
    main(__doc__, [five, fifty, square, globe, paper, p654])
