"""The obnoxious p-median problem: open p sites as far from the clients as possible."""

from ._auto import Auto
from ._branch_and_cut import BranchAndCut
from ._generate import generate
from ._heuristic import Heuristic
from ._mip import Mip
from ._problem import ObnoxiousMedian
from ._solution import Solution

__all__ = ["Auto", "BranchAndCut", "Heuristic", "Mip", "ObnoxiousMedian", "Solution", "generate"]
