"""Roads on a map, and the exposures that follow from where they run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.exposure import along_segments, at_points

from .._core import validate
from .._core.errors import InputError
from .._core.places import Places
from .._core.record import Record

if TYPE_CHECKING:
    from scipy import sparse

_BLOCK = 1 << 22
"""About this many entries of the exposure matrix are held as a dense block at one time."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RoadNetwork(Record):
    """Roads on a map, for `HazmatRouting.from_network`. Each argument is also an attribute.

    `locroute.read` returns one for a TNTP file. A problem's arcs are the roads as they are given,
    followed by the two-way roads in reverse.

    Args:
        nodes: The junctions, which must have coordinates.
        roads: Shape (roads, 2). The indices of the nodes at which each road starts and ends.
        length: Shape (roads,). Each road's length. By default it is that of the straight line, in
            the units of x and y, or in kilometres if the nodes are in degrees.
        one_way: Shape (roads,), or one value for all. Whether a road may be used only from its
            start to its end.

    Raises:
        InputError: The nodes have no coordinates, a shape does not fit, or a length or a node's
            index is out of range.

    Examples:
        >>> nodes = locroute.Places(x=[0, 3, 3], y=[0, 4, 0])
        >>> network = locroute.hazmat_routing.RoadNetwork(nodes=nodes, roads=[[0, 1], [1, 2]])
        >>> network.length.tolist(), network.one_way.tolist()
        ([5.0, 4.0], [False, False])
    """

    nodes: Places
    roads: Indices
    length: Floats
    one_way: Mask

    def __init__(
        self,
        *,
        nodes: Places,
        roads: ArrayLike,
        length: ArrayLike | None = None,
        one_way: ArrayLike = False,
    ) -> None:
        points = nodes._cartesian() if isinstance(nodes, Places) else None
        if points is None:
            raise InputError("nodes must be a locroute.Places with x and y, or lat and lon")
        ends = validate.indices("roads", roads, (None, 2), below=len(points))
        if length is None:
            nodes._warn_of_distortion()
            length = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
        flags = np.full(len(ends), one_way) if np.isscalar(one_way) else one_way
        self._set(
            nodes=nodes,
            roads=validate.frozen(ends),
            length=validate.frozen(validate.floats("length", length, (len(ends),))),
            one_way=validate.frozen(
                validate.indices("one_way", 1 * np.asarray(flags), (len(ends),), below=2) == 1
            ),
        )

    def _arcs(self) -> tuple[Indices, Floats]:
        """Return the arcs, of shape (arcs, 2), and their lengths."""
        both = ~self.one_way
        arcs = np.vstack([self.roads, self.roads[both, ::-1]])
        return arcs, np.concatenate([self.length, self.length[both]])

    def _exposures(
        self, towns: Indices, sites: Indices, reach: float
    ) -> tuple[Floats, sparse.csr_array]:
        """Return the exposures to sites, (towns, sites), and to transport, (towns, arcs)."""
        from scipy import sparse

        self.nodes._warn_of_distortion()
        points, (arcs, _) = self.nodes._cartesian(), self._arcs()
        assert points is not None
        blocks = np.array_split(points[towns], len(towns) * len(arcs) // _BLOCK + 1)
        starts, ends = points[arcs.T]
        rows = [sparse.csr_array(along_segments(block, starts, ends, reach)) for block in blocks]
        return at_points(points[towns], points[sites], reach), sparse.vstack(rows, format="csr")
