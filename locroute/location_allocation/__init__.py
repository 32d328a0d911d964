"""Location-allocation: place facilities anywhere in the plane, and allocate the demand to them."""

from ._generate import generate
from ._methods import Alternating, Auto, Heuristic
from ._paper import ContinuousPartition, DiscretePartition
from ._problem import LocationAllocation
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
