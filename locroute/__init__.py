"""Facility location and routing, solved to proven optimality on compiled kernels.

State a problem, or `read` it from a file, and pass it to `solve`. The result holds the best
solution that was found, and a bound that says how far from optimal it can be.

Examples:
    >>> import locroute
    >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
    >>> result = locroute.solve(problem)
    >>> print(result.status, result.objective, result.solution.sites)
    optimal 7.0 [1 2]
"""

import typing as _typing

from . import kernels
from ._core.errors import InfeasibleError, InputError, InputWarning, InternalError
from ._core.places import Places
from ._core.problem_type import PROBLEM_TYPES as _PROBLEM_TYPES
from ._core.problem_type import Method, Problem
from ._core.result import Check, Progress, Result, Status
from ._core.site_rule import SiteRule
from ._core.summary import DistanceRange, SiteLoad, Summary
from ._solve import check, solve, summarise

# The list of problems. Importing one registers it, and everything else finds it from there.
# isort: off
from .obnoxious_median import ObnoxiousMedian as ObnoxiousMedian
from .facility_location import FacilityLocation as FacilityLocation
from .waste_disposal import WasteDisposal as WasteDisposal
from .hazmat_routing import HazmatRouting as HazmatRouting
from .location_routing import LocationRouting as LocationRouting
from .location_allocation import LocationAllocation as LocationAllocation
from .p_median import PMedian as PMedian
from .p_center import PCenter as PCenter
from .max_cover import MaxCover as MaxCover
from .set_cover import SetCover as SetCover
from .p_dispersion import PDispersion as PDispersion
# isort: on

# These are loaded at their first use, since a solve needs none of them.
lazy from ._batch.many import solve_each, solve_many
lazy from ._batch.outcome import Outcome
lazy from ._files.mip import write_mip
lazy from ._files.read import read
lazy from ._files.stored import write
lazy from ._report.export import export
lazy from ._report.frames import to_frames
lazy from ._report.plot import plot, plot_history
lazy from ._sweep.result import Sweep
lazy from ._sweep.run import sweep
lazy from ._sweep.sweep_run import SweepRun
lazy from ._tables.build import from_tables

__version__ = "0.1.0"

__all__ = [
    "Check",
    "DistanceRange",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "InternalError",
    "Method",
    "Outcome",
    "Places",
    "Problem",
    "Progress",
    "Result",
    "SiteLoad",
    "SiteRule",
    "Status",
    "Summary",
    "Sweep",
    "SweepRun",
    "check",
    "export",
    "from_tables",
    "kernels",
    "plot",
    "plot_history",
    "read",
    "solve",
    "solve_each",
    "solve_many",
    "summarise",
    "sweep",
    "to_frames",
    "write",
    "write_mip",
]

if not _typing.TYPE_CHECKING:
    __all__ += [kind.problem.__name__ for kind in _PROBLEM_TYPES.values()]
    __all__ += [kind.module_name for kind in _PROBLEM_TYPES.values()]
