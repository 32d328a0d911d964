"""The figures for p-dispersion: python -m bench.dispersion [PART ...]"""

import statistics
import time

import numpy as np
from scipy.spatial.distance import cdist

import locroute
from bench.baseline import compare, summary
from bench.checks import WrongAnswer, check_consistent
from bench.common import Options, main, peak_megabytes, ratio


def points(kind: str, count: int, seed: int) -> np.ndarray:
    """In the unit square: spread evenly, or in twelve clusters as the yardstick's towns are."""
    rng = np.random.default_rng(seed)
    if kind == "uniform":
        return rng.random((count, 2))
    return rng.random((12, 2))[rng.integers(0, 12, count)] + rng.normal(0, 0.08, (count, 2))


def instance(kind: str, count: int, p: int, seed: int) -> locroute.PDispersion:
    if kind == "random matrix":
        upper = np.triu(np.random.default_rng(seed).random((count, count)), 1)
        return locroute.PDispersion(distance=upper + upper.T, p=p)
    x, y = points(kind, count, seed).T
    return locroute.PDispersion(sites=locroute.Places(x=x, y=y), p=p)


def solved(problem: locroute.PDispersion, **settings: float | str) -> locroute.Result:
    """Solve it, and work out the objective again by other code."""
    result = locroute.solve(problem, **settings)
    sites = result.solution.sites
    if problem.distance is None:
        chosen = np.column_stack([problem.sites.x, problem.sites.y])[sites]
        among = cdist(chosen, chosen)
    else:
        among = problem.distance[np.ix_(sites, sites)]
    if not np.isclose(among[np.triu_indices(problem.p, 1)].min(), result.objective, rtol=1e-9):
        raise WrongAnswer(f"the sites are not {result.objective} apart")
    return result


@ratio
def baseline(options: Options) -> None:
    """Seconds to a proof on 80 points, "auto" beside the plain MIP."""
    comparisons = []
    for seed, p in enumerate(options.some([5, 8, 10, 10, 15]), start=1):
        spots = points("uniform", options.choose(80, 20), seed)
        arguments = {"distance": np.ceil(1000 * cdist(spots, spots)), "p": p}
        comparisons.append(
            compare(options, f"p = {p}, seed {seed}", locroute.PDispersion, arguments)
        )
    print(summary(comparisons))


def proofs(options: Options) -> None:
    """CPU seconds to a proof on 1,000 sites, within 60 s: 10 seeds, or 3 of a random matrix."""
    cases = [(kind, p, 10) for kind in ("uniform", "clustered") for p in (10, 5, 15, 20)]
    for kind, p, seeds in options.some([*cases, ("random matrix", 5, 3)]):
        seconds, proven = [], 0
        for seed in options.some(range(seeds)):
            problem, start = instance(kind, 1000, p, seed), time.process_time()
            proven += solved(problem, time_limit=options.seconds(60)).status == "optimal"
            seconds.append(time.process_time() - start)
        print(
            f"{kind}, p = {p}: {proven} of {len(seconds)} proven, half within "
            f"{statistics.median(seconds):.2f} s and each within {max(seconds):.2f} s"
        )


def heuristic(options: Options) -> None:
    """How far "heuristic" is below the optimum after 1 s, on 1,000 uniform points, five seeds."""
    for p in options.some([10, 20]):
        below = []
        for seed in options.some(range(5)):
            problem = instance("uniform", 1000, p, seed)
            exact = solved(problem, time_limit=options.seconds(60))
            found = solved(problem, method="heuristic", time_limit=options.seconds(1))
            check_consistent(exact, found)
            below.append(1 - found.objective / exact.bound)
        print(f"p = {p}: {statistics.fmean(below):.2%} on average, at most {max(below):.2%}")


def large(options: Options) -> None:
    """The gap after 20 s on many uniform points, from coordinates."""
    for count, p in options.some([(1000, 100), (10_000, 10), (10_000, 100), (200_000, 100)]):
        result = solved(instance("uniform", count, p, 0), time_limit=options.seconds(20))
        print(
            f"{count:,} points, p = {p}: {result.status}, gap {result.gap:.1%}, "
            f"{result.seconds:.1f} s, peak memory {peak_megabytes():.0f} MB"
        )


if __name__ == "__main__":
    main(__doc__, [baseline, proofs, heuristic, large])
