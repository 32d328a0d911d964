"""`LocationAllocation` out of a scenario's tables."""

import math
import numbers

import numpy as np

from ..._core import validate
from ..._core.errors import InputError
from ..._core.globe import WIDEST_MAP_KM, FlatMap
from ..._core.limits import require_pairs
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
    given, places, pinned, unit_cost = scenario.given["facilities"], None, None, None
    if isinstance(given, numbers.Real):
        supply = np.full(validate.whole("facilities", given, 1, _MOST_FACILITIES), math.inf)
        if "costs" in scenario.given:
            raise InputError("costs are matched by name, so facilities must be a table")
    else:
        facilities = read_places(scenario, "facilities", columns.SUPPLY, partly_located=True)
        supply, places, pinned = facilities.values["supply"], facilities.places, facilities.located
        require_pairs(len(customers.names), len(supply))
        if "costs" in scenario.given:
            finite = columns.COST._replace(most=columns.DISTANCE.most)
            pairs = Pairs(scenario, "costs", finite, [customers, facilities])
            unit_cost = pairs.between(customers, facilities).values
    norm = validate.number("norm", scenario.given.get("norm", 2), 1)
    if norm != 2 and customers.places._is_in_degrees:
        _require_narrow_map(customers)
    return LocationAllocation(
        demand=customers.values["demand"],
        supply=supply,
        unit_cost=unit_cost,
        norm=norm,
        customers=customers.places,
        facilities=places,
        pinned=pinned,
    )


def _require_narrow_map(customers: PlaceTable) -> None:
    """Only norm 2 has a meaning on the globe. The problem would refuse too, but not by the row."""
    points = customers.places._degrees
    assert points is not None
    flat = FlatMap(points).to_plane(points)
    reach = np.hypot(*flat.T)
    if reach.max() > WIDEST_MAP_KM:
        row, table = int(reach.argmax()), customers.table
        advice = "leave norm out to measure on the globe, or give x and y in a projection"
        if not points[row].any():
            advice = "it lies at 0, 0, as when an address was not found: correct its coordinates"
        raise InputError(
            f"{table.grid.origin}, {table.row(row)}: {customers.names[row]!r} is {reach[row]:,.0f} "
            f"km from the customers' middle, and a flat map serves up to {WIDEST_MAP_KM:,} km; "
            + advice
        )
