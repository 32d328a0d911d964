"""The figures for the p-median: python -m bench.p_median [PART ...]"""

import math
import statistics
import time
from collections.abc import Iterator

import numpy as np

import locroute
from bench.baseline import compare, summary
from bench.checks import WrongAnswer, check_known, is_proven
from bench.common import Options, Skipped, in_new_process, main, peak_megabytes, ratio, rows_of
from bench.yardstick import instances

POINTS = "tsplib/rl1304", "tsplib/fl1400", "tsplib/u1432", "tsplib/pcb3038", "tsplib/rl5934"


def known(options: Options, *names: str) -> Iterator[tuple[dict[str, str], locroute.PMedian]]:
    folder = options.folder("classic")
    rows = [row for row in rows_of(folder / "known_p_median.csv") if row["file"].startswith(names)]
    for row in options.some(rows, 2):
        yield row, locroute.read(folder / row["file"], problem="p-median", p=int(row["p"]))


def solved(problem: locroute.PMedian, **settings: float | str) -> locroute.Result:
    """Solve it, and work out the objective again by other code, one open site at a time."""
    result = locroute.solve(problem, **settings)
    nearest, clients, sites = np.inf, problem.clients, problem.sites
    for site in result.solution.sites:
        if problem.distance is None:
            column = np.hypot(clients.x - sites.x[site], clients.y - sites.y[site])
        else:
            column = problem.distance[:, site]
        nearest = np.minimum(nearest, np.floor(column) if problem.round_down else column)
    is_p = len(set(result.solution.sites)) == problem.p
    if not (is_p and math.isclose(problem.weight @ nearest, result.objective)):
        raise WrongAnswer(f"the sites are not p, or are not worth {result.objective}")
    return result


def above(objective: float, row: dict[str, str]) -> float:
    return objective / float(row["value"]) - 1


@ratio
def baseline(options: Options) -> None:
    """Seconds to a proof on `towns`, "auto" beside the plain MIP."""
    for clients, sites in options.sample(options.choose([(400, 200), (600, 300)], [(60, 40)]), 2):
        comparisons = []
        for seed, p in enumerate(options.some([5, 10, 15, 20, 30]), start=1):
            arguments = instances.towns(clients, sites, seed) | {"p": p}
            label = f"p = {p}, seed {seed}"
            comparisons.append(compare(options, label, locroute.PMedian, arguments))
        print(f"{clients} × {sites}: {summary(comparisons)}")


def graphs(options: Options) -> None:
    """The 40 OR-Library graphs, to a gap of 0, in 30 s each."""
    seconds, proven = [], 0
    for row, problem in known(options, "orlib/"):
        result = solved(problem, gap=0, time_limit=options.seconds(30))
        check_known(result, row)
        seconds.append(result.seconds)
        proven += is_proven(result)
    print(
        f"{proven} of {len(seconds)} proven, half within {statistics.median(seconds):.3f} s and "
        f"each within {max(seconds):.2f} s"
    )


def points(options: Options) -> None:
    """The 54 rows of rl1304 to rl5934, in 20 s each. The published times are to a gap of 0."""
    proven, others = [], []
    for row, problem in options.sample(known(options, *POINTS), 2):
        result = solved(problem, time_limit=options.seconds(20))
        check_known(result, row)
        excess = above(result.objective, row)
        print(
            f"  {row['file']}, p = {row['p']}: {result.status} in {result.seconds:.2f} s, gap "
            f"{result.gap:.3%}, {excess:.3%} above; published {row['published_seconds'] or 'no'} s"
        )
        if is_proven(result):
            proven.append(result.seconds)
        else:
            others.append((excess, result.gap))
    print(f"{len(proven)} proven, {sum(seconds <= 5 for seconds in proven)} of them within 5 s")
    if others:
        excess, gap = np.max(others, axis=0)
        print(f"{len(others)} others: at most {excess:.3%} above, with gaps up to {gap:.3%}")


def heuristic(options: Options) -> None:
    """How far "heuristic" is above the known value on every third row, after 5 s and 1.5 s."""
    late, early = [], []
    for row, problem in list(known(options, *POINTS))[::3]:
        result = solved(problem, method="heuristic", time_limit=options.seconds(5))
        check_known(result, row)
        late.append(above(result.objective, row))
        soon = (at.objective for at in result.history if at.time <= 1.5)
        early.append(above(min(soon, default=math.inf), row))
    for name, values in {"5 s": late, "1.5 s": early}.items():
        print(f"{name}: {statistics.fmean(values):.4%} on average, at most {max(values):.3%}")


def fasterpam(options: Options) -> None:
    """The same for FasterPAM, restarted for 5 s on one thread."""
    try:
        import kmedoids
    except ImportError:
        raise Skipped("kmedoids is not installed") from None
    values = []
    for row, problem in list(known(options, *POINTS))[::3]:
        distance = np.floor(problem.clients.distance_to(problem.sites))
        end, losses = time.perf_counter() + options.seconds(5), []
        while time.perf_counter() < end:
            found = kmedoids.fasterpam(distance, problem.p, random_state=len(losses), n_cpu=1)
            losses.append(found.loss)
        values.append(above(min(losses), row))
    print(f"{statistics.fmean(values):.3%} on average, at most {max(values):.3%}")


def _described(result: locroute.Result) -> str:
    tight = min((at.time for at in result.history if at.gap <= 0.005), default=math.nan)
    return (
        f"{result.status} in {result.seconds:.1f} s, gap {result.gap:.3%} (0.5 % after "
        f"{tight:.1f} s), {peak_megabytes():,.0f} MB"
    )


def _solve_usa(options: Options, p: int) -> str:
    rows = rows_of(options.folder("classic") / "known_p_median.csv")
    [row] = (row for row in rows if "usa13509" in row["file"] and int(row["p"]) == p)
    problem = locroute.read(options.folder("classic") / row["file"], problem="p-median", p=p)
    result = solved(problem, time_limit=options.seconds(120))
    check_known(result, row)
    return f"{_described(result)}, {above(result.objective, row):.4%} above"


def usa(options: Options) -> None:
    """usa13509 from its coordinates, in 120 s."""
    options.folder("classic")
    for p in options.some([1000, 100]):
        print(f"p = {p}: {in_new_process(_solve_usa, options, p)}")


def _solve_large(options: Options, p: int) -> str:
    problem = locroute.p_median.generate(options.choose(200_000, 5000), 5000, p)
    return _described(solved(problem, time_limit=options.seconds(30)))


def large(options: Options) -> None:
    """200,000 clients and 5,000 sites from coordinates, in 30 s."""
    for p in options.some([10, 50, 200, 1000]):
        print(f"p = {p}: {in_new_process(_solve_large, options, p)}")


if __name__ == "__main__":
    main(__doc__, [baseline, graphs, points, heuristic, fasterpam, usa, large])
