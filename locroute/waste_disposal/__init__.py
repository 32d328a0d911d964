"""Distribution with waste disposal: open plants and disposal sites, and plan both flows."""

from ._decomposition import Lagrangian, Sequential
from ._generate import generate, generate_set_one, generate_set_two
from ._linear import Mip, RoundOff, lp_bound
from ._problem import WasteDisposal
from ._search import Auto, Heuristic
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
