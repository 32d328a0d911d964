"""The p-median problem: open p sites at the least weighted sum of distances."""

from .._core.problem_type import register as _register
from .._searches.classic.solution import Solution
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import PMedian
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE

__all__ = ["Auto", "Heuristic", "Mip", "PMedian", "Solution", "generate"]

_register(_PROBLEM_TYPE)
