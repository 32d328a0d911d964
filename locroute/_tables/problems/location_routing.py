"""`LocationRouting` out of a scenario's tables."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ..._core import validate
from ..._core.errors import InputError
from ..._core.warn import warn_of_input
from ...location_routing import LocationRouting
from .. import columns
from ..amounts import read_columns
from ..columns import DURATION, MAX_ROUTES, SERVICE_TIME
from ..costs import cost_keys, costs_among, tariff_of
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..pairs import Pairs
from ..place_table import PlaceTable, key_or_column, read_places
from ..roads import ROAD_KEYS
from ..rules import RULE_KEYS, site_rules
from ..scenario import Scenario
from ..table import Table

_TIME_KEYS = "max_route_duration durations speed service_time"


def build(scenario: Scenario) -> LocationRouting:
    scenario.expect(
        "depots customers",
        f"vehicle_capacity route_cost max_routes {_TIME_KEYS} {cost_keys('')} {FORCED_KEYS} "
        f"{RULE_KEYS} {ROAD_KEYS}",
    )
    depots = read_places(
        scenario,
        "depots",
        columns.CAPACITY,
        columns.FIXED_COST,
        others=[*FORCED_COLUMNS, MAX_ROUTES],
    )
    if any(key in scenario.given for key in _TIME_KEYS.split()):
        customers = read_places(scenario, "customers", columns.DEMAND, optional=[SERVICE_TIME])
    else:
        customers = read_places(scenario, "customers", columns.DEMAND, others=[SERVICE_TIME])
        customers.values.update(_service_times_if_readable(customers.table))
    (legs, lengths), count = costs_among(scenario, depots, customers), len(depots.names)
    route_cost = validate.number("route_cost", scenario.given.get("route_cost", 0))
    # A plan leaves each customer once, and has at most one route for each customer.
    longest = legs.row_maxima()
    most_cost = depots.values["fixed_cost"].sum() + longest[count:].sum()
    most_cost += len(customers.names) * (route_cost + longest[:count].max())
    distance = legs.settled(
        most_cost,
        customers,
        lambda is_usable: ~(_reached(is_usable, count) & _reached(is_usable.T, count)),
    )
    return LocationRouting(
        distance=distance,
        demand=customers.values["demand"],
        depot_capacity=depots.values["capacity"],
        depot_fixed_cost=depots.values["fixed_cost"],
        vehicle_capacity=scenario.given.get("vehicle_capacity"),
        route_cost=route_cost,
        max_route_duration=scenario.given.get("max_route_duration"),
        service_time=key_or_column(
            scenario, customers, SERVICE_TIME, customers.values.get("service_time")
        ),
        duration=_duration(scenario, depots, customers, lengths, lengths is not legs.values),
        max_routes=key_or_column(scenario, depots, MAX_ROUTES, _max_routes(depots.table)),
        depots=depots.places,
        customers=customers.places,
        site_rules=site_rules(scenario, "", depots),
        **forced_sites(scenario, "", depots),
    )._priced_by(tariff_of(scenario, "", depots))


def _service_times_if_readable(table: Table) -> dict[str, Floats]:
    """Without a limit they do not bear on the plan, so a fault in them is only a warning."""
    if not table.has(SERVICE_TIME):
        return {}
    try:
        return {SERVICE_TIME.key: read_columns(table, SERVICE_TIME)[0]}
    except InputError as error:
        warn_of_input(f"{error}; the service times are passed over")
        return {}


def _max_routes(table: Table) -> Floats | None:
    """Read the depots' column, in which an empty cell means no limit."""
    if not table.has(MAX_ROUTES):
        table.absent.append(MAX_ROUTES)
        return None
    [most] = read_columns(table, MAX_ROUTES, gaps=[MAX_ROUTES])
    most[np.isnan(most)] = np.inf
    if (is_broken := most != np.floor(most)).any() and table.matches(MAX_ROUTES):
        row, position = int(is_broken.argmax()), table.matches(MAX_ROUTES)[0]
        raise table.error(row, position, f"{most[row]:g} is not a whole number")
    return most


def _duration(
    scenario: Scenario, depots: PlaceTable, customers: PlaceTable, lengths: Floats, differ: bool
) -> Floats | None:
    """Return the table of durations, or else the `lengths` over the speed, which is 1 by default.

    It is None where the problem's own default will do: if times play no part, or if the lengths do
    not `differ` from the costs.
    """
    given = scenario.given
    if "durations" in given:
        if "speed" in given:
            raise InputError("durations are taken as they are, so speed cannot be given too")
        pairs = Pairs(scenario, "durations", DURATION, [depots, customers], is_square=True)
        return pairs.among([*depots.names, *customers.names]).values
    if "speed" in given:
        if "costs" in given:
            raise InputError("speed needs distances, and costs are none: give a table of durations")
        if (speed := validate.number("speed", given["speed"])) == 0:
            raise InputError("speed must be more than 0")
        return lengths / speed
    is_timed = {"max_route_duration", "service_time"} & {*given, *customers.values}
    return lengths if is_timed and differ else None


def _reached(is_usable: Mask, depots: int) -> Mask:
    """Return the customers to whom the usable legs lead from some depot."""
    is_reached = frontier = np.arange(len(is_usable)) < depots
    while frontier.any():
        frontier = is_usable[frontier].any(axis=0) & ~is_reached
        is_reached = is_reached | frontier
    return is_reached[depots:]
