"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._check import adopt, check
from ._decomposition import Lagrangian, Sequential
from ._generate import generate
from ._linear import Mip, RoundOff
from ._problem import WasteDisposal
from ._search import Auto, Heuristic
from ._solution import Solution
from ._what_if import reduce, resume

FAMILY = Family(
    name="waste-disposal",
    problem=WasteDisposal,
    solution=Solution,
    maximises=False,
    methods=(Auto, Heuristic, Lagrangian, RoundOff, Sequential, Mip),
    adopt=adopt,
    check=check,
    resume=resume,
    generate=generate,
    reduce=reduce,
)
