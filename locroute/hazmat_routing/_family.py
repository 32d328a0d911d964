"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._bundle import Bundle, LocationRoutingHeuristic, RoutingLocationHeuristic
from ._check import adopt, check
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import HazmatRouting
from ._solution import Solution
from ._what_if import reduce, resume

FAMILY = Family(
    name="hazmat-routing",
    problem=HazmatRouting,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Bundle, LocationRoutingHeuristic, RoutingLocationHeuristic, Mip),
    adopt=adopt,
    check=check,
    resume=resume,
    generate=generate,
    reduce=reduce,
)
