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
    """The amounts are `product_flow[customer, plant]` and `waste_flow[plant, disposal site]`."""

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
        makers = validate.frozen(validate.indices("plants", plants))
        takers = validate.frozen(validate.indices("disposal_sites", disposal_sites))
        self._set(
            plants=makers,
            disposal_sites=takers,
            product_flow=validate.frozen(validate.signed("product_flow", product_flow)),
            waste_flow=validate.frozen(validate.signed("waste_flow", waste_flow)),
            plant_names=checked_names("plant_names", plant_names, len(makers)),
            disposal_names=checked_names("disposal_names", disposal_names, len(takers)),
        )

    def _summary(self) -> dict[str, str]:
        return {
            "plants": format_names(self.plants, self.plant_names),
            "disposal": format_names(self.disposal_sites, self.disposal_names),
        }
