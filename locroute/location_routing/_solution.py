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
    """A trip from a depot, through some customers, and back.

    Examples:
        >>> route = locroute.location_routing.Route(depot=1, customers=(2, 0))
        >>> route.customers[0]
        2
    """

    depot: int
    """The depot's index."""
    customers: tuple[int, ...]
    """The customers' indices in the order of their visits. The problem's first customer is 0."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open depots and their routes. Each argument is also an attribute.

    Args:
        depots: Shape (open depots,). Their indices.
        routes: Each is a `Route`, a pair of a depot and its customers, or any object with the
            attributes `depot` and `customers`. They are kept as `Route`.
        names: The open depots' names, in the same order. Solvers fill them in if there are any.

    Raises:
        InputError: An index is not a whole number, or a route lacks its depot or its customers.

    Examples:
        >>> problem = locroute.LocationRouting(
        ...     distance=[[0, 1, 9], [9, 0, 2], [3, 9, 0]],  # one depot, then two customers
        ...     demand=[4, 5],
        ...     depot_capacity=[10],
        ...     depot_fixed_cost=[20],
        ... )
        >>> backwards = locroute.location_routing.Solution(depots=[0], routes=[(0, [1, 0])])
        >>> locroute.check(problem, backwards).objective
        47.0
    """

    depots: Indices
    routes: tuple[Route, ...]
    names: tuple[str, ...] | None

    def __init__(
        self,
        *,
        depots: ArrayLike,
        routes: Iterable[tuple[int, Iterable[int]]],
        names: Iterable[str] | None = None,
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
