"""Location-routing: choose the depots, and design their tours."""

from .._core.problem_type import register as _register
from ._bounds import split_bound
from ._generate import generate, generate_group
from ._methods import Auto, Heuristic, Mip
from ._paper.methods import Rounding, Tabu, lp_bound
from ._problem import LocationRouting
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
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

_register(_PROBLEM_TYPE)
