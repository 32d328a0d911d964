"""The instance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Self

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
from .._core.rules import GivenRules, checked_rules
from .._core.site_rule import SiteRule
from .._core.tariff import Tariff
from .._core.validate import LARGEST_AMOUNT
from ._network import RoadNetwork
from ._solution import Solution

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True, init=False, eq=False, repr=False)
class HazmatRouting(Problem[Solution]):
    """Open disposal sites and route all waste to them, at least cost and within exposure limits.

    The objective is the sum of the open sites' fixed costs and of `arc_cost[a] * flow[a]` over the
    arcs. Each town has one limit on its exposure to the open sites, and another on its exposure to
    the flows. This is (1) to (6) of Cappanera, Gallo and Maffioli, "Discrete facility location and
    routing of obnoxious activities". No amount, cost or exposure may be negative. `from_network`
    works the exposures out from a map.

    Args:
        arcs: Shape (arcs, 2). The indices of the node that each arc leaves and of the node that it
            enters. A two-way road is two arcs.
        arc_cost: Shape (arcs,). The cost of sending one unit of waste along each arc. An infinite
            cost closes the arc.
        supply: Shape (nodes,). The units of waste that arise at each node.
        site_nodes: Shape (sites,). The index of each site's node. Routes may pass through it
            whether the site is open or not.
        capacity: Shape (sites,). The most units that each site can take. It may be infinite.
        fixed_cost: Shape (sites,). The cost of opening each site.
        site_exposure: Shape (towns, sites). Each town's exposure to each site if that is open, in a
            unit of your choice.
        site_exposure_limit: Shape (towns,). The most that each town's exposures to the open sites
            may add up to. It may be infinite.
        arc_exposure: Shape (towns, arcs). Each town's exposure to one unit of waste on each arc, in
            a unit of your choice. A SciPy sparse matrix stays sparse.
        arc_exposure_limit: Shape (towns,). The most that each entry of `arc_exposure @ flow` may
            be. It may be infinite.
        nodes: The nodes' names and coordinates, for exports and maps.
        towns: The towns' names and coordinates.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, a value or a node's index is out of range, or a forced
            site is unknown or forced both ways. Limits that cannot be met are no error, but give
            the status "infeasible".

    Examples:
        The town lets only 6 of the 10 units take the cheap way, through node 1.

        >>> problem = locroute.HazmatRouting(
        ...     arcs=[[0, 1], [1, 2], [0, 2]],
        ...     arc_cost=[1, 1, 5],
        ...     supply=[10, 0, 0],
        ...     site_nodes=[2],
        ...     capacity=[10],
        ...     fixed_cost=[1],
        ...     site_exposure=[[0]],
        ...     site_exposure_limit=[np.inf],
        ...     arc_exposure=[[1, 0, 0]],
        ...     arc_exposure_limit=[6],
        ... )
        >>> locroute.solve(problem).solution.flow.round(6).tolist()
        [6.0, 6.0, 4.0]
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
    site_rules: tuple[SiteRule, ...]

    _newer_arguments = ("site_rules",)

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
        site_rules: GivenRules = (),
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
        site_rules, rules = checked_rules("site_rules", site_rules, len(where), sites)
        self._set(site_rules=site_rules, _rules=rules)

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
        site_weight: ArrayLike | Literal["capacity"] = 1.0,
    ) -> Self:
        """Make a problem whose exposures fade with the distance d as exp(-(d / reach)^2).

        An open site in the town itself gives an exposure of its `site_weight`. One unit of waste
        gives an exposure of 1, for each unit of length that it travels there. An arc's exposure is
        integrated along the straight line between its ends. Beyond five times the reach there is
        none, so `arc_exposure` is sparse.

        Args:
            network: The nodes and the roads.
            town_nodes: Shape (towns,). The index of each town's node.
            waste: Shape (towns,), or one number for all. The units of waste that each town makes.
            site_nodes: Shape (sites,). The index of each site's node.
            capacity: Shape (sites,), or one number for all. The most units that each site can take.
                It may be infinite.
            fixed_cost: Shape (sites,), or one number for all. The cost of opening each site.
            reach: The distance at which exposure has faded to 1 / e. It is in the units of the
                nodes' x and y, or in kilometres if they are in degrees.
            cost_per_length: The cost of moving one unit of waste over one unit of a road's length.
            site_exposure_limit: Shape (towns,), or one number for all. The limit on each town's
                exposure to the open sites. By default there is none.
            arc_exposure_limit: Shape (towns,), or one number for all. The limit on each town's
                exposure to transport. By default there is none.
            site_weight: Shape (sites,), or one number for all. A factor on the exposure that each
                site causes. "capacity" gives the weight of the paper's section 4, which is the
                site's capacity over the largest. The capacities must then be finite.

        Returns:
            The problem. Its towns and sites have the names and coordinates of their nodes.

        Raises:
            InputError: `network` is not a `RoadNetwork`, a shape does not fit, or a value or a
                node's index is out of range.

        Examples:
            >>> nodes = locroute.Places(x=[0, 10, 20], y=[0, 0, 0])
            >>> network = locroute.hazmat_routing.RoadNetwork(nodes=nodes, roads=[[0, 1], [1, 2]])
            >>> problem = locroute.HazmatRouting.from_network(
            ...     network,
            ...     town_nodes=[0, 1],
            ...     waste=[9, 1],
            ...     site_nodes=[2],
            ...     capacity=10,
            ...     fixed_cost=50,
            ...     reach=2,
            ... )
            >>> locroute.solve(problem).objective
            240.0
        """
        if not isinstance(network, RoadNetwork):
            raise InputError(f"network must be a RoadNetwork, got {type(network).__name__}")
        count = len(network.nodes)
        towns = validate.indices("town_nodes", town_nodes, below=count)
        sites = validate.indices("site_nodes", site_nodes, below=count)
        arcs, length = network._arcs()
        to_sites, to_arcs = network._exposures(towns, sites, validate.number("reach", reach, 1e-30))
        capacities = validate.each("capacity", capacity, len(sites), infinite=True)
        rate = validate.number("cost_per_length", cost_per_length)
        return cls(
            arcs=arcs,
            arc_cost=length * rate,
            supply=np.bincount(towns, validate.each("waste", waste, len(towns)), count),
            site_nodes=sites,
            capacity=capacities,
            fixed_cost=validate.each("fixed_cost", fixed_cost, len(sites)),
            site_exposure=to_sites * _site_weights(site_weight, capacities),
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
        )._priced_by(Tariff(rate))


def _site_weights(given: ArrayLike, capacity: Floats) -> Floats:
    if not isinstance(given, str):
        return validate.each("site_weight", given, len(capacity))
    if given != "capacity":
        raise InputError(f'site_weight must be numbers or "capacity", got {given!r}')
    rule = 'must be finite for site_weight="capacity"'
    validate.refuse("capacity", capacity, np.isinf(capacity), rule)
    weights: Floats = capacity / (capacity.max(initial=0) or 1)
    return weights


def _shaped(value: Any, columns: int) -> Any:
    """Give an empty list its number of columns, which it cannot show itself."""
    return np.empty((0, columns)) if isinstance(value, list | tuple) and not value else value


def _limits(name: str, value: ArrayLike, count: int) -> Floats:
    """Check a vector whose entries are not negative, and may be infinite."""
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
