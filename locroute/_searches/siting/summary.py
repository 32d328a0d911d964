"""One echelon's share of a summary, and how its trips are measured."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..._core import matrices
from ..._core.matrices import Matrix
from ..._core.places import Places, straight_lines
from ..._core.summarising import at_limit, distance_range, named_by, site_loads
from ..._core.summary import DistanceRange, SiteLoad
from ..._core.tariff import Tariff
from .echelon import Echelon


class Ends(NamedTuple):
    """The places on both sides of an echelon, and what a summary calls them."""

    trips: str
    rows: Places | None
    kind: str
    noun: str
    sites: Places | None


class EchelonSummary(NamedTuple):
    parts: dict[str, float]
    sites: tuple[SiteLoad, ...]
    distances: tuple[DistanceRange, ...]
    binding: list[str]


def summarise_echelon(
    echelon: Echelon, ends: Ends, tariff: Tariff, sites: Indices, flow: Matrix
) -> EchelonSummary:
    used = matrices.nonzero(flow)
    row, site, amount = used.where(used.value > 0)
    handling = tariff.handling_at(site)
    carriage = np.maximum(matrices.costs_at(echelon.unit_cost, row, site) - handling, 0)
    parts = {
        "fixed": float(echelon.fixed_cost[sites].sum()),
        "transport": float((carriage * amount).sum()),
    }
    if tariff.handling is not None:
        parts["handling"] = float((handling * amount).sum())
    measure, length = trip_lengths(carriage, tariff, (ends.rows, row), (ends.sites, site))
    load = np.bincount(site, amount, len(echelon.capacity)).astype(float)
    return EchelonSummary(
        parts,
        site_loads(ends.kind, ends.sites, sites, load, echelon.capacity),
        distance_range(ends.trips, length, amount, named_by(ends.rows, row), measure),
        at_limit("the capacity of", ends.sites, ends.noun, load, echelon.capacity),
    )


def trip_lengths(
    cost: Floats,
    tariff: Tariff,
    origins: tuple[Places | None, Indices],
    destinations: tuple[Places | None, Indices],
) -> tuple[str, Floats]:
    """Return the best `DistanceRange.measure` that is known, and each trip's length by it."""
    if tariff.rate:
        return "distance", cost / tariff.rate
    direct = straight_lines(*origins, *destinations)
    return ("cost", cost) if direct is None else ("straight line", direct)
