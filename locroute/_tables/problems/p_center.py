"""`PCenter` out of a scenario's tables."""

from ...p_center import PCenter
from ..classic import SHARED_KEYS, ClassicTables
from ..scenario import Scenario


def build(scenario: Scenario) -> PCenter:
    scenario.expect("p clients", f"sites max_distance {SHARED_KEYS}")
    return PCenter(**ClassicTables(scenario, []).arguments(cuts_off=True))
