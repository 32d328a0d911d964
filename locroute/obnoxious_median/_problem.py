"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .._core.forcing import SiteSelection, checked_forcing
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class ObnoxiousMedian(Problem[Solution]):
    """Open `p` sites to maximise the weighted sum of clients' distances to their nearest one.

    Args:
        distance: A row for each client and a column for each site; finite and not negative.
        p: How many sites to open.
        weight: Each client's importance, such as its population. All 1 if not given.
        clients: Their names and coordinates, for reports and plots.
        sites: The same for the sites.
        forced_open: Sites that must be open: indices, names, or a boolean mask.
        forced_closed: The same for those that must be closed.
    """

    distance: Floats
    p: int
    weight: Floats
    clients: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices

    def __init__(
        self,
        *,
        distance: ArrayLike,
        p: int,
        weight: ArrayLike | None = None,
        clients: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
    ) -> None:
        matrix, weights = validate.weighted_distances(distance, weight)
        rows, columns = matrix.shape
        self._set(
            distance=validate.frozen(matrix),
            p=validate.whole("p", p, 1, columns),
            weight=validate.frozen(weights),
            clients=checked_places("clients", clients, rows),
            sites=checked_places("sites", sites, columns),
        )
        self._set(
            **checked_forcing(columns, sites, forced_open=forced_open, forced_closed=forced_closed)
        )
        least, most = len(self.forced_open), columns - len(self.forced_closed)
        if not least <= self.p <= most:
            raise InputError(
                f"p is {self.p}, but {least} sites are forced open and {most} are not forced closed"
            )
