"""The p-center problem: open p sites so that the farthest client is nearest."""

from .._core.problem_type import register as _register
from .._searches.classic.solution import Solution
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import PCenter
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE

__all__ = ["Auto", "Heuristic", "Mip", "PCenter", "Solution", "generate"]

_register(_PROBLEM_TYPE)
