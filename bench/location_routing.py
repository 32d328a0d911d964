"""The figures of docs/location-routing.md: python -m bench.location_routing [PART ...]"""

import inspect
import itertools
import statistics
import time

import numpy as np

import locroute
from bench.common import main, peak_megabytes, rows_of, yardstick


def gaps(shared, group, seconds):
    folder, referee, found = shared / "data" / "location_routing", yardstick(shared, "referee"), []
    for row in rows_of(folder / "known.csv"):
        if row["file"].startswith(group):
            problem = locroute.read(folder / row["file"])
            result = locroute.solve(problem, method="heuristic", time_limit=seconds)
            names = list(inspect.signature(referee.location_routing).parameters)[1:]
            arguments = {name: getattr(problem, name) for name in names}
            found.append(
                referee.location_routing(result.solution, **arguments) / float(row["value"]) - 1
            )
            print(f"  {row['file']:32} {found[-1]:+.2%}")
    print(
        f"{len(found)} instances: {statistics.mean(found):.3%} on average, {max(found):.2%} at most"
    )


def large(shared):
    """5,000 customers and 100 depots in 30 s (run first, for its memory)."""
    arguments = yardstick(shared, "instances").location_routing(5000, 100, 0)
    for label, vehicles in [
        ("one tour", {}),
        ("vehicles", {"vehicle_capacity": 150, "route_cost": 10}),
    ]:
        result = locroute.solve(locroute.LocationRouting(**arguments, **vehicles), time_limit=30)
        print(f"{label}: {result.status}, gap {result.gap:.1%}, {result.seconds:.1f} s")
    print(f"peak memory {peak_megabytes():.0f} MB")


def prins(shared):
    """The gap to the best-known values, with "heuristic" in 10 s."""
    gaps(shared, "prins", 10)


def tuzun(shared):
    """The same."""
    gaps(shared, "tuzun", 10)


def barreto(shared):
    """The same."""
    gaps(shared, "barreto", 10)


def schneider(shared):
    """The same in 60 s."""
    gaps(shared, "schneider", 60)


def proofs(shared):
    """Seconds to a proof with one tour a depot, five seeds each."""
    instances = yardstick(shared, "instances")
    for (depots, customers, limit), share in itertools.product(
        [(5, 20, 5), (10, 30, 60)], [1, 0.05]
    ):
        cells = []
        for seed in range(5):
            arguments = instances.location_routing(customers, depots, seed, fixed_share=share)
            result = locroute.solve(locroute.LocationRouting(**arguments), time_limit=limit)
            cells.append(f"{result.seconds:.2f}" if result.status == "optimal" else result.status)
        print(f"{depots} × {customers}, fixed_share {share}:", *cells)


def atsp(shared):
    """TSPLIB's asymmetric instances in 10 s each."""
    folder = shared / "data" / "atsp"
    for row in rows_of(folder / "known.csv"):
        text = (folder / row["file"]).read_text().partition("EDGE_WEIGHT_SECTION")[2]
        flat, start = np.array(text.replace("EOF", "").split(), float), time.perf_counter()
        tour = locroute.kernels.atsp(flat.reshape(round(len(flat) ** 0.5), -1), time_limit=10)
        assert tour.bound <= float(row["value"]) <= tour.value
        seconds = time.perf_counter() - start
        print(f"  {row['file']:13} {tour.bound:.0f} to {tour.value:.0f}, {seconds:.2f} s")


if __name__ == "__main__":
    main(__doc__, [large, prins, tuzun, barreto, schneider, proofs, atsp])
