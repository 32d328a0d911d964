"""Our Tables 2.1 to 2.3 of Albareda-Sambola's thesis: python -m bench.location_routing_tables

The instances are random ones of the paper's design, five to a subgroup. lb1 is RLR1, lb2 the
split bound, ub1 the rounding and ub2 the tabu search. The first three are as in the paper, and a
rounding that is not feasible is left out. The tabu search has its defaults, with our changes.
"""

import functools
import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bench.checks import (
    percent_above,
    percent_below,
    require_at_most,
    solve_checked,
    solve_exactly,
)
from bench.common import Options, main, mean
from locroute import LocationRouting, Result
from locroute.location_routing import Rounding, Tabu, generate_group, split_bound

SECONDS = 30
ALL_SIZES = "S1", "S2", "S3", "M2", "M3"
CHANGES = "strong_lp", "repair", "reset_penalty", "remember_sets", "reinsert"


class Bounds(NamedTuple):
    lb1: float
    lb2: float
    ub1: float
    ub2: float


@functools.cache
def subgroup(name: str, count: int) -> list[LocationRouting]:
    return [generate_group(name, seed=seed) for seed in range(count)]


def subgroups(options: Options, *sizes: str, count: int = 5) -> dict[str, list[LocationRouting]]:
    names = options.some(map("".join, itertools.product(sizes, "abcde")), 2)
    return {name: subgroup(name, options.choose(count, 2)) for name in names}


@functools.cache
def solved(options: Options, problem: LocationRouting, method: Rounding) -> Result:
    return solve_checked(problem, method=method, time_limit=options.seconds(SECONDS))


@functools.cache
def optimum(options: Options, problem: LocationRouting) -> Result:
    return solve_exactly(problem, 1e-7, options.seconds(SECONDS))


@functools.cache
def bounds(options: Options, problem: LocationRouting) -> Bounds:
    rounding = solved(options, problem, Rounding(strong_lp=False, repair=False))
    lb2 = split_bound(problem, profitable=False, time_limit=options.seconds(SECONDS))
    lower, upper = (
        (rounding.bound, lb2),
        (rounding.objective, solved(options, problem, Tabu()).objective),
    )
    require_at_most(max(lower), min(upper), "a lower bound passes a solution's cost")
    return Bounds(*lower, *upper)


def mean_and_max(values: Iterable[float]) -> str:
    finite = list(filter(math.isfinite, values))
    return f"{mean(finite):z7.2f}{max(finite):z7.2f}" if finite else f"{'-':>14}"


def table_2_1(options: Options) -> None:
    """% below the optimum (mean, max) of lb1, lb2; % above it of ub1, ub2; proven; ub2 optimal."""
    for name, problems in subgroups(options, "S1", "S2").items():
        rows, proven, reached = [], 0, 0
        for problem in problems:
            exact, (lb1, lb2, ub1, ub2) = optimum(options, problem), bounds(options, problem)
            below = [percent_below(bound, exact) for bound in (lb1, lb2)]
            rows.append(below + [percent_above(cost, exact) for cost in (ub1, ub2)])
            proven += exact.status == "optimal"
            reached += math.isclose(ub2, exact.objective, rel_tol=1e-5)
        print(name, *map(mean_and_max, np.transpose(rows)), proven, reached)


def table_2_2(options: Options) -> None:
    """% gap (mean, max) of ub1 to lb1 and of ub2 to lb2; the latter under 1, 1.25, 5, and above."""
    total = np.zeros(4, int)
    for name, problems in subgroups(options, *ALL_SIZES).items():
        lb1, lb2, ub1, ub2 = np.transpose([bounds(options, problem) for problem in problems])
        first, second = 100 * (ub1 / lb1 - 1), 100 * (ub2 / lb2 - 1)
        counts = np.bincount(np.digitize(second, [1, 1.25, 5]), minlength=4)
        total += counts
        print(name, mean_and_max(first), mean_and_max(second), *counts)
    print("In all:", *total, "and in the paper: 98 24 2 1")


def table_2_3(options: Options) -> None:
    """Mean and max of the seconds for lb1, lb2, ub2 and to its best; % used capacity; depots."""
    for name, problems in subgroups(options, *ALL_SIZES).items():
        rows = [_characteristics(problem, solved(options, problem, Tabu())) for problem in problems]
        print(name, *map(mean_and_max, np.transpose(rows)))


def _characteristics(problem: LocationRouting, tabu: Result) -> list[float]:
    seconds = [tabu.stats.get(f"{phase}_seconds", 0) for phase in ("rlr1", "split_bound", "tabu")]
    if tabu.solution is None:
        return [*seconds, math.nan, math.nan, math.nan]
    found_at = min(step.time for step in tabu.history if step.objective == tabu.objective)
    capacity = problem.depot_capacity[tabu.solution.depots]
    return [*seconds, found_at, 100 * problem.demand.sum() / capacity.sum(), len(capacity)]


def changes(options: Options) -> None:
    """What each of our changes is worth, on 100 instances of S1."""
    problems = list(itertools.chain(*subgroups(options, "S1", count=20).values()))
    methods = {"tabu": Tabu()}
    methods |= {f"tabu without {change}": Tabu(**{change: False}) for change in CHANGES}
    methods["the paper's tabu"] = Tabu(**dict.fromkeys(CHANGES, False))
    methods["rounding"] = Rounding()
    methods["the paper's rounding"] = Rounding(strong_lp=False, repair=False)
    for label, method in methods.items():
        above = np.array(
            [
                percent_above(solved(options, p, method).objective, optimum(options, p))
                for p in problems
            ]
        )
        print(
            f"{label:28}{(above > 1e-3).sum():4} missed, {np.isinf(above).sum():3} infeasible, "
            f"% above (mean, max){mean_and_max(above)}"
        )


if __name__ == "__main__":
    main(__doc__, [table_2_1, table_2_2, table_2_3, changes])
