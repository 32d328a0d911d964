"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection, checked_forcing
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.rules import GivenRules, checked_rules
from .._core.site_rule import SiteRule
from .._searches.siting.echelon import Echelon, checked_echelon
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class WasteDisposal(Problem[Solution]):
    """Open plants that meet the demand, and disposal sites for their waste, at the least cost.

    The objective is the sum of the open sites' fixed costs and the transport costs of product and
    of waste: (1) to (7) of Bloemhof-Ruwaard, Salomon and Van Wassenhove, "The capacitated
    distribution and waste disposal problem". Demand and waste may be split between sites. No amount
    or cost may be negative.

    Args:
        demand: Shape (customers,). The units of product that each customer needs.
        plant_capacity: Shape (plants,). The most units of product that each plant can make. It may
            be infinite.
        plant_fixed_cost: Shape (plants,). The cost of opening each plant.
        waste_fraction: Shape (plants,). The units of waste that each plant makes for one unit of
            product. It may exceed 1.
        product_cost: Shape (customers, plants). The cost of supplying one unit of product to a
            customer from a plant. An infinite cost forbids the pair.
        disposal_capacity: Shape (disposal sites,). The most units of waste that each site can take.
            It may be infinite.
        disposal_fixed_cost: Shape (disposal sites,). The cost of opening each disposal site.
        waste_cost: Shape (plants, disposal sites). The cost of sending one unit of waste from a
            plant to a disposal site. An infinite cost forbids the pair.
        customers: The customers' names and coordinates, for exports and maps.
        plants: The plants' names and coordinates.
        disposal_sites: The disposal sites' names and coordinates.
        plant_forced_open: The plants that must be open, as indices, names, or a boolean mask.
        plant_forced_closed: The plants that must be closed, in the same forms.
        disposal_forced_open: The disposal sites that must be open, in the same forms.
        disposal_forced_closed: The disposal sites that must be closed, in the same forms.
        plant_rules: A list of `SiteRule` that the open plants must meet.
        disposal_rules: The same for the open disposal sites.

    Raises:
        InputError: A shape does not fit, a value is out of range, or a site is unknown or forced
            both ways. Too little capacity, or rules that conflict, give the status "infeasible".

    Examples:
        The second plant costs more to open, but saves more than that on its waste.

        >>> problem = locroute.WasteDisposal(
        ...     demand=[4, 6],
        ...     plant_capacity=[10, 10],
        ...     plant_fixed_cost=[10, 20],
        ...     waste_fraction=[2, 0.5],
        ...     product_cost=[[1, 1], [1, 1]],
        ...     disposal_capacity=[20],
        ...     disposal_fixed_cost=[5],
        ...     waste_cost=[[1], [1]],
        ... )
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.plants.tolist()
        (40.0, [1])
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
    plant_rules: tuple[SiteRule, ...]
    disposal_rules: tuple[SiteRule, ...]

    _newer_arguments = ("plant_rules", "disposal_rules")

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
        plant_rules: GivenRules = (),
        disposal_rules: GivenRules = (),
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
        plant_rules, on_plants = checked_rules("plant_rules", plant_rules, count, plants, "plant")
        disposal_rules, on_sites = checked_rules(
            "disposal_rules", disposal_rules, sites, disposal_sites, "disposal site"
        )
        self._set(
            plant_rules=plant_rules,
            disposal_rules=disposal_rules,
            _rules=on_plants + on_sites.among(count + sites, first=count),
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
