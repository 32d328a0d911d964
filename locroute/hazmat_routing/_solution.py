"""Open sites, flows, routes and exposures."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


class Route(NamedTuple):
    """An amount of waste, on its way from the first of `nodes` to the site at the last."""

    nodes: tuple[int, ...]
    arcs: tuple[int, ...]
    site: int
    amount: float


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open `sites`, the `flow` on each arc, and the amount `disposed` of at each site.

    Solvers add the sites' `names`, the `routes` by rising first node, and each town's two
    exposures beside their limits.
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
        routes: Iterable[Any] = (),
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

    def _summary(self) -> dict[str, str]:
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
