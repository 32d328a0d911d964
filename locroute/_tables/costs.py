"""Costs between places: the user's own, or a rate times the user's distances or straight ones."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .._core.limits import require_pairs
from .columns import COST, DISTANCE, Column
from .keys import Keys
from .listings import Listing
from .pairs import Pairs


def cost_keys(prefix: str) -> str:
    return f"{prefix}costs {prefix}distances {prefix}cost_per_distance"


def costs_between(
    keys: Keys, prefix: str, served: Listing, serving: Listing, kind: Column
) -> Floats:
    """(served, serving). `kind` says how large a value may be."""
    pairs, rate = _source(keys, prefix, [served, serving], kind.most)
    if pairs is not None:
        return _times(pairs.between(served, serving), rate)
    return _times(served.places.distance_to(serving.places), rate)


def costs_among(keys: Keys, *listings: Listing) -> Floats:
    """From each place of all the listings to each."""
    pairs, rate = _source(keys, "", list(listings), DISTANCE.most, square=True)
    if pairs is not None:
        return _times(pairs.among([name for listing in listings for name in listing.names]), rate)
    blocks = [[one.places.distance_to(other.places) for other in listings] for one in listings]
    return _times(np.block(blocks), rate)


def _source(
    keys: Keys, prefix: str, listings: list[Listing], most: float, *, square: bool = False
) -> tuple[Pairs | None, float]:
    costs, distances, per_distance = cost_keys(prefix).split()
    rows, columns = (len(listing.names) for listing in listings)
    require_pairs(*([rows + columns] * 2 if square else [rows, columns]))
    rate = validate.number(per_distance, keys.given.get(per_distance, 1), most=DISTANCE.most)
    for other in {distances, per_distance} & set(keys.given) if costs in keys.given else ():
        raise InputError(f"{costs} are taken as they are, so {other} cannot be given too")
    for role, kind in [(costs, COST), (distances, DISTANCE)]:
        if role in keys.given:
            return Pairs(keys, role, kind._replace(most=most), listings), rate
    for listing in listings:
        listing.require_coordinates(f", unless there is a table of {distances}")
    return None, rate


def _times(values: Floats, rate: float) -> Floats:
    """A pair that is forbidden stays so at a rate of 0."""
    return np.multiply(values, rate, out=values, where=np.isfinite(values))
