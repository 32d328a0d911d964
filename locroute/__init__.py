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
from ._batch.many import solve_each, solve_many
from ._batch.outcome import Outcome
from ._core.errors import InfeasibleError, InputError
from ._core.places import Places
from ._core.result import Check, Progress, Result, Status
from ._files.read import read
from ._files.stored import write
from ._report.export import export
from ._report.plot import plot, plot_history
from ._solve import check, solve
from ._tables.problems import from_tables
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
    "Outcome",
    "Places",
    "Progress",
    "Result",
    "Status",
    "WasteDisposal",
    "check",
    "export",
    "facility_location",
    "from_tables",
    "hazmat_routing",
    "kernels",
    "location_allocation",
    "location_routing",
    "obnoxious_median",
    "plot",
    "plot_history",
    "read",
    "solve",
    "solve_each",
    "solve_many",
    "waste_disposal",
    "write",
]
