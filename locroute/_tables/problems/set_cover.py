"""`SetCover` out of a scenario's tables."""

import numpy as np

from ...set_cover import SetCover
from ..classic import SHARED_KEYS, ClassicTables
from ..columns import FIXED_COST, TIMES
from ..place_table import key_or_column
from ..rules import COUNT_KEYS
from ..scenario import Scenario


def build(scenario: Scenario) -> SetCover:
    scenario.expect("radius clients", f"sites times {COUNT_KEYS} {SHARED_KEYS}")
    tables = ClassicTables(scenario, [TIMES], [FIXED_COST])
    table, each = tables.clients.table, tables.clients.values.get("times")
    if each is not None and (each % 1).any() and table.matches(TIMES):
        row = int(np.argmax(each % 1 != 0))
        raise table.error(row, table.position(TIMES), f"{each[row]:g} is not a whole number")
    times = key_or_column(scenario, tables.clients, TIMES, each)
    return SetCover(
        radius=scenario.given["radius"],
        cost=tables.sites.values.get("fixed_cost"),
        times=1 if times is None else times,
        **tables.arguments(has_own_p=False),
    )
