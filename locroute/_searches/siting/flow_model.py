"""The model with a variable for each flow (M1 of Bloemhof-Ruwaard, Salomon, Van Wassenhove)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask

from ..._core.model import Model, ModelBuilder
from .siting import Siting


class SiteModel(ModelBuilder):
    """What all models share. The first variables open the sites.

    Amounts are in units of their own row or site, so that HiGHS's tolerances are relative.
    """

    def __init__(self, siting: Siting[Any], capacity: Floats, flow_cost: Floats) -> None:
        self.siting, self.capacity = siting, capacity
        super().__init__()
        self.variables(siting.fixed_cost, integer=True)
        self.variables(flow_cost)

    def add_capacities(self, site: Indices, variable: Indices, amount: Floats) -> None:
        """(3) and (5): each variable at 1 loads its site with this amount."""
        sites = np.unique(site)
        share, row = amount / self.capacity[site], np.searchsorted(sites, site)
        self.add(len(sites), -np.inf, 0, (row, variable, share), (np.arange(len(sites)), sites, -1))

    def add_links(self, site: Indices, group: Indices, variable: Indices, share: ArrayLike) -> None:
        """The variables of a site and a group, each times its share, sum to at most its opening."""
        pairs, row = np.unique(group * len(self.capacity) + site, return_inverse=True)
        opening = np.arange(len(pairs)), pairs % len(self.capacity), -1
        self.add(len(pairs), -np.inf, 0, (row, variable, share), opening)

    def add_counts(self) -> None:
        """Inequalities B, (10) and (11): at least as many sites as the largest would have to be."""
        siting, total = self.siting, self.siting.demand.sum()
        for sites, amount in zip(
            self._tiers(), [total, total * siting.fraction.min()], strict=False
        ):
            covered = np.append(0, np.sort(self.capacity[sites])[::-1].cumsum())
            self.add(1, float(np.sum(covered < amount * (1 - 1e-9))), np.inf, (0, sites, 1))

    def add_total_capacity(self) -> None:
        """Implied by the other rows, but HiGHS finds cover cuts in it."""
        plants = self._tiers()[0]
        self.add(1, 1, np.inf, (0, plants, self.capacity[plants] / self.siting.demand.sum()))

    def model(self, is_open: Mask | None = None) -> Model:
        """With `is_open`, the sites are decided."""
        model = self.build(self.siting.run.objective)
        if is_open is not None:
            model.lower[self.integer] = model.upper[self.integer] = is_open
        return model

    def point(self, flows: Sequence[Floats]) -> Floats:
        """The values of all variables for these flows of each level."""
        is_used = np.concatenate([flow.any(axis=0) for flow in flows])
        return np.concatenate([is_used, self._flow_variables(flows).clip(0, 1)])

    def _flow_variables(self, flows: Sequence[Floats]) -> Floats:
        raise NotImplementedError

    def _tiers(self) -> list[Indices]:
        sites = np.arange(len(self.capacity))
        return np.split(sites, [self.siting.plants])[: len(self.siting.levels)]


class FlowModel(SiteModel):
    """A variable is the part of a row's amount that goes to a site; a plant's is its most waste.

    Args:
        capacity: Of all sites. One of 0 gets no flows.
        links: Whether to add inequalities A, (8) and (9).
    """

    def __init__(self, siting: Siting[Any], capacity: Floats, *, links: bool) -> None:
        tiers = np.split(capacity, [siting.plants])
        most_waste = siting.fraction * siting.demand.sum() * (tiers[0] > 0)
        self._amounts = [siting.demand, most_waste][: len(siting.levels)]
        self._pairs = [
            np.nonzero(np.isfinite(level.unit_cost) & (amount[:, None] > 0) & (room > 0))
            for level, amount, room in zip(siting.levels, self._amounts, tiers, strict=False)
        ]
        loads = [amount[row] for amount, (row, _) in zip(self._amounts, self._pairs, strict=True)]
        costs = [level.unit_cost[at] for level, at in zip(siting.levels, self._pairs, strict=True)]
        super().__init__(siting, capacity, np.concatenate(loads) * np.concatenate(costs))
        variables = np.flatnonzero(~self.integer)
        self._variables = np.split(variables, [len(loads[0])])

        customer, plant = self._pairs[0]
        served = np.flatnonzero(siting.demand)
        self.add(len(served), 1, 1, (np.searchsorted(served, customer), self._variables[0], 1))
        if len(siting.levels) == 2:
            made = loads[0] / siting.demand.sum() * (siting.fraction[plant] > 0)
            taken = self._pairs[1][0], self._variables[1], -1
            self.add(siting.plants, 0, 0, (plant, self._variables[0], made), taken)
        for index, ((row, column), load) in enumerate(zip(self._pairs, loads, strict=True)):
            site, variable = column + index * siting.plants, self._variables[index]
            self.add_capacities(site, variable, load)
            if links:
                needed = load < capacity[site]  # otherwise the capacity's row implies it
                self.add_links(site[needed], row[needed], variable[needed], 1)

    def flows(self, x: Floats) -> list[Floats]:
        flows = [np.zeros(level.unit_cost.shape) for level in self.siting.levels]
        for index, (flow, at) in enumerate(zip(flows, self._pairs, strict=True)):
            values = x[self._variables[index]]
            flow[at] = np.where(values > 1e-12, values, 0) * self._amounts[index][at[0]]
        return self.siting.balanced(flows)

    def _flow_variables(self, flows: Sequence[Floats]) -> Floats:
        parts = zip(flows, self._pairs, self._amounts, strict=True)
        return np.concatenate([flow[at] / amount[at[0]] for flow, at, amount in parts])
