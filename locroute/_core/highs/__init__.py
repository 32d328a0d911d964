"""The one wrapper around HiGHS. Import it late: it loads highspy and SciPy's sparse matrices."""

from .lp import LinearProgram, LpSolution
from .master import Basis, MasterProgram
from .mip import MixedIntegerProgram

__all__ = ["Basis", "LinearProgram", "LpSolution", "MasterProgram", "MixedIntegerProgram"]
