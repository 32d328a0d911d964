"""The figures of docs/hazmat-routing.md: python -m bench.hazmat_routing [PART ...]"""

import dataclasses
import itertools
import statistics
import time

import numpy as np

import locroute
from bench.common import main, race, yardstick


def baseline(shared):
    """Seconds to a proof on 120-50-50, "auto" beside the plain MIP, three seeds each."""
    instances, every = yardstick(shared, "instances"), []
    for ka in (0.35, 0.1):
        ratios = [
            race(
                shared,
                f"ka {ka}, fixed_share {share}, seed {seed}",
                "hazmat_routing",
                locroute.HazmatRouting,
                instances.hazmat_routing(120, 50, 50, seed, share, ka),
            )
            for share, seed in itertools.product([0.1, 1, 10], range(3))
        ]
        print(f"ka {ka}: {statistics.geometric_mean(ratios):.0f} times faster")
        every += ratios
    print(f"all: {statistics.geometric_mean(every):.0f} times faster, at least {min(every):.1f}")


def large(shared):
    """240-100-100 in 30 s."""
    for ka, seed in [(0.35, 0), (0.35, 1), (0.35, 2), (0.1, 0)]:
        arguments = yardstick(shared, "instances").hazmat_routing(240, 100, 100, seed, ka=ka)
        result = locroute.solve(locroute.HazmatRouting(**arguments), time_limit=30)
        print(
            f"ka {ka}, seed {seed}: {result.status}, gap {result.gap:.3%}, {result.seconds:.1f} s"
        )


def chicago(shared):
    """Chicago with 200 towns and 60 sites, from the files to a checked solution in 60 s."""
    start, rng = time.perf_counter(), np.random.default_rng(0)
    network = locroute.read(shared / "data" / "hazmat_routing" / "ChicagoSketch_net.tntp")
    waste = rng.integers(1500, 2001, 200)
    capacity = np.round(waste.sum() / (0.3 * 60) * rng.uniform(0.8, 1.2, 60))
    free = locroute.HazmatRouting.from_network(
        network,
        town_nodes=rng.choice(387, 200, replace=False),  # the zones
        waste=waste,
        site_nodes=rng.choice(np.arange(387, 933), 60, replace=False),
        capacity=capacity,
        fixed_cost=10 * capacity * rng.uniform(0.8, 1.2, 60),
        reach=5 * 5280,  # five miles: the coordinates are in feet
    )
    # One limit of each kind for all towns: 80 % of the worst exposure that there is without.
    unlimited = locroute.solve(free, time_limit=10).solution
    problem = dataclasses.replace(
        free,
        site_exposure_limit=np.full(200, 0.8 * unlimited.site_exposure.max()),
        arc_exposure_limit=np.full(200, 0.8 * unlimited.arc_exposure.max()),
    )
    result = locroute.solve(problem, time_limit=59 - (time.perf_counter() - start))
    assert locroute.check(problem, result)
    print(result, f"in all {time.perf_counter() - start:.1f} s", sep="\n")


if __name__ == "__main__":
    main(__doc__, [baseline, large, chicago])
