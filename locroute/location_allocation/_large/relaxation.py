"""The Lagrangian bound of a node: better prices over its candidates, and then pricing."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from locroute_kernels.allocation.locator import Locator
from locroute_kernels.allocation.smoothed_dual import SmoothedDual
from locroute_kernels.arrays import Floats
from locroute_kernels.quasi_newton import QuasiNewton

from ..._core.scheduler import WORK_SLICE
from .._prepare import Prepared
from .groups import Group

_STEPS = 60
"""Of the quasi-Newton method in one round."""
_RADIUS, _GROWTH = 0.15, 3.0
"""A price may move by this part of the mean cost of a unit, or this multiple of its last move."""
_AT_WALL = 0.7
"""In radii."""
_WIDTH = 1.0
"""Of the rounded corners, in mean costs of a unit and times the root of the accuracy."""
_IN_CORNERS = 0.3
"""About this part of the demand lies within them."""
_STIFFEST = 3
"""In mean demands. A larger customer is seldom split, so its price gets no shorter steps."""

# As parts of a facility's *allowance*, which is its share of the accuracy times the objective.
_TEMPERATURE = 0.3
_TOLERANCE = 0.5
"""Of pricing."""
_WORTH_ADDING = 0.1
"""What a candidate's move to the Weber point of its flows must save."""

_SHARING = 1.0
"""Supplies that differ by this many times the accuracy share their pricing."""
_FIRST_WORK = 1_000_000_000
"""The most for the first pricing. Later ones may take as much as all the rounds so far."""
_MOST_WORK = 300_000_000
"""For one search, which cannot be interrupted."""

# For each facility.
_IDLE, _NEW = 30, 6
"""The most candidates that are kept though they have no weight, and that pricing adds."""
_LEAST_WEIGHT = 0.01


class Ascent(NamedTuple):
    """The prices that one round has led to."""

    groups: list[Group]
    """With their weights, and with each one's best candidate first."""
    price: Floats
    estimate: float
    """The weighted net costs of the candidates, with the priced demand. It is no bound."""
    is_held: bool
    """Whether the trust region has held a price back."""
    dual: SmoothedDual


class Relaxation:
    """One thread's workspace. An `accuracy` is a part of the incumbent's objective.

    A method returns None if the run stops meanwhile.
    """

    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._run = prepared, prepared.run
        self._locator = Locator(prepared.instance, prepared.cost_by_facility)
        self._share = (prepared.supply / prepared.supply.sum() + 1 / len(prepared.supply)) / 2
        self._ascent_work = 0

    @property
    def work(self) -> int:
        return self._locator.work + self._ascent_work

    @property
    def _unit(self) -> float:
        """The mean cost of a unit."""
        return self._run.objective / float(self._prepared.demand.sum())

    def _allowance(self, group: Group, accuracy: float) -> float:
        return float(accuracy * self._run.objective * self._share[group.facilities[0]])

    def ascend(
        self, groups: list[Group], price: Floats, moved: Floats, accuracy: float
    ) -> Ascent | None:
        """Maximise the smoothed dual near these prices, and renew the candidates.

        `moved` has the shape of `price`, and says how far each went in the last round.
        """
        demand, width = self._prepared.demand, _WIDTH * math.sqrt(accuracy) * self._unit
        radius = np.maximum(_RADIUS * self._unit, _GROWTH * moved)
        dual = SmoothedDual(self._locator, price, radius, width)
        temperatures = [_TEMPERATURE * self._allowance(group, accuracy) for group in groups]
        for group, temperature in zip(groups, temperatures, strict=True):
            if self._run.stopped:
                return None
            facilities = group.facilities
            dual.add_group(facilities[0], len(facilities), temperature, group.candidates)
        in_softmin = np.minimum(demand, _STIFFEST * demand.mean()) / np.mean(temperatures)
        curvature = demand * (_IN_CORNERS / width + in_softmin)
        method = QuasiNewton(dual, price, 1 / curvature)
        while method.steps < _STEPS and method.advance(_STEPS - method.steps, WORK_SLICE):
            if self._run.stopped:
                return None
        is_held = bool((np.abs(method.point().clip(0) - price) > _AT_WALL * radius).any())
        price, (net_costs, weights) = method.point(), dual.outcome()
        estimate = float((price * demand).sum() + (weights * net_costs).sum())
        ends = np.cumsum([len(group.candidates) for group in groups])[:-1]
        parts = zip(groups, np.split(net_costs, ends), np.split(weights, ends), strict=True)
        groups = [self._renewed(dual, at, *part, accuracy) for at, part in enumerate(parts)]
        self._ascent_work += dual.work
        return Ascent(groups, price.clip(0), estimate, is_held, dual)

    def _renewed(
        self, dual: SmoothedDual, index: int, group: Group, net_cost: Floats, weight: Floats,
        accuracy: float,
    ) -> Group:  # fmt: skip
        """Drop a group's worst candidates, and add the Weber points of those that are in use."""
        used = np.flatnonzero(weight > _LEAST_WEIGHT)
        moved, saving = dual.relocations(index, used)
        kept = np.argsort(net_cost, kind="stable")[: len(used) + _IDLE * len(group.facilities)]
        group = replace(group, candidates=group.candidates[kept], weight=weight[kept])
        return group.with_candidates(
            moved[saving > _WORTH_ADDING * self._allowance(group, accuracy)]
        )

    def certify(self, ascent: Ascent, accuracy: float) -> tuple[float, list[Group]] | None:
        """Search each group's whole box. Return the bound L, and the groups with new candidates."""
        supply = self._prepared.supply
        self._locator.set_prices(ascent.price)
        terms, groups = [float((ascent.price * self._prepared.demand).sum())], []
        families = self._families(ascent.groups, 1 + _SHARING * accuracy)
        work = max(_FIRST_WORK, self.work) // len(families)
        for family in families:
            if self._run.stopped:
                return None
            first, allowance = family[0], self._allowance(family[0], accuracy)
            facility, count = first.facilities[0], len(first.facilities)
            least, found = self._locator.search(
                facility, first.box, first.candidates[0], _TOLERANCE * allowance,
                _TEMPERATURE * allowance, _NEW * count, min(work, _MOST_WORK),
            )  # fmt: skip
            terms += [least * supply[group.facilities].sum() / supply[facility] for group in family]
            groups += [group.with_candidates(found) for group in family]
        # The margin covers the rounding in all the sums.
        return math.fsum(terms) - 1e-12 * math.fsum(map(abs, terms)), groups

    def _families(self, groups: list[Group], spread: float) -> list[list[Group]]:
        """Collect the groups that differ only in their supplies, and by at most this factor.

        They share the pricing of the first, which is the smallest. A knapsack's value is concave in
        its capacity, so no larger facility has a lower net cost for each unit of its supply.
        """
        supply, cost_kinds = self._prepared.supply, self._prepared.cost_kinds
        families, latest = list[list[Group]](), dict[tuple[int, bytes], list[Group]]()
        for group in sorted(groups, key=lambda group: supply[group.facilities[0]]):
            facility = group.facilities[0]
            key = cost_kinds[facility], group.box.tobytes()
            if (
                key not in latest
                or supply[facility] > spread * supply[latest[key][0].facilities[0]]
            ):
                latest[key] = []
                families.append(latest[key])
            latest[key].append(group)
        return families
