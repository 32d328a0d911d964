"""The methods of Cappanera, Gallo and Maffioli: their settings."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from ..._core import validate
from ..._core.errors import InputError
from ..._core.warn import warn_of_input
from .._methods import RoadMethod

if TYPE_CHECKING:
    from .._road_siting import RoadSiting


@dataclass(frozen=True, kw_only=True)
class _LagrangianMethod(RoadMethod):
    """The settings of the Lagrangian relaxation of section 3.1, which `Bundle` describes."""

    location: str = "IP"
    exact: bool = False

    _unsupported: ClassVar[tuple[str, ...]] = ("site_rules",)

    def __post_init__(self) -> None:
        validate.choice("location", self.location, ("MKP", "IP"))
        self._check_flag("exact")


@dataclass(frozen=True, kw_only=True)
class Bundle(_LagrangianMethod):
    """The branch-and-bound of Cappanera, Gallo and Maffioli, section 3.3.

    Relaxing the capacity constraints (4) splits the problem into a location and a routing
    subproblem, as in section 3.1. A bundle method solves the Lagrangian dual at each node, and
    passes its subgradients on to the children. The defaults are the paper's r-m-a with bb, and two
    changes of our own, which `repair=False` and `depth_first=True` take back. An iteration is one
    node.

    Args:
        location: The location subproblem. "MKP", the paper's p, has only the limits (3). "IP", its
            m, also has (7), which asks for enough capacity.
        exact: True solves that subproblem by HiGHS, the paper's o. False relaxes it to a surrogate
            knapsack, its r.
        variant: Which sites the heuristic is offered, as in section 5. "bb" offers the location
            subproblem's at each step of the bundle method. "bb2" does too, but offers the tabu
            search's best if those violate a limit. "bb1" offers sites once a node: the bundle's
            primal solution if that is integral and within the limits, or else the tabu search's
            best. "bb3" is like "bb1", but prefers the first of the tabu search's to meet (7).
        branching: Which site to branch on. Rule "a" weights each site's fractionality by its
            multiplier times its capacity. Rule "b" weights it by its absolute Lagrangian cost.
        heuristic: "location_routing" or "routing_location", from section 3.2.
        node_limit: The most nodes to process. By default there is no limit.
        epsilon: The approximate mode prunes each node whose bound is within this part of the
            incumbent. The result has the bound that this leaves, and is "optimal" only if that is
            still within the gap given to `locroute.solve`.
        repair: What Location-Routing does with sites that violate a limit or lack capacity. False
            passes over them, as the paper does. True repairs them greedily, and then routes.
        depth_first: True searches the closed branch of each site first, as the paper does. False
            takes the node of the least bound, so that a run stopped early has a better bound.

    Raises:
        InputError: A setting is not one of its options, `node_limit` is not a whole number of at
            least 1, `epsilon` is not from 0 to 1, or Routing-Location is given `repair`.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.Bundle(variant="bb2", branching="b")
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    variant: str = "bb"
    branching: str = "a"
    heuristic: str = "location_routing"
    node_limit: int | None = None
    epsilon: float = 0.0
    repair: bool = True
    depth_first: bool = False

    name: ClassVar[str] = "bundle"
    _added_settings: ClassVar[tuple[str, ...]] = ("repair", "depth_first")

    def __post_init__(self) -> None:
        super().__post_init__()
        validate.choice("variant", self.variant, ("bb", "bb1", "bb2", "bb3"))
        validate.choice("branching", self.branching, ("a", "b"))
        validate.choice("heuristic", self.heuristic, ("location_routing", "routing_location"))
        if self.node_limit is not None:
            self._check_whole("node_limit", 1)
        validate.number("epsilon", self.epsilon, 0, 1)
        self._check_flag("repair")
        self._check_flag("depth_first")
        if self.heuristic == "routing_location" and self._is_changed("repair"):
            raise InputError('repair has no effect with heuristic="routing_location"')
        if self.heuristic == "routing_location" and self.variant == "bb3":
            warn_of_input(
                'variant="bb3" is the same as "bb1" with heuristic="routing_location", which '
                "chooses its own sites"
            )

    def _search(self, siting: RoadSiting) -> None:
        from .branch_and_bound import search

        search(siting.prepared, self)


@dataclass(frozen=True, kw_only=True)
class _RootOnly(_LagrangianMethod):
    """`Bundle` cut off after its root node, with the heuristic that has this method's name."""

    def _search(self, siting: RoadSiting) -> None:
        Bundle(**dataclasses.asdict(self), heuristic=self.name, node_limit=1)._search(siting)


@dataclass(frozen=True, kw_only=True)
class LocationRoutingHeuristic(_RootOnly):
    """The Location-Routing heuristic of Cappanera, Gallo and Maffioli, section 3.2.

    At each step of the bundle method at the root node, it routes the waste to the sites that the
    location subproblem opens. It may find no solution. The bound is that of the root node.

    Args:
        location: "MKP" or "IP", as in `Bundle`.
        exact: Whether HiGHS solves the location subproblem, as in `Bundle`.
        repair: Whether sites that violate a limit or lack capacity are first repaired greedily.
            The paper passes over them.

    Raises:
        InputError: A setting is not one of its options.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.LocationRoutingHeuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> locroute.check(problem, result.solution).feasible
        True
    """

    repair: bool = True

    name: ClassVar[str] = "location_routing"
    _added_settings: ClassVar[tuple[str, ...]] = ("repair",)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_flag("repair")


@dataclass(frozen=True, kw_only=True)
class RoutingLocationHeuristic(_RootOnly):
    """The Routing-Location heuristic of Cappanera, Gallo and Maffioli, section 3.2.

    At each step of the bundle method at the root node, it opens the sites that the routing
    subproblem uses. While those violate a limit, it closes the least utilised one and routes again.
    It may find no solution. The bound is that of the root node.

    Args:
        location: "MKP" or "IP", as in `Bundle`.
        exact: Whether HiGHS solves the location subproblem, as in `Bundle`.

    Raises:
        InputError: A setting is not one of its options.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=1, ka=1)
        >>> method = locroute.hazmat_routing.RoutingLocationHeuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> locroute.check(problem, result.solution).feasible
        True
    """

    name: ClassVar[str] = "routing_location"
