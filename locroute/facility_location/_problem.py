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
class FacilityLocation(Problem[Solution]):
    """Open sites and meet every demand, at the least fixed and transport cost.

    A customer may be served from several sites.

    Args:
        demand: Of each customer.
        capacity: Of each site. Infinite means uncapacitated.
        fixed_cost: Of opening each site.
        unit_cost: Of one unit; a row for each customer and a column for each site. An infinite
            cost forbids the pair.
        customers: Their names and coordinates, for reports.
        sites: The same for the sites.
        forced_open: Sites that must be open: indices, names, or a boolean mask.
        forced_closed: The same for those that must be closed.
    """

    demand: Floats
    capacity: Floats
    fixed_cost: Floats
    unit_cost: Floats
    customers: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices

    def __init__(
        self,
        *,
        demand: ArrayLike,
        capacity: ArrayLike,
        fixed_cost: ArrayLike,
        unit_cost: ArrayLike,
        customers: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
    ) -> None:
        self._set(demand=validate.amounts("demand", demand))
        count = len(self.demand)
        self._set(
            **checked_echelon(count, capacity=capacity, fixed_cost=fixed_cost, unit_cost=unit_cost)
        )
        self._set(
            customers=checked_places("customers", customers, count),
            sites=checked_places("sites", sites, len(self.capacity)),
        )
        self._set(
            **checked_forcing(
                len(self.capacity), sites, forced_open=forced_open, forced_closed=forced_closed
            )
        )

    @property
    def _echelon(self) -> Echelon:
        return Echelon(self.capacity, self.fixed_cost, self.unit_cost)
