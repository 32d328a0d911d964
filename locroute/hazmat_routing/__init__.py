"""Hazardous facilities and the routes to them, within limits on each town's exposure."""

from .._core.problem_type import register as _register
from ._generate import generate, generate_group
from ._methods import Auto, Heuristic, Mip
from ._network import RoadNetwork
from ._paper.methods import Bundle, LocationRoutingHeuristic, RoutingLocationHeuristic
from ._problem import HazmatRouting
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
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
    "generate_group",
]

_register(_PROBLEM_TYPE)
