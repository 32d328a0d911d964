"""Capacitated facility location: open sites, and serve the customers from them at least cost."""

from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import FacilityLocation
from ._solution import Solution

__all__ = ["Auto", "FacilityLocation", "Heuristic", "Mip", "Solution", "generate"]
