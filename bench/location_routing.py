"""Figures of docs/location-routing.md: python -m bench.location_routing [PART ...]"""

import importlib.util
import itertools
import math
import time

import numpy as np

import locroute
from bench import peers
from bench.checks import WrongAnswer, check_known, check_solution, require_at_most, solve_checked
from bench.common import Options, Skipped, main, mean, peak_megabytes, rows_of
from bench.yardstick import instances


def gaps(options: Options, group: str, seconds: float, step: int = 1) -> None:
    """Print how far "heuristic" ends above each best-known value: infinitely, with no solution."""
    folder, found = options.folder(f"location_routing/{group}").parent, []
    rows = [row for row in rows_of(folder / "known.csv") if row["file"].startswith(group)]
    for row in options.some(options.sample(rows, step)):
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
    """The gap to the best-known values, with "heuristic" in 3 s."""
    gaps(options, "prins", 3)


def tuzun(options: Options) -> None:
    """The same."""
    gaps(options, "tuzun", 3)


def barreto(options: Options) -> None:
    """The same."""
    gaps(options, "barreto", 3)


def schneider(options: Options) -> None:
    """The same in 20 s."""
    gaps(options, "schneider", 20, step=2)


SHIFTS = {
    "short": {"depots": 4, "limit": 1.15, "service": 40},
    "long": {"depots": 2, "limit": 1.6, "service": 20},
    "paid vans": {"depots": 3, "limit": 1.5, "service": 50, "route_cost": 500},
    "own times": {"depots": 3, "limit": 1.4, "service": 30, "spread": 0.3},
}
"""Kinds of instances for `with_shifts`."""


def with_shifts(customers, seed, depots, limit, service, route_cost=0, spread=0):
    """Free and unlimited depots in a square of side 1,000, and a duration limit that binds.

    The limit is `limit` times the longest trip to one customer from its nearest depot. Service
    times average `service`. With a `spread`, each leg's duration is off its distance by up to that
    part, in each direction on its own.
    """
    rng = np.random.default_rng([customers, seed])
    xy = 1000 * rng.random((depots + customers, 2))
    distance = np.round(np.linalg.norm(xy[:, None] - xy, axis=2))
    duration = np.round(distance * rng.uniform(1 - spread, 1 + spread, distance.shape))
    service_time = rng.integers(service // 2, service * 3 // 2 + 1, customers)
    trips = duration[:depots, depots:] + duration[depots:, :depots].T + service_time
    return locroute.LocationRouting(
        distance=distance,
        demand=rng.integers(5, 36, customers),
        depot_capacity=np.full(depots, np.inf),
        depot_fixed_cost=np.zeros(depots),
        vehicle_capacity=600,
        route_cost=route_cost,
        max_route_duration=np.round(limit * trips.min(axis=0).max()),
        service_time=service_time,
        duration=duration if spread else None,
    )


def cost_by_pyvrp(problem, seconds, seed, start=None):
    routes = peers.routes_by_pyvrp(problem, seconds, seed, start)
    if routes is None:
        return math.inf
    depots = range(len(problem.depot_capacity))
    found = locroute.check(
        problem, locroute.location_routing.Solution(depots=depots, routes=routes)
    )
    if not found:
        raise WrongAnswer(f"PyVRP was given another problem: {found.violations[0]}")
    return found.objective


def require_pyvrp():
    if importlib.util.find_spec("pyvrp") is None:
        raise Skipped("pyvrp is not installed")


def print_comparison(excess):
    better, worse = np.sum(np.less(excess, 0)), np.sum(np.greater(excess, 0))
    print(f"{mean(excess):+.3%} on average; better on {better}, worse on {worse} of {len(excess)}")


def shifts(options: Options) -> None:
    """Our cost over PyVRP's under a duration limit that binds, in 5 s and the same CPU time."""
    require_pyvrp()
    excess = []
    for customers, kind in options.some(itertools.product([100, 200, 400], SHIFTS)):
        problem, start = with_shifts(customers, 0, **SHIFTS[kind]), time.process_time()
        ours = locroute.solve(problem, time_limit=options.seconds(5))
        theirs = cost_by_pyvrp(problem, time.process_time() - start, 0)
        check_solution(problem, ours)
        require_at_most(ours.bound, theirs, "the bound passes the cost of PyVRP's routes")
        excess.append(ours.objective / theirs - 1)
        used = ours.solution.durations / problem.max_route_duration
        print(
            f"  {customers} customers, {kind:10} {ours.objective:6.0f} against {theirs:6.0f}: "
            f"{excess[-1]:+.2%}; {len(used)} routes, {np.sum(used > 0.95)} within 5 % of the limit"
        )
    print_comparison(excess)


FLEETS = {
    "short": {"depots": 6, "stops": 6},
    "long": {"depots": 3, "stops": 20},
    "towns": {"depots": 4, "stops": 12, "towns": 8, "route_cost": 300},
}
"""Kinds of instances for `with_free_depots`."""


def with_free_depots(customers, seed, depots, stops, towns=0, route_cost=0):
    """Free and unlimited depots in a square of side 1,000, and vehicles for about `stops` stops.

    The customers are spread evenly, or else gather around so many `towns`.
    """
    rng = np.random.default_rng([customers, seed])
    xy = 1000 * rng.random((depots + customers, 2))
    if towns:
        centres = rng.uniform(100, 900, (towns, 2))
        xy[depots:] = rng.normal(centres[rng.integers(towns, size=customers)], 50)
    return locroute.LocationRouting(
        distance=np.round(np.linalg.norm(xy[:, None] - xy, axis=2)),
        demand=rng.integers(5, 36, customers),
        depot_capacity=np.full(depots, np.inf),
        depot_fixed_cost=np.zeros(depots),
        vehicle_capacity=20 * stops,
        route_cost=route_cost,
    )


def fleets(options: Options) -> None:
    """The cost of "heuristic" over PyVRP's on free depots, in 10 s and the same CPU time.

    PyVRP starts from our routes after ten steps a customer, at no charge. From its own random ones
    it is slow to find the near depots.
    """
    require_pyvrp()
    excess = []
    for customers, kind in options.some(itertools.product([200, 500, 1000], FLEETS)):
        problem, start = with_free_depots(customers, 0, **FLEETS[kind]), time.process_time()
        ours = locroute.solve(problem, method="heuristic", time_limit=options.seconds(10))
        seconds = time.process_time() - start
        first = locroute.solve(problem, method="heuristic", iteration_limit=10 * customers).solution
        theirs = cost_by_pyvrp(problem, seconds, 0, first.routes)
        check_solution(problem, ours)
        require_at_most(ours.bound, theirs, "the bound passes the cost of PyVRP's routes")
        excess.append(ours.objective / theirs - 1)
        print(
            f"  {customers:4} customers, {kind:5} {ours.objective:6.0f} against {theirs:6.0f}: "
            f"{excess[-1]:+.2%}; {len(ours.solution.routes)} routes"
        )
    print_comparison(excess)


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
    main(__doc__, [large, prins, tuzun, barreto, schneider, shifts, fleets, atsp])
