"""The figures of docs/rules.md and of single sourcing: python -m bench.rules [PART ...]"""

import itertools
import statistics
import warnings
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

import locroute
from bench.baseline import compare, summary
from bench.checks import check_known, is_proven, solve_checked
from bench.common import Options, main, mean, ratio, rows_of
from bench.yardstick import instances

ARGUMENTS = ("demand", "capacity", "fixed_cost", "unit_cost", "single_source")


@ratio
def facility(options: Options) -> None:
    """Seconds to a proof under rules, "auto" beside the plain MIP: five seeds or three."""
    for size in options.some([(100, 40), (150, 60)]):
        found = [
            compare(
                options,
                f"seed {seed}",
                locroute.FacilityLocation,
                instances.facility_location_with_rules(*size, seed),
            )
            for seed in options.some(options.sample(range(5), 2))
        ]
        print(f"{size}: {summary(found)}")


def many_rules(options: Options) -> None:
    """1,000 customers and 400 sites that are kept apart and within everyone's reach, in 20 s."""
    customers, sites = options.choose((1000, 400), (200, 80))
    arguments, rng = instances.facility_location(customers, sites, 0, 20), np.random.default_rng(1)
    served, serving = rng.random((customers, 2)), rng.random((sites, 2))
    distance = cdist(served, serving)
    rules = locroute.SiteRule.min_separation(cdist(serving, serving), 0.15)
    rules += locroute.SiteRule.max_distance(distance, options.choose(0.15, 0.3))
    problem = locroute.FacilityLocation(
        **arguments | {"unit_cost": 10 * distance}, site_rules=rules
    )
    result = solve_checked(problem, time_limit=options.seconds(20))
    first = next((f"{step.time:.2f} s" for step in result.history if step.gap < 0.05), "never")
    print(f"{len(rules):,} rules: {result.status} after {result.seconds:.1f} s, ", end="")
    print(f"gap {result.gap:.2%}; under 5 % after {first}")


def _known(options: Options, part: str) -> Iterator[tuple[dict[str, str], locroute.Problem]]:
    folder = options.folder("single_source")
    for row in options.some(
        (row for row in rows_of(folder / "known.csv") if part in row["file"]), 2
    ):
        with warnings.catch_warnings():  # some of the published files end in stray bytes
            warnings.simplefilter("ignore", locroute.InputWarning)
            problem = locroute.read(folder / row["file"], single_source=True)
        yield row, problem


@ratio
def holmberg(options: Options) -> None:
    """Holmberg's files with a single source: seconds to a proof, beside the plain MIP."""
    found = []
    for row, problem in options.sample(_known(options, "holmberg"), 3):
        check_known(solve_checked(problem, time_limit=options.seconds(10)), row)
        arguments = {name: getattr(problem, name) for name in ARGUMENTS}
        found.append(compare(options, row["file"], locroute.FacilityLocation, arguments))
    print(f"{summary(found)}; the slowest took {max(each.seconds for each in found):.2f} s")


def _excess(options: Options, part: str) -> None:
    excess = []
    for row, problem in _known(options, part):
        result = solve_checked(problem, time_limit=options.seconds(60))
        check_known(result, row)
        value = float(row["value"])
        excess.append(result.objective / value - 1)
        early = min(step.objective for step in result.history if step.time <= 20) / value - 1
        print(
            f"{row['file'].rpartition('/')[2]:16} {result.status:8} {result.seconds:5.1f} s  "
            f"{excess[-1]:+.3%} from the best known ({early:+.3%} after 20 s), gap {result.gap:.3%}"
        )
    print(f"{mean(excess):+.4%} on average, and {max(excess):+.4%} at most")


def yang(options: Options) -> None:
    """Yang's files with a single source, in 60 s each."""
    _excess(options, "yang")


def avella(options: Options) -> None:
    """Avella's files of 300 by 300 with a single source, in 60 s each."""
    _excess(options, "avella")


def pmedcap(options: Options) -> None:
    """The 20 capacitated p-median problems of the OR-Library, in 60 s each."""
    path = options.folder("single_source") / "pmedcap1.txt"
    headers = (line.split() for line in path.read_text("utf-8").splitlines())
    optima = [words[1] for words in headers if len(words) == 2]
    found_at, proofs = [], []
    for number, optimum in options.some(zip(itertools.count(1), optima), 2):
        result = solve_checked(locroute.read(path, instance=number), time_limit=options.seconds(60))
        check_known(result, {"file": f"problem {number}", "value": optimum, "proven": "yes"})
        times = [step.time for step in result.history if step.objective < float(optimum) + 0.5]
        found_at.append(min(times, default=np.inf))
        proofs += [result.seconds] * is_proven(result)
        print(
            f"{number:2} {result.status:8} {result.seconds:5.2f} s, gap {result.gap:.2%}; "
            f"the optimum after {found_at[-1]:.2f} s"
        )
    print(f"the last optimum came after {max(found_at):.2f} s; {len(proofs)} are proven", end="")
    print(f", half of them within {statistics.median(proofs):.2f} s" if proofs else "")


if __name__ == "__main__":
    main(__doc__, [facility, many_rules, holmberg, yang, avella, pmedcap])
