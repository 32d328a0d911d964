"""Open depots and their routes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Indices

from .._core import result, validate
from .._core.errors import InputError
from .._core.places import checked_names, format_names


class Route(NamedTuple):
    """From the depot, through the customers in this order, and back. The first customer is 0."""

    depot: int
    customers: tuple[int, ...]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open `depots`, their `names` if they have any, and the `routes`.

    A route may be given as any object with `depot` and `customers`, or as such a pair.
    """

    depots: Indices
    routes: tuple[Route, ...]
    names: tuple[str, ...] | None

    def __init__(
        self, *, depots: ArrayLike, routes: Iterable[Any], names: Iterable[str] | None = None
    ) -> None:
        self._set(depots=validate.frozen(validate.indices("depots", depots)))
        self._set(
            routes=tuple(map(_route, routes)), names=checked_names("names", names, len(self.depots))
        )

    def _summary(self) -> dict[str, str]:
        return {"depots": format_names(self.depots, self.names), "routes": str(len(self.routes))}


def _route(given: Any) -> Route:
    try:
        depot, customers = (given.depot, given.customers) if hasattr(given, "depot") else given
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"a route needs a depot and customers, got {given!r}") from None
    stops = validate.indices("customers", customers)
    return Route(validate.whole("depot", depot, -(2**53)), tuple(stops.tolist()))
