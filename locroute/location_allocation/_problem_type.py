"""What `solve`, the readers and the reports need to know about the problem."""

from .._core.problem_type import ProblemType
from ._check import as_solution, check
from ._generate import generate
from ._methods import Auto, Heuristic
from ._paper.methods import Alternating, ContinuousPartition, DiscretePartition
from ._problem import LocationAllocation
from ._solution import Solution
from ._summary import summarise
from ._what_if import repair

PROBLEM_TYPE = ProblemType(
    name="location-allocation",
    problem=LocationAllocation,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Alternating, DiscretePartition, ContinuousPartition),
    as_solution=as_solution,
    check=check,
    summarise=summarise,
    repair=repair,
    generate=generate,
)
