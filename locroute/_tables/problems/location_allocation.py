"""`LocationAllocation` out of a scenario's tables."""

import math
import numbers

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.errors import InputError
from ..._core.globe import WIDEST_MAP_KM, FlatMap
from ..._core.limits import require_pairs
from ..._core.places import Places
from ..._core.warn import warn_of_input
from ...location_allocation import LocationAllocation
from .. import columns
from ..pairs import Pairs
from ..place_table import PlaceTable, read_places
from ..scenario import Scenario

_MOST_FACILITIES = 100_000


def build(scenario: Scenario) -> LocationAllocation:
    scenario.expect("customers facilities", "norm costs")
    customers = read_places(scenario, "customers", columns.DEMAND)
    customers.require_coordinates()
    scenario.is_measured = True
    given, places, unit_cost = scenario.given["facilities"], None, None
    if isinstance(given, numbers.Real):
        supply = np.full(validate.whole("facilities", given, 1, _MOST_FACILITIES), math.inf)
        if "costs" in scenario.given:
            raise InputError("costs are matched by name, so facilities must be a table")
    else:
        facilities = read_places(scenario, "facilities", columns.SUPPLY)
        supply, places = facilities.values["supply"], Places(names=facilities.names)
        if facilities.places._points() is not None:
            warn_of_input(
                f"{facilities.table.where(-1)}: the facilities' coordinates are passed over, since "
                "each is placed freely. To choose among given sites, use facility-location; "
                "otherwise remove those columns"
            )
        require_pairs(len(customers.names), len(supply))
        if "costs" in scenario.given:
            finite = columns.COST._replace(most=columns.DISTANCE.most)
            pairs = Pairs(scenario, "costs", finite, [customers, facilities])
            unit_cost = pairs.between(customers, facilities).values
    points = _in_a_plane(customers)
    return LocationAllocation(
        points=points,
        demand=customers.values["demand"],
        supply=supply,
        unit_cost=unit_cost,
        norm=scenario.given.get("norm", 2),
        customers=customers.places,
        facilities=places,
    )


def _in_a_plane(customers: PlaceTable) -> Floats:
    places = customers.places
    points = places._degrees if places._is_in_degrees else places._points()
    assert points is not None
    if not places._is_in_degrees:
        return points
    flat = FlatMap(points).to_plane(points)
    reach = np.hypot(*flat.T)
    if reach.max() > WIDEST_MAP_KM:
        row, table = int(reach.argmax()), customers.table
        advice = "give x and y in a projection of your own"
        if not points[row].any():
            advice = "it lies at 0, 0, as when an address was not found: correct its coordinates"
        raise InputError(
            f"{table.grid.origin}, {table.row(row)}: {customers.names[row]!r} is {reach[row]:,.0f} "
            f"km from the customers' middle, and a flat map serves up to {WIDEST_MAP_KM:,} km; "
            + advice
        )
    return flat
