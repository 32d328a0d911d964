"""Costs between places: the user's own, or a rate times the user's distances or straight ones."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .._core.limits import require_pairs
from .columns import COST, DISTANCE, Column
from .pairs import Pairs
from .place_table import PlaceTable
from .scenario import Scenario


def cost_keys(prefix: str) -> str:
    return f"{prefix}costs {prefix}distances {prefix}cost_per_distance"


def costs_between(
    scenario: Scenario, prefix: str, served: PlaceTable, serving: PlaceTable, kind: Column
) -> Floats:
    """Return shape (served, serving). `kind` says how large a value may be."""
    pairs, rate = _pairs_and_rate(scenario, prefix, [served, serving], kind.most)
    if pairs is not None:
        return _times(pairs.between(served, serving), rate)
    return _times(served.places.distance_to(serving.places), rate)


def costs_among(scenario: Scenario, *place_tables: PlaceTable) -> Floats:
    """Return the square matrix from each place to each, over all the tables in their order."""
    pairs, rate = _pairs_and_rate(scenario, "", list(place_tables), DISTANCE.most, square=True)
    if pairs is not None:
        return _times(pairs.among([name for places in place_tables for name in places.names]), rate)
    blocks = [
        [one.places.distance_to(other.places) for other in place_tables] for one in place_tables
    ]
    return _times(np.block(blocks), rate)


def _pairs_and_rate(
    scenario: Scenario,
    prefix: str,
    place_tables: list[PlaceTable],
    most: float,
    *,
    square: bool = False,
) -> tuple[Pairs | None, float]:
    """Return the table of costs or distances, or None for coordinates; and the factor on it."""
    costs, distances, per_distance = cost_keys(prefix).split()
    rows, columns = (len(places.names) for places in place_tables)
    require_pairs(*([rows + columns] * 2 if square else [rows, columns]))
    rate = validate.number(per_distance, scenario.given.get(per_distance, 1), most=DISTANCE.most)
    for other in {distances, per_distance} & set(scenario.given) if costs in scenario.given else ():
        raise InputError(f"{costs} are taken as they are, so {other} cannot be given too")
    for role, kind in [(costs, COST), (distances, DISTANCE)]:
        if role in scenario.given:
            return Pairs(scenario, role, kind._replace(most=most), place_tables), rate
    for places in place_tables:
        places.require_coordinates(f", unless there is a table of {distances}")
    return None, rate


def _times(values: Floats, rate: float) -> Floats:
    """A pair that is forbidden stays so at a rate of 0."""
    return np.multiply(values, rate, out=values, where=np.isfinite(values))
