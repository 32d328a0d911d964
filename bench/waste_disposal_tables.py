"""Tables 3a to 4 of Bloemhof-Ruwaard, Salomon and Van Wassenhove, beside our own.

python -m bench.waste_disposal_tables. The paper's instances are not public, so ours are random
ones of the same design, with costs like Khumawala's; its times are from a 1993 workstation. In
Tables 3a, 3b and 4 a row has the deviation from the optimum in percent (mean, min, max, variance),
then the same four figures of the seconds.
"""

import functools
import time
from typing import NamedTuple

import numpy as np

from bench.checks import Case, is_proven, percent_above, percent_below, solve_checked, solve_exactly
from bench.common import Options, main, mean
from locroute import Method
from locroute.waste_disposal import (
    Mip,
    RoundOff,
    Sequential,
    generate_set_one,
    generate_set_two,
    lp_bound,
)

SECONDS = 20
Procedure = tuple[str, str] | Method
"""The model and the cuts of an LP bound, or a method."""

# For each set, the paper's mean deviation from the optimum in percent, and its mean seconds.
TABLE_3A = {
    ("M1", ""): [(7.95, 0.39), (12.16, 0.35)],
    ("M1", "B"): [(7.95, 0.39), (12.16, 0.34)],
    ("M1", "A"): [(2.92, 2.19), (3.74, 2.03)],
    ("M1", "AB"): [(2.92, 2.18), (3.74, 2.04)],
    ("M2", ""): [(7.95, 2.64), (12.16, 2.03)],
    ("M2", "B"): [(7.95, 2.64), (12.16, 1.99)],
    ("M2", "C"): [(0.36, 120.56), (0.23, 193.34)],
    ("M2", "BC"): [(0.36, 120.48), (0.23, 193.30)],
}
TABLE_3B = {
    RoundOff(model="M1", cuts=""): [(4.53, 1.56), (7.88, 1.23)],
    RoundOff(model="M1", cuts="B"): [(4.53, 1.56), (7.88, 1.22)],
    RoundOff(model="M1", cuts="A"): [(1.78, 5.72), (1.65, 6.35)],
    RoundOff(model="M1", cuts="AB"): [(1.78, 5.70), (1.65, 6.34)],
    RoundOff(model="M2", cuts=""): [(5.51, 12.78), (11.33, 14.21)],
    RoundOff(model="M2", cuts="B"): [(5.51, 12.81), (11.33, 14.28)],
    RoundOff(model="M2", cuts="C"): [(1.30, 184.50), (1.52, 211.12)],
    RoundOff(model="M2", cuts="BC"): [(1.30, 184.15), (1.52, 211.04)],
    Sequential(): [(8.47, 84.17), (16.77, 35.92)],
}
TABLE_4 = {
    Mip(model="M1", cuts="AB"): [(0, 36.92), (0, 21.81)],
    Mip(model="M2", cuts="BC"): [(0, 152.16), (0, 208.65)],
}
# Set I by the utilisation of the plants, low to high, and then by that of the disposal sites. The
# paper's rows with B equal those without. Two of its rows do not average to their figures in Tables
# 3a and 3b on the right-hand side: those of LP(M1) with A, and of the sequential heuristic.
TABLE_3C = {
    ("M1", ""): [9.92, 8.39, 5.53, 11.05, 6.81, 5.98],
    ("M1", "A"): [2.52, 2.91, 3.32, 9.04, 8.64, 7.72],
    ("M2", ""): [9.92, 8.39, 5.53, 11.05, 6.81, 5.98],
    ("M2", "C"): [0.28, 0.35, 0.46, 0.42, 0.20, 0.47],
    RoundOff(model="M1", cuts=""): [6.46, 4.84, 2.30, 6.43, 4.00, 3.16],
    RoundOff(model="M1", cuts="A"): [1.53, 2.01, 1.79, 3.31, 1.40, 0.63],
    RoundOff(model="M2", cuts=""): [7.89, 5.60, 3.03, 8.31, 4.48, 3.73],
    RoundOff(model="M2", cuts="C"): [1.03, 1.41, 1.46, 2.30, 0.96, 0.64],
    Sequential(): [10.85, 8.59, 5.96, 4.12, 3.18, 3.13],
}


class Trial(NamedTuple):
    deviation: float
    """It is infinite if a method finds no solution."""
    seconds: float
    nodes: float = 0
    proven: bool = False


@functools.cache
def solved_sets(options: Options) -> dict[str, list[Case]]:
    numbers, seeds = options.some(range(1, 19)), options.some(range(20))
    sets = {
        "Set I": [generate_set_one(number, like_khumawala=True) for number in numbers],
        "Set II": [generate_set_two(seed=seed, like_khumawala=True) for seed in seeds],
    }
    return {
        name: [Case(problem, solve_exactly(problem, 1e-8)) for problem in problems]
        for name, problems in sets.items()
    }


@functools.cache
def trial(options: Options, case: Case, procedure: Procedure) -> Trial:
    if isinstance(procedure, tuple):
        start = time.perf_counter()
        bound = lp_bound(case.problem, *procedure)
        return Trial(percent_below(bound, case.exact), time.perf_counter() - start)
    result = solve_checked(case.problem, method=procedure, time_limit=options.seconds(SECONDS))
    deviation = percent_above(result.objective, case.exact)
    return Trial(deviation, result.seconds, result.stats.get("nodes", 0), is_proven(result))


def deviations(trials: list[Trial]) -> list[float]:
    return [each.deviation for each in trials if np.isfinite(each.deviation)]


def print_table(options: Options, table: dict[Procedure, list[tuple[float, float]]]) -> None:
    """A run without a solution is counted apart, and left out of the deviations."""
    for index, (name, cases) in enumerate(solved_sets(options).items()):
        for procedure, figures in table.items():
            trials = [trial(options, case, procedure) for case in cases]
            found = deviations(trials)
            ours = [np.array(found or [np.nan]), np.array([each.seconds for each in trials])]
            cells = [
                f"{x.mean():z6.2f} {x.min():z6.2f} {x.max():z6.2f} {x.var():7.2f} "
                f"(paper {paper:6.2f})"
                for x, paper in zip(ours, figures[index], strict=True)
            ]
            if missed := len(trials) - len(found):
                cells.append(f" {missed} without a solution")
            print(f"{name:7}{procedure!s:33}", " |".join(cells))


def table_3a(options: Options) -> None:
    """How far the LP bounds are below the optimum."""
    print_table(options, TABLE_3A)


def table_3b(options: Options) -> None:
    """How far the heuristics are above it."""
    print_table(options, TABLE_3B)


def table_3c(options: Options) -> None:
    """Set I: the mean deviations by utilisation, with the paper's in brackets."""
    cases = solved_sets(options)["Set I"]
    # Table 2 runs from high utilisation to low: the plants' in blocks of six, the sites' of three.
    groups = [cases[first : first + 6] for first in (12, 6, 0)]
    groups += [cases[first::3] for first in (2, 1, 0)]
    levels = [f"{site} {level}" for site in ("plant", "WDU") for level in ("low", "medium", "high")]
    print(" " * 33, *(f"{level:>14}" for level in levels))
    for procedure, figures in TABLE_3C.items():
        means = (
            mean(deviations([trial(options, c, procedure) for c in group])) for group in groups
        )
        cells = (f"{ours:z6.2f} ({paper:5.2f})" for ours, paper in zip(means, figures, strict=True))
        print(f"{procedure!s:33}", *cells)


def table_4(options: Options) -> None:
    """The same as Table 3b, for the MIPs."""
    print_table(options, TABLE_4)


def cuts(options: Options) -> None:
    """The MIPs with and without A and C, which the paper finds essential: means of both sets."""
    cases = [case for cases in solved_sets(options).values() for case in cases]
    for model, letters in [("M1", "B"), ("M1", "AB"), ("M2", "B"), ("M2", "BC")]:
        trials = [trial(options, case, Mip(model=model, cuts=letters)) for case in cases]
        _, seconds, nodes, proven = np.mean(trials, axis=0)
        print(
            f"{model} with {letters:2}: {seconds:5.2f} s, {nodes:6.1f} nodes, {proven:.0%} proven"
        )


if __name__ == "__main__":
    main(__doc__, [table_3a, table_3b, table_3c, table_4, cuts])
