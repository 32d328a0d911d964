from ..arrays import Floats, Mask

def violated_sets(
    flow: Floats, visits: Floats, demand: Floats, fleet: Floats, least_violation: float
) -> tuple[Mask, Floats]: ...
