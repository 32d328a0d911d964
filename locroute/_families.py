"""The kinds of problem that the package solves."""

from ._core.errors import InputError
from ._core.family import Family
from .facility_location._family import FAMILY as FACILITY_LOCATION
from .hazmat_routing._family import FAMILY as HAZMAT_ROUTING
from .location_allocation._family import FAMILY as LOCATION_ALLOCATION
from .location_routing._family import FAMILY as LOCATION_ROUTING
from .obnoxious_median._family import FAMILY as OBNOXIOUS_MEDIAN
from .waste_disposal._family import FAMILY as WASTE_DISPOSAL

FAMILIES = {
    family.name: family
    for family in [
        OBNOXIOUS_MEDIAN,
        FACILITY_LOCATION,
        WASTE_DISPOSAL,
        HAZMAT_ROUTING,
        LOCATION_ROUTING,
        LOCATION_ALLOCATION,
    ]
}


def family_of(problem: object) -> Family:
    for family in FAMILIES.values():
        if isinstance(problem, family.problem):
            return family
    classes = ", ".join(family.problem.__name__ for family in FAMILIES.values())
    raise InputError(
        f"problem must be one of {classes}, or come from locroute.read; "
        f"got {type(problem).__name__}"
    )
