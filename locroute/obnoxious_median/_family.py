"""The problem's entry in the package's list of families."""

from .._core.family import Family
from ._auto import Auto
from ._branch_and_cut import BranchAndCut
from ._check import adopt, check
from ._generate import generate
from ._heuristic import Heuristic
from ._mip import Mip
from ._problem import ObnoxiousMedian
from ._solution import Solution
from ._what_if import reduce, resume

FAMILY = Family(
    name="obnoxious-median",
    problem=ObnoxiousMedian,
    solution=Solution,
    maximises=True,
    methods=(Auto, Heuristic, BranchAndCut, Mip),
    adopt=adopt,
    check=check,
    resume=resume,
    generate=generate,
    reduce=reduce,
)
