from ..arrays import Floats

def solve(
    points: Floats, weight: Floats, low: Floats, high: Floats, gap: float
) -> tuple[float, float, float, float]: ...
