"""The strong formulation with binary assignments, on HiGHS."""

import numpy as np

from locroute_kernels.arrays import Floats, Ints

from ..._core.model import Rows, matrix_of, no_good_cut
from ..._core.scheduler import WORK_SLICE
from ..._searches.rule_search import state_of
from ..._searches.siting.flow_model import FlowModel
from .siting import WholeSiting


class AssignmentModel(FlowModel):
    """The flow model on one echelon. Each x_ij is a share of a whole demand, and so is 0 or 1."""

    siting: WholeSiting

    def __init__(self, siting: WholeSiting) -> None:
        super().__init__(siting, siting.capacity, links=True)
        self.integer = np.ones_like(self.integer)

    def offer(self, x: Floats) -> None:
        """Offer a solution of HiGHS's. If it overloads a site by its tolerance, mend it first."""
        siting, site_of, is_open = self.siting, self._assignment(x), x[self.opening] > 0.5
        is_open[site_of[site_of >= 0]] = True
        if not siting.allows(state := state_of(is_open)):
            return
        if len(siting.overloaded(site_of)):
            siting.improve(state, site_of, WORK_SLICE)
        else:
            siting.offer_assignment(site_of, is_open)

    def cut_off(self, x: Floats) -> Rows | None:
        """Return a row against a solution that is feasible only within HiGHS's tolerance.

        For customers C who overload site j, that is the cover inequality sum_C x_ij <= |C| - 1.
        """
        site_of, is_open = self._assignment(x), x[self.opening] > 0.5
        if not self.siting.rules.stated.are_met(is_open):
            return no_good_cut(self.opening, is_open, len(x))
        if not len(overloaded := self.siting.overloaded(site_of)):
            return None
        (customer, site), variable = self.pairs[0], self.flow_variables[0]
        is_in_cover = (site_of[customer] == site) & np.isin(site, overloaded)
        row = np.searchsorted(overloaded, site[is_in_cover])
        matrix = matrix_of((len(overloaded), len(x)), (row, variable[is_in_cover], 1))
        return Rows.of(matrix, -np.inf, np.bincount(row).astype(float) - 1)

    def _assignment(self, x: Floats) -> Ints:
        (customer, site), variable = self.pairs[0], self.flow_variables[0]
        site_of, is_chosen = np.full(len(self.siting.demand), -1, np.intc), x[variable] > 0.5
        site_of[customer[is_chosen]] = site[is_chosen]
        return site_of
