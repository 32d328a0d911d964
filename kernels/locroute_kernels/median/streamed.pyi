from ..arrays import Floats

def add_profits(
    clients: Floats,
    weight: Floats,
    reach: Floats,
    line: Floats,
    sites: Floats,
    diameter: float,
    rounds_down: bool,
    profit: Floats,
) -> None: ...
