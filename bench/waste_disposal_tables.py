"""Tables 3a, 3b and 4 of Bloemhof-Ruwaard, Salomon and Van Wassenhove, beside our own.

python -m bench.waste_disposal_tables. The paper's instances are not public, so ours are random
ones of the same design; its times are from a 1993 workstation.
"""

import time

import numpy as np

from locroute import solve
from locroute.waste_disposal import Mip, RoundOff, generate_set_one, generate_set_two, lp_bound

SETS = {
    "Set I": [generate_set_one(number) for number in range(1, 19)],
    "Set II": [generate_set_two(seed=seed) for seed in range(20)],
}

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


def print_table(title, table, value_of):
    print(f"\n{title}: deviation in % (mean, min, max, variance), then seconds (the same)")
    for index, (name, problems) in enumerate(SETS.items()):
        optima = np.array([solve(problem, gap=1e-8).objective for problem in problems])
        for row, figures in table.items():
            values, clock = [], [time.perf_counter()]
            for problem in problems:
                values.append(value_of(problem, row))
                clock.append(time.perf_counter())
            ours = [100 * np.abs(values / optima - 1), np.diff(clock)]
            cells = [
                f"{x.mean():6.2f} {x.min():6.2f} {x.max():6.2f} {x.var():7.2f} (paper {paper:6.2f})"
                for x, paper in zip(ours, figures[index], strict=True)
            ]
            print(f"{name:7}{row!s:33}", " |".join(cells), flush=True)


def objective(problem, method):
    return solve(problem, method=method).objective


if __name__ == "__main__":
    print_table("Table 3a, LP bounds", TABLE_3A, lambda problem, lp: lp_bound(problem, *lp))
    print_table("Table 3b, heuristics", TABLE_3B, objective)
    print_table("Table 4, MIPs", TABLE_4, objective)
