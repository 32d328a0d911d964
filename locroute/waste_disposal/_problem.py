"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection, checked_forcing
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._searches.siting.echelon import Echelon, checked_echelon
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class WasteDisposal(Problem[Solution]):
    """Open plants that meet the demand, and disposal sites for their waste, at the least cost.

    An infinite capacity means uncapacitated, and an infinite cost forbids the pair.

    Args:
        demand: Of each customer.
        plant_capacity: In units of product.
        plant_fixed_cost: Of opening each plant.
        waste_fraction: The waste that each plant makes for a unit of product. It may exceed 1.
        product_cost: Of one unit; a row for each customer and a column for each plant.
        disposal_capacity: In units of waste.
        disposal_fixed_cost: Of opening each disposal site.
        waste_cost: Of one unit; a row for each plant and a column for each disposal site.
        customers: Their names and coordinates, for reports.
        plants: The same for the plants.
        disposal_sites: The same for the disposal sites.
        plant_forced_open: Plants that must be open: indices, names, or a boolean mask.
        plant_forced_closed: The same for those that must be closed.
        disposal_forced_open: Disposal sites that must be open: indices, names, or a boolean mask.
        disposal_forced_closed: The same for those that must be closed.
    """

    demand: Floats
    plant_capacity: Floats
    plant_fixed_cost: Floats
    waste_fraction: Floats
    product_cost: Floats
    disposal_capacity: Floats
    disposal_fixed_cost: Floats
    waste_cost: Floats
    customers: Places | None
    plants: Places | None
    disposal_sites: Places | None
    plant_forced_open: Indices
    plant_forced_closed: Indices
    disposal_forced_open: Indices
    disposal_forced_closed: Indices

    def __init__(
        self,
        *,
        demand: ArrayLike,
        plant_capacity: ArrayLike,
        plant_fixed_cost: ArrayLike,
        waste_fraction: ArrayLike,
        product_cost: ArrayLike,
        disposal_capacity: ArrayLike,
        disposal_fixed_cost: ArrayLike,
        waste_cost: ArrayLike,
        customers: Places | None = None,
        plants: Places | None = None,
        disposal_sites: Places | None = None,
        plant_forced_open: SiteSelection = None,
        plant_forced_closed: SiteSelection = None,
        disposal_forced_open: SiteSelection = None,
        disposal_forced_closed: SiteSelection = None,
    ) -> None:
        self._set(demand=validate.amounts("demand", demand))
        self._set(
            **checked_echelon(
                len(self.demand),
                plant_capacity=plant_capacity,
                plant_fixed_cost=plant_fixed_cost,
                product_cost=product_cost,
            )
        )
        count = len(self.plant_capacity)
        self._set(
            waste_fraction=validate.amounts("waste_fraction", waste_fraction, count),
            **checked_echelon(
                count,
                disposal_capacity=disposal_capacity,
                disposal_fixed_cost=disposal_fixed_cost,
                waste_cost=waste_cost,
            ),
        )
        sites = len(self.disposal_capacity)
        self._set(
            customers=checked_places("customers", customers, len(self.demand)),
            plants=checked_places("plants", plants, count),
            disposal_sites=checked_places("disposal_sites", disposal_sites, sites),
        )
        self._set(
            **checked_forcing(
                count,
                plants,
                plant_forced_open=plant_forced_open,
                plant_forced_closed=plant_forced_closed,
            )
        )
        self._set(
            **checked_forcing(
                sites,
                disposal_sites,
                disposal_forced_open=disposal_forced_open,
                disposal_forced_closed=disposal_forced_closed,
            )
        )

    @property
    def _echelons(self) -> list[Echelon]:
        return [
            Echelon(self.plant_capacity, self.plant_fixed_cost, self.product_cost),
            Echelon(self.disposal_capacity, self.disposal_fixed_cost, self.waste_cost),
        ]

    @property
    def _forced(self) -> list[tuple[Indices, Indices]]:
        return [
            (self.plant_forced_open, self.plant_forced_closed),
            (self.disposal_forced_open, self.disposal_forced_closed),
        ]
