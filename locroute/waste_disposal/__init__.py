"""Distribution with waste disposal: open plants and disposal sites, and plan both flows."""

from .._core.problem_type import register as _register
from ._generate import generate, generate_set_one, generate_set_two
from ._methods import Auto, Heuristic, Mip
from ._paper.decomposition import Lagrangian, Sequential
from ._paper.linear import RoundOff, lp_bound
from ._problem import WasteDisposal
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
from ._solution import Solution

__all__ = [
    "Auto",
    "Heuristic",
    "Lagrangian",
    "Mip",
    "RoundOff",
    "Sequential",
    "Solution",
    "WasteDisposal",
    "generate",
    "generate_set_one",
    "generate_set_two",
    "lp_bound",
]

_register(_PROBLEM_TYPE)
