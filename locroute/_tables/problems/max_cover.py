"""`MaxCover` out of a scenario's tables."""

from ...max_cover import MaxCover
from ..classic import SHARED_KEYS, WEIGHT, ClassicTables
from ..scenario import Scenario


def build(scenario: Scenario) -> MaxCover:
    scenario.expect("p radius clients", f"sites max_distance {SHARED_KEYS}")
    tables = ClassicTables(scenario, [WEIGHT], may_leave_out=True)
    arguments = tables.arguments()
    arguments["site_rules"] += tables.max_distance_rules()
    return MaxCover(
        radius=scenario.given["radius"], weight=tables.clients.values.get("weight"), **arguments
    )
