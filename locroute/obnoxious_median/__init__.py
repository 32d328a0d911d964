"""The obnoxious p-median problem: open p sites as far from the clients as possible."""

from .._core.problem_type import register as _register
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._paper.methods import BranchAndCut
from ._problem import ObnoxiousMedian
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
from ._solution import Solution

__all__ = ["Auto", "BranchAndCut", "Heuristic", "Mip", "ObnoxiousMedian", "Solution", "generate"]

_register(_PROBLEM_TYPE)
