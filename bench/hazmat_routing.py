"""The figures of docs/hazmat-routing.md: python -m bench.hazmat_routing [PART ...]"""

import dataclasses
import itertools
import time

import numpy as np

import locroute
from bench.baseline import compare, summary
from bench.checks import solve_checked
from bench.common import Options, main, ratio
from bench.yardstick import instances


@ratio
def baseline(options: Options) -> None:
    """Seconds to a proof on 120-50-50, "auto" beside the plain MIP, three seeds or two."""
    size, every = options.choose((120, 50, 50), (60, 25, 25)), []
    seeds = options.sample(range(3), 2)
    for ka in (0.35, 0.1):
        found = [
            compare(
                options,
                f"ka {ka}, fixed_share {share}, seed {seed}",
                locroute.HazmatRouting,
                instances.hazmat_routing(*size, seed, share, ka),
            )
            for share, seed in options.some(itertools.product([0.1, 1, 10], seeds), 2)
        ]
        print(f"ka {ka}: {summary(found)}")
        every += found
    print(f"all: {summary(every)}")


def large(options: Options) -> None:
    """240-100-100 in 30 s."""
    for ka, seed in options.some([(0.35, 0), (0.35, 1), (0.35, 2), (0.1, 0)]):
        problem = locroute.HazmatRouting(**instances.hazmat_routing(240, 100, 100, seed, ka=ka))
        result = solve_checked(problem, time_limit=options.seconds(30))
        print(
            f"ka {ka}, seed {seed}: {result.status}, gap {result.gap:.3%}, {result.seconds:.1f} s"
        )


def chicago(options: Options) -> None:
    """Chicago with 200 towns and 60 sites, from the files to a checked solution in 60 s."""
    start, rng = time.perf_counter(), np.random.default_rng(0)
    network = locroute.read(options.folder("hazmat_routing") / "ChicagoSketch_net.tntp")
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
    unlimited = solve_checked(free, time_limit=options.choose(10, 2)).solution
    if unlimited is None:
        print("no solution in time, even without limits on exposure")
        return
    problem = dataclasses.replace(
        free,
        site_exposure_limit=np.full(200, 0.8 * unlimited.site_exposure.max()),
        arc_exposure_limit=np.full(200, 0.8 * unlimited.arc_exposure.max()),
    )
    left = max(59 - (time.perf_counter() - start), 0)
    result = solve_checked(problem, time_limit=options.seconds(left))
    print(result, f"in all {time.perf_counter() - start:.1f} s", sep="\n")


if __name__ == "__main__":
    main(__doc__, [baseline, large, chicago])
