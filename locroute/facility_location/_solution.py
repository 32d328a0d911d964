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
    """The open sites and the flows from them. Each argument is also an attribute.

    Args:
        sites: Shape (open sites,). Their indices, which solvers give in rising order.
        flow: Shape (customers, sites). The units that each customer gets from each site, with a
            column for the closed sites too.
        names: The open sites' names, in the order of `sites`. Solvers fill them in if the sites
            have any.

    Raises:
        InputError: An index is not a whole number, `flow` is not a matrix of finite numbers, or
            the names differ from the sites in number. Feasibility is left to `locroute.check`.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6], capacity=[8, 10], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
        ... )
        >>> solution = locroute.facility_location.Solution(sites=[1], flow=[[0, 4], [0, 6]])
        >>> locroute.check(problem, solution).objective
        68.0
    """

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
