"""The location set covering problem: cover every client at the least cost."""

from .._core.problem_type import register as _register
from .._searches.classic.solution import Solution
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import SetCover
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE

__all__ = ["Auto", "Heuristic", "Mip", "SetCover", "Solution", "generate"]

_register(_PROBLEM_TYPE)
