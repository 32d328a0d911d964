"""Location-allocation: place facilities in the plane or on the globe, and allocate the demand."""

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
