"""Facility location and routing, solved to proven optimality on compiled kernels."""

from . import kernels, obnoxious_median
from ._core.errors import InfeasibleError, InputError
from ._core.places import Places
from ._core.result import Check, Progress, Result, Status
from ._files.read import read
from ._files.stored import write
from ._plot import plot
from ._solve import check, solve
from .obnoxious_median import ObnoxiousMedian

__all__ = [
    "Check",
    "InfeasibleError",
    "InputError",
    "ObnoxiousMedian",
    "Places",
    "Progress",
    "Result",
    "Status",
    "check",
    "kernels",
    "obnoxious_median",
    "plot",
    "read",
    "solve",
    "write",
]
