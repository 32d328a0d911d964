"""The sites that a scenario forces open or closed, by its keys or by columns of their table."""

from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.forcing import checked_forcing
from .columns import FORCED_CLOSED, FORCED_OPEN
from .place_table import PlaceTable
from .scenario import Scenario

FORCED_KEYS = "forced_open forced_closed"
FORCED_COLUMNS = (FORCED_OPEN, FORCED_CLOSED)


def forced_sites(scenario: Scenario, prefix: str, sites: PlaceTable) -> dict[str, Any]:
    """Return the problem's arguments for forced sites, whose names start with `prefix`.

    They are those that the keys list, and those that the columns mark.
    """
    forced = {prefix + key: scenario.given.get(prefix + key) for key in FORCED_KEYS.split()}
    for key, value in forced.items():
        require_no_number_as_name(key, value, sites)
    table, listed = sites.table, checked_forcing(len(sites.names), sites.places, **forced)
    for key, column in zip(listed, FORCED_COLUMNS, strict=True):
        own = column._replace(synonyms=f"{column.synonyms} {key.replace('_', '')}")
        if table.has(own):
            is_forced = table.flags(own, empty_is_no=True)
            is_forced[listed[key]] = True
            listed[key] = np.flatnonzero(is_forced)
        else:
            table.absent.append(column)
    return listed


def require_no_number_as_name(key: str, value: object, sites: PlaceTable) -> None:
    """In a key, a number is an index. One that is also another site's name could mean either."""
    for entry in value if isinstance(value, list | tuple) else [value]:
        is_name = type(entry) is int and str(entry) in sites.names
        if is_name and sites.names.index(str(entry)) != entry:
            raise InputError(
                f'{key} holds {entry}, an index; for the site of that name write "{entry}"'
            )
