from ..arrays import Floats, Indices

def restrict(
    lower: Floats, upper: Floats, demand: Floats, supply: Floats, component: Indices
) -> bool: ...
