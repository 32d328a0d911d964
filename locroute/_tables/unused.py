"""Columns that look meaningful and are not used: each is refused or pointed out."""

import difflib
import re

from .._core.errors import InputError
from .._core.warn import warn_of_input
from .cells import is_number
from .columns import FOR_A_UNIT, FORCED_OPEN, UNIT_COST, WEIGHT, Column
from .grid import header_key, header_words
from .table import Table

_POPULATION = re.compile(
    r"(tot|total|est)?(pop|population|inhabitants)(est|estimate|total|tot)?\d*"
)
_LIKE = {
    "weight": "pop population inhabitants residents people persons households einwohner demand",
    "length": "length leng len dist distance km miles metres meters länge strecke longueur",
    "one_way": "oneway direction directed",
    "forced_open": "forced existing open isopen opened mandatory required must locked pinned",
    "forced_closed": "closed isclosed excluded forbidden banned",
    "service_time": "service servicetime serviceduration stoptime unloading unloadingtime dwell",
    "max_routes": "routes tours vehicles trucks vans fleet",
}
"""By an optional column's key, the words of headers that may mean it."""
_ONLY_WARNED_OF = {
    "unit_cost": "handling variable",
    "unmet_cost": "unmet penalty shortage shortfall stockout lost",
    "fixed_cost": "cost costs price rent",
    "times": "backup",
}
"""The same for columns whose near miss is no error, as other columns have like headers."""
_STATES = {"existing", "open", "closed", "forced", "mandatory", "excluded"}
_UNLIKE = {"speed", "per", "h", "density", "cost", "costs", "hours", "time", "date", "year"}

_OF_SITES = {
    "unitcost unitcosts variablecost variablecosts varcost handlingcost handlingcosts": (
        "a site's cost for a unit is not part of this model"
    ),
    "maxroutes": "a limit on a depot's routes is not part of the model",
    "servicetime": "the time of a service at a site is not part of the model",
}
_OF_CUSTOMERS = {
    "unmetcost": "all demand is met, so a cost for unmet demand is not part of the model",
    "servicetime": "the time of a service is not part of the model",
}
_DISTANCE_OR_PERIOD = re.compile(
    r"\b(?:t?km|kilomet(?:er|re)|mile|yr|year|annum|jahr|month|week|day)s?\b", re.IGNORECASE
)
_ONLY_KEYS = "max_distance min_distance min_separation max_route_duration single_source"
"""Keys of a scenario that someone might try to give for each place."""
_SERVED = ("clients", "customers", "towns", "nodes")


def has_optional(table: Table, column: Column) -> bool:
    """Like `Table.has`, but refuse a header that is nearly right, lest a typo drop the column."""
    if table.has(column):
        return True
    long = [name for name in column.headers if len(name) > 4 and column.key not in _ONLY_WARNED_OF]
    for at in table.unused():
        key = header_key(table.header[at])
        is_near = key.startswith(tuple(long)) or difflib.get_close_matches(key, long, 1, 0.82)
        if is_near or (column.key == WEIGHT.key and _POPULATION.fullmatch(key)):
            raise InputError(_may_mean(table, at, column))
    table.absent.append(column)
    return False


def point_out_unused(table: Table) -> None:
    """Warn of each column whose header says that it should have a bearing on the plan."""
    for at, use in table.used.items():
        is_chosen = use == "fixed_cost" and use not in table.options
        if is_chosen and FOR_A_UNIT.search(table.header[at]):
            warn_of_input(
                f"{table.where(-1, at)}: this is paid once for an open site, though it sounds like "
                f"a cost for a unit; if that is meant, say "
                + table.key.spelt_with(fixed_cost=table.header[at])
            )
        is_chosen = use == "unit_cost" and use not in table.options
        if is_chosen and _DISTANCE_OR_PERIOD.search(table.header[at]):
            warn_of_input(
                f"{table.where(-1, at)}: this is paid once for each unit, though it sounds like a "
                "cost for a distance or a period; if that is meant, say "
                f"{table.key.spelt_with(unit_cost=table.header[at])}; if not, {_ignore(table, at)}"
            )
    for at in table.unused():
        header = table.header[at]
        like = next((column for column in table.absent if sounds_like(header, column)), None)
        is_modelled = like is not None and like.key in _ONLY_WARNED_OF
        if not is_modelled and (reason := _why_not_modelled(table, at)):
            advice = f"To go on without it, {_ignore(table, at)}"
            warn_of_input(f"{table.where(-1, at)}: this is passed over: {reason}. {advice}")
        elif like is not None and _could_be_read_as(table, at, like):
            warn_of_input(_may_mean(table, at, like))
        elif FORCED_OPEN in table.absent and (mark := _state_of_a_site(table, at)):
            warn_of_input(
                f"{table.where(-1, at)}: this is passed over, though it holds {mark!r}. To keep "
                "sites open or closed, mark them with 1 in a column forced_open or forced_closed; "
                f"to go on without it, {_ignore(table, at)}"
            )


def _could_be_read_as(table: Table, position: int, column: Column) -> bool:
    """Opening hours under "open" are no marks, and a road's name under "km" is no length."""
    if column.key in ("weight", "length", "service_time", "max_routes"):
        return table.has_numbers(position)
    if column.key in _ONLY_WARNED_OF:
        return any(map(is_number, table.grid.columns[position].coded()[0]))
    return column.key == "one_way" or table.has_only_flags(position)


def _state_of_a_site(table: Table, position: int) -> str | None:
    """Return a cell that says that its site exists already or is ruled out, if only some do."""
    cells = table.grid.columns[position].coded()[0]
    marks = [cell for cell in cells if isinstance(cell, str) and cell.lower() in _STATES]
    return marks[0] if marks and len(cells) > 1 else None


def sounds_like(header: str, column: Column) -> bool:
    key, words = header_key(header), set(header_words(header))
    if difflib.get_close_matches(key, column.headers, 1, 0.82):
        return True
    if column.key == "unit_cost" and _may_be_a_unit_cost(header):
        return True
    if column.key in _ONLY_WARNED_OF:
        return not words.isdisjoint(_ONLY_WARNED_OF[column.key].split())
    if column.key == "length" and key == "weight":  # as graph libraries call it
        return True
    return not {key, *words}.isdisjoint(_LIKE[column.key].split()) and words.isdisjoint(_UNLIKE)


def _why_not_modelled(table: Table, position: int) -> str | None:
    header = table.header[position]
    key = header_key(header)
    for only_key in _ONLY_KEYS.split():
        if key == header_key(only_key):
            return f"{only_key} is no column, but in some problems a key with one value for all"
    if table.role in _SERVED:
        known = _OF_CUSTOMERS
    elif "fixed_cost" in table.used.values() or "fixed_cost" in table.options:
        known = _OF_SITES
        if _may_be_a_unit_cost(header):
            key = "unitcost"
    else:
        known = _OF_SITES if table.role == "facilities" else {}
    if key in UNIT_COST.headers and UNIT_COST.key in {*table.used.values(), *table.options}:
        return "only one cost for a unit is read, so add them up in one column"
    return next((reason for keys, reason in known.items() if key in keys.split()), None)


def _may_be_a_unit_cost(header: str) -> bool:
    """Judge a column that is not the fixed cost."""
    words = header_words(header)
    is_for_a_unit = "cost" in words and FOR_A_UNIT.search(f"{' '.join(words)} {header}")
    return header_key(header) == "cost" or bool(is_for_a_unit)


def _may_mean(table: Table, position: int, column: Column) -> str:
    use = table.key.spelt_with(**{column.key: table.header[position]})
    return (
        f"{table.where(-1, position)}: this may mean {column.key}. If so, say {use}; if not, "
        + _ignore(table, position)
    )


def _ignore(table: Table, position: int) -> str:
    return f"say {table.key.spelt_with(ignore=[*table.ignored, table.header[position]])}"
