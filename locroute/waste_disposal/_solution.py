"""Open plants and disposal sites, and their flows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open plants and disposal sites, and both flows. Each argument is also an attribute.

    Args:
        plants: Shape (open plants,). Their indices, which solvers give in rising order.
        disposal_sites: Shape (open disposal sites,). Their indices, likewise.
        product_flow: Shape (customers, plants). The units of product that each customer gets from
            each plant, with a column for the closed plants too.
        waste_flow: Shape (plants, disposal sites). The units of waste that each plant sends to each
            disposal site, open or closed.
        plant_names: The open plants' names, in the order of `plants`. Solvers fill them in if the
            plants have any.
        disposal_names: The open disposal sites' names, likewise.

    Raises:
        InputError: An index is not a whole number, a flow is not a matrix of finite numbers, or the
            names differ from their sites in number. Feasibility is left to `locroute.check`.

    Examples:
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
        >>> solution = locroute.waste_disposal.Solution(
        ...     plants=[0],
        ...     disposal_sites=[0],
        ...     product_flow=[[4, 0], [6, 0]],
        ...     waste_flow=[[20], [0]],
        ... )
        >>> locroute.check(problem, solution).objective
        45.0
    """

    plants: Indices
    disposal_sites: Indices
    product_flow: Floats
    waste_flow: Floats
    plant_names: tuple[str, ...] | None
    disposal_names: tuple[str, ...] | None

    def __init__(
        self,
        *,
        plants: ArrayLike,
        disposal_sites: ArrayLike,
        product_flow: ArrayLike,
        waste_flow: ArrayLike,
        plant_names: Iterable[str] | None = None,
        disposal_names: Iterable[str] | None = None,
    ) -> None:
        open_plants = validate.frozen(validate.indices("plants", plants))
        open_sites = validate.frozen(validate.indices("disposal_sites", disposal_sites))
        self._set(
            plants=open_plants,
            disposal_sites=open_sites,
            product_flow=validate.frozen(validate.signed("product_flow", product_flow)),
            waste_flow=validate.frozen(validate.signed("waste_flow", waste_flow)),
            plant_names=checked_names("plant_names", plant_names, len(open_plants)),
            disposal_names=checked_names("disposal_names", disposal_names, len(open_sites)),
        )

    def _rows(self) -> dict[str, str]:
        return {
            "plants": format_names(self.plants, self.plant_names),
            "disposal": format_names(self.disposal_sites, self.disposal_names),
        }
