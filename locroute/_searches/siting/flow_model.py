"""The model with a variable for each flow: M1 of Bloemhof-Ruwaard, Salomon and Van Wassenhove.

Equation numbers are those of their paper. The notation is that of the kernel network.pxd, in
which i is a customer, j a plant and k a disposal site, and D is the total demand.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core import matrices
from ..._core.fit import fits, is_widely_spread
from ..._core.matrices import Entries, Matrix
from ..._core.model import Model, ModelBuilder, Rows, no_good_cut, variable_unit
from ..rule_search import state_of
from .siting import Siting

_NOISE = 1e-14
"""A variable below this is a rounding error, and no flow."""


class SiteModel(ModelBuilder):
    """What the models M1 and M2 share. The first variables are the openings y, then come the flows.

    Every variable lies in [0, 1], and every constraint is divided by its demand or capacity, so
    that HiGHS's absolute tolerances act as relative ones.
    """

    def __init__(self, siting: Siting[Any], capacity: Floats, flow_cost: Floats) -> None:
        self.siting, self.capacity = siting, capacity
        super().__init__()
        self.opening = self.variables(siting.fixed_cost, integer=True)
        self.variables(flow_cost)

    def add_capacities(self, site: Indices, variable: Indices, amount: Floats) -> None:
        """Add the capacity constraints, which are (3) and (5) in M1, and (14) and (15) in M2.

            for each site j:  sum over its variables v of (amount_v / s_j) x_v <= y_j

        Each of the arrays has an entry for each of those variables.
        """
        sites = np.unique(site)
        share, row = amount / self.capacity[site], np.searchsorted(sites, site)
        self.add(len(sites), -np.inf, 0, (row, variable, share), (np.arange(len(sites)), sites, -1))

    def add_links(self, site: Indices, group: Indices, variable: Indices, share: ArrayLike) -> None:
        """Add the linking constraints, also called variable upper bounds.

            for each site j and group:  sum over their variables v of share_v x_v <= y_j

        Each of the arrays has an entry for each of those variables. `share` may be one number.
        """
        pairs, row = np.unique(group * len(self.capacity) + site, return_inverse=True)
        opening = np.arange(len(pairs)), pairs % len(self.capacity), -1
        self.add(len(pairs), -np.inf, 0, (row, variable, share), opening)

    def add_cardinality_cuts(self) -> None:
        """Add the inequalities B, (10) and (11): sum_j y_j >= alpha and sum_k y_k >= beta.

        alpha is the least number of plants that can hold D, and beta the least number of disposal
        sites that can hold D * min_j e_j.
        """
        siting, total = self.siting, self.siting.demand.sum()
        for sites, amount in zip(
            self._sites_by_echelon(), [total, total * siting.fraction.min()], strict=False
        ):
            covered = np.append(0, np.sort(self.capacity[sites])[::-1].cumsum())
            self.add(1, float(np.sum(~fits(amount, covered))), np.inf, (0, sites, 1))

    def add_rules(self) -> None:
        """Add the site rules."""
        self.add_rows(self.siting.rules.stated.model_rows(self.opening, len(self.opening)))

    def add_total_capacity(self) -> None:
        """Add sum_j s_j y_j >= D. The model implies it, but HiGHS finds cover cuts in it."""
        plants = self._sites_by_echelon()[0]
        if total := self.siting.demand.sum():
            self.add(1, 1, np.inf, (0, plants, self.capacity[plants] / total))

    def model(self, is_open: Mask | None = None) -> Model:
        """Return the model. With `is_open`, of shape (sites,), the openings are fixed to that."""
        model = self.build(self.siting.run.objective)
        if is_open is not None:
            model.lower[self.opening] = model.upper[self.opening] = is_open
        return model

    def for_highs(self) -> Model:
        """Complete the model as a MIP. Where HiGHS's tolerances could misjudge it, loosen it."""
        siting = self.siting
        self.add_total_capacity()
        self.add_rules()
        is_delicate = (
            is_widely_spread(siting.demand, siting.capacity) or siting.rules.stated.is_delicate
        )
        return self.model().loosened(self.integer) if is_delicate else self.model()

    def incumbent(self) -> Floats | None:
        """Return the values of all variables in the run's solution, or None if it has none."""
        siting = self.siting
        if siting.run.solution is None:
            return None
        flows = [flow for _, flow in siting.parts_of(siting.run.solution)]
        return np.concatenate([siting.best_state == OPEN, self._values_of(flows).clip(0, 1)])

    def offer(self, x: Floats) -> None:
        """Offer the sites of a MIP's solution. Its own flows are only within a tolerance."""
        self.siting.solve_flows(state_of(x[self.opening] > 0.5), self._flows, exact=False)

    def cut_off(self, x: Floats) -> Rows | None:
        """Return rows that exclude a MIP's solution and nothing better than the incumbent."""
        return cut_off_sites(self.siting, self._flows, self.opening, x)

    @functools.cached_property
    def _flows(self) -> Flows:
        return Flows(self.siting.network)

    def _values_of(self, flows: Sequence[Matrix]) -> Floats:
        raise NotImplementedError

    def _sites_by_echelon(self) -> list[Indices]:
        sites = np.arange(len(self.capacity))
        return np.split(sites, [self.siting.plants])[: len(self.siting.echelons)]


class FlowModel(SiteModel):
    """Model M1, (1) to (7), with each flow as a share of the most that its row can have.

    x_ij is a share of the demand d_i, and z_jk a share of plant j's most waste, e_j D. Only a flow
    to a site far smaller than that has a unit of its own, as `variable_unit` says.

        minimise  sum_j f_j y_j + sum_k f_k y_k + sum_ij d_i c_ij x_ij + sum_jk e_j D c_jk z_jk
        (2)       sum_j x_ij = 1
        (4)       sum_i (d_i / D) x_ij = sum_k z_jk                 for each plant with e_j > 0
        (3), (5)  sum_i d_i x_ij <= s_j y_j,  sum_j e_j D z_jk <= s_k y_k
        (8), (9)  x_ij <= y_j,  z_jk <= y_k

    On one echelon, and with (8), this is the strong formulation of facility location.

    Args:
        siting: The problem.
        capacity: Shape (sites,). A site with a capacity of 0 gets no flow variables.
        links: Whether to add the inequalities A, which are (8) and (9).
    """

    def __init__(self, siting: Siting[Any], capacity: Floats, *, links: bool) -> None:
        capacities = np.split(capacity, [siting.plants])
        most_waste = siting.fraction * siting.demand.sum() * (capacities[0] > 0)
        self._amounts = [siting.demand, most_waste][: len(siting.echelons)]
        allowed = [matrices.allowed(echelon.unit_cost) for echelon in siting.echelons]
        allowed = [
            pairs.where((amount[pairs.row] > 0) & (site_capacity[pairs.site] > 0))
            for pairs, amount, site_capacity in zip(
                allowed, self._amounts, capacities, strict=False
            )
        ]
        self.pairs = [(pairs.row, pairs.site) for pairs in allowed]
        self._units = [
            variable_unit(amount[row], site_capacity[column])
            for amount, site_capacity, (row, column) in zip(
                self._amounts, capacities, self.pairs, strict=False
            )
        ]
        units = self._units
        costs = [pairs.value for pairs in allowed]
        super().__init__(siting, capacity, np.concatenate(units) * np.concatenate(costs))
        self.flow_variables = np.split(np.flatnonzero(~self.integer), [len(units[0])])
        shares = [
            unit / amount[row]
            for unit, amount, (row, _) in zip(units, self._amounts, self.pairs, strict=True)
        ]

        customer, plant = self.pairs[0]
        served = np.flatnonzero(siting.demand)
        supplied = np.searchsorted(served, customer), self.flow_variables[0], shares[0]
        self.add(len(served), 1, 1, supplied)
        if len(siting.echelons) == 2:
            made = units[0] / siting.demand.sum() * (siting.fraction[plant] > 0)
            taken = self.pairs[1][0], self.flow_variables[1], -shares[1]
            self.add(siting.plants, 0, 0, (plant, self.flow_variables[0], made), taken)
        for index, ((row, column), unit) in enumerate(zip(self.pairs, units, strict=True)):
            site, variable = column + index * siting.plants, self.flow_variables[index]
            self.add_capacities(site, variable, unit)
            if links:
                needed = unit < capacity[site]  # otherwise (3) or (5) implies it
                self.add_links(site[needed], row[needed], variable[needed], 1)

    def flows(self, x: Floats) -> list[Matrix]:
        """Return the flows of each echelon, in the problem's units, for the model's solution x."""
        parts = zip(self.pairs, self.flow_variables, self._units, strict=True)
        return self.siting.as_flows(
            [Entries(*at, x[own] * unit).where(x[own] > _NOISE) for at, own, unit in parts]
        )

    def _values_of(self, flows: Sequence[Matrix]) -> Floats:
        parts = zip(flows, self.pairs, self._units, strict=True)
        return np.concatenate([matrices.flows_at(flow, *at) / unit for flow, at, unit in parts])


def cut_off_sites(siting: Siting[Any], flows: Flows, opening: Indices, x: Floats) -> Rows | None:
    """Solve the flows on the sites that a MIP's solution x opens in its columns `opening`.

    Returns the row that excludes just that set of sites, or None if it may still hold a solution
    better than the incumbent.
    """
    is_open = x[opening] > 0.5
    if not siting.run.is_no_better(siting.solve_flows(state_of(is_open), flows)):
        return None
    return no_good_cut(opening, is_open, len(x))
