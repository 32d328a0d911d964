"""The cost of shipping a unit on one echelon, with a site's own cost and a limit on distance."""

import math

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.fit import fits
from .._core.places import list_places
from .._core.warn import warn_of_input
from .columns import COST, UNIT_COST
from .costs import Costs, costs_between
from .place_table import PlaceTable
from .scenario import Scenario


def shipping_costs(
    scenario: Scenario,
    prefix: str,
    served: PlaceTable,
    serving: PlaceTable,
    *,
    outward: bool = True,
) -> Costs:
    """Return shape (served, serving). A pair that is farther apart than the limit is forbidden.

    That limit is the key `max_distance` with this `prefix`, or else without one. Goods leave the
    serving places if `outward`.
    """
    key = next(
        (key for key in (f"{prefix}max_distance", "max_distance") if key in scenario.given), None
    )
    costs = costs_between(
        scenario, prefix, served, serving, COST, needs_lengths=key is not None, outward=outward
    )
    values, is_missing = costs.values, costs.is_missing
    if UNIT_COST.key in serving.values:
        values = values + site_costs(serving)
    if key is not None:
        limit = validate.number(key, scenario.given[key], infinite=True)
        is_within = fits(scenario.distances_to[serving.role][1], limit)
        values = np.where(is_within, values, math.inf)
        is_missing = None if is_missing is None else is_missing & is_within
    return costs._replace(values=values, is_missing=is_missing)


def site_costs(sites: PlaceTable) -> Floats:
    cost = sites.values[UNIT_COST.key]
    if len(empty := np.flatnonzero(np.isnan(cost))):
        warn_of_input(
            f"{sites.table.where(int(empty[0]), sites.table.position(UNIT_COST))}: an empty cell "
            f"counts as 0 for {list_places(sites.places, empty, sites.nouns[0])}"
        )
    return np.nan_to_num(cost)
