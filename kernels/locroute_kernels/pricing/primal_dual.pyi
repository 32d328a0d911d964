from ..arrays import Floats, Ints

def iterate(
    start: Ints,
    row: Ints,
    entry: Floats,
    cost: Floats,
    upper: Floats,
    at_least: Floats,
    least_dual: Floats,
    most_dual: Floats,
    primal_step: Floats,
    dual_step: Floats,
    x: Floats,
    dual: Floats,
    steps: int,
) -> None: ...
