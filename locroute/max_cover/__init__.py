"""The maximal covering problem: open p sites that cover the most weight."""

from .._core.problem_type import register as _register
from .._searches.classic.solution import Solution
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import MaxCover
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE

__all__ = ["Auto", "Heuristic", "MaxCover", "Mip", "Solution", "generate"]

_register(_PROBLEM_TYPE)
