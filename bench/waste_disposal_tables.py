"""Tables 3a, 3b and 4 of Bloemhof-Ruwaard, Salomon and Van Wassenhove, beside our own.

python -m bench.waste_disposal_tables. The paper's instances are not public, so ours are random
ones of the same design; its times are from a 1993 workstation. Each row has the deviation from
the optimum in percent (mean, min, max, variance), then the same four figures of the seconds.
"""

import functools
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from bench.checks import percent_above, percent_below, solve_checked, solve_exactly
from bench.common import Options, main
from locroute import Result, WasteDisposal
from locroute.waste_disposal import Mip, RoundOff, generate_set_one, generate_set_two, lp_bound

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
    "sequential": [(8.47, 84.17), (16.77, 35.92)],
}
TABLE_4 = {
    Mip(model="M1"): [(0, 36.92), (0, 21.81)],
    Mip(model="M2"): [(0, 152.16), (0, 208.65)],
}


@functools.cache
def solved_sets(options: Options) -> dict[str, list[tuple[WasteDisposal, Result]]]:
    sets = {
        "Set I": [generate_set_one(number) for number in options.some(range(1, 19))],
        "Set II": [generate_set_two(seed=seed) for seed in options.some(range(20))],
    }
    return {
        name: [(problem, solve_exactly(problem, 1e-8)) for problem in problems]
        for name, problems in sets.items()
    }


def print_table(
    options: Options,
    table: dict[Any, list[tuple[float, float]]],
    value_of: Callable[[WasteDisposal, Any], float],
    deviation_of: Callable[[float, Result], float],
) -> None:
    """A run without a solution is counted apart, and left out of the deviations."""
    for index, (name, cases) in enumerate(solved_sets(options).items()):
        for row, figures in table.items():
            deviations, clock = [], [time.perf_counter()]
            for problem, exact in cases:
                deviations.append(deviation_of(value_of(problem, row), exact))
                clock.append(time.perf_counter())
            found = [deviation for deviation in deviations if np.isfinite(deviation)]
            ours = [np.array(found or [np.nan]), np.diff(clock)]
            cells = [
                f"{x.mean():z6.2f} {x.min():z6.2f} {x.max():z6.2f} {x.var():7.2f} "
                f"(paper {paper:6.2f})"
                for x, paper in zip(ours, figures[index], strict=True)
            ]
            if missed := len(deviations) - len(found):
                cells.append(f" {missed} without a solution")
            print(f"{name:7}{row!s:33}", " |".join(cells))


def objective(options: Options, problem: WasteDisposal, method: Any) -> float:
    return solve_checked(problem, method=method, time_limit=options.choose(None, 1)).objective


def table_3a(options: Options) -> None:
    """How far the LP bounds are below the optimum."""
    print_table(options, TABLE_3A, lambda problem, lp: lp_bound(problem, *lp), percent_below)


def table_3b(options: Options) -> None:
    """How far the heuristics are above it."""
    print_table(options, TABLE_3B, functools.partial(objective, options), percent_above)


def table_4(options: Options) -> None:
    """The same for the MIPs."""
    print_table(options, TABLE_4, functools.partial(objective, options), percent_above)


if __name__ == "__main__":
    main(__doc__, [table_3a, table_3b, table_4])
