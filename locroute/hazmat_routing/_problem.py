"""The instance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .._core.forcing import SiteSelection, checked_forcing
from .._core.limits import require_pairs
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.record import is_sparse
from .._core.validate import LARGEST_AMOUNT
from ._network import RoadNetwork
from ._solution import Solution

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True, init=False, eq=False, repr=False)
class HazmatRouting(Problem[Solution]):
    """Open disposal sites and route all waste to them, at least cost and within exposure limits.

    Args:
        arcs: A row (from node, to node) for each. A two-way road is two arcs.
        arc_cost: Of one unit along each arc. An infinite cost closes it.
        supply: The waste that arises at each node.
        site_nodes: The node of each site. Routes may pass it whether it is open or not.
        capacity: Of each site. It may be infinite.
        fixed_cost: Of opening each site.
        site_exposure: A row for each town: its exposure to each site, if that is open.
        site_exposure_limit: On each town's sum of those. It may be infinite.
        arc_exposure: A row for each town: its exposure to one unit on each arc. A SciPy sparse
            matrix stays sparse.
        arc_exposure_limit: On each town's sum of those. It may be infinite.
        nodes: Their names and coordinates, for reports.
        towns: The same for the towns.
        sites: The same for the sites.
        forced_open: Sites that must be open: indices, names, or a boolean mask.
        forced_closed: The same for those that must be closed.
    """

    arcs: Indices
    arc_cost: Floats
    supply: Floats
    site_nodes: Indices
    capacity: Floats
    fixed_cost: Floats
    site_exposure: Floats
    site_exposure_limit: Floats
    arc_exposure: Floats | sparse.csr_array
    arc_exposure_limit: Floats
    nodes: Places | None
    towns: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices

    def __init__(
        self,
        *,
        arcs: ArrayLike,
        arc_cost: ArrayLike,
        supply: ArrayLike,
        site_nodes: ArrayLike,
        capacity: ArrayLike,
        fixed_cost: ArrayLike,
        site_exposure: ArrayLike,
        site_exposure_limit: ArrayLike,
        arc_exposure: ArrayLike | sparse.sparray | sparse.spmatrix,
        arc_exposure_limit: ArrayLike,
        nodes: Places | None = None,
        towns: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
    ) -> None:
        waste = validate.amounts("supply", supply)
        ends = validate.indices("arcs", _shaped(arcs, 2), (None, 2), below=len(waste))
        where = validate.indices("site_nodes", site_nodes, below=len(waste))
        cost = _limits("arc_cost", arc_cost, len(ends))
        validate.refuse("arc_cost", cost, np.isfinite(cost) & (cost > 1e30), "must be at most 1e30")
        self._set(
            arcs=validate.frozen(ends),
            arc_cost=cost,
            supply=waste,
            site_nodes=validate.frozen(where),
            capacity=_limits("capacity", capacity, len(where)),
            fixed_cost=validate.amounts("fixed_cost", fixed_cost, len(where)),
            site_exposure=_dense("site_exposure", site_exposure, len(where)),
            arc_exposure=(_sparse if is_sparse(arc_exposure) else _dense)(
                "arc_exposure", arc_exposure, len(ends)
            ),
        )
        counts = len(self.site_exposure), self.arc_exposure.shape[0]
        self._set(
            site_exposure_limit=_limits("site_exposure_limit", site_exposure_limit, counts[0]),
            arc_exposure_limit=_limits("arc_exposure_limit", arc_exposure_limit, counts[1]),
            nodes=checked_places("nodes", nodes, len(waste)),
            towns=checked_places("towns", checked_places("towns", towns, counts[0]), counts[1]),
            sites=checked_places("sites", sites, len(where)),
        )
        self._set(
            **checked_forcing(
                len(where), sites, forced_open=forced_open, forced_closed=forced_closed
            )
        )

    @classmethod
    def from_network(
        cls,
        network: RoadNetwork,
        *,
        town_nodes: ArrayLike,
        waste: ArrayLike,
        site_nodes: ArrayLike,
        capacity: ArrayLike,
        fixed_cost: ArrayLike,
        reach: float,
        cost_per_length: float = 1.0,
        site_exposure_limit: ArrayLike = np.inf,
        arc_exposure_limit: ArrayLike = np.inf,
    ) -> Self:
        """A problem whose exposures fade with the distance d as exp(-(d / reach)^2).

        An open site in the town itself is an exposure of 1. One unit of waste is the same
        exposure for each unit of length that it travels there, on the straight line between an
        arc's ends. Beyond five times the reach there is none, so `arc_exposure` is sparse.

        Args:
            town_nodes: The node of each town.
            waste: Of each town. This, and every other amount, may be one number for all.
            reach: In the units of the nodes' coordinates; kilometres for latitude and longitude.
            cost_per_length: Of one unit of waste, for a unit of the roads' `length`.
        """
        if not isinstance(network, RoadNetwork):
            raise InputError(f"network must be a RoadNetwork, got {type(network).__name__}")
        count = len(network.nodes)
        towns = validate.indices("town_nodes", town_nodes, below=count)
        sites = validate.indices("site_nodes", site_nodes, below=count)
        arcs, length = network._arcs()
        to_sites, to_arcs = network._exposures(towns, sites, validate.number("reach", reach, 1e-30))
        return cls(
            arcs=arcs,
            arc_cost=length * validate.number("cost_per_length", cost_per_length),
            supply=np.bincount(towns, validate.each("waste", waste, len(towns)), count),
            site_nodes=sites,
            capacity=validate.each("capacity", capacity, len(sites), infinite=True),
            fixed_cost=validate.each("fixed_cost", fixed_cost, len(sites)),
            site_exposure=to_sites,
            site_exposure_limit=validate.each(
                "site_exposure_limit", site_exposure_limit, len(towns), infinite=True
            ),
            arc_exposure=to_arcs,
            arc_exposure_limit=validate.each(
                "arc_exposure_limit", arc_exposure_limit, len(towns), infinite=True
            ),
            nodes=network.nodes,
            towns=network.nodes._subset(towns),
            sites=network.nodes._subset(sites),
        )


def _shaped(value: Any, columns: int) -> Any:
    """An empty list has lost its number of columns."""
    return np.empty((0, columns)) if isinstance(value, list | tuple) and not value else value


def _limits(name: str, value: ArrayLike, count: int) -> Floats:
    return validate.frozen(validate.floats(name, value, (count,), infinite=True))


def _dense(name: str, value: Any, columns: int) -> Floats:
    if is_sparse(value):
        require_pairs(value.shape[0], value.shape[-1])
    matrix = value.toarray() if is_sparse(value) else _shaped(value, columns)
    return validate.frozen(validate.floats(name, matrix, (None, columns), most=LARGEST_AMOUNT))


def _sparse(name: str, value: Any, columns: int) -> sparse.csr_array:
    from scipy import sparse

    if len(value.shape) != 2 or value.shape[1] != columns or value.dtype.kind not in "fiub":
        raise InputError(
            f"{name} must be real, of shape (any, {columns}), got {value.dtype} {value.shape}"
        )
    matrix = sparse.csr_array(value, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    for at in np.flatnonzero(~((matrix.data >= 0) & (matrix.data <= LARGEST_AMOUNT))):
        row = np.searchsorted(matrix.indptr, at, "right") - 1
        raise InputError(
            f"{name}[{row}, {matrix.indices[at]}] must be from 0 to {LARGEST_AMOUNT:g}, "
            f"got {matrix.data[at]}"
        )
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    return matrix
