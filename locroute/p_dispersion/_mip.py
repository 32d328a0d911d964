"""Method "mip": a set packing model on HiGHS for each threshold."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.highs import MixedIntegerProgram
from .._core.model import Model, Rows, no_good_cut
from .._core.rules import Rules
from .._searches.classic.choice import all_rules
from ._heuristic import Tabu
from ._prepare import Prepared


def solve_mips(prepared: Prepared, tabu: Tabu) -> None:
    """Ask HiGHS for a better solution than the incumbent, until it proves that there is none.

        sum_j y_j = p,   the site rules,   and  sum_(j in C) y_j <= 1

    for cliques C that cover all pairs which are no farther apart than the incumbent's nearest.
    No distance is a coefficient, so HiGHS's tolerances cannot blur two of them.
    """
    run, count = prepared.run, prepared.problem._site_count
    sites, zeros = np.arange(count), np.zeros(count)
    cuts: list[Rows] = []
    while not run.stopped:
        with run.phase("setup"):
            rules = all_rules(prepared.problem) + _not_both(_near_pairs(prepared), count)
            rows = Rows.stacked(rules.rows_with_margin(sites, count), *cuts)
            inner, found = run.subproblem(0, run.iterations_left), list[Floats]()
            program = MixedIntegerProgram(Model(zeros, zeros, zeros + 1, rows), inner, zeros == 0)
        with run.phase("mip"):
            program.solve(None, found.append)
        if program.is_infeasible:
            prepared.report_upper(prepared.lower)
        elif not found:
            run.count_iterations("nodes", int(inner.stats["nodes"]))
            return
        elif rules.are_met(is_open := found[-1] > 0.5):
            prepared.offer(sites[is_open])
            tabu.improve(300)
        else:  # it meets a rule only within HiGHS's tolerance
            cuts.append(no_good_cut(sites, is_open, count))
        run.count_iterations("nodes", max(int(inner.stats["nodes"]), 1))


def _near_pairs(prepared: Prepared) -> Indices:
    """Return shape (pairs, 2)."""
    rows = map(prepared.separations.row_of, range(prepared.problem._site_count))
    return np.argwhere(np.triu([row <= prepared.lower for row in rows], 1))


def _not_both(pairs: Indices, count: int) -> Rules:
    """Return a rule for each pair. `Rules` merges them into cliques."""
    rule, zeros = np.repeat(np.arange(len(pairs)), 2), np.zeros(len(pairs))
    return Rules(count, rule, pairs.ravel(), np.ones(len(rule)), zeros, zeros + 1, zeros, str)
