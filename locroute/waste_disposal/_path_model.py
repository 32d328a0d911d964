"""Model M2: a variable for each customer, plant and disposal site."""

from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats

from .._searches.siting.flow_model import SiteModel
from .._searches.siting.siting import Siting
from ._solution import Solution


class PathModel(SiteModel):
    """(12) to (17), and with `cuts` any of A, as (8) and (9), and C, as (18) and (19).

    A plant that makes no waste has one path for each customer, which ends at no disposal site
    and so stays out of (19).
    """

    def __init__(self, siting: Siting[Solution], capacity: Floats, cuts: str) -> None:
        (_, _, product_cost), (_, _, waste_cost) = siting.levels
        plant_room, disposal_room = np.split(capacity, [siting.plants])
        is_dirty = siting.fraction > 0
        makes = np.isfinite(product_cost) & (siting.demand[:, None] > 0) & (plant_room > 0)
        takes = np.isfinite(waste_cost) & is_dirty[:, None] & (disposal_room > 0)
        self._paths = np.nonzero(makes[:, :, None] & np.column_stack([takes, ~is_dirty]))
        customer, plant, end = self._paths
        product = siting.demand[customer]
        waste, dirty = product * siting.fraction[plant], is_dirty[plant]
        cost = product * product_cost[customer, plant]
        cost[dirty] += waste[dirty] * waste_cost[plant[dirty], end[dirty]]
        super().__init__(siting, capacity, cost)

        path, served = np.flatnonzero(~self.integer), np.flatnonzero(siting.demand)
        site = siting.plants + end[dirty]
        self.add(len(served), 1, 1, (np.searchsorted(served, customer), path, 1))
        self.add_capacities(plant, path, product)
        self.add_capacities(site, path[dirty], waste[dirty])
        if "A" in cuts or "C" in cuts:  # (8) is (18) wherever (14) does not imply it
            self.add_links(plant, customer, path, 1)
        if "C" in cuts:
            self.add_links(site, customer[dirty], path[dirty], 1)
        elif "A" in cuts:  # C implies (9), by Lemma 2
            self.add_links(site, plant[dirty], path[dirty], product[dirty] / siting.demand.sum())

    def _flow_variables(self, flows: Sequence[Floats]) -> Floats:
        """Each plant's customers share its disposal sites in the same proportions."""
        (customer, plant, end), (product, waste) = self._paths, flows
        made = waste.sum(axis=1, keepdims=True)
        share = np.column_stack([waste / np.where(made > 0, made, 1), np.ones(len(waste))])
        values: Floats = product[customer, plant] / self.siting.demand[customer] * share[plant, end]
        return values
