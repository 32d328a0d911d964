"""The methods of Cappanera, Gallo and Maffioli: their settings."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from ..._core import validate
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


@dataclass(frozen=True, kw_only=True)
class Bundle(_LagrangianMethod):
    """The branch-and-bound of Cappanera, Gallo and Maffioli, section 3.3.

    Relaxing the capacity constraints (4) splits the problem into a location and a routing
    subproblem, as in section 3.1. A bundle method solves the Lagrangian dual at each node, and
    passes its subgradients on to the children. The defaults are the paper's r-m-a, with bb. An
    iteration is one node.

    Args:
        location: The location subproblem. "MKP", the paper's p, has only the limits (3). "IP", its
            m, also has (7), which asks for enough capacity.
        exact: True solves that subproblem by HiGHS, the paper's o. False relaxes it to a surrogate
            knapsack, its r.
        variant: When the heuristic runs, as in section 5. "bb" runs it at each step of the bundle
            method, on the location subproblem's sites. "bb2" does too, but takes the tabu search's
            best sites if those violate a limit. "bb1" runs it once a node, on the bundle's primal
            solution if that is integral and within the limits, or else on the tabu search's best.
            "bb3" is like "bb1", but prefers the first of the tabu search's solutions to meet (7).
        branching: Which site to branch on. Rule "a" weights each site's fractionality by its
            multiplier times its capacity. Rule "b" weights it by its absolute Lagrangian cost.
        heuristic: "location_routing" or "routing_location", from section 3.2.
        node_limit: The most nodes to process. By default there is no limit.
        epsilon: The approximate mode prunes each node whose bound is within this part of the
            incumbent. The result has the bound that this leaves, and is "optimal" only if that is
            still within the gap given to `locroute.solve`.

    Raises:
        InputError: A setting is not one of its options, `node_limit` is not a whole number of at
            least 1, or `epsilon` is not from 0 to 1.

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

    name: ClassVar[str] = "bundle"

    def __post_init__(self) -> None:
        super().__post_init__()
        validate.choice("variant", self.variant, ("bb", "bb1", "bb2", "bb3"))
        validate.choice("branching", self.branching, ("a", "b"))
        validate.choice("heuristic", self.heuristic, ("location_routing", "routing_location"))
        validate.whole("node_limit", 1 if self.node_limit is None else self.node_limit, 1)
        validate.number("epsilon", self.epsilon, 0, 1)

    def _search(self, siting: "RoadSiting") -> None:
        from .branch_and_bound import search

        search(siting.prepared, self)


@dataclass(frozen=True, kw_only=True)
class _RootOnly(_LagrangianMethod):
    """`Bundle` cut off after its root node, with the heuristic that has this method's name."""

    def _search(self, siting: "RoadSiting") -> None:
        root = Bundle(location=self.location, exact=self.exact, heuristic=self.name, node_limit=1)
        root._search(siting)


@dataclass(frozen=True, kw_only=True)
class LocationRoutingHeuristic(_RootOnly):
    """The Location-Routing heuristic of Cappanera, Gallo and Maffioli, section 3.2.

    At each step of the bundle method at the root node, it routes the waste to the sites that the
    location subproblem opens. If those violate a limit or lack capacity, it first repairs them
    greedily. It may find no solution. The bound is that of the root node.

    Args:
        location: "MKP" or "IP", as in `Bundle`.
        exact: Whether HiGHS solves the location subproblem, as in `Bundle`.

    Raises:
        InputError: `location` is neither of the two.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.LocationRoutingHeuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> locroute.check(problem, result.solution).feasible
        True
    """

    name: ClassVar[str] = "location_routing"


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
        InputError: `location` is neither of the two.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=1, ka=1)
        >>> method = locroute.hazmat_routing.RoutingLocationHeuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> locroute.check(problem, result.solution).feasible
        True
    """

    name: ClassVar[str] = "routing_location"
