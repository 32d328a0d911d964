"""Facility location and routing, solved to proven optimality on compiled kernels."""

from . import (
    facility_location,
    hazmat_routing,
    kernels,
    location_allocation,
    location_routing,
    obnoxious_median,
    waste_disposal,
)
from ._core.errors import InfeasibleError, InputError
from ._core.places import Places
from ._core.result import Check, Progress, Result, Status
from ._files.read import read
from ._files.stored import write
from ._plot import plot
from ._solve import check, solve
from .facility_location import FacilityLocation
from .hazmat_routing import HazmatRouting
from .location_allocation import LocationAllocation
from .location_routing import LocationRouting
from .obnoxious_median import ObnoxiousMedian
from .waste_disposal import WasteDisposal

__all__ = [
    "Check",
    "FacilityLocation",
    "HazmatRouting",
    "InfeasibleError",
    "InputError",
    "LocationAllocation",
    "LocationRouting",
    "ObnoxiousMedian",
    "Places",
    "Progress",
    "Result",
    "Status",
    "WasteDisposal",
    "check",
    "facility_location",
    "hazmat_routing",
    "kernels",
    "location_allocation",
    "location_routing",
    "obnoxious_median",
    "plot",
    "read",
    "solve",
    "waste_disposal",
    "write",
]
