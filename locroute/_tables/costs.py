"""Costs between places: the user's own, or a rate times distances: given, by road or straight."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core import validate
from .._core.errors import InputError
from .._core.limits import require_pairs
from .._core.places import list_places
from .._core.tariff import Tariff
from .._core.warn import warn_of_input
from .advice import TableKey
from .columns import COST, DISTANCE, UNIT_COST, Column
from .pairs import Pairs, PairValues
from .place_table import PlaceTable
from .roads import require_joined, road_map
from .scenario import Scenario

_LEAST_BIG_M = 1e9


class Costs(NamedTuple):
    values: Floats
    is_missing: Mask | None = None
    """The pairs that the option `missing` has priced, if it is finite and there are any."""
    missing: float = math.inf
    rate: float = 1.0
    key: TableKey | None = None
    """The scenario's key for the table."""

    def is_usable(self) -> Mask:
        """Return the pairs that have a finite cost of their own."""
        is_finite: Mask = np.isfinite(self.values)
        return is_finite if self.is_missing is None else is_finite & ~self.is_missing

    def row_maxima(self) -> Floats:
        """Return each row's largest cost among the usable pairs, or 0 if it has none."""
        maxima: Floats = self.values.max(axis=1, initial=0, where=self.is_usable())
        return maxima

    def settled(
        self, most_cost: float, places: PlaceTable, is_cut_off: Callable[[Mask], Mask]
    ) -> Floats:
        """Return the costs, with the missing pairs forbidden if their price is a big-M cost.

        Args:
            most_cost: The most that a plan without missing pairs can cost.
            places: Those who are served.
            is_cut_off: Given the usable pairs, says which of `places` they do not reach.
        """
        if self.is_missing is None or self.key is None:
            return self.values
        if self.missing >= _LEAST_BIG_M and self.missing * max(self.rate, 1) > most_cost:
            return np.where(self.is_missing, math.inf, self.values)
        if len(cut_off := np.flatnonzero(is_cut_off(self.is_usable()))):
            warn_of_input(
                f"{list_places(places.places, cut_off, places.nouns[0])} can be reached only by "
                f"pairs that {self.key.role} lacks, and the plan will use them at {self.missing:g} "
                f"each; add those pairs, or to forbid them say "
                + self.key.spelt_with(missing=math.inf)
            )
        return self.values


def has_no_pair(amount: Floats) -> Callable[[Mask], Mask]:
    """Return the test for `Costs.settled` where each row with an amount needs one column."""
    return lambda is_usable: (amount > 0) & ~is_usable.any(axis=1)


def cost_keys(prefix: str) -> str:
    return f"{prefix}costs {prefix}distances {prefix}cost_per_distance"


def costs_between(
    scenario: Scenario,
    prefix: str,
    served: PlaceTable,
    serving: PlaceTable,
    kind: Column,
    *,
    needs_lengths: bool = False,
    outward: bool = False,
) -> Costs:
    """Return shape (served, serving). `kind` says how large a value may be.

    The distances go to `scenario.distances_to` if a rule may ask for them. With `needs_lengths`
    they must be known, and so may be given beside a table of costs. On roads, a trip starts at the
    serving place if `outward`.
    """
    costs, distances, _ = cost_keys(prefix).split()
    if needs_lengths and costs in scenario.given:
        with scenario.without(costs):
            costs_between(
                scenario, prefix, served, serving, kind, needs_lengths=True, outward=outward
            )
        with scenario.without(distances), scenario.without("roads"):
            return costs_between(scenario, prefix, served, serving, kind)
    pairs, rate = _pairs_and_rate(scenario, prefix, [served, serving], kind.most)
    read = None if pairs is None else pairs.between(served, serving)
    if read is not None:
        values = read.values
    elif "roads" in scenario.given:
        values = road_map(scenario).between(served, serving, outward=outward)
        require_joined(np.isfinite(values), served, serving, needs_all_pairs=kind.most < math.inf)
    else:
        values = served.places.distance_to(serving.places)
    may_be_asked = needs_lengths or any(key.endswith("min_separation") for key in scenario.given)
    if may_be_asked and costs not in scenario.given:
        scenario.distances_to[serving.role] = served.names, values.copy()
    if pairs is None or read is None:
        return Costs(_times(values, rate))
    return of_table(pairs, read, rate)


def costs_among(scenario: Scenario, *place_tables: PlaceTable) -> tuple[Costs, Floats]:
    """Return the square matrix from each place to each, over all the tables in their order.

    The second matrix is the same before `cost_per_distance` is applied.
    """
    pairs, rate = _pairs_and_rate(scenario, "", list(place_tables), math.inf, square=True)
    if pairs is not None:
        names = [name for places in place_tables for name in places.names]
        read = pairs.among(names)
        lengths = read.values if rate == 1 else read.values.copy()
        if "costs" not in scenario.given:
            first = place_tables[0]
            scenario.distances_to[first.role] = names, lengths[:, : len(first.names)]
        return of_table(pairs, read, rate), lengths
    if "roads" in scenario.given:
        lengths, count = road_map(scenario).among(*place_tables), len(place_tables[0].names)
        has_round_trip = np.isfinite(lengths[count:, :count] + lengths[:count, count:].T)
        require_joined(has_round_trip, *place_tables[::-1], needs_all_pairs=False)
    else:
        every = [places.places for places in place_tables]
        lengths = np.block([[one.distance_to(other) for other in every] for one in every])
    return Costs(lengths if rate == 1 else _times(lengths.copy(), rate)), lengths


def of_table(pairs: Pairs, read: PairValues, rate: float) -> Costs:
    values = _times(read.values, rate)
    if pairs.missing in (None, math.inf) or not read.is_missing.any():
        return Costs(values)
    return Costs(values, read.is_missing, float(pairs.missing or 0), rate, pairs.table.key)


def _pairs_and_rate(
    scenario: Scenario,
    prefix: str,
    place_tables: list[PlaceTable],
    most: float,
    *,
    square: bool = False,
) -> tuple[Pairs | None, float]:
    """Return the table of costs or distances, if there is one, and the factor on its values."""
    costs, distances, _ = cost_keys(prefix).split()
    rows, columns = (len(places.names) for places in place_tables)
    require_pairs(*([rows + columns] * 2 if square else [rows, columns]))
    rate = checked_rate(scenario, prefix)
    for role, kind in [(costs, COST), (distances, DISTANCE)]:
        if role in scenario.given:
            value = kind._replace(most=most)
            return Pairs(scenario, role, value, place_tables, is_square=square), rate
    if "roads" not in scenario.given:
        measure_by_coordinates(scenario, prefix, place_tables)
    return None, rate


def checked_rate(scenario: Scenario, prefix: str) -> float:
    """Return the cost for a unit of distance. Neither may be given beside a table of costs."""
    costs, distances, per_distance = cost_keys(prefix).split()
    rate = validate.number(per_distance, scenario.given.get(per_distance, 1), most=DISTANCE.most)
    for other in {distances, per_distance} & set(scenario.given) if costs in scenario.given else ():
        raise InputError(f"{costs} are taken as they are, so {other} cannot be given too")
    return rate


def tariff_of(scenario: Scenario, prefix: str, sites: PlaceTable) -> Tariff:
    """Say how the costs to these sites were made."""
    rate = 0.0 if f"{prefix}costs" in scenario.given else checked_rate(scenario, prefix)
    handling = sites.values.get(UNIT_COST.key)
    return Tariff(rate, None if handling is None else np.nan_to_num(handling))


def measure_by_coordinates(scenario: Scenario, prefix: str, place_tables: list[PlaceTable]) -> None:
    for places in place_tables:
        places.require_coordinates(f", unless there is a table of {prefix}distances or roads")
    scenario.is_measured = True


def _times(values: Floats, rate: float) -> Floats:
    """A pair that is forbidden stays so at a rate of 0."""
    return np.multiply(values, rate, out=values, where=np.isfinite(values))
