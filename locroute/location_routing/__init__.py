"""Location-routing: choose the depots, and design their tours."""

from ._bounds import split_bound
from ._generate import generate, generate_group
from ._methods import Auto, Heuristic, Mip
from ._paper import Rounding, Tabu, lp_bound
from ._problem import LocationRouting
from ._solution import Route, Solution

__all__ = [
    "Auto",
    "Heuristic",
    "LocationRouting",
    "Mip",
    "Rounding",
    "Route",
    "Solution",
    "Tabu",
    "generate",
    "generate_group",
    "lp_bound",
    "split_bound",
]
