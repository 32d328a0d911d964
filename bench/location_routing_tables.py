"""Our Tables 2.1 and 2.2 of Albareda-Sambola's thesis: python -m bench.location_routing_tables

The instances are random ones of the paper's design, five to a subgroup. lb1 is RLR1, lb2 the
split bound, ub1 the rounding and ub2 the tabu search. A rounding that is not feasible is left out.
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
from locroute import LocationRouting
from locroute.location_routing import generate_group, split_bound


class Bounds(NamedTuple):
    lb1: float
    lb2: float
    ub1: float
    ub2: float


def subgroups(options: Options, *sizes: str) -> dict[str, list[LocationRouting]]:
    names = options.some(map("".join, itertools.product(sizes, "abcde")), 2)
    seeds = options.some(range(5), 2)
    return {name: [generate_group(name, seed=seed) for seed in seeds] for name in names}


@functools.cache
def bounds(problem: LocationRouting) -> Bounds:
    rounding, tabu = (solve_checked(problem, method=method) for method in ("rounding", "tabu"))
    lower = rounding.bound, split_bound(problem, profitable=False)
    upper = rounding.objective, tabu.objective
    require_at_most(max(lower), min(upper), "a lower bound passes a solution's cost")
    return Bounds(*lower, *upper)


def mean_and_max(percents: Iterable[float]) -> str:
    finite = list(filter(math.isfinite, percents))
    return f"{mean(finite):z7.2f}{max(finite):z7.2f}" if finite else f"{'-':>14}"


def table_2_1(options: Options) -> None:
    """% below the optimum (mean, max) of lb1, lb2; % above it of ub1, ub2; proven; ub2 optimal."""
    for name, problems in subgroups(options, "S1", "S2").items():
        rows, proven, reached = [], 0, 0
        for problem in problems:
            exact, (lb1, lb2, ub1, ub2) = solve_exactly(problem, 1e-7), bounds(problem)
            below = [percent_below(bound, exact) for bound in (lb1, lb2)]
            rows.append(below + [percent_above(cost, exact) for cost in (ub1, ub2)])
            proven += exact.status == "optimal"
            reached += math.isclose(ub2, exact.objective, rel_tol=1e-5)
        print(name, *map(mean_and_max, np.transpose(rows)), proven, reached)


def table_2_2(options: Options) -> None:
    """% gap (mean, max) of ub1 to lb1 and of ub2 to lb2; the latter under 1, 1.25, 5, and above."""
    for name, problems in subgroups(options, "S1", "S2", "S3", "M2", "M3").items():
        lb1, lb2, ub1, ub2 = np.transpose([bounds(problem) for problem in problems])
        first, second = 100 * (ub1 / lb1 - 1), 100 * (ub2 / lb2 - 1)
        counts = np.bincount(np.digitize(second, [1, 1.25, 5]), minlength=4)
        print(name, mean_and_max(first), mean_and_max(second), *counts)


if __name__ == "__main__":
    main(__doc__, [table_2_1, table_2_2])
