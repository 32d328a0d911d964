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
    """A set of open sites, and the effect of each swap on the obnoxious p-median objective.

    It is for local searches of your own. A swap updates only the clients whose nearest or
    second-nearest open site it changes.

    Args:
        distance: Shape (clients, sites): finite, and not negative.
        sites: Shape (p,): the indices of the open sites.
        weight: Shape (clients,). By default each client's is 1.

    Raises:
        InputError: A value is out of range, or `sites` is empty or lists a site twice.

    Examples:
        >>> swaps = locroute.kernels.ObnoxiousSwaps([[1, 5, 9], [7, 2, 4]], sites=[0, 1])
        >>> swaps.value, swaps.sites.tolist()
        (3.0, [0, 1])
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
        """Shape (p,). The open sites, in the order of the rows of `deltas`."""
        return np.array(self._sites)

    @property
    def value(self) -> float:
        """The weighted sum of the clients' distances to their nearest open site."""
        with self._lock:
            return self._table.objective()

    def deltas(self) -> Floats:
        """Evaluate every swap of an open site for a closed one.

        Returns:
            Shape (p, sites). Entry [s, j] is the change in `value` if site j replaces `sites[s]`,
            or minus infinity if j is open already.

        Examples:
            >>> swaps = locroute.kernels.ObnoxiousSwaps([[1, 5, 9], [7, 2, 4]], sites=[0, 1])
            >>> swaps.deltas().tolist()
            [[-inf, -inf, 4.0], [-inf, -inf, 2.0]]
        """
        with self._lock:
            return self._table.deltas()

    def swap(self, leaving: int, entering: int) -> None:
        """Close one site, and open another in its place in `sites`.

        Args:
            leaving: The index of an open site.
            entering: The index of a closed site.

        Raises:
            InputError: `leaving` is not open, or `entering` is not closed.

        Examples:
            >>> swaps = locroute.kernels.ObnoxiousSwaps([[1, 5, 9], [7, 2, 4]], sites=[0, 1])
            >>> swaps.swap(leaving=0, entering=2)
            >>> swaps.value, swaps.sites.tolist()
            (7.0, [2, 1])
        """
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
    """Violated inequalities `matrix @ [*x.ravel(), *y] <= upper`, the most violated first.

    Examples:
        >>> separator = locroute.kernels.ObnoxiousSeparator([[1, 2, 3, 4]], p=2)
        >>> cuts = separator.separate(x=[[0.5, 0, 0.5, 0]], y=[0.5, 0.5, 1, 0], family="A")
        >>> (cuts.matrix @ [0.5, 0, 0.5, 0, 0.5, 0.5, 1, 0] > cuts.upper).tolist()
        [True]
    """

    matrix: sparse.csr_array
    """Shape (cuts, clients * sites + sites). The coefficients of x, row by row, and of y."""
    upper: Floats
    """Shape (cuts,). The right-hand sides."""
    violation: Floats
    """Shape (cuts,). By how much the given point violates each."""


class ObnoxiousSeparator:
    """Separates the valid inequalities of the obnoxious p-median, for a branch-and-cut of your own.

    They are those of Belotti, Labbé, Maffioli and Ndiaye (sections 3 and 4.4). They hold for every
    solution that opens `p` sites and allocates each client to the nearest, ties going by index.

    Args:
        distance: Shape (clients, sites): finite, and not negative.
        p: How many sites open.
        tolerance: The violation above which a cut is returned.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> separator = locroute.kernels.ObnoxiousSeparator([[1, 2, 3, 4]], p=2)
        >>> cuts = separator.separate(x=[[0.5, 0, 0.5, 0]], y=[0.5, 0.5, 1, 0], family="A")
        >>> cuts.matrix.shape
        (1, 8)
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
        """Find the most violated cut of each client (family "A") or pair of clients ("B", "C").

        Args:
            x: Shape (clients, sites): the fractional allocation of each client to each site.
            y: Shape (sites,): the fractional opening of each site.
            family: "A", "B" or "C", which are the paper's inequalities (6), (9) and (11).
            limit: The most cuts to return. Without it there may be one for every pair of clients.

        Returns:
            The cuts, of which there may be none.

        Raises:
            InputError: A shape does not fit, or a value is more than 1e-6 outside [0, 1].

        Examples:
            >>> separator = locroute.kernels.ObnoxiousSeparator([[1, 2, 3, 4]], p=2)
            >>> x, y = [[0.5, 0, 0.5, 0]], [0.5, 0.5, 1, 0]
            >>> separator.separate(x, y, "A").violation.tolist()
            [0.5]
        """
        from locroute_kernels.obnoxious.cut_rows import cut_rows

        # An LP's solution may stray past its bounds by the solver's tolerance.
        allocated = validate.floats("x", x, self._shape, least=-1e-6, most=1 + 1e-6).clip(0)
        opened = validate.floats("y", y, self._shape[1:], least=-1e-6, most=1 + 1e-6).clip(0)
        validate.choice("family", family, ("A", "B", "C"))
        limit = None if limit is None else validate.whole("limit", limit, 0)
        with self._lock:
            self._separator.load(allocated, opened)
            cuts = self._separator.separate(family, limit)
        return Cuts(*cut_rows(family, cuts, self._rank, self._p, opened), cuts["violation"].copy())
