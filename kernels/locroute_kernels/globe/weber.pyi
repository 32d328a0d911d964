from collections.abc import Callable

from ..arrays import Floats

def solve(
    points: Floats,
    weight: Floats,
    low: Floats,
    high: Floats,
    gap: float,
    is_stopped: Callable[[], bool],
) -> tuple[float, float, float, float]: ...
