"""The costs of shipping.py as a sparse matrix, where the pairs are many and few are allowed."""

import math

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.fit import fits, room
from .._core.matrices import Entries, Matrix, allowed, compressed, costs_at, count_allowed
from .._searches.classic.arguments import checked_distance
from .._searches.classic.distances import Pairs
from .columns import COST, DISTANCE, UNIT_COST, Column
from .costs import checked_rate, measure_by_coordinates
from .listed_pairs import ListedPairs
from .place_table import PlaceTable
from .scenario import Scenario, split_options
from .shipping import site_costs

_LARGE = 1_000_000
"""Up to so many pairs, the costs are always dense."""
_MOST_SHARE, _MOST_NEAR = 0.5, 100_000_000
"""The part of all pairs, and the number, beyond which a sparse matrix saves nothing."""


def sparse_costs(scenario: Scenario, served: PlaceTable, serving: PlaceTable) -> Matrix | None:
    """Return the costs without ever making them dense, or None if the scenario needs that."""
    given, shape = scenario.given, (len(served.names), len(serving.names))
    needs_all_lengths = "min_separation" in given and serving.places._points() is None
    if math.prod(shape) <= _LARGE or needs_all_lengths:
        return None
    pairs = (_own_costs if "costs" in given else _priced_lengths)(scenario, served, serving)
    if pairs is None:
        return None
    if UNIT_COST.key in serving.values:
        pairs = pairs._replace(value=pairs.value + site_costs(serving)[pairs.site])
    if _sparse_pays(len(pairs.value), math.prod(shape)):
        return compressed(pairs, shape)
    cost = np.full(shape, np.inf)
    cost[pairs.row, pairs.site] = pairs.value
    return cost


def sparse_if_it_pays(scenario: Scenario, cost: Floats) -> Matrix:
    """Convert costs that had to be dense at first, as those along roads are."""
    forbids = "max_distance" in scenario.given or any(
        _forbids_missing(scenario, role) for role in ("costs", "distances")
    )
    if forbids and _sparse_pays(count_allowed(cost), cost.size):
        return compressed(allowed(cost), cost.shape)
    return cost


def _sparse_pays(allowed_pairs: int, all_pairs: int) -> bool:
    return all_pairs > _LARGE and allowed_pairs <= _MOST_SHARE * all_pairs


def _forbids_missing(scenario: Scenario, role: str) -> bool:
    options = split_options(scenario.given[role])[1] if role in scenario.given else {}
    return isinstance(missing := options.get("missing"), float) and missing == math.inf


def _own_costs(scenario: Scenario, served: PlaceTable, serving: PlaceTable) -> Entries | None:
    """Return the pairs of the table of costs that are within `max_distance`."""
    if not _forbids_missing(scenario, "costs"):
        return None
    if "max_distance" not in scenario.given:
        checked_rate(scenario, "")
        return _listed(scenario, "costs", COST, served, serving)
    if (lengths := _lengths(scenario, served, serving)) is None:
        return None
    with scenario.without("distances"):
        checked_rate(scenario, "")
    pairs = _listed(scenario, "costs", COST, served, serving)
    if _limit(scenario) == math.inf:
        return pairs
    near = compressed(lengths, (len(served.names), len(serving.names)))
    return pairs.where(costs_at(near, pairs.row, pairs.site) < np.inf)


def _priced_lengths(scenario: Scenario, served: PlaceTable, serving: PlaceTable) -> Entries | None:
    rate, pairs = checked_rate(scenario, ""), _lengths(scenario, served, serving)
    return None if pairs is None else pairs._replace(value=rate * pairs.value)


def _lengths(scenario: Scenario, served: PlaceTable, serving: PlaceTable) -> Entries | None:
    """Return the distances within `max_distance`, if they can be had without all the others."""
    limit = _limit(scenario)
    if _forbids_missing(scenario, "distances"):
        pairs = _listed(scenario, "distances", DISTANCE, served, serving)
        return pairs.where(fits(pairs.value, limit))
    if {"distances", "roads"} & set(scenario.given) or limit == math.inf:
        return None
    measure_by_coordinates(scenario, "", [served, serving])
    return _near_pairs(served, serving, limit)


def _near_pairs(served: PlaceTable, serving: PlaceTable, limit: float) -> Entries | None:
    """Return None as soon as they turn out to be too many."""
    distances = checked_distance(None, served.places, serving.places)[1]
    left = min(_MOST_SHARE * math.prod(distances.shape), _MOST_NEAR)
    blocks = []
    for block in distances.blocks_within(float(room(limit))):
        blocks.append(block)
        if (left := left - len(block.site)) < 0:
            return None
    near = Pairs.stacked(blocks)
    return Entries(near.client, near.site.astype(np.intp), near.distance)


def _listed(
    scenario: Scenario, role: str, value: Column, served: PlaceTable, serving: PlaceTable
) -> Entries:
    pairs = ListedPairs(scenario, role, value._replace(most=COST.most), [served, serving])
    return pairs.allowed_between(served, serving)


def _limit(scenario: Scenario) -> float:
    limit = scenario.given.get("max_distance", math.inf)
    return validate.number("max_distance", limit, infinite=True)
