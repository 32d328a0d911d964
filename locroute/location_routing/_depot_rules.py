"""The site rules on the depots: which sets may open, and what else a set of routes must pay for."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.states import FREE

from .._core.fit import fits
from .._core.rules import Rules
from .._searches.rule_search import fixed_by, needed_sites, repaired_sites, state_of


class DepotRules:
    """A depot is *used* if it runs a route, and *idle* if it is open only to meet a rule.

    Args:
        stated: The problem's rules.
        implied: Rules that every solution meets anyway, such as that the depots hold the demand.
        fixed_cost: Shape (depots,).
    """

    def __init__(self, stated: Rules, implied: Rules, fixed_cost: Floats) -> None:
        self.stated, self.all, self._fixed_cost = stated, stated + implied, fixed_cost
        self.may_idle = self._depots_in(~fits(stated.at_least, stated.given))
        """Shape (depots,). Whether a lower limit could need the depot."""
        is_capped = self._depots_in(~fits(stated.totals(np.arange(stated.sites)), stated.at_most))
        self.is_free: Mask = (fixed_cost == 0) & ~is_capped
        """Shape (depots,). Whether the depot costs nothing and can break no rule."""

    def _depots_in(self, rules: Mask) -> Mask:
        stated = self.stated
        return np.isin(
            np.arange(stated.sites), stated.site[rules[stated.rule] & (stated.weight > 0)]
        )

    @functools.cached_property
    def fixed(self) -> States:
        """What propagation fixes. If it finds a conflict, `first_sites` will name that."""
        state = fixed_by(self.all)
        return np.full(self.all.sites, FREE, np.int8) if state is None else state

    def completed(self, is_used: Mask, is_open: Mask | None) -> Mask | None:
        """Return the used depots and cheap idle ones that meet the rules, or None if none is found.

        It costs no more than `is_open`, if that holds the used depots and meets the rules.
        """
        if self.stated.are_met(is_used):
            return is_used
        found = [self._search(self.stated, is_used, is_used, self._fixed_cost + 1e-300)]
        if is_open is not None and self.stated.are_met(is_open | is_used):
            found.append(needed_sites(self.stated, is_used, is_open | is_used, self._fixed_cost))
        sets = (depots for depots in found if depots is not None)
        return min(sets, key=lambda depots: self._fixed_cost[depots].sum(), default=None)

    def repaired(self, is_open: Mask, is_kept: Mask) -> Mask | None:
        """Return a set near `is_open` that meets all rules, and agrees with it where `is_kept`."""
        return self._search(self.all, is_open, is_kept, self._fixed_cost, trims=False)

    def _search(
        self, rules: Rules, is_open: Mask, is_kept: Mask, cost: Floats, *, trims: bool = True
    ) -> Mask | None:
        fixed = np.where(is_kept, state_of(is_open), FREE).astype(np.int8)
        return repaired_sites(rules, is_open, fixed, cost, trims=trims)
