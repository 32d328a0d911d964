"""Open sites and their flows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open `sites`, their `names` if they have any, and the amounts `flow[customer, site]`."""

    sites: Indices
    flow: Floats
    names: tuple[str, ...] | None

    def __init__(
        self, *, sites: ArrayLike, flow: ArrayLike, names: Iterable[str] | None = None
    ) -> None:
        chosen = validate.frozen(validate.indices("sites", sites))
        self._set(
            sites=chosen,
            flow=validate.frozen(validate.signed("flow", flow)),
            names=checked_names("names", names, len(chosen)),
        )

    def _summary(self) -> dict[str, str]:
        return {"sites": format_names(self.sites, self.names)}
