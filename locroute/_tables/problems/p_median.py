"""`PMedian` out of a scenario's tables."""

from ...p_median import PMedian
from ..classic import SHARED_KEYS, WEIGHT, ClassicTables
from ..scenario import Scenario


def build(scenario: Scenario) -> PMedian:
    scenario.expect("p clients", f"sites max_distance {SHARED_KEYS}")
    tables = ClassicTables(scenario, [WEIGHT])
    return PMedian(weight=tables.clients.values.get("weight"), **tables.arguments(cuts_off=True))
