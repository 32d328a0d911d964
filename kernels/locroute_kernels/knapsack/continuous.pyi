from ..arrays import Floats

def solve(
    profit: Floats,
    weight: Floats,
    capacity: float,
    upper: Floats | None,
    common_upper: float,
    equality: bool,
) -> tuple[int, float, Floats, float]: ...
