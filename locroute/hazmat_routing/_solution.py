"""Open sites, flows, routes and exposures."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


class Route(NamedTuple):
    """A path along which an `amount` of waste goes from a node to a disposal `site`.

    The path is given both as its `nodes` and as its `arcs`.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> route = locroute.solve(problem).solution.routes[0]
        >>> route.nodes[0], route.nodes[-1] == int(problem.site_nodes[route.site])
        (0, True)
    """

    nodes: tuple[int, ...]
    """The indices of the nodes, from the one where the waste arises to that of the site."""
    arcs: tuple[int, ...]
    """The indices of the arcs between them. There are none if the site is at the first node."""
    site: int
    """The index of the site that takes the waste."""
    amount: float
    """The units of waste."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open sites and the flows of waste. Each argument is also an attribute.

    `locroute.check` and warm starts need only the first three. Solvers fill in the rest.

    Args:
        sites: Shape (open sites,). Their indices, which solvers give in rising order.
        flow: Shape (arcs,). The units of waste on each arc.
        disposed: Shape (sites,). The units of waste that each site takes, open or closed.
        names: The open sites' names, in the order of `sites`, if they have any.
        routes: The flow taken apart into paths, each a `Route` or a tuple of its four fields.
            Solvers give them by rising first node.
        site_exposure: Shape (towns,). Each town's exposure to the open sites.
        site_exposure_limit: Shape (towns,). The problem's limits on those exposures.
        arc_exposure: Shape (towns,). Each town's exposure to transport.
        arc_exposure_limit: Shape (towns,). The problem's limits on those exposures.

    Raises:
        InputError: An index is not a whole number, an amount is not finite, the names differ from
            the sites in number, or the limits from their exposures. Feasibility is left to
            `locroute.check`.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> best = locroute.solve(problem).solution
        >>> bool((best.site_exposure <= best.site_exposure_limit).all())
        True
        >>> all_open = locroute.hazmat_routing.Solution(
        ...     sites=range(5), flow=best.flow, disposed=best.disposed
        ... )
        >>> locroute.check(problem, all_open).feasible
        False
    """

    sites: Indices
    flow: Floats
    disposed: Floats
    names: tuple[str, ...] | None
    routes: tuple[Route, ...]
    site_exposure: Floats
    site_exposure_limit: Floats
    arc_exposure: Floats
    arc_exposure_limit: Floats

    def __init__(
        self,
        *,
        sites: ArrayLike,
        flow: ArrayLike,
        disposed: ArrayLike,
        names: Iterable[str] | None = None,
        routes: Iterable[tuple[Iterable[int], Iterable[int], int, float]] = (),
        site_exposure: ArrayLike = (),
        site_exposure_limit: ArrayLike = (),
        arc_exposure: ArrayLike = (),
        arc_exposure_limit: ArrayLike = (),
    ) -> None:
        self._set(sites=validate.frozen(validate.indices("sites", sites)))
        for name, amounts in {"flow": flow, "disposed": disposed}.items():
            self._set(**{name: validate.frozen(validate.signed(name, amounts, (None,)))})
        self._set(
            names=checked_names("names", names, len(self.sites)),
            routes=tuple(Route(tuple(a), tuple(b), int(c), float(d)) for a, b, c, d in routes),
        )
        self._set_exposure("site_exposure", site_exposure, site_exposure_limit)
        self._set_exposure("arc_exposure", arc_exposure, arc_exposure_limit)

    def _set_exposure(self, name: str, exposure: ArrayLike, limit: ArrayLike) -> None:
        values = validate.signed(name, exposure, (None,))
        limits = validate.floats(f"{name}_limit", limit, values.shape, infinite=True)
        self._set(**{name: validate.frozen(values), f"{name}_limit": validate.frozen(limits)})

    def _rows(self) -> dict[str, str]:
        shares = [
            np.max(exposure[limit > 0] / limit[limit > 0], initial=0)
            for exposure, limit in [
                (self.site_exposure, self.site_exposure_limit),
                (self.arc_exposure, self.arc_exposure_limit),
            ]
        ]
        return {
            "sites": format_names(self.sites, self.names),
            "routes": str(len(self.routes)),
            "exposure": "at most {:.0%} of a limit from sites, {:.0%} from transport".format(
                *shares
            ),
        }
