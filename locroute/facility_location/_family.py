"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._check import adopt, check
from ._methods import Auto, Heuristic, Mip
from ._problem import FacilityLocation
from ._solution import Solution

FAMILY = Family(
    name="facility-location",
    problem=FacilityLocation,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Mip),
    adopt=adopt,
    check=check,
)
