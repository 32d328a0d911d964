"""A covering instance as it shrinks during a search, and its link to the run."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, States
from locroute_kernels.covering.instance import Instance
from locroute_kernels.covering.reduction import reduce_instance

from ..._core.fit import are_whole
from ..._core.limits import LEAST_GAP
from ..._core.rules import Rules
from ..._core.run import Run

_REDUCTION_WORK = 2_000_000_000
_REDUCTION_PART = 0.3
"""The search for dominance takes at most this part of the time left, to leave some for solving."""
_NOISE = 0.001
"""The part of a step by which a bound must pass a multiple of it, to be rounded up to the next."""


class Cover:
    """What is left of an instance: it keeps an optimal solution, unless the incumbent is one.

    The kernels minimise a *value*, which is the objective, negated if that is maximised, less the
    instance's offset. They number the sites that are left from 0.

    Args:
        instance: It is changed in place.
        state: Shape (sites,). The sites that are fixed from the start.
        rules: The site rules, on all the sites.
        run: Is told of bounds, and gives the cutoff.
        offer: Is given all the open sites of a solution, and reports it to the run if it is one.
    """

    def __init__(
        self,
        instance: Instance,
        state: States,
        rules: Rules,
        run: Run[Any],
        offer: Callable[[Indices], object],
    ) -> None:
        self.instance, self.run, self._all_rules, self._offer = instance, run, rules, offer
        self.restrict(state)

    def restrict(self, state: States) -> None:
        """Fix sites, and reduce the rest. If that leaves no choice, the run has its proof."""
        instance, rules = self.instance, self._all_rules
        turn = self.run.subproblem(0, seconds=_REDUCTION_PART * self.run.seconds_left)
        with self.run.phase("reduction"):
            reduce_instance(instance, state, len(rules) > 0, _REDUCTION_WORK, lambda: turn.stopped)
        self.labels, self._opened = instance.labels, instance.opened_labels
        self.is_decided = instance.is_infeasible or not instance.sites
        if self.is_decided:
            if not instance.is_infeasible:
                self._offer(self._opened)
            self.run.report_bound(-self.run.sense * math.inf)
            return
        self.rules = rules_left(rules, instance)
        self.amounts = instance.weights if instance.is_maximal else instance.costs
        """The weights of a maximal cover, or the costs of a set cover."""
        self._step, self._total = _common_step(self.amounts), float(self.amounts.sum())
        self._least_amount = float(self.amounts.min(initial=math.inf))
        self.report(-self._total if instance.is_maximal else 0.0)

    @property
    def size(self) -> int:
        """About the work of one pass over the instance."""
        instance = self.instance
        return instance.pairs + 4 * (instance.clients + instance.sites + len(self.rules.site))

    def value_of(self, objective: float) -> float:
        return -self.run.sense * objective - self.instance.offset

    @property
    def cutoff(self) -> float:
        """A bound of this value proves the incumbent within the run's gap."""
        return self._cutoff_at(self.run.cutoff, 1e-13)

    @property
    def strict_cutoff(self) -> float:
        """Every solution that is better than the incumbent has a value below this."""
        return self._cutoff_at(self.run.objective, -LEAST_GAP / 4)

    def _cutoff_at(self, objective: float, margin: float) -> float:
        if math.isinf(objective):
            return self._beyond_all
        value = self.value_of(objective) + margin * abs(objective)
        if not self._step or abs(value) > 2 * self._total:
            return value
        return min(value, self._step * (math.ceil(value / self._step) - 1 + 2 * _NOISE))

    @property
    def _beyond_all(self) -> float:
        """A value that no solution reaches."""
        return 1.01 * self._total or 1.0

    def report(self, bound: float) -> None:
        """Tell the run that no solution which is left has a lower value."""
        if bound >= self._beyond_all:
            bound = math.inf
        elif self.instance.is_maximal and bound > -0.99 * self._least_amount:
            bound = max(bound, 0.0)
        elif self._step and bound >= -self._total:
            bound = max(bound, self._step * math.ceil(bound / self._step - _NOISE))
        self.run.report_bound(-self.run.sense * (self.instance.offset + bound))

    def offer(self, sites: Indices) -> None:
        self._offer(np.concatenate([self._opened, self.labels[sites]]))

    def left_of(self, sites: Indices) -> Indices:
        """Return the kernels' numbers for those of the problem's `sites` that are left."""
        is_given = np.zeros(self._all_rules.sites, bool)
        is_given[sites] = True
        return np.flatnonzero(is_given[self.labels])


def rules_left(rules: Rules, instance: Instance) -> Rules:
    """Return the rules on the sites that are left, from those on all that the instance had."""
    if len(rules):
        gone = np.delete(np.arange(rules.sites), labels := instance.labels)
        rules = rules.presolved(instance.opened_labels, gone, kept=labels)
    return rules.among(instance.sites)


def _common_step(amounts: Floats) -> float:
    """Return a number of which all the amounts are multiples, or 0 if none is evident."""
    if not len(amounts) or amounts.min() == amounts.max():
        return float(amounts.max(initial=0))
    if amounts.sum() < 2**40 and are_whole(amounts):
        return float(np.gcd.reduce(amounts.astype(np.int64)))
    return 0.0
