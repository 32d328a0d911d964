"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._check import adopt, check
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._paper import Rounding, Tabu
from ._problem import LocationRouting
from ._solution import Solution
from ._what_if import reduce, resume

FAMILY = Family(
    name="location-routing",
    problem=LocationRouting,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Rounding, Tabu, Mip),
    adopt=adopt,
    check=check,
    resume=resume,
    generate=generate,
    reduce=reduce,
)
