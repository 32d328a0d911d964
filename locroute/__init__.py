"""Facility location and routing, solved to proven optimality on compiled kernels."""

import importlib as _importlib
import typing as _typing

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
from ._solve import check, solve
from .facility_location import FacilityLocation
from .hazmat_routing import HazmatRouting
from .location_allocation import LocationAllocation
from .location_routing import LocationRouting
from .obnoxious_median import ObnoxiousMedian
from .waste_disposal import WasteDisposal

if _typing.TYPE_CHECKING:
    from ._batch.many import solve_each, solve_many
    from ._batch.outcome import Outcome
    from ._files.read import read
    from ._files.stored import write
    from ._report.export import export
    from ._report.plot import plot, plot_history
    from ._tables.problems import from_tables

_EDGES = {
    "solve_each": "_batch.many",
    "solve_many": "_batch.many",
    "Outcome": "_batch.outcome",
    "read": "_files.read",
    "write": "_files.stored",
    "export": "_report.export",
    "plot": "_report.plot",
    "plot_history": "_report.plot",
    "from_tables": "_tables.problems",
}
"""Loaded at their first use, since a solve needs none of them."""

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

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _EDGES:
            raise AttributeError(f"module 'locroute' has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f".{_EDGES[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_EDGES})
