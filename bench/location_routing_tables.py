"""Our Tables 2.1 and 2.2 of Albareda-Sambola's thesis: python -m bench.location_routing_tables

The instances are random ones of the paper's design, five to a subgroup. lb1 is RLR1, lb2 the
split bound, ub1 the rounding and ub2 the tabu search. A rounding that is not feasible is left out.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from locroute import solve
from locroute.location_routing import generate_group, split_bound


class Bounds(NamedTuple):
    lb1: np.ndarray
    lb2: np.ndarray
    ub1: np.ndarray
    ub2: np.ndarray


def problems(group):
    return [generate_group(group, seed=seed) for seed in range(5)]


@functools.cache
def bounds(group):
    rows = []
    for problem in problems(group):
        rounding, tabu = (solve(problem, method=method) for method in ("rounding", "tabu"))
        lb2 = split_bound(problem, profitable=False)
        rows.append([rounding.bound, lb2, rounding.objective, tabu.objective])
    return Bounds(*np.transpose(rows))


def mean_and_max(ratio):
    percent = 100 * np.abs(ratio[np.isfinite(ratio)] - 1)
    return f"{percent.mean():7.2f}{percent.max():7.2f}" if len(percent) else f"{'-':>14}"


def groups(*sizes):
    return map("".join, itertools.product(sizes, "abcde"))


if __name__ == "__main__":
    print("Table 2.1: % from the optimum (mean, max) of lb1, lb2, ub1, ub2; proven; ub2 optimal")
    for group in groups("S1", "S2"):
        exact = [solve(problem, gap=1e-7) for problem in problems(group)]
        best = np.array([result.objective for result in exact])
        counts = (
            sum(r.status == "optimal" for r in exact),
            np.isclose(bounds(group).ub2, best).sum(),
        )
        print(
            group, *(mean_and_max(values / best) for values in bounds(group)), *counts, flush=True
        )

    print("\nTable 2.2: % gap (mean, max) of ub1 to lb1, and of ub2 to lb2; how many of the latter")
    print("are under 1, 1.25 and 5, and above")
    for group in groups("S1", "S2", "S3", "M2", "M3"):
        lb1, lb2, ub1, ub2 = bounds(group)
        spread = np.bincount(np.digitize(100 * (ub2 / lb2 - 1), [1, 1.25, 5]), minlength=4)
        print(group, mean_and_max(ub1 / lb1), mean_and_max(ub2 / lb2), *spread, flush=True)
