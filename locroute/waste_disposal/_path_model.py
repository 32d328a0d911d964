"""Model M2: a variable for each customer, plant and disposal site."""

from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.matrices import Matrix, dense
from .._core.model import variable_unit
from .._searches.siting.flow_model import SiteModel
from .._searches.siting.siting import Siting
from ._solution import Solution


class PathModel(SiteModel):
    """Model M2, (12) to (17), in the notation of the flow model M1.

    A *path* x_ijk is the share of customer i's demand that plant j makes and whose waste goes to
    disposal site k. Only a path through a far smaller site has a unit of its own.

        minimise    sum_j f_j y_j + sum_k f_k y_k + sum_ijk d_i (c_ij + e_j c_jk) x_ijk
        (13)        sum_jk x_ijk = 1
        (14), (15)  sum_ik d_i x_ijk <= s_j y_j,  sum_ij e_j d_i x_ijk <= s_k y_k

    `cuts` adds either of these families:

        A, (8) and (9)      sum_k x_ijk <= y_j,  sum_i (d_i / D) x_ijk <= y_k
        C, (18) and (19)    sum_k x_ijk <= y_j,  sum_j x_ijk <= y_k

    A plant that makes no waste has one path for each customer, which ends at no disposal site
    and so stays out of (19).
    """

    def __init__(self, siting: Siting[Solution], capacity: Floats, cuts: str) -> None:
        (_, _, product_cost), (_, _, waste_cost) = siting.echelons
        plant_capacity, disposal_capacity = np.split(capacity, [siting.plants])
        makes_waste = siting.fraction > 0
        may_supply = (
            np.isfinite(dense(product_cost)) & (siting.demand[:, None] > 0) & (plant_capacity > 0)
        )
        may_dispose = (
            np.isfinite(dense(waste_cost)) & makes_waste[:, None] & (disposal_capacity > 0)
        )
        self._paths = np.nonzero(
            may_supply[:, :, None] & np.column_stack([may_dispose, ~makes_waste])
        )
        customer, plant, end = self._paths
        fraction, has_waste, most = (
            siting.fraction[plant],
            makes_waste[plant],
            plant_capacity[plant],
        )
        by_disposal = disposal_capacity[end[has_waste]] / fraction[has_waste]
        most[has_waste] = np.minimum(most[has_waste], by_disposal)
        product = self._unit = variable_unit(siting.demand[customer], most)
        waste, share = product * fraction, product / siting.demand[customer]
        cost = product * product_cost[customer, plant]
        cost[has_waste] += waste[has_waste] * waste_cost[plant[has_waste], end[has_waste]]
        super().__init__(siting, capacity, cost)

        path, served = np.flatnonzero(~self.integer), np.flatnonzero(siting.demand)
        site = siting.plants + end[has_waste]
        self.add(len(served), 1, 1, (np.searchsorted(served, customer), path, share))
        self.add_capacities(plant, path, product)
        self.add_capacities(site, path[has_waste], waste[has_waste])
        if "A" in cuts or "C" in cuts:  # (8) is (18) wherever (14) does not imply it
            self.add_links(plant, customer, path, share)
        if "C" in cuts:
            self.add_links(site, customer[has_waste], path[has_waste], share[has_waste])
        elif "A" in cuts:  # C implies (9), by Lemma 2
            self.add_links(
                site, plant[has_waste], path[has_waste], product[has_waste] / siting.demand.sum()
            )

    def _values_of(self, flows: Sequence[Matrix]) -> Floats:
        """Split the flows into paths: a plant's customers all share its disposal sites alike."""
        (customer, plant, end), (product, waste) = self._paths, map(dense, flows)
        made = waste.sum(axis=1, keepdims=True)
        share = np.column_stack([waste / np.where(made > 0, made, 1), np.ones(len(waste))])
        values: Floats = product[customer, plant] / self._unit * share[plant, end]
        return values
