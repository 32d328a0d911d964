"""Open depots and their routes."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.display import readable
from .._core.errors import InputError
from .._core.places import checked_names, format_names

_MOST_SHOWN = 30
"""Routes whose figures a printed result lists."""


class _Pair(NamedTuple):
    depot: int
    """The depot's index."""
    customers: tuple[int, ...]
    """The customers' indices in the order of their visits. The problem's first customer is 0."""


class Route(_Pair):
    """A trip from a depot, through some customers, and back.

    It is the named pair `(depot, customers)`, and unpacks and compares as that. The routes of a
    result also have a `load` and a `duration`, which are no part of the pair.

    Examples:
        >>> route = locroute.location_routing.Route(depot=1, customers=(2, 0))
        >>> route.customers[0], route == (1, (2, 0)), route.load
        (2, True, None)
    """

    load: float | None = None
    """The sum of its customers' demands. It is None for a route that no solver has measured."""
    duration: float | None = None
    """The durations of its legs plus its customers' service times, or None likewise."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Route cannot be changed, so {name} cannot be set")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open depots and their routes. Each argument is also an attribute.

    Args:
        depots: Shape (open depots,). Their indices.
        routes: Each is a `Route`, a pair of a depot and its customers, or any object with the
            attributes `depot` and `customers`. They are kept as `Route`.
        names: The open depots' names, in the same order. Solvers fill them in if there are any.
        loads: Shape (routes,). What each route delivers. Solvers fill them in, and each is also
            its route's `load`. `check` works them out anew, and equality ignores them.
        durations: Shape (routes,). How long each route takes, services included; likewise.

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
    # `dataclasses.replace` does not copy these two, which other routes would make untrue.
    loads: Floats | None = field(init=False)
    durations: Floats | None = field(init=False)

    _newer_arguments = ("loads", "durations")

    def __init__(
        self,
        *,
        depots: ArrayLike,
        routes: Iterable[tuple[int, Iterable[int]]],
        names: Iterable[str] | None = None,
        loads: ArrayLike | None = None,
        durations: ArrayLike | None = None,
    ) -> None:
        self._set(depots=validate.frozen(validate.indices("depots", depots)))
        self._set(
            routes=tuple(map(_route, routes)), names=checked_names("names", names, len(self.depots))
        )
        self._set(
            loads=self._measured("load", loads), durations=self._measured("duration", durations)
        )

    def _measured(self, attribute: str, given: ArrayLike | None) -> Floats | None:
        """Check a figure for each route, and give each route its own as this attribute."""
        if given is None:
            return None
        values = validate.floats(f"{attribute}s", given, (len(self.routes),), infinite=True)
        for route, value in zip(self.routes, values.tolist(), strict=True):
            vars(route)[attribute] = value
        return validate.frozen(values)

    def __eq__(self, other: object) -> bool:
        """Loads and durations follow from the routes, so a solution equals one without them."""
        if not isinstance(other, Solution):
            return NotImplemented
        has_same_depots = np.array_equal(self.depots, other.depots)
        return has_same_depots and (self.routes, self.names) == (other.routes, other.names)

    def __hash__(self) -> int:
        return hash(self.routes)

    def _rows(self) -> dict[str, str]:
        rows = {"depots": format_names(self.depots, self.names), "routes": str(len(self.routes))}
        for label, values in [("loads", self.loads), ("durations", self.durations)]:
            if values is not None and len(values):
                rows[label] = _format_figures(values)
        return rows


def _format_figures(values: Floats) -> str:
    text = ", ".join(readable(value).replace(",", "") for value in values[:_MOST_SHOWN])
    if len(values) > _MOST_SHOWN:
        text += f" and {len(values) - _MOST_SHOWN} more; the largest is {readable(values.max())}"
    return textwrap.fill(text, 88)


def _route(given: Any) -> Route:
    try:
        depot, customers = (given.depot, given.customers) if hasattr(given, "depot") else given
    except AttributeError, TypeError, ValueError:
        raise InputError(f"a route needs a depot and customers, got {given!r}") from None
    stops = validate.indices("customers", customers)
    return Route(validate.whole("depot", depot, -(2**53)), tuple(stops.tolist()))
