"""A set of open sites."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """A set of open sites. Each argument is also an attribute.

    Args:
        sites: Shape (p,). The indices of the open sites, which solvers give in rising order.
        names: Their names, in the same order. Solvers fill them in if the sites have any.

    Raises:
        InputError: An index is not a whole number, or the names differ from the sites in number.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> locroute.check(problem, locroute.obnoxious_median.Solution(sites=[0, 2])).objective
        5.0
    """

    sites: Indices
    names: tuple[str, ...] | None

    def __init__(self, *, sites: ArrayLike, names: Iterable[str] | None = None) -> None:
        chosen = validate.frozen(validate.indices("sites", sites))
        self._set(sites=chosen, names=checked_names("names", names, len(chosen)))

    def _rows(self) -> dict[str, str]:
        return {"sites": format_names(self.sites, self.names)}
