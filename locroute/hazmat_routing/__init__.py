"""Hazardous facilities and the routes to them, within limits on each town's exposure."""

from ._bundle import Bundle, LocationRoutingHeuristic, RoutingLocationHeuristic
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._network import RoadNetwork
from ._problem import HazmatRouting
from ._solution import Route, Solution

__all__ = [
    "Auto",
    "Bundle",
    "HazmatRouting",
    "Heuristic",
    "LocationRoutingHeuristic",
    "Mip",
    "RoadNetwork",
    "Route",
    "RoutingLocationHeuristic",
    "Solution",
    "generate",
]
