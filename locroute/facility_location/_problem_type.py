"""What `solve`, the readers and the reports need to know about the problem."""

from .._core.problem_type import ProblemType
from ._check import as_solution, check
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import FacilityLocation
from ._solution import Solution
from ._summary import summarise
from ._what_if import presolve, repair

PROBLEM_TYPE = ProblemType(
    name="facility-location",
    problem=FacilityLocation,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Mip),
    as_solution=as_solution,
    check=check,
    summarise=summarise,
    repair=repair,
    generate=generate,
    presolve=presolve,
)
