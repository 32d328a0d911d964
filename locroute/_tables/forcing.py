"""The sites that a scenario forces open or closed."""

from typing import Any

from .._core.errors import InputError
from .place_table import PlaceTable
from .scenario import Scenario

FORCED_KEYS = "forced_open forced_closed"


def forced_sites(scenario: Scenario, prefix: str, sites: PlaceTable) -> dict[str, Any]:
    """Return the problem's arguments for forced sites, whose names start with `prefix`.

    A number is an index. One that is also another site's name could mean either, and is refused.
    """
    forced = {prefix + key: scenario.given.get(prefix + key) for key in FORCED_KEYS.split()}
    for key, value in forced.items():
        for entry in value if isinstance(value, list | tuple) else [value]:
            if type(entry) is int and str(entry) in sites.names:
                at = sites.names.index(str(entry))
                if at != entry:
                    raise InputError(
                        f'{key} holds {entry}, an index; for the site of that name write "{entry}"'
                    )
    return forced
