"""The one wrapper around HiGHS. Import it late: it loads highspy and SciPy's sparse matrices."""

from .lp import LinearProgram, LpSolution
from .mip import MixedIntegerProgram

__all__ = ["LinearProgram", "LpSolution", "MixedIntegerProgram"]
