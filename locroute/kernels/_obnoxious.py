"""The swap evaluation and the cut separation of the obnoxious p-median problem."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.obnoxious.ranking import rank_sites
from locroute_kernels.obnoxious.separation import Separator
from locroute_kernels.obnoxious.swaps import SwapTable

from .._core import validate
from .._core.errors import InputError

if TYPE_CHECKING:
    from scipy import sparse


class ObnoxiousSwaps:
    """A set of open sites, and the value of every swap of one of them for a closed one.

    A swap updates only the clients whose nearest or second-nearest site it changes.

    Args:
        distance: A row for each client and a column for each site.
        sites: The indices of the open sites.
        weight: Each client's weight. All 1 if not given.
    """

    def __init__(
        self, distance: ArrayLike, sites: ArrayLike, weight: ArrayLike | None = None
    ) -> None:
        distances, weights = validate.weighted_distances(distance, weight)
        self._site_count = distances.shape[1]
        start = validate.indices("sites", sites, below=self._site_count)
        self._sites: list[int] = start.tolist()
        p = len(start)
        if p == 0 or len(set(self._sites)) < p:
            raise InputError(f"sites must be distinct, and at least one, got {self._sites}")
        self._table = SwapTable(*rank_sites(distances, weights, p), p)
        self._table.reset(start.astype(np.intc))
        self._lock = threading.Lock()

    @property
    def sites(self) -> Indices:
        """The open sites, in the order of the rows of `deltas`."""
        return np.array(self._sites)

    @property
    def value(self) -> float:
        """The objective."""
        with self._lock:
            return self._table.objective()

    def deltas(self) -> Floats:
        """Entry [s, j] is the change in `value` if j replaces `sites[s]`; -inf if j is open."""
        with self._lock:
            return self._table.deltas()

    def swap(self, leaving: int, entering: int) -> None:
        """Close the site `leaving`, and open the site `entering` in its place."""
        leaving = validate.whole("leaving", leaving, 0, self._site_count - 1)
        entering = validate.whole("entering", entering, 0, self._site_count - 1)
        with self._lock:
            if leaving not in self._sites or entering in self._sites:
                raise InputError(
                    f"leaving must be open and entering closed, got {leaving} and {entering}"
                )
            slot = self._sites.index(leaving)
            self._table.apply(slot, entering)
            self._sites[slot] = entering


class Cuts(NamedTuple):
    """Violated inequalities `matrix @ [*x.ravel(), *y] <= upper`, the most violated first."""

    matrix: sparse.csr_array
    upper: Floats
    violation: Floats


class ObnoxiousSeparator:
    """Separates the inequalities of Belotti, Labbé, Maffioli and Ndiaye (sections 3 and 4.4).

    They hold for every solution that opens `p` sites and allocates each client to the nearest,
    with ties broken by index.

    Args:
        distance: A row for each client and a column for each site.
        p: How many sites open.
        tolerance: The violation above which a cut is returned.
    """

    def __init__(self, distance: ArrayLike, p: int, *, tolerance: float = 1e-6) -> None:
        distances, weights = validate.weighted_distances(distance, None)
        self._p, self._shape = validate.whole("p", p, 1, distances.shape[1]), distances.shape
        order, _, self._rank = rank_sites(distances, weights, self._p)
        tolerance = validate.number("tolerance", tolerance)
        self._separator = Separator(order, self._rank, self._p, tolerance)
        self._lock = threading.Lock()

    def separate(
        self, x: ArrayLike, y: ArrayLike, family: str, *, limit: int | None = None
    ) -> Cuts:
        """The most violated cut of each client (family "A") or pair of clients ("B", "C").

        Args:
            x: The fractional allocation of each client to each site.
            y: The fractional opening of each site.
            family: "A", "B" or "C": inequalities (6), (9) and (11).
            limit: The most cuts to return.
        """
        from locroute_kernels.obnoxious.cut_rows import cut_rows, most_violated

        # An LP's solution may stray past its bounds by the solver's tolerance.
        allocated = validate.floats("x", x, self._shape, least=-1e-6, most=1 + 1e-6).clip(0)
        opened = validate.floats("y", y, self._shape[1:], least=-1e-6, most=1 + 1e-6).clip(0)
        validate.choice("family", family, ("A", "B", "C"))
        limit = None if limit is None else validate.whole("limit", limit, 0)
        with self._lock:
            self._separator.load(allocated, opened)
            cuts = most_violated(self._separator.separate(family), limit)
        return Cuts(*cut_rows(family, cuts, self._rank, self._p, opened), cuts["violation"].copy())
