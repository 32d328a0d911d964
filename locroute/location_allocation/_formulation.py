"""Why `write_mip` cannot write this problem."""

from typing import NoReturn

from .._core.errors import InputError
from ._problem import LocationAllocation


def formulation(problem: LocationAllocation) -> NoReturn:
    raise InputError(
        "LocationAllocation has no MIP, since its cost is a flow times a distance, and both vary: "
        "to choose among candidate points, state a FacilityLocation"
    )
