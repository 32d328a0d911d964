"""The site rules that a scenario's keys state."""

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .._core.fit import shown
from .._core.forcing import SiteFinder, checked_selection
from .._core.site_rule import SiteRule
from .._core.warn import warn_of_input
from .amounts import read_columns
from .cells import text_of, why_unusable
from .columns import DISTANCE, FIXED_COST, Column
from .forcing import require_no_number_as_name
from .grid import header_key
from .pairs import Pairs
from .place_table import PlaceTable
from .roads import road_map
from .scenario import Scenario, require_known
from .table import Table

COUNT_KEYS = "p min_sites max_sites"
OTHER_RULE_KEYS = "budget min_separation site_distances rules"
RULE_KEYS = f"{COUNT_KEYS} {OTHER_RULE_KEYS}"
LIMIT_KEYS = (*COUNT_KEYS.split(), "budget")
NUISANCE_KEYS = "max_distance min_distance"

_RULE_PARTS = ("at_least", "at_most", "weight", "sites", "each", "name")


def site_rules(
    scenario: Scenario, prefix: str, sites: PlaceTable, *, has_own_p: bool = False
) -> list[SiteRule]:
    """Return the rules on these sites, from the `RULE_KEYS` that start with `prefix`."""
    given = {
        key: scenario.given[prefix + key]
        for key in RULE_KEYS.split()
        if prefix + key in scenario.given and not (key == "p" and has_own_p)
    }
    cost = _weights(sites, FIXED_COST) if "budget" in given else None
    rules = [limit_rule(prefix, key, given[key], cost) for key in LIMIT_KEYS if key in given]
    rules += _listed_rules(f"{prefix}rules", given.get("rules", []), sites)
    if "min_separation" in given:
        limit = validate.number(f"{prefix}min_separation", given["min_separation"], infinite=True)
        apart = _site_distances(scenario, prefix, sites)
        rules += SiteRule.min_separation(apart, limit, sites=sites.places)
    elif "site_distances" in given:
        raise InputError(f"{prefix}site_distances are only for {prefix}min_separation: give that")
    return rules


def limit_rule(prefix: str, key: str, value: object, fixed_cost: Floats | None) -> SiteRule:
    """Return the rule that one of the `LIMIT_KEYS` states. Only a budget needs the costs."""
    if key == "budget":
        budget = validate.number(prefix + key, value, infinite=True)
        return SiteRule(at_most=budget, weight=fixed_cost, name=f"{prefix}{key} = {shown(budget)}")
    count = validate.whole(prefix + key, value, 0)
    return SiteRule(
        at_least=None if key == "max_sites" else count,
        at_most=None if key == "min_sites" else count,
        name=f"{prefix}{key} = {count}",
    )


def nuisance_rules(scenario: Scenario, distance: Floats, clients: PlaceTable) -> list[SiteRule]:
    """Return the rules of the `NUISANCE_KEYS`. `distance` has shape (clients, sites)."""
    rules = []
    for key, make in [
        ("max_distance", SiteRule.max_distance),
        ("min_distance", SiteRule.min_distance),
    ]:
        if key in scenario.given:
            limit = validate.number(key, scenario.given[key], infinite=True)
            rules += make(distance, limit, clients=clients.places)
    return rules


def _site_distances(scenario: Scenario, prefix: str, sites: PlaceTable) -> Floats:
    """Take their own table, the roads, their coordinates, or else the rows of their names."""
    role = f"{prefix}site_distances"
    if role in scenario.given:
        value = DISTANCE._replace(most=np.inf)
        return (
            Pairs(scenario, role, value, [sites, sites], is_square=True).among(sites.names).values
        )
    if scenario.roads is not None:
        return road_map(scenario).among(sites)
    if sites.places._points() is None and (known := scenario.distances_to.get(sites.role)):
        row_of = {name: row for row, name in enumerate(known[0])}
        if all(name in row_of for name in sites.names):
            return known[1][[row_of[name] for name in sites.names]]
    sites.require_coordinates(f" for {prefix}min_separation, unless there is a table of {role}")
    scenario.is_measured = True
    return sites.places.distance_to(sites.places)


def _listed_rules(key: str, given: object, sites: PlaceTable) -> list[SiteRule]:
    listed = [given] if isinstance(given, Mapping | SiteRule) else given
    if not isinstance(listed, list | tuple):
        example = '{each = "region", at_least = 1}'
        raise InputError(f"{key} must be a list of rules such as {example}, got {given!r:.100}")
    rules: list[SiteRule] = []
    for at, entry in enumerate(listed):
        if not isinstance(entry, Mapping | SiteRule):
            raise InputError(f"{key}[{at}] must be a table with at_least or at_most, got {entry!r}")
        if isinstance(entry, SiteRule):
            rules.append(entry)
            continue
        require_known(entry, _RULE_PARTS, f"{key}[{at}].")
        try:
            rules += _rules_of(f"{key}[{at}]", entry, sites)
        except InputError as error:
            message = str(error).replace("a SiteRule", "a rule")
            is_placed = message.startswith(tuple(sites.table.grid.origin + end for end in ",:"))
            raise InputError(message if is_placed else f"{key}[{at}]: {message}") from None
    return rules


def _rules_of(key: str, entry: Mapping[str, Any], sites: PlaceTable) -> list[SiteRule]:
    """Return one rule, or with `each` one for each group among the entry's sites."""
    limits = {limit: entry.get(limit) for limit in ("at_least", "at_most")}
    SiteRule(**limits, name=entry.get("name"))  # checks them even if there is no group
    chosen, weight = _chosen_sites(entry.get("sites"), sites), None
    if entry.get("weight") is not None:
        weight = _weights(sites, _column(sites.table, "weight", entry["weight"]))
    words = [
        f"{part} = {entry[part]}" for part in (*limits, "weight") if entry.get(part) is not None
    ]
    name = entry.get("name") or f"{key}, {', '.join(words)}"
    if entry.get("each") is None:
        return [
            SiteRule(chosen, **limits, weight=None if weight is None else weight[chosen], name=name)
        ]
    groups = _groups(sites.table, _column(sites.table, "each", entry["each"]))
    is_chosen = np.isin(np.arange(len(groups)), chosen)
    within = [group if is_in else "" for group, is_in in zip(groups, is_chosen, strict=True)]
    if not any(within):
        warn_of_input(f"{key} has no effect: none of its sites has a value under {entry['each']!r}")
    return SiteRule.each(
        within, **limits, weight=weight, name=entry.get("name") or f"{name}, each {entry['each']}"
    )


def _chosen_sites(given: Any, sites: PlaceTable) -> Indices:
    if given is None:
        return np.arange(len(sites.names))
    require_no_number_as_name("sites", given, sites)
    finder = SiteFinder(len(sites.names), sites.places)
    return finder.indices("sites", checked_selection("sites", given))


def _column(table: Table, part: str, header: object) -> Column:
    """Return the column that a rule names, by its header or by what the table uses it for."""
    if not isinstance(header, str) or not header_key(header):
        raise InputError(f"{part} must be the header of a column of {table.role}, got {header!r}")
    return Column(header, header_key(header), most=np.inf, is_additive=True, header=header)


def _weights(sites: PlaceTable, column: Column) -> Floats:
    """Return a column by its header, or else by its use, such as "fixed cost".

    A capacity without a limit counts as the largest amount.
    """
    by_use = {header_key(key): values for key, values in sites.values.items()}
    values = None if column.header in sites.table.header else by_use.get(header_key(column.key))
    if values is None:
        [values] = read_columns(sites.table, column)
    return np.nan_to_num(values, posinf=validate.LARGEST_AMOUNT)


def _groups(table: Table, column: Column) -> list[str]:
    """Return each site's group, which is "" for an empty cell."""
    position = table.position(column)
    cells, codes = table.grid.columns[position].coded()
    for code, cell in enumerate(cells):
        if cell != "" and (fault := why_unusable(cell)):
            raise table.error(int(np.argmax(codes == code)), position, fault)
    names, spelling = list(map(text_of, cells)), dict[str, str]()
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if (first := spelling.setdefault(plain or name, name)) != name:
            warn_of_input(
                f"{table.where(-1, position)}: {first!r} and {name!r} count as two groups; if they "
                "are one, spell them alike"
            )
    return [names[code] for code in codes.tolist()]
