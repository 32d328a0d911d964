"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._alternating import resume
from ._check import adopt, check
from ._generate import generate
from ._methods import Alternating, Auto, Heuristic
from ._paper import ContinuousPartition, DiscretePartition
from ._problem import LocationAllocation
from ._solution import Solution

FAMILY = Family(
    name="location-allocation",
    problem=LocationAllocation,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Alternating, DiscretePartition, ContinuousPartition),
    adopt=adopt,
    check=check,
    resume=resume,
    generate=generate,
)
