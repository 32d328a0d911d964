"""The p-center and the two covering models: python -m bench.covering [PART ...]"""

import dataclasses
import itertools
import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np

import locroute
from bench.baseline import Comparison, compare, summary
from bench.checks import (
    WrongAnswer,
    check_known,
    check_solution,
    is_proven,
    require_at_most,
    solve_checked,
)
from bench.common import Options, in_new_process, main, peak_megabytes, ratio, rows_of
from bench.yardstick import instances

METHODS = ("auto", "heuristic")
TOWNS = [(30, 15), (100, 50), (400, 200), (600, 300), (1000, 500), (2000, 1000)]
DECIMALS = 0.01
"""The known radii of the TSPLIB points have two decimals, and some are rounded down."""


def known_centers(options: Options, *names: str) -> Iterator[tuple[dict[str, str], Any]]:
    folder = options.folder("classic")
    rows = [row for row in rows_of(folder / "known_p_center.csv") if row["file"].startswith(names)]
    for row in options.some(rows, 2):
        yield row, locroute.read(folder / row["file"], problem="p-center", p=int(row["p"]))


def with_matrix(problem: Any) -> Any:
    """The referee reads distances, so it is given those that the coordinates stand for."""
    return dataclasses.replace(problem, distance=problem.clients.distance_to(problem.sites))


def center_graphs(options: Options) -> None:
    """The p-center on the 40 OR-Library graphs: proofs, in 5 s each."""
    seconds, proven = [], 0
    for row, problem in known_centers(options, "orlib/"):
        result = solve_checked(problem, time_limit=options.seconds(5))
        check_known(result, row)
        seconds.append(result.seconds)
        proven += is_proven(result)
    print(
        f"{proven} of {len(seconds)} proven; the median takes {statistics.median(seconds):.3f} s "
        f"and the slowest {max(seconds):.3f} s"
    )


def center_points(options: Options) -> None:
    """The p-center on u1060 and u1817: the time to the 30 known values, up to 10 s each."""
    for method in METHODS:
        seconds, count = [], 0
        for row, problem in known_centers(options, "tsplib/u1060", "tsplib/u1817"):
            target, count = float(row["value"]) + DECIMALS, count + 1
            result = locroute.solve(
                problem,
                method=method,
                time_limit=options.seconds(10),
                progress=lambda state, target=target: state.objective <= target,
            )
            check_solution(with_matrix(problem), result)
            require_at_most(result.bound, target, f"{row['file']}: the bound passes a known value")
            if result.objective <= target:
                seconds.append(result.seconds)
            else:
                print(
                    f"  {row['file']}, p = {row['p']}: {result.objective:.2f}, not {row['value']}"
                )
        times = seconds and f", in {statistics.fmean(seconds):.2f} s (at most {max(seconds):.2f} s)"
        print(f"{method}: {len(seconds)} of {count} reached{times or ''}")


def cities(options: Options) -> None:
    """Maximal covering in New York and the Bronx: how far below the known values, in 10 s."""
    folder = options.folder("classic")
    for method in options.sample(METHODS, 2):
        below = []
        for row in options.some(rows_of(folder / "known_max_cover.csv")):
            problem = locroute.read(
                folder / row["file"], p=int(row["p"]), radius=int(row["radius"])
            )
            result = locroute.solve(problem, method=method, time_limit=options.seconds(10))
            check_solution(with_matrix(problem), result)
            check_known(result, row)
            below.append(1 - result.objective / float(row["value"]))
            print(f"  {row['file']}, p = {row['p']}: {below[-1]:.3%} below, gap {result.gap:.2%}")
        print(f"{method}: {statistics.fmean(below):.3%} below, at most {max(below):.3%}")


def _print_ratios(comparisons: list[Comparison]) -> None:
    slower = [each.seconds for each in comparisons if each.ratio < 1]
    longest = f", which take us up to {max(slower):.4f} s" if slower else ""
    print(f"{summary(comparisons)}; slower on {len(slower)} of {len(comparisons)}{longest}")


@ratio
def set_cover_towns(options: Options) -> None:
    """Set covering on `towns` against the plain MIP, with equal and with random costs."""
    comparisons = []
    for clients, sites in options.some(TOWNS):
        distance = instances.towns(clients, sites, 1)["distance"]
        nearest, drawn = distance.min(axis=1), np.random.default_rng(1).integers(50, 150, sites)
        radii = [np.quantile(nearest, 0.97), nearest.max(), 1.5 * nearest.max()]
        for radius, (costs, cost) in itertools.product(radii, [("equal", 1), ("random", drawn)]):
            # The smallest radius leaves out the clients that no site reaches.
            arguments = {"distance": distance[nearest <= radius], "radius": radius, "cost": cost}
            label = f"{clients} × {sites}, radius {radius:.0f}, {costs} costs"
            comparisons.append(compare(options, label, locroute.SetCover, arguments))
    _print_ratios(comparisons)


@ratio
def max_cover_towns(options: Options) -> None:
    """Maximal covering on `towns` against the plain MIP."""
    comparisons = []
    for clients, sites in options.some(TOWNS):
        for radius, p in [(50, 10), (50, 40), (100, 10), (100, 20), (200, 5)]:
            if p < sites:
                arguments = instances.towns(clients, sites, 1) | {"radius": radius, "p": p}
                label = f"{clients} × {sites}, radius {radius}, p = {p}"
                comparisons.append(compare(options, label, locroute.MaxCover, arguments))
    _print_ratios(comparisons)


def _solve_large(options: Options, kind: type, arguments: dict[str, Any]) -> str:
    """Clients lie at random in a square of 1,000, and each cell of a grid has one random site."""
    rng, (clients, columns, rows) = np.random.default_rng(1), (200_000, 100, 50)
    clients = options.choose(clients, 2000)
    x, y = rng.uniform(0, 1000, (2, clients))
    cell = np.indices((columns, rows)).reshape(2, -1) + rng.random((2, columns * rows))
    sites = locroute.Places(x=cell[0] * 1000 / columns, y=cell[1] * 1000 / rows)
    if kind is locroute.MaxCover:
        arguments = arguments | {"weight": np.ceil(rng.lognormal(3, 1, clients))}
    problem = kind(clients=locroute.Places(x=x, y=y), sites=sites, **arguments)
    result = locroute.solve(problem, time_limit=options.seconds(30))
    if result.solution is not None and not locroute.check(problem, result):
        raise WrongAnswer("the solution fails the check")
    return (
        f"{result.status}, {result.objective:,.1f}, bound {result.bound:,.1f}, gap "
        f"{result.gap:.2%}, {result.seconds:.1f} s, {peak_megabytes():,.0f} MB"
    )


def _large(options: Options, kind: type, *settings: dict[str, Any]) -> None:
    for arguments in options.some(settings):
        print(f"{arguments}: {in_new_process(_solve_large, options, kind, arguments)}")


def large_set_cover(options: Options) -> None:
    """200,000 clients and 5,000 sites in 30 s, with about 7, 55 and 480 sites in reach of each."""
    _large(options, locroute.SetCover, {"radius": 22}, {"radius": 60}, {"radius": 190})


def large_max_cover(options: Options) -> None:
    """The same places, with about 5, 55 and 480 sites in reach of each client."""
    settings = [{"radius": radius, "p": p} for radius, p in [(18, 500), (60, 60), (190, 8)]]
    _large(options, locroute.MaxCover, *settings)


def large_center(options: Options) -> None:
    """The same places, as a p-center."""
    _large(options, locroute.PCenter, {"p": 20}, {"p": 500})


PARTS = [
    center_graphs,
    center_points,
    cities,
    set_cover_towns,
    max_cover_towns,
    large_set_cover,
    large_max_cover,
    large_center,
]

if __name__ == "__main__":
    main(__doc__, PARTS)
