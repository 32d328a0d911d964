"""A set of sites that meets the rules, or a proof that none does."""

from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.rules.repair import Repair
from locroute_kernels.states import CLOSED, FREE, OPEN

from .._core.rules import Rules
from .._core.run import Run

_STEPS = 200
"""The steps of the local search between two looks at the clock."""
_FIRST_WORK = 2000
"""Its work before HiGHS has a turn, for each weight in the rules."""
_REPAIR_STEPS = 100
"""The steps in which a short repair must succeed, beyond one for each site."""
_FIRST_NODES = 200
_GROWTH = 4
"""Each turn of either is this many times longer than its last."""


class Finding(NamedTuple):
    """If it has no sites and no proof, the run stopped before the question was decided."""

    is_open: Mask | None = None
    is_infeasible: bool = False


def fixed_by(rules: Rules) -> States | None:
    """Return the sites that propagation fixes from the start, or None if it finds a conflict."""
    return implied_state(rules.rows, np.full(rules.sites, FREE, np.int8))


def find_sites(rules: Rules, run: Run[Any], cost: Floats, wanted: Mask | None = None) -> Finding:
    """Search until some sites meet the rules. A local search and HiGHS take ever longer turns.

    Args:
        rules: On all the problem's sites.
        run: Says when to stop. Nothing is reported to it.
        cost: Shape (sites,). The search prefers to open sites whose cost is low, and leaves none
            with a positive cost open that the rules do not need.
        wanted: The sites to start from. By default they are those whose cost is negative.
    """
    if (fixed := fixed_by(rules)) is None:
        return Finding(is_infeasible=True)
    repair = Repair(rules.rows, run.limits.seed_of(0))
    start = state_of(cost < 0 if wanted is None else wanted)
    repair.start_from(np.where(fixed == FREE, start, fixed))
    work, nodes, clock = _FIRST_WORK * (len(rules.site) + 100), _FIRST_NODES, run.subproblem(0)
    while True:
        while repair.work < work:
            if (is_open := repair.search(fixed, cost, _STEPS, True)) is not None:
                return Finding(is_open)
            if clock.stopped:
                return Finding()
        finding = _solve_mip(rules, run, nodes)
        if finding.is_infeasible or finding.is_open is not None or clock.stopped:
            return finding
        work, nodes = _GROWTH * work, _GROWTH * nodes


def _solve_mip(rules: Rules, run: Run[Any], nodes: int) -> Finding:
    """Ask HiGHS for any sites. Those that meet a rule only within its tolerance are cut off."""
    from .._core.highs import MixedIntegerProgram
    from .._core.model import Model, Rows, no_good_cut

    sites, integer = np.arange(rules.sites), np.ones(rules.sites, bool)
    rows = rules.rows_with_margin(sites, rules.sites)
    while True:
        model = Model(np.zeros(rules.sites), np.zeros(rules.sites), np.ones(rules.sites), rows)
        inner, found = run.subproblem(0), list[Floats]()
        program = MixedIntegerProgram(model, inner, integer)
        program.solve(None, found.append, nodes)
        if not found or inner.stopped:
            return Finding(is_infeasible=program.is_infeasible)
        if rules.are_met(is_open := found[-1] > 0.5):
            return Finding(is_open)
        rows = Rows.stacked(rows, no_good_cut(sites, is_open, rules.sites))


def needed_sites(rules: Rules, is_used: Mask, is_open: Mask, cost: Floats) -> Mask:
    """Return the used sites, and those others of `is_open` that the rules need. Those meet them."""
    if rules.are_met(is_used):
        return is_used
    fixed = np.where(is_used, OPEN, FREE).astype(np.int8)
    trimmed = repaired_sites(rules, is_open, fixed, cost + 1e-300, trims=True)
    return is_open if trimmed is None else trimmed


def repaired_sites(
    rules: Rules, is_open: Mask, fixed: States, cost: Floats, *, trims: bool, seed: int = 0
) -> Mask | None:
    """Return sites near `is_open` that meet the rules, or None if a short search finds none.

    Only the sites that are free in `fixed` change. With `trims`, those with a positive `cost` that
    no rule needs are then closed.
    """
    repair = Repair(rules.rows, seed)
    repair.start_from(np.where(fixed == FREE, state_of(is_open), fixed))
    return repair.search(fixed, cost, len(is_open) + _REPAIR_STEPS, trims)


def state_of(is_open: Mask) -> States:
    """Return the state in which these sites are open, and all others are closed."""
    return np.where(is_open, OPEN, CLOSED).astype(np.int8)
