"""Linear programs in rational arithmetic, for instances at which a MIP's tolerances give out."""

import itertools
import math
from fractions import Fraction

import numpy as np

NOISE = 1 + Fraction(1, 10**14)
"""A factor on capacities that covers a few rounding errors, and less than a unit up to 1e13."""


def least_cost(cost, equal, equal_to, below, at_most):
    """min cost @ x  with  equal @ x = equal_to,  below @ x <= at_most * NOISE,  x >= 0.

    The right sides are not negative. An infinite cost forbids its variable, and an infinite side
    drops its row. The result is infinite if there is no solution.
    """
    allowed, finite = np.isfinite(cost), np.isfinite(at_most)
    matrix = np.vstack([equal, below[finite]])[:, allowed]
    sides = [*map(Fraction, equal_to), *(Fraction(side) * NOISE for side in at_most[finite])]
    variables, rows = matrix.shape[1], len(matrix)
    tableau = [
        [*map(Fraction, line), side]
        for line, side in zip(np.hstack([matrix, np.eye(rows)]).tolist(), sides, strict=True)
    ]
    # Each row starts with a column of its own in the basis, which is artificial for an equation.
    # Those cost so much that any solution without them is cheaper.
    big = Fraction(10) ** 200
    costs = [*map(Fraction, cost[allowed]), *(big * (row < len(equal)) for row in range(rows)), 0]
    for line in tableau[: len(equal)]:
        costs = [own - big * entry for own, entry in zip(costs, line, strict=True)]
    value = -_minimised(tableau, costs, list(range(variables, variables + rows)))
    return float(value) if value < 10**100 else math.inf


def _minimised(tableau, reduced, basis):
    """Run the simplex with Bland's rule, and return the last entry of the reduced costs."""
    while (entering := next((j for j, r in enumerate(reduced[:-1]) if r < 0), None)) is not None:
        *_, leaving = min(
            (line[-1] / line[entering], basis[row], row)
            for row, line in enumerate(tableau)
            if line[entering] > 0
        )
        pivot = [entry / tableau[leaving][entering] for entry in tableau[leaving]]
        used = [column for column, entry in enumerate(pivot) if entry]
        for line in [*tableau, reduced]:
            if factor := line[entering]:
                for column in used:
                    line[column] -= factor * pivot[column]
        tableau[leaving], basis[leaving] = pivot, entering
    return reduced[-1]


def best_of_all_sets(fixed_cost, flow_cost):
    """The least fixed_cost @ is_open + flow_cost(is_open, relaxed), where more sites never hurt.

    With `relaxed`, `flow_cost` must ignore any limits on which sites may be open together.
    """
    sets = np.array(list(itertools.product([False, True], repeat=len(fixed_cost))))
    best, least_flow_cost = math.inf, flow_cost(sets[-1], True)
    for is_open in sets[np.argsort(sets @ fixed_cost)]:
        if fixed_cost @ is_open + least_flow_cost < best:
            best = min(best, fixed_cost @ is_open + flow_cost(is_open, False))
    return best
