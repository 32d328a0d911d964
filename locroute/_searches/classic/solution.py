"""A set of open sites, and each client's nearest."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Indices

from ..._core import result, validate
from ..._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """A solution of any of the five classic models. Each argument is also an attribute.

    The open sites alone decide what it is worth, so `check` and `start` read nothing else.

    Args:
        sites: Shape (open sites,). Their indices, which solvers give in rising order.
        nearest: Shape (clients,). The index of each client's nearest open site, or -1 if all are
            too far to have a distance. Solvers fill it in, except for `PDispersion`.
        names: The names of `sites`, in the same order. Solvers fill them in if there are any.

    Raises:
        InputError: An index is not a whole number, or the names differ from the sites in number.

    Examples:
        >>> problem = locroute.PMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> locroute.check(problem, locroute.p_median.Solution(sites=[0, 2])).objective
        5.0
    """

    sites: Indices
    nearest: Indices | None
    names: tuple[str, ...] | None

    def __init__(
        self,
        *,
        sites: ArrayLike,
        nearest: ArrayLike | None = None,
        names: Iterable[str] | None = None,
    ) -> None:
        chosen = validate.frozen(validate.indices("sites", sites))
        if nearest is not None:
            nearest = validate.frozen(validate.indices("nearest", nearest))
        self._set(sites=chosen, nearest=nearest, names=checked_names("names", names, len(chosen)))

    def _rows(self) -> dict[str, str]:
        return {"sites": format_names(self.sites, self.names)}
