"""Location-allocation: place facilities anywhere in the plane, and allocate the demand to them."""

from .._core.problem_type import register as _register
from ._generate import generate
from ._methods import Auto, Heuristic
from ._paper.methods import Alternating, ContinuousPartition, DiscretePartition
from ._problem import LocationAllocation
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
from ._solution import Solution

__all__ = [
    "Alternating",
    "Auto",
    "ContinuousPartition",
    "DiscretePartition",
    "Heuristic",
    "LocationAllocation",
    "Solution",
    "generate",
]

_register(_PROBLEM_TYPE)
