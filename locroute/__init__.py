"""Facility location and routing, solved to proven optimality on compiled kernels."""

from . import obnoxious_median
from ._core.errors import InputError
from ._core.places import Places
from ._core.result import Check, Progress, Result, Status
from ._solve import check, solve
from .obnoxious_median import ObnoxiousMedian
