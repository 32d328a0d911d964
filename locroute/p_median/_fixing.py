"""Fixing sites by their reduced costs and by the rules."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE, OPEN

from .._searches.classic.choice import only_choice
from ._prepare import Prepared


class Fixed(NamedTuple):
    state: States
    discarded: float
    """A bound on the solutions that the fixing has excluded. It is at least the cutoff."""


def fixed_by_reduced_cost(state: States, bound: float, reduced: Floats, cutoff: float) -> Fixed:
    """Fix each site that would take the bound to the cutoff if it went the other way."""
    flipped = bound + np.abs(reduced)
    is_fixed = (flipped >= cutoff) & (state == FREE) & (reduced != 0)
    fixed = state.copy()
    fixed[is_fixed] = np.where(reduced[is_fixed] > 0, CLOSED, OPEN)
    return Fixed(fixed, flipped[is_fixed].min(initial=np.inf))


def undecided(prepared: Prepared, state: States) -> States | None:
    """Return the state with all that the rules imply, or None if it leaves no choice of sites.

    In that case its one solution, if it has any, has been offered to the run.
    """
    if len(prepared.rules):
        if (implied := implied_state(prepared.rules_with_p.rows, state)) is None:
            return None
        state = implied
    if (only := only_choice(state, prepared.problem.p)) is None:
        return state
    prepared.offer(only)
    return None
