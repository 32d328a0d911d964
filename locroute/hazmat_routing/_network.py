"""Roads on a map, and the exposures that follow from where they run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core import validate
from .._core.errors import InputError
from .._core.places import Places
from .._core.record import Record

if TYPE_CHECKING:
    from scipy import sparse

_BLOCK = 1 << 22
"""Entries of the exposure matrix that are dense at one time."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RoadNetwork(Record):
    """What `HazmatRouting.from_network` builds on. `locroute.read` gives one for a TNTP file.

    Args:
        nodes: With coordinates.
        roads: A row (from node, to node) for each.
        length: Of each road. The straight line, if not given.
        one_way: For each road, or for all. The problem's arcs are the roads as given, and then
            the two-way roads backwards.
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
        both = ~self.one_way
        arcs = np.vstack([self.roads, self.roads[both, ::-1]])
        return arcs, np.concatenate([self.length, self.length[both]])

    def _exposures(
        self, towns: Indices, sites: Indices, reach: float
    ) -> tuple[Floats, sparse.csr_array]:
        from scipy import sparse

        from locroute_kernels.exposure import along_segments, at_points

        points, (arcs, _) = self.nodes._cartesian(), self._arcs()
        assert points is not None
        blocks = np.array_split(points[towns], len(towns) * len(arcs) // _BLOCK + 1)
        starts, ends = points[arcs.T]
        rows = [sparse.csr_array(along_segments(block, starts, ends, reach)) for block in blocks]
        return at_points(points[towns], points[sites], reach), sparse.vstack(rows, format="csr")
