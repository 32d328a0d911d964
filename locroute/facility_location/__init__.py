"""Capacitated facility location: open sites, and serve the customers from them at least cost."""

from .._core.problem_type import register as _register
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import FacilityLocation
from ._problem_type import PROBLEM_TYPE as _PROBLEM_TYPE
from ._solution import Solution

__all__ = ["Auto", "FacilityLocation", "Heuristic", "Mip", "Solution", "generate"]

_register(_PROBLEM_TYPE)
