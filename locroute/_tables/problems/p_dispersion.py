"""`PDispersion` out of a scenario's tables."""

from ...p_dispersion import PDispersion
from ..classic import SHARED_KEYS, ClassicTables
from ..scenario import Scenario


def build(scenario: Scenario) -> PDispersion:
    scenario.expect("p sites", SHARED_KEYS)
    return PDispersion(**ClassicTables(scenario, None).arguments())
