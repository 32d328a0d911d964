"""Open sites and their flows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.matrices import GivenMatrix, Matrix, checked_flows
from .._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open sites and the flows from them. Each argument is also an attribute.

    Args:
        sites: Shape (open sites,). Their indices, which solvers give in rising order.
        flow: Shape (customers, sites). The units that each customer gets from each site, with a
            column for the closed sites too. It may be a SciPy sparse matrix, and is then kept as a
            `csr_array`.
        names: The open sites' names, in the order of `sites`. Solvers fill them in if the sites
            have any.
        unmet: Shape (customers,). The units of each demand that are not met; by default none.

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
    flow: Matrix
    names: tuple[str, ...] | None
    unmet: Floats

    _newer_arguments = ("unmet",)
    _newer_if_sparse = ("flow",)

    def __init__(
        self,
        *,
        sites: ArrayLike,
        flow: GivenMatrix,
        names: Iterable[str] | None = None,
        unmet: ArrayLike | None = None,
    ) -> None:
        chosen = validate.frozen(validate.indices("sites", sites))
        flows = checked_flows("flow", flow)
        flows = validate.frozen(flows) if isinstance(flows, np.ndarray) else flows
        short = np.zeros(flows.shape[0])
        # Zeros of any length will do, so that `dataclasses.replace` can change the flow's shape.
        if unmet is not None and validate.signed("unmet", unmet, (None,)).any():
            short = validate.signed("unmet", unmet, short.shape)
        self._set(
            sites=chosen,
            flow=flows,
            unmet=validate.frozen(short),
            names=checked_names("names", names, len(chosen)),
        )

    def _is_default(self, name: str) -> bool:
        return not self.unmet.any() if name == "unmet" else super()._is_default(name)

    def _rows(self) -> dict[str, str]:
        summary = {"sites": format_names(self.sites, self.names)}
        if short := int(np.count_nonzero(self.unmet)):
            summary["unmet"] = f"{self.unmet.sum():.10g}, at {short} customer{'s' * (short > 1)}"
        return summary
