"""The methods of Cappanera, Gallo and Maffioli: their settings."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from ..._core import validate
from .._methods import RoadMethod

if TYPE_CHECKING:
    from .._road_siting import RoadSiting


@dataclass(frozen=True, kw_only=True)
class _Split(RoadMethod):
    location: str = "IP"
    exact: bool = False

    def __post_init__(self) -> None:
        validate.choice("location", self.location, ("MKP", "IP"))


@dataclass(frozen=True, kw_only=True)
class Bundle(_Split):
    """Section 3.3: branch-and-bound on the Lagrangian split of 3.1. An iteration is one node.

    The defaults are the paper's r-m-a, with bb.

    Attributes:
        location: The location problem: "MKP" (p), or "IP" (m), which has inequality (7).
        exact: Solve it by HiGHS (o), rather than relax it to a surrogate knapsack (r).
        variant: When the heuristic runs. "bb": at each step whose sites are feasible. "bb2":
            at the other steps too, on the tabu search's sites. "bb1": once a node. "bb3": once
            a node, on the first of the tabu search's solutions that meets (7).
        branching: Rule "a" or "b".
        heuristic: "location_routing" or "routing_location" (3.2).
        node_limit: The most nodes to process.
        epsilon: The approximate mode: close a node whose bound is within this part of the best
            solution. The result is then "feasible", with the bound that this leaves.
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

        search(siting.scaled, self)


@dataclass(frozen=True, kw_only=True)
class _RootOnly(_Split):
    def _search(self, siting: "RoadSiting") -> None:
        root = Bundle(location=self.location, exact=self.exact, heuristic=self.name, node_limit=1)
        root._search(siting)


@dataclass(frozen=True, kw_only=True)
class LocationRoutingHeuristic(_RootOnly):
    """Section 3.2: route to the sites of each location problem that the root's bundle solves.

    `location` and `exact` are as in `Bundle`.
    """

    name: ClassVar[str] = "location_routing"


@dataclass(frozen=True, kw_only=True)
class RoutingLocationHeuristic(_RootOnly):
    """Section 3.2: open the sites that each routing uses, and close the least used until they fit.

    `location` and `exact` are as in `Bundle`.
    """

    name: ClassVar[str] = "routing_location"
