"""What the scenarios of the five classic models share: places, distances and rules."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from locroute_kernels.arrays import Indices

from .._core import validate
from .._core.errors import InputError
from .._core.fit import fits, room
from .._core.limits import require_pairs
from .._core.places import list_places
from .._core.site_rule import SiteRule, max_distance_rules, separation_rules
from .._core.warn import warn_of_input
from .._searches.classic.arguments import GivenDistance, checked_distance
from .._searches.classic.distances import Distances
from . import columns
from .columns import Column
from .forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from .grid import header_key
from .listed_pairs import ListedPairs
from .place_table import read_places
from .roads import ROAD_KEYS, require_joined, road_map
from .rules import OTHER_RULE_KEYS, site_rules
from .scenario import Scenario

SHARED_KEYS = f"distances {ROAD_KEYS} {FORCED_KEYS} {OTHER_RULE_KEYS}"

WEIGHT = columns.WEIGHT._replace(synonyms=f"{columns.WEIGHT.synonyms} demand")

_NOT_MODELLED = {
    "weight": "every client counts alike in this model",
    "capacity": "no site has a capacity in this model, and facility-location has one",
    "radius": "radius is no column, but in the covering models a key with one value for all",
}


class ClassicTables:
    """The places of a scenario and their distances. Without a table of sites, each client is one.

    Args:
        of_clients: The clients' optional columns, or None if the problem has only sites.
        of_sites: The sites' optional columns.
        may_leave_out: Whether a solution need not reach every client.
    """

    def __init__(
        self,
        scenario: Scenario,
        of_clients: Sequence[Column] | None,
        of_sites: Sequence[Column] = (),
        *,
        may_leave_out: bool = False,
    ) -> None:
        self._scenario = scenario
        required = [columns.FIXED_COST] * ("budget" in scenario.given)
        optional = [column for column in of_sites if column not in required]
        if of_clients is None or "sites" in scenario.given:
            clients = None
            if of_clients is not None:
                clients = read_places(scenario, "clients", optional=of_clients)
            self.sites = read_places(
                scenario, "sites", *required, optional=optional, others=FORCED_COLUMNS
            )
            self.clients = clients or self.sites
        else:
            optional += of_clients
            self.clients = read_places(
                scenario, "clients", *required, optional=optional, others=FORCED_COLUMNS
            )
            self.sites = self.clients._replace(as_role="sites")
        self.distance = self._read_distance(may_leave_out)
        if may_leave_out and "distances" in scenario.given:
            self._warn_of_unreached()

    def arguments(self, *, has_own_p: bool = True, cuts_off: bool = False) -> dict[str, Any]:
        """Return the arguments that the five problems have in common.

        With `cuts_off`, pairs beyond the key `max_distance` are too far. The rules are still
        measured by all the distances.
        """
        scenario = self._scenario
        distance = self._within_max_distance() if cuts_off else self.distance
        found: dict[str, Any] = {"distance": distance, "sites": self.sites.places}
        found |= {} if self.clients is self.sites else {"clients": self.clients.places}
        found |= {"p": scenario.given["p"]} if has_own_p else {}
        found["site_rules"] = self._site_rules(has_own_p)
        found |= forced_sites(scenario, "", self.sites)
        self._point_out_unmodelled()
        return found

    def _within_max_distance(self) -> GivenDistance:
        if (limit := self._limit("max_distance")) == math.inf:
            return self.distance
        if isinstance(self.distance, np.ndarray):
            return np.where(fits(self.distance, limit), self.distance, math.inf)
        from scipy import sparse

        distances = self._distances()
        start, site, distance = distances.within(float(room(limit)))
        return sparse.csr_array((distance, site, start), distances.shape)

    def max_distance_rules(self) -> list[SiteRule]:
        """Return the rules that each client has an open site within the key `max_distance`."""
        if (limit := self._limit("max_distance")) == math.inf:
            return []
        start, site, _ = self._distances().within(float(room(limit)))
        limits = np.full(len(start) - 1, limit)
        return max_distance_rules(np.split(site, start[1:-1]), limits, self.clients.places)

    def _limit(self, key: str) -> float:
        return validate.number(key, self._scenario.given.get(key, math.inf), infinite=True)

    def _distances(self) -> Distances:
        return checked_distance(self.distance, self.clients.places, self.sites.places)[1]

    def _read_distance(self, may_leave_out: bool) -> GivenDistance:
        scenario, clients, sites = self._scenario, self.clients, self.sites
        if "distances" in scenario.given:
            value, are_one = columns.DISTANCE._replace(most=math.inf), clients.table is sites.table
            pairs = ListedPairs(scenario, "distances", value, [clients, sites], is_square=are_one)
            return pairs.distances(clients, sites)
        if "roads" in scenario.given:
            return self._along_roads(may_leave_out)
        for places in (clients, sites):
            places.require_coordinates(", unless there is a table of distances or roads")
        scenario.is_measured = True
        return None

    def _along_roads(self, may_leave_out: bool) -> GivenDistance:
        clients, sites = self.clients, self.sites
        require_pairs(len(clients.names), len(sites.names))
        lengths = road_map(self._scenario).between(clients, sites, outward=False)
        is_joined = np.isfinite(lengths)
        if clients.table is sites.table:  # each reaches itself, which is no sign of a road
            np.fill_diagonal(is_joined, len(lengths) == 1)
            is_joined |= is_joined.T
            if len(lost := np.flatnonzero(~is_joined.any(axis=1))):
                warn_of_input(
                    f"no roads join {list_places(clients.places, lost, clients.nouns[0])} to any "
                    "other: check for a missing road"
                )
            return lengths
        try:
            require_joined(is_joined, clients, sites, needs_all_pairs=False)
        except InputError as error:
            if not may_leave_out:
                raise
            warn_of_input(str(error))
        return lengths

    def _warn_of_unreached(self) -> None:
        nearest = self._distances().nearest(np.arange(len(self.sites.names)))
        if len(lost := np.flatnonzero(np.isinf(nearest.distance))):
            warn_of_input(
                f"no site reaches {list_places(self.clients.places, lost, 'client')}, so no plan "
                "covers that weight: check the table of distances"
            )

    def _site_rules(self, has_own_p: bool) -> list[SiteRule]:
        """Measure `min_separation` as for other problems, but with no matrix of all the sites."""
        scenario, sites = self._scenario, self.sites
        has_other_source = "site_distances" in scenario.given or scenario.roads is not None
        if "min_separation" not in scenario.given or has_other_source:
            return site_rules(scenario, "", sites, has_own_p=has_own_p)
        with scenario.without("min_separation"):
            rules = site_rules(scenario, "", sites, has_own_p=has_own_p)
        limit = self._limit("min_separation")
        too_near = _nearer_than(self._among_sites(), limit)
        return rules + separation_rules(too_near, limit, sites.places)

    def _among_sites(self) -> Distances:
        sites, row_of = self.sites, {name: row for row, name in enumerate(self.clients.names)}
        is_own_table = self.clients is sites and self.distance is not None
        if is_own_table or (sites.places._points() is None and row_of.keys() >= set(sites.names)):
            return self._distances().subset(np.array([row_of[name] for name in sites.names]))
        sites.require_coordinates(" for min_separation, unless there is a table of site_distances")
        self._scenario.is_measured = True
        return checked_distance(None, sites.places, sites.places)[1]

    def _point_out_unmodelled(self) -> None:
        for table in dict.fromkeys([self.clients.table, self.sites.table]):
            for at in table.unused():
                if reason := _NOT_MODELLED.get(header_key(table.header[at])):
                    advice = table.key.spelt_with(ignore=[*table.ignored, table.header[at]])
                    warn_of_input(
                        f"{table.where(-1, at)}: this is passed over: {reason}. To go on without "
                        f"it, say {advice}"
                    )


def _nearer_than(among: Distances, limit: float) -> Indices:
    """Return shape (pairs, 2): the sites that are too near in either direction, each pair once."""
    pairs = among.within(limit)
    is_near = ~fits(limit, pairs.distance) & (pairs.client != pairs.site)
    ends = np.column_stack([pairs.client, pairs.site])[is_near]
    return np.unique(np.sort(ends, axis=1), axis=0)
